import { describe, expect, test } from 'vitest';
import { Random } from '../../src/core/random.js';
import { robustPca } from '../../src/index.js';
import { fromMatrix, toMatrix } from '../../src/linalg/dense/transfer.js';
import { singularValueThreshold } from '../../src/linalg/index.js';
import { BilinearFactors, productWith } from '../../src/linalg/prox/bilinear.js';
import { scoped } from '../../src/wasm/arena.js';
import { expectError } from '../support/errors.js';
import {
  build,
  gaussian,
  orthogonalityRatio,
  planted,
  plus,
  product,
  RATIO_LIMIT,
  relativeError,
  transpose,
  withHoles,
} from '../support/matrices.js';

test('a step at full width is exact singular value thresholding, with orthonormal U', () => {
  const a = gaussian(12, 7);
  const [U, V] = scoped(() => {
    const P = productWith(fromMatrix(a));
    const factors = new BilinearFactors(P, a, 7, new Random());
    factors.step(P, 2.5);
    return [toMatrix(factors.U), toMatrix(factors.V)];
  });
  expect(U.cols).toBeLessThan(7);
  expect(orthogonalityRatio(U)).toBeLessThan(RATIO_LIMIT);
  expect(relativeError(product(U, transpose(V)), singularValueThreshold(a, 2.5))).toBeLessThan(1e-13);
});

describe.each([
  [{ rows: 200, cols: 200, rank: 5 }, 0.6],
  [{ rows: 120, cols: 100, rank: 3 }, 0.3],
])('%o with a share of %d missing', (shape, missing) => {
  const problem = planted(shape);
  const x = withHoles(problem.x, missing);
  const { lowRank, sparse, rank } = robustPca(x, { method: 'rbf', rank: 2 * shape.rank });

  test('is recovered, with its rank', () => {
    expect(relativeError(lowRank, problem.lowRank)).toBeLessThan(1e-5);
    expect(rank).toBe(shape.rank);
  });

  test('has L + S = X on the known cells, and S = 0 elsewhere', () => {
    const expected = build(x.rows, x.cols, (i, j) => (Number.isNaN(x.get(i, j)) ? lowRank : x).get(i, j));
    expect(relativeError(plus(lowRank, sparse), expected)).toBeLessThan(1e-6);
    expect(sparse.data.filter((value, k) => Number.isNaN(x.data[k]) && value !== 0)).toHaveLength(0);
  });
});

test('reduceRank finds the rank of noisy data, which lowers the error', () => {
  const { x, lowRank } = planted({ rank: 5, noise: 0.05 });
  const [loose, reduced] = [false, true].map((reduceRank) => robustPca(x, { method: 'rbf', rank: 20, reduceRank }));
  expect([loose.rank, reduced.rank]).toEqual([20, 5]);
  expect(relativeError(reduced.lowRank, lowRank)).toBeLessThan(relativeError(loose.lowRank, lowRank));
});

test('without a rank it names the methods that need none', () => {
  expectError(() => robustPca([[1]], { method: 'rbf' }), 'INVALID_OPTION', /needs a rank.*"auto"/);
});
