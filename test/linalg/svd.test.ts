import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { jacobiSvd } from '../../src/linalg/factor/jacobi-svd.js';
import { svd } from '../../src/linalg/factor/svd.js';
import { GRAINS, guarded, read } from '../support/guarded.js';
import {
  build,
  frobenius,
  gaussian,
  orthogonalityRatio,
  product,
  RATIO_LIMIT,
  residualRatio,
  times,
  transpose,
} from '../support/matrices.js';
import { descending, SPECTRA, scaleColumns, withSpectrum } from '../support/spectra.js';

const bidiagonal = (m, n, d, e) => build(m, n, (i, j) => (i === j ? d(i) : j === i + 1 ? e(i) : 0));

const KINDS = {
  random: (m, n) => gaussian(m, n),
  zero: (m, n) => build(m, n, () => 0),
  identity: (m, n) => build(m, n, (i, j) => Number(i === j)),
  shift: (m, n) => build(m, n, (i, j) => Number(j === i + 1)),
  ones: (m, n) => build(m, n, () => 1),
  'rank one': (m, n) => build(m, n, (i, j) => (i + 1) * (j + 2)),
  'one-hot': (m, n) => build(m, n, (i, j) => Number((3 * i) % n === j)),
  Wilkinson: (m, n) =>
    bidiagonal(
      m,
      n,
      (i) => Math.abs((i % 21) - 10),
      () => 1,
    ),
  'graded entries': (m, n) => build(m, n, (i, j) => Math.cos(i * j) * 1e-5 ** (i + j)),
  huge: (m, n) => times(gaussian(m, n), 1e70),
  tiny: (m, n) => times(gaussian(m, n), 1e-70),
  ...Object.fromEntries(
    Object.entries(SPECTRA).map(([kind, value]) => [kind, (m, n) => withSpectrum(m, n, value, 1, 2)]),
  ),
};

// biome-ignore format: a table
const SHAPES = [[0, 3], [1, 1], [5, 1], [1, 5], [2, 2], [7, 3], [3, 7], [18, 18], [64, 41], [45, 53], [211, 20], [21, 200]];

describe.each([
  ['Golub–Kahan', svd],
  ['Jacobi', jacobiSvd],
])('%s', (_, decompose) => {
  function expectSvd(a, grain) {
    const { rows: m, cols: n } = a;
    const k = Math.min(m, n);
    guarded((place) => {
      const [A, s, alone, U, V] = [
        place(a, grain),
        place([1, k]),
        place([k, 1]),
        place([m, k], grain),
        place([n, k], grain),
      ];
      decompose(A, s, U, V);
      decompose(A, alone);
      expect(A.read()).toEqual(a.data);
      for (const values of [s.read(), alone.read()]) expect(values).toEqual(descending(values.map(Math.abs)));
      expect(Math.max(orthogonalityRatio(read(U)), orthogonalityRatio(read(V)))).toBeLessThan(RATIO_LIMIT);
      expect(residualRatio(product(scaleColumns(read(U), s.read()), transpose(read(V))), a)).toBeLessThan(RATIO_LIMIT);
      expect(Math.hypot(...alone.read().map((value, i) => value - s.at(i)))).toBeLessThanOrEqual(
        RATIO_LIMIT * k * Number.EPSILON * frobenius(a),
      );
    });
  }

  test.each(Object.keys(KINDS))('A = U·Σ·Vᵀ: %s', (kind) => {
    for (const [i, [m, n]] of SHAPES.entries()) expectSvd(KINDS[kind](m, n), GRAINS[(i + kind.length) % 2]);
  });

  test('A = U·Σ·Vᵀ for bidiagonal matrices with entries of any size', () => {
    const entry = fc.oneof(fc.integer({ min: -2, max: 2 }), fc.double({ min: -1, max: 1, noNaN: true }));
    const bands = fc.array(fc.tuple(entry, entry), { minLength: 1, maxLength: 50, size: 'max' });
    fc.assert(
      fc.property(bands, (rows) => {
        const n = rows.length + 1;
        expectSvd(
          bidiagonal(
            n,
            n,
            (i) => rows[i]?.[0] ?? 1,
            (i) => rows[i][1],
          ),
          'rows',
        );
      }),
    );
  });

  test('either side can be had alone', () => {
    guarded((place) => {
      const [A, s] = [place(gaussian(300, 20)), place([1, 20])];
      const [U, V, onlyU, onlyV] = [300, 20, 300, 20].map((rows) => place([rows, 20]));
      decompose(A, s, U, V);
      decompose(A, s, onlyU);
      decompose(A, s, undefined, onlyV);
      expect([onlyU.read(), onlyV.read()]).toEqual([U.read(), V.read()]);
    });
  });
});
