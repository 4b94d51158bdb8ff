import { describe, expect, test } from 'vitest';
import { dataStep, FirmSpectrum } from '../../../src/cluster/low-rank/lrssc-steps.js';
import { fromMatrix, toMatrix } from '../../../src/linalg/dense/transfer.js';
import { lasso, solve, svd } from '../../../src/linalg/index.js';
import { allocate, scoped } from '../../../src/wasm/arena.js';
import { expectError } from '../../support/errors.js';
import {
  build,
  diagonal,
  gaussian,
  identity,
  plus,
  product,
  relativeError,
  transpose,
} from '../../support/matrices.js';
import { unionOfSubspaces } from '../../support/subspaces.js';
import { cluster, lengths, rotate, unitRows } from './support.js';

const { x } = unionOfSubspaces({ each: 12, dimension: 3, ambient: 20, noise: 0.05 });
const codes = (data, options) => cluster(data, { method: 'lrssc', ...options }).coefficients;

test.each([5, 20])('the data step is the explicit solution, with %i features', (features) => {
  const [X, Z] = [gaussian(12, features, 1), gaussian(12, 12, 2)];
  const G = product(X, transpose(X));
  scoped(() => {
    const step = dataStep(fromMatrix(X));
    for (const mu of [0.5, 0.5, 40]) {
      const expected = transpose(solve(plus(G, identity(12), mu), transpose(plus(G, Z, mu))));
      expect(relativeError(toMatrix(step(allocate(12, 12), fromMatrix(Z), mu)), expected)).toBeLessThan(1e-12);
    }
  });
});

test.each([0, 0.6, 1])('firm thresholding from either end of the spectrum agrees with the SVD: γ = %d', (gamma) => {
  const M = gaussian(25, 25, 3);
  const { u, s, vt } = svd(M);
  const spectrum = new FirmSpectrum(gamma);
  for (const t of [100, 8, 3, 1, 0.1, 0]) {
    const firm = (value) => (value <= t ? 0 : gamma * value >= t ? value : (value - t) / (1 - gamma));
    const found = scoped(() => toMatrix(spectrum.apply(allocate(25, 25), fromMatrix(M), t)));
    expect(relativeError(found, product(u, diagonal(s.map(firm)), vt))).toBeLessThan(1e-12);
  }
});

describe.each(['s0l0', 'gmc', 'convex'])('%s', (variant) => {
  const C = codes(x, { variant });

  test('has no diagonal, and unless convex has rows of length 1', () => {
    for (const [i, length] of lengths(C).entries()) {
      expect(Math.abs(C.get(i, i))).toBeLessThanOrEqual(variant === 'convex' ? 0 : 1e-3);
      if (variant !== 'convex') expect(length).toBeCloseTo(1, 12);
    }
  });

  test('ignores the lengths of the samples and a rotation, and follows a permutation', () => {
    const from = (i) => (7 * i + 3) % x.rows;
    const changed = rotate(build(x.rows, x.cols, (i, j) => (i + 1) * x.get(from(i), j)));
    const expected = build(x.rows, x.rows, (i, j) => C.get(from(i), from(j)));
    expect(relativeError(codes(changed, { variant }), expected)).toBeLessThan(1e-8);
  });
});

test('convex without the rank term is the lasso on the other samples', () => {
  const C = codes(x, { variant: 'convex', lambda: 0, tau: 0.05, tolerance: 1e-9, maxIterations: 20_000 });
  const [first, ...others] = unitRows(x).toArray();
  const expected = lasso(others, [first], { lambda: 0.05 }).toDense();
  expect(
    relativeError(
      build(1, x.rows - 1, (_, j) => C.get(0, j + 1)),
      expected,
    ),
  ).toBeLessThan(1e-5);
});

test('warns at a cap that the caller set, and refuses the options of another variant', () => {
  expect(cluster(x, { method: 'lrssc', maxIterations: 1 }).warnings).toContainEqual(
    expect.stringContaining('maxIterations'),
  );
  expectError(() => codes(x, { gamma: 0.5 }), 'INVALID_OPTION', /gamma has no effect on the variant "s0l0"/);
  expectError(() => codes(x, { lambda: 2 }), 'INVALID_OPTION', /from 0 to 1/);
});
