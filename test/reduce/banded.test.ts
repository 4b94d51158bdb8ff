import { expect, test } from 'vitest';
import { inspectMatrix } from '../../src/core/input.js';
import { Matrix, pca } from '../../src/index.js';
import { loadMultiples } from '../../src/linalg/narrow/multiples.js';
import { scoped, takeHighWater } from '../../src/wasm/arena.js';
import { expectError } from '../support/errors.js';
import {
  gaussian,
  orthogonalityRatio,
  plus,
  product,
  RATIO_LIMIT,
  relativeError,
  transpose,
} from '../support/matrices.js';

const mapped = (x, f) => new Matrix(x.rows, x.cols, x.data.map(f));
const row = (values) => Matrix.from([values]);

/** Three components in noise, far from 0. The first column is constant. */
function pixels(n, d, mean = 8000) {
  const x = plus(product(gaussian(n, 3, 1), gaussian(3, d, 2)), gaussian(n, d, 3), 0.3);
  return mapped(x, (value, k) => mean + (k % d === 0 ? 0 : Math.round(3 * value)));
}

/** Rows of plain numbers that are no small multiples are loaded as doubles. This shift is exact, and changes only the mean. */
const inDoubles = (x, options) => pca(mapped(x, (value) => value + 2 ** -20).toArray(), options);

function expectSame(found, expected, bound) {
  expect(relativeError(row(found.variances), row(expected.variances))).toBeLessThan(1e-13);
  expect(relativeError(row(found.explained), row(expected.explained))).toBeLessThan(1e-13);
  expect(relativeError(found.components, expected.components)).toBeLessThan(bound);
  expect(relativeError(found.scores, expected.scores)).toBeLessThan(bound);
}

test.each([
  [301, 131, 'none', 'covariance'],
  [301, 131, 'feature', 'covariance'],
  [301, 131, 'average', 'covariance'],
  [131, 301, 'none', 'gram'],
  [131, 301, 'feature', 'gram'],
  [531, 503, 'none', 'lanczos'],
  [503, 531, 'none', 'lanczos'],
  [503, 531, 'feature', 'lanczos'],
  [703, 641, 'none', 'lanczos'],
])('%i × %i whole numbers with scale %s give what doubles give, by %s', (n, d, scale, method) => {
  const x = pixels(n, d);
  const found = pca(x, { rank: 3, scale });
  expect(found.method).toBe(method);
  expectSame(found, inDoubles(x, { rank: 3, scale }), method === 'lanczos' ? 1e-9 : 1e-12);
  expect(relativeError(found.transform(x), found.scores)).toBeLessThan(1e-13);
});

test.each([
  [Uint8Array, 0, 0.5],
  [Float32Array, 2 ** -10, 0.3],
])('%o is never held in doubles', (Type, fraction, share) => {
  const x = mapped(pixels(6001, 129, 120), (value) => value + fraction);
  takeHighWater();
  const found = pca({ ...x, data: Type.from(x.data) }, { rank: 3, scale: 'feature' });
  expect(takeHighWater()).toBeLessThan(share * 8 * x.data.length);
  expectSame(found, inDoubles(x, { rank: 3, scale: 'feature' }), 1e-12);
});

test.each([
  [301, 131, 'none'],
  [301, 131, 'feature'],
  [131, 301, 'none'],
  [503, 531, 'average'],
])('%i × %i pixels divided by 255 are multiples too, with scale %s', (n, d, scale) => {
  // The first rows have a coarser step than the rest.
  const x = mapped(pixels(n, d, 120), (value, k) => (k < 20_000 ? 3 * Math.round(value / 3) : value) / 255);
  expect(scoped(() => loadMultiples(inspectMatrix(x, 'x')).step)).toBeCloseTo(1 / 255, 17);
  const found = pca(x, { rank: 3, scale });
  expectSame(found, inDoubles(x, { rank: 3, scale }), found.method === 'lanczos' ? 1e-9 : 1e-12);
  expect(relativeError(found.transform(x), found.scores)).toBeLessThan(1e-13);
});

test.each([
  [301, 131, 3, 'feature'],
  [131, 301, 3, 'none'],
  [140, 150, 3, 'none'],
  [301, 131, 120, 'none'],
])('blank margins in %i × %i change nothing at rank %i, with scale %s', (n, d, rank, scale) => {
  const x = mapped(pixels(n, d), (value, k) => ((k % d) % 5 === 1 ? 7 : value));
  const [found, expected] = [pca(x, { rank, scale }), inDoubles(x, { rank, scale })];
  if (rank === 3) expectSame(found, expected, 1e-12);
  expect(relativeError(row(found.variances), row(expected.variances))).toBeLessThan(1e-13);
  expect(orthogonalityRatio(transpose(found.components))).toBeLessThan(RATIO_LIMIT);
  expect(relativeError(found.transform(x), found.scores)).toBeLessThan(1e-13);
});

test('variances too small for squaring still reach the SVD', () => {
  const x = mapped(pixels(200, 130), (_, k) => Math.round(1000 * Math.sin(Math.floor(k / 130))) * ((k % 130) % 3));
  expect(pca(x, { rank: 3 }).method).toBe('svd');
});

test.each([
  [Number.NaN, 'MISSING_VALUES'],
  [Number.POSITIVE_INFINITY, 'NOT_FINITE'],
])('a late cell of %d is still named', (value, code) => {
  const x = mapped(pixels(200, 130), (cell, k) => (k === 199 * 130 + 7 ? value : cell));
  expectError(() => pca(x), code, /row 199, column 7/);
});
