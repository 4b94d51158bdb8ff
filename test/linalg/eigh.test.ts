import fc from 'fast-check';
import { expect, test } from 'vitest';
import { eigh } from '../../src/linalg/factor/eigh.js';
import { expectError } from '../support/errors.js';
import { GRAINS, guarded, read } from '../support/guarded.js';
import {
  build,
  frobenius,
  gaussian,
  identity,
  orthogonalityRatio,
  plus,
  product,
  RATIO_LIMIT,
  times,
  transpose,
} from '../support/matrices.js';
import { descending, SPECTRA, scaleColumns, withSpectrum } from '../support/spectra.js';

const tridiagonal = (n, d, e) =>
  build(n, n, (i, j) => (i === j ? d(i) : Math.abs(i - j) === 1 ? e(Math.min(i, j)) : 0));
const random = (n) => plus(gaussian(n, n), transpose(gaussian(n, n)));

const KINDS = {
  random,
  zero: (n) => build(n, n, () => 0),
  identity,
  ones: (n) => build(n, n, () => 1),
  diagonal: (n) =>
    tridiagonal(
      n,
      (i) => (i % 5) - 2,
      () => 0,
    ),
  Toeplitz: (n) =>
    tridiagonal(
      n,
      () => 2,
      () => -1,
    ),
  Wilkinson: (n) =>
    tridiagonal(
      n,
      (i) => Math.abs(i - (n - 1) / 2),
      () => 1,
    ),
  'glued Wilkinson': (n) =>
    tridiagonal(
      n,
      (i) => Math.abs((i % 11) - 5),
      (i) => (i % 11 === 10 ? 1e-12 : 1),
    ),
  'graded entries': (n) => build(n, n, (i, j) => Math.cos(i * j) * 1e-4 ** (i + j)),
  huge: (n) => times(random(n), 1e140),
  tiny: (n) => times(random(n), 1e-140),
  ...Object.fromEntries(Object.entries(SPECTRA).map(([kind, value]) => [kind, (n) => withSpectrum(n, n, value, 1, 1)])),
};

function solve(a, valueCount, vectorCount, grain, above) {
  return guarded((place) => {
    const [values, V] = [place([1, valueCount]), place([a.rows, vectorCount], grain)];
    const count = eigh(place(a, grain), values, vectorCount > 0 ? V : undefined, above);
    return { values: values.read(), V: read(V.colRange(0, count)) };
  });
}

/** Checks all pairs, then the leading third and the values alone against them. */
function expectEigenpairs(a, grain) {
  const n = a.rows;
  const limit = RATIO_LIMIT * n * Number.EPSILON * frobenius(a);
  const few = Math.ceil(n / 3);
  const results = [
    [n, n],
    [few, few],
    [n, 0],
  ].map(([valueCount, vectorCount]) => {
    const { values, V } = solve(a, valueCount, vectorCount, grain);
    expect(V.cols).toBe(vectorCount);
    expect(values).toEqual(descending(values));
    expect(orthogonalityRatio(V)).toBeLessThan(RATIO_LIMIT);
    expect(frobenius(plus(product(a, V), scaleColumns(V, values), -1))).toBeLessThanOrEqual(limit);
    return values;
  });
  for (const values of results) {
    expect(Math.hypot(...values.map((value, i) => value - results[0][i]))).toBeLessThanOrEqual(limit);
  }
}

test.each(Object.keys(KINDS))('A·V = V·Λ: %s', (kind) => {
  for (const [i, n] of [0, 1, 2, 3, 8, 17, 35, 64, 101].entries()) expectEigenpairs(KINDS[kind](n), GRAINS[i % 2]);
});

test('A·V = V·Λ for tridiagonal matrices with entries of any size', () => {
  const entry = fc.oneof(fc.integer({ min: -2, max: 2 }), fc.double({ min: -1, max: 1, noNaN: true }));
  const bands = fc.array(fc.tuple(entry, entry), { minLength: 1, maxLength: 70, size: 'max' });
  fc.assert(
    fc.property(bands, (rows) => {
      expectEigenpairs(
        tridiagonal(
          rows.length + 1,
          (i) => rows[i]?.[0] ?? 1,
          (i) => rows[i][1],
        ),
        'rows',
      );
    }),
  );
});

test.each([
  [10, 10, 4.5, 5],
  [60, 60, 51.5, 8],
  [60, 60, 9.5, 50],
  [60, 4, 9.5, 4],
  [60, 60, 100, 0],
])('order %i, room for %i vectors, above %d: %i are written', (n, room, above, count) => {
  const a = withSpectrum(n, n, (i) => i, 1, 1);
  for (const valueCount of [0, n]) {
    const { V } = solve(a, valueCount, room, 'columns', above);
    const leading = Array.from({ length: count }, (_, j) => n - 1 - j);
    expect(V.cols).toBe(count);
    expect(orthogonalityRatio(V)).toBeLessThan(RATIO_LIMIT);
    expect(frobenius(plus(product(a, V), scaleColumns(V, leading), -1))).toBeLessThan(1e-11);
  }
});

test('a matrix that is not finite is an error, not an endless loop', () => {
  expectError(() => solve(times(random(40), Number.NaN), 40, 40), 'NOT_FINITE');
});
