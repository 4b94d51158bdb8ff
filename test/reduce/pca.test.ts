import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Matrix, pca } from '../../src/index.js';
import { fromMatrix } from '../../src/linalg/dense/transfer.js';
import { pcaFromMoments } from '../../src/reduce/pca.js';
import { mergeMoments, sumMoments } from '../../src/stats/covariance.js';
import { scoped } from '../../src/wasm/arena.js';
import { expectError } from '../support/errors.js';
import {
  build,
  diagonal,
  gaussian,
  orthogonalityRatio,
  planted,
  product,
  RATIO_LIMIT,
  relativeError,
  times,
  transpose,
} from '../support/matrices.js';

const SCALES = ['none', 'feature', 'average'];
const row = (values) => Matrix.from([values]);
const momentsOf = (x) => scoped(() => sumMoments(fromMatrix(x)));
/** Multiples of 2⁻¹⁰, which adding 1e9 does not round. */
const coarse = (rows, cols) => {
  const x = gaussian(rows, cols);
  return build(rows, cols, (i, j) => Math.round(1024 * (j + 1) * x.get(i, j)) / 1024);
};
const shifted = (x, by) => build(x.rows, x.cols, (i, j) => x.get(i, j) + by);

test('components are orthonormal, scores uncorrelated, and together they give back the rows', () => {
  const side = fc.integer({ min: 2, max: 24 });
  fc.assert(
    fc.property(side, side, fc.constantFrom(...SCALES), fc.nat(99), (n, d, scale, seed) => {
      const x = shifted(gaussian(n, d, seed), 3);
      const { scores, components, variances, explained, transform, inverseTransform } = pca(x, { scale });
      expect(orthogonalityRatio(transpose(components))).toBeLessThan(RATIO_LIMIT);
      expect(relativeError(product(transpose(scores), scores), times(diagonal(variances), n - 1))).toBeLessThan(1e-13);
      expect(relativeError(transform(x), scores)).toBeLessThan(1e-14);
      expect(relativeError(inverseTransform(scores), x)).toBeLessThan(1e-13);
      expect(explained.reduce((a, b) => a + b)).toBeCloseTo(1, 12);
      if (scale !== 'none') expect(variances.reduce((a, b) => a + b)).toBeCloseTo(d, 11);
    }),
  );
});

test.each([
  ['none', 5],
  ['feature', 2],
  ['average', 3],
])('a constant column, with scale %s', (scale, first) => {
  const model = pca(
    [
      [1, 5, 2],
      [2, 5, 4],
      [3, 5, 6],
    ],
    { scale },
  );
  expect(relativeError(row(model.variances), row([first, 0, 0]))).toBeLessThan(1e-15);
  expect(model.transform([[2, 7, 4]]).get(0, 0)).toBeCloseTo(0, 14);
});

test.each(SCALES)('nothing to find, with scale %s', (scale) => {
  for (const x of [[[1, 2, 3]], build(7, 2, () => 0.1), build(2, 7, () => 0)]) {
    const { scores, variances, explained, components } = pca(x, { scale });
    expect([...scores.data, ...variances, ...explained].every((value) => value === 0)).toBe(true);
    expect(orthogonalityRatio(transpose(components))).toBeLessThan(RATIO_LIMIT);
  }
});

test.each([
  [50, 4, 'covariance'],
  [5, 40, 'gram'],
])('a mean of 1e9 costs no digits at %i × %i', (n, d, method) => {
  const x = coarse(n, d);
  const [near, far] = [x, shifted(x, 1e9)].map((data) => pca(data, { rank: 3 }));
  expect(far.method).toBe(method);
  expect(relativeError(far.scores, near.scores)).toBeLessThan(1e-13);
  expect(relativeError(far.transform(shifted(x, 1e9)), near.scores)).toBeLessThan(1e-13);
});

