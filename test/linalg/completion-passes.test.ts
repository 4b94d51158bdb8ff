import { expect, test } from 'vitest';
import { expectHoles } from '../../src/completion/kernels.js';
import { fromMatrix, toMatrix } from '../../src/linalg/dense/transfer.js';
import { solve } from '../../src/linalg/index.js';
import { fitRows, misfitCells } from '../../src/linalg/sparse/factors.js';
import { loadSparse } from '../../src/linalg/sparse/operand.js';
import { allocateVector, scoped } from '../../src/wasm/arena.js';
import {
  build,
  gaussian,
  identity,
  plus,
  product,
  relativeError,
  times,
  transpose,
  withHoles,
} from '../support/matrices.js';
import { knownCells } from '../support/sparse.js';

const pick = (a, rows, cols) => build(rows.length, cols.length, (i, j) => a.get(rows[i], cols[j]));
const upTo = (n) => [...Array(n).keys()];

test.each(
  [1, 2, 3, 4, 7, 12].flatMap((k) => [
    [k, 'plain'],
    [k, 'offsets'],
  ]),
)('fitRows solves ridge regressions of %i unknowns, %s', (k, form) => {
  const [x, right] = [withHoles(gaussian(3, 150), 0.4), gaussian(150, k, 2)];
  const [left, misfit] = scoped(() => {
    const [known, V] = [loadSparse(knownCells(x)), fromMatrix(right)];
    const U = fitRows(fromMatrix(build(3, k, () => Number.NaN)), known, V, fromMatrix(build(3, k, () => 0.5)), form);
    return [toMatrix(U), misfitCells(allocateVector(known.data.size), known, U, V, form).read()];
  });
  const offset = (j) => (form === 'offsets' ? right.get(j, 0) : 0);
  const seen = upTo(150).filter((j) => !Number.isNaN(x.get(2, j)));
  const design = build(seen.length, k, (p, c) => (form === 'offsets' && c === 0 ? 1 : right.get(seen[p], c)));
  const target = build(seen.length, 1, (p) => x.get(2, seen[p]) - offset(seen[p]));
  const expected = solve(
    plus(product(transpose(design), design), identity(k), 0.5),
    product(transpose(design), target),
  );
  expect(relativeError(pick(left, [2], upTo(k)), transpose(expected))).toBeLessThan(1e-12);
  const last = build(seen.length, 1, (p) => misfit.at(p - seen.length));
  expect(relativeError(last, plus(target, product(design, expected), -1))).toBeLessThan(1e-12);
});

test.each([[[3]], [[0, 5]], [[1, 2, 4]], [[0, 1, 2, 3, 5]]])('expectHoles conditions on all but %o', (holes) => {
  const [root, row] = [gaussian(6, 9), gaussian(1, 6, 2)];
  const covariance = product(root, transpose(root));
  const [filled, doubt] = scoped(() => {
    const Z = fromMatrix(build(1, 6, (_, j) => (holes.includes(j) ? Number.NaN : row.get(0, j))));
    const sum = fromMatrix(build(6, 6, () => 0));
    expectHoles(Z, fromMatrix(solve(covariance, identity(6))), sum);
    return [toMatrix(Z), toMatrix(sum)];
  });
  const seen = upTo(6).filter((j) => !holes.includes(j));
  const slopes = solve(pick(covariance, seen, seen), pick(covariance, seen, holes));
  const unexplained = plus(pick(covariance, holes, holes), times(product(pick(covariance, holes, seen), slopes), -1));
  const lower = build(holes.length, holes.length, (a, b) => (b <= a ? unexplained.get(a, b) : 0));
  expect(relativeError(pick(filled, [0], holes), product(pick(row, [0], seen), slopes))).toBeLessThan(1e-12);
  expect(relativeError(pick(doubt, holes, holes), lower)).toBeLessThan(1e-12);
});
