import { describe, expect, test } from 'vitest';
import { LeadingVectors } from '../../../src/cluster/low-rank/leading-vectors.js';
import { Random } from '../../../src/core/random.js';
import { affinityOf } from '../../../src/graph/affinity.js';
import { adaptiveNeighbors } from '../../../src/graph/neighbors/weights.js';
import { clusteringScores } from '../../../src/index.js';
import { fromMatrix, toMatrix } from '../../../src/linalg/dense/transfer.js';
import { eigh, solve } from '../../../src/linalg/index.js';
import { scoped } from '../../../src/wasm/arena.js';
import {
  build,
  frobenius,
  gaussian,
  identity,
  plus,
  product,
  relativeError,
  times,
  transpose,
} from '../../support/matrices.js';
import { cluster, sum } from './support.js';

const n = 90;
const truth = Int32Array.from({ length: n }, (_, i) => i % 3);
const blobs = (distance) =>
  plus(
    gaussian(n, 8, 4),
    build(n, 8, (i, j) => Number(j === truth[i])),
    distance,
  );
const x = blobs(3.5);
const coupled = (data, options = {}) => cluster(data, { method: 'coupled-lrr', ...options });
const startOf = (data, m = 10) => scoped(() => adaptiveNeighbors(fromMatrix(data), m));
const laplacian = (W) => build(n, n, (i, j) => (i === j ? sum(W.row(i)) : -W.get(i, j)));

test('the starting graph weighs neighbours by their lead over the next', () => {
  // From 0 the squared distances are 1, 9 and 49.
  const row = startOf(
    build(4, 1, (i) => [0, 1, 3, 7][i]),
    2,
  )
    .toDense()
    .row(0);
  for (const [j, weight] of [0, 48 / 88, 40 / 88, 0].entries()) expect(row[j]).toBeCloseTo(weight, 12);
});

test('a large mean does not disturb the starting graph', () => {
  expect(
    relativeError(
      startOf(
        plus(
          x,
          build(n, 8, () => 1e9),
        ),
      ).toDense(),
      startOf(x).toDense(),
    ),
  ).toBeLessThan(1e-5);
});

describe.each([{}, { structureWeight: 0.1, blockWeight: 0.1 }, { local: false }])('%o', (options) => {
  const { labels, affinity, details, converged, iterations } = coupled(x, options);
  const S = details.similarity.toDense();

  test('ends with rows on the simplex, and as many components as clusters', () => {
    expect([converged, iterations > 1]).toEqual([true, true]);
    expect(Math.min(...S.data)).toBe(0);
    for (let i = 0; i < n; i++) expect([S.get(i, i), sum(S.row(i))]).toEqual([0, expect.closeTo(1, 12)]);
    expect(eigh(laplacian(affinity.toDense())).values.filter((value) => value < 1e-12)).toHaveLength(3);
    expect(clusteringScores(truth, labels).accuracy).toBeGreaterThan(0.93);
  });

  test('leaves the starting graph only if it is not local', () => {
    const start = startOf(x).toDense();
    expect(S.data.some((value, k) => value > 0 && start.data[k] === 0)).toBe('local' in options);
  });

  test('the seed does not change the labels', () => {
    expect(coupled(x, { ...options, seed: 7 }).labels).toEqual(labels);
  });
});

test('the sparse form is the dense one', () => {
  const [sparse, dense] = [0, 1e-300].map((structureWeight) => coupled(x, { structureWeight }));
  expect(relativeError(sparse.details.similarity.toDense(), dense.details.similarity.toDense())).toBeLessThan(1e-3);
  expect(Array.from(sparse.details.gaps)).toEqual(Array.from(dense.details.gaps, (gap) => expect.closeTo(gap, 2)));
});

test('the first Z is a ridge regression drawn towards the starting graph', () => {
  const X = times(x, Math.sqrt(n) / frobenius(x));
  const G = product(X, transpose(X));
  const pull = (2 * 0.1) / 0.01;
  const expected = transpose(solve(plus(G, identity(n), 1 + pull), transpose(plus(G, startOf(x).toDense(), pull))));
  expect(relativeError(coupled(x, { local: false, maxIterations: 1 }).coefficients, expected)).toBeLessThan(1e-10);
});

test('says so when the components are too many or too few', () => {
  const [many, few] = [coupled(blobs(30), { clusters: 2 }), coupled(x, { maxIterations: 1 })];
  expect([many.converged, few.converged]).toEqual([false, false]);
  expect(many.warnings[0]).toMatch(/3 components, not 2.*Raise neighbors/);
  expect(few.warnings[0]).toMatch(/1 component, not 3.*maxIterations/);
});

test('the eigenvectors follow a graph that falls apart', () => {
  scoped(() => {
    const tracker = new LeadingVectors(n, 4, new Random());
    for (const distance of [0, 3, 30]) {
      const W = affinityOf(startOf(blobs(distance)));
      const [F, L] = [toMatrix(tracker.ofLaplacian(W)), laplacian(W.toDense())];
      const { values } = eigh(product(transpose(F), L, F));
      expect(Array.from(values)).toEqual(Array.from(eigh(L).values.slice(0, 4), (value) => expect.closeTo(value, 6)));
    }
  });
});