test.each(SCALES)('moments merged at a mean of 1e9 give the same model, with scale %s', (scale) => {
  const x = coarse(17_000, 4);
  const rows = shifted(x, 1e9).toArray();
  const parts = [rows.slice(0, 1), rows.slice(1, 90), rows.slice(90)].map((part) => momentsOf(Matrix.from(part)));
  const [merged, whole] = [pcaFromMoments(parts.reduce(mergeMoments), { scale }), pca(x, { scale })];
  expect(relativeError(row(merged.variances), row(whole.variances))).toBeLessThan(1e-13);
  expect(relativeError(merged.transform(rows), whole.scores)).toBeLessThan(1e-10);
});

test.each([1e150, 1e-150])('the result scales with data times %s', (unit) => {
  const [plain, scaled] = [1, unit].map((factor) => pca(times(coarse(30, 5), factor)));
  expect(relativeError(scaled.scores, times(plain.scores, unit))).toBeLessThan(1e-13);
  expect(relativeError(row(scaled.variances), times(row(plain.variances), unit * unit))).toBeLessThan(1e-13);
});

test('scaling by feature removes any units', () => {
  const x = coarse(30, 3);
  const mixed = product(x, diagonal([1e200, 1, 1e-200]));
  expect(relativeError(pca(mixed, { scale: 'feature' }).scores, pca(x, { scale: 'feature' }).scores)).toBeLessThan(
    1e-12,
  );
});

test('variances that squaring would lose are still right', () => {
  const { scores, variances, components } = pca(coarse(40, 3));
  const found = pca(product(scores, diagonal([1, 1e-4, 1e-9]), components));
  expect(found.method).toBe('svd');
  expect(found.variances[2] / (1e-18 * variances[2])).toBeCloseTo(1, 5);
});

test('a small rank of a large matrix is found by iteration, with the same answer', () => {
  const { x } = planted({ rows: 300, cols: 320, rank: 4, share: 0, noise: 0.3, condition: 3 });
  const [few, many] = [2, 30].map((rank) => pca(x, { rank }));
  expect([few.method, many.method]).toEqual(['lanczos', 'gram']);
  expect(
    relativeError(
      few.scores,
      build(300, 2, (i, j) => many.scores.get(i, j)),
    ),
  ).toBeLessThan(1e-9);
  expect(relativeError(row(few.explained), row(many.explained.subarray(0, 2)))).toBeLessThan(1e-12);
});

test('the order of the rows does not pick the signs, even where entries tie', () => {
  for (let seed = 0; seed < 20; seed++) {
    const rows = product(
      gaussian(30, 2, seed),
      Matrix.from([
        [1, 1],
        [0, 1],
      ]),
    ).toArray();
    const [a, b] = [rows, rows.toReversed()].map((x) => pca(x, { scale: 'feature' }).components);
    expect(relativeError(a, b)).toBeLessThan(1e-12);
  }
});

test('bad input is named', () => {
  expectError(() => pca(gaussian(3, 5), { rank: 4 }), 'INVALID_OPTION', /at most 3/);
  expectError(() => pca(gaussian(3, 5), { scale: true }), 'INVALID_OPTION', /"feature"/);
  expectError(() => pca([[1, null]]), 'MISSING_VALUES', /completeMatrix/);
  expectError(() => pca(times(gaussian(3, 2), 1e200)), 'NOT_FINITE');
  expectError(() => pca(gaussian(3, 5)).transform([[1, 2]]), 'INVALID_SHAPE', /2 columns.*takes 5/);
});

test('whitened scores have a variance of 1, or are 0 along what is only rounding, and still give back the rows', () => {
  const base = gaussian(30, 2);
  const x = build(30, 3, (i, j) => (j < 2 ? 10 ** (-4 * j) * base.get(i, j) : 0.3 * base.get(i, 0)));
  const { scores, inverseTransform } = pca(x, { whiten: true });
  const variances = [0, 1, 2].map((k) => scores.toArray().reduce((sum, row) => sum + row[k] ** 2 / 29, 0));
  expect(variances).toEqual([expect.closeTo(1, 9), expect.closeTo(1, 6), 0]);
  expect(relativeError(inverseTransform(scores), x)).toBeLessThan(1e-12);
});
