import { describe, expect, test } from 'vitest';
import { codeOnDraws } from '../../src/cluster/greedy/draws.js';
import { sampleDictionary } from '../../src/cluster/samples.js';
import { indicesBelow, indicesWhere } from '../../src/graph/graph.js';
import { clusteringScores, graphScores, Matrix, type SparseMatrix, subspaceClustering } from '../../src/index.js';
import { fromMatrix } from '../../src/linalg/dense/transfer.js';
import { omp, solve } from '../../src/linalg/index.js';
import { scoped } from '../../src/wasm/arena.js';
import { expectError } from '../support/errors.js';
import { gaussian, identity, plus, product, relativeError, transpose } from '../support/matrices.js';
import { unionOfSubspaces, unitRows } from '../support/subspaces.js';

const X = unitRows(gaussian(53, 9));
const dot = (a: ArrayLike<number>, b: ArrayLike<number>): number =>
  Array.from(a).reduce((sum, v, j) => sum + v * b[j], 0);
const codes = (x: Matrix, options: object): Matrix =>
  (subspaceClustering(x, { method: 's3comp', clusters: 2, ...options }).coefficients as SparseMatrix).toDense();

/** Algorithm 1 as it is printed. */
function plainPursuit(X: Matrix, j: number, kept: Int32Array, prior: Float64Array, lambda: number): Float64Array {
  const support: number[] = [];
  const code = new Float64Array(X.rows);
  for (let q = X.row(j); support.length < 5; ) {
    const psi = (i: number): number => dot(X.row(i), q) ** 2 + lambda * prior[i] * (2 * dot(X.row(i), q) - prior[i]);
    const open = kept.filter((i) => i !== j && !support.includes(i));
    support.push(open.reduce((best, i) => (psi(i) > psi(best) ? i : best)));
    const A = Matrix.from(support.map((i) => X.row(i)));
    const targets = support.map((i) => [dot(X.row(i), X.row(j)) + lambda * prior[i]]);
    const b = solve(plus(product(A, transpose(A)), identity(A.rows), lambda), targets);
    for (const [p, i] of support.entries()) code[i] = b.data[p];
    q = plus(Matrix.from([X.row(j)]), product(transpose(b), A), -1).data;
  }
  return code;
}

describe.each(['one Gram matrix', 'a Gram matrix a draw'])('with %s', (route) => {
  // In the small draws every atom soon has a prior, and the pursuit must go on even where none lowers the objective.
  test.each([2, 8])('two passes on one sample in %i follow the paper', (step) => {
    const draws = [0, 1].map((t) => indicesWhere(X.rows, (i) => i % step === t));
    let prior: SparseMatrix | undefined;
    for (let pass = 0; pass < 2; pass++) {
      const last = prior?.toDense() ?? new Matrix(X.rows, X.rows);
      const [first, second] = draws.map((kept) =>
        Matrix.from(X.toArray().map((_, j) => plainPursuit(X, j, kept, last.row(j), 0.7))),
      );
      const settings = { sparsity: 5, tolerance: 0, damping: 0.7, persist: true, prior };
      prior = scoped(() => {
        const atoms = fromMatrix(X);
        return codeOnDraws(route === 'one Gram matrix' ? sampleDictionary(atoms) : { atoms }, draws, settings);
      }).average('uses');
      expect(relativeError(prior.toDense(), plus(first, second))).toBeLessThan(1e-12);
    }
  });
});

test('without dropout and damping it is SSC-OMP, which is OMP on the other samples', () => {
  const C = codes(X, { method: 'ssc-omp' });
  expect(relativeError(codes(X, { dropout: 0, lambda: 0 }), C)).toBeLessThan(1e-14);
  const first = omp(X.toArray().slice(1), [X.row(0)], { sparsity: 5 }).toDense();
  expect(relativeError(Matrix.from([C.row(0)]), Matrix.from([[0, ...first.data]]))).toBeLessThan(1e-12);
});

test('atoms that single precision cannot tell apart are chosen as in doubles', () => {
  const twins = unitRows(Matrix.from([...X.toArray(), ...plus(X, gaussian(53, 9, 2), 3e-8).toArray()]));
  const signals = unitRows(gaussian(40, 9, 3));
  const all = Matrix.from([...twins.toArray(), ...signals.toArray()]);
  const draw = indicesBelow(twins.rows);
  const settings = { sparsity: 5, tolerance: 0, damping: 0.01, persist: true };
  const C = scoped(() => codeOnDraws(sampleDictionary(fromMatrix(all)), [draw], settings)).average('draws');
  const [found, none] = [C.toDense(), new Float64Array(all.rows)];
  for (let j = twins.rows; j < all.rows; j++) {
    const expected = plainPursuit(all, j, draw, none, 0.01);
    expect(relativeError(Matrix.from([found.row(j)]), Matrix.from([expected]))).toBeLessThan(1e-12);
  }
});

test('a draw too large for a Gram matrix gives the codes of a smaller one that holds the same directions', () => {
  const padded = Matrix.from([...X.toArray(), ...new Matrix(4100, X.cols).toArray()]);
  const settings = { sparsity: 3, tolerance: 1e-3, damping: 0.1, persist: true };
  const [large, small] = [padded, X].map((x) =>
    scoped(() => codeOnDraws(sampleDictionary(fromMatrix(x)), [indicesBelow(x.rows)], settings)).average('draws'),
  );
  expect(large.indices).toEqual(small.indices);
  for (const [p, value] of large.data.entries()) expect(value).toBeCloseTo(small.data[p], 12);
});

test('a code stops at a zero residual', () => {
  const { x } = unionOfSubspaces({ dimension: 2 });
  const C = codes(x, { method: 'ssc-omp', residualTolerance: 0 });
  for (const row of C.toArray()) expect(row.filter((value) => value !== 0)).toHaveLength(2);
});

test('independent subspaces give one component each', () => {
  const { x, truth } = unionOfSubspaces({ count: 6, dimension: 5, ambient: 100, each: 60 });
  const { labels, coefficients, components } = subspaceClustering(x, { method: 's3comp', clusters: 6 });
  expect([labels, components, graphScores(truth, coefficients).subspaceError]).toEqual([truth, 6, 0]);
});

test('dropout connects what SSC-OMP leaves loose, on 5 subspaces of dimension 6 in 9', () => {
  const { x, truth } = unionOfSubspaces({ count: 5, dimension: 6, ambient: 9, each: 98 });
  const [plain, dropped] = [
    { method: 'ssc-omp' } as const,
    { method: 's3comp', dropout: 0.3, lambda: 0.7 } as const,
  ].map((options) => subspaceClustering(x, { clusters: 5, ...options }));
  expect(clusteringScores(truth, dropped.labels).accuracy).toBeGreaterThan(
    clusteringScores(truth, plain.labels).accuracy + 0.1,
  );
  expect(graphScores(truth, dropped.affinity).minConnectivity).toBeGreaterThan(
    graphScores(truth, plain.affinity).minConnectivity,
  );
});

test('borrowing fills a code from the last pass where the kept atoms run out', () => {
  const few = Matrix.from(X.toArray().slice(0, 8));
  const mass = (borrow: boolean): number =>
    codes(few, { dropout: 0.7, maxIterations: 2, borrow }).data.reduce((sum, value) => sum + Math.abs(value), 0);
  expect(mass(true)).toBeGreaterThan(1.2 * mass(false));
});

test('passes are counted, and running them all is no failure', () => {
  const run = (tolerance: number): object =>
    subspaceClustering(X, { method: 's3comp', clusters: 2, maxIterations: 3, tolerance });
  expect(run(0)).toMatchObject({ iterations: 3, converged: true, warnings: [] });
  expect(run(0.9)).toMatchObject({ iterations: 2, converged: true });
});

test('the size of a draw is given once', () => {
  expectError(() => codes(X, { dropout: 0.5, atoms: 10 }), 'INVALID_OPTION', /only one/);
  expectError(() => codes(X, { dropout: 1 }), 'INVALID_OPTION', /below 1/);
});
