import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  firmThreshold,
  hardThreshold,
  Matrix,
  qr,
  reweightedSingularValueThreshold,
  rowThreshold,
  singularValueThreshold,
  softThreshold,
  weightedSingularValueThreshold,
} from '../../src/linalg/index.js';
import { shrinkByWeights } from '../../src/linalg/prox/spectral-threshold.js';
import * as onViews from '../../src/linalg/prox/threshold.js';
import { expectError } from '../support/errors.js';
import { GRAINS, guarded, read } from '../support/guarded.js';
import { diagonal, gaussian, product, relativeError, times, transpose } from '../support/matrices.js';

const withSpectrum = (m, n, s) =>
  product(qr(gaussian(m, s.length)).q, diagonal(s), transpose(qr(gaussian(n, s.length, 2)).q));

test('soft, hard and firm thresholding', () => {
  const x = [[-3, -1.5, -1, 0, 1, 1.5, 2]];
  expect(softThreshold(x, 1).toArray()).toEqual([[-2, -0.5, 0, 0, 0, 0.5, 1]]);
  expect(hardThreshold(x, 1).toArray()).toEqual([[-3, -1.5, 0, 0, 0, 1.5, 2]]);
  expect(firmThreshold(x, 1, 2).toArray()).toEqual([[-3, -1, 0, 0, 0, 1, 2]]);
  expect(firmThreshold(x, 1, 1)).toEqual(hardThreshold(x, 1));
  expect(firmThreshold(x, 1, Number.POSITIVE_INFINITY)).toEqual(softThreshold(x, 1));
  expect(firmThreshold(x, 0, 0).toArray()).toEqual(x);
});

test.each(GRAINS)('views by %s give the same', (grain) => {
  const x = gaussian(5, 7);
  guarded((place) => {
    const [out, X] = [place([5, 7], grain), place(x, grain)];
    expect(read(onViews.firmThreshold(out, X, 0.5, 0.25))).toEqual(firmThreshold(x, 0.5, 2));
    expect(relativeError(read(onViews.rowThreshold(out, X, 2)), rowThreshold(x, 2))).toBeLessThan(1e-14);
  });
});

test.each([1, 1e300, 1e-300])('rows and singular values at scale %s', (unit) => {
  const rows = rowThreshold(
    times(
      Matrix.from([
        [6, -8],
        [1, 1],
        [0, 0],
      ]),
      unit,
    ),
    5 * unit,
  );
  expect(
    relativeError(
      rows,
      times(
        Matrix.from([
          [3, -4],
          [0, 0],
          [0, 0],
        ]),
        unit,
      ),
    ),
  ).toBeLessThan(1e-15);
  for (const [m, n] of [
    [9, 3],
    [3, 9],
  ]) {
    const at = (s) => times(withSpectrum(m, n, s), unit);
    const x = at([5, 4, 1]);
    expect(relativeError(singularValueThreshold(x, 2 * unit), at([3, 2, 0]))).toBeLessThan(1e-14);
    expect(relativeError(singularValueThreshold(x, 6 * unit), at([0, 0, 0]))).toBe(0);
    expect(relativeError(weightedSingularValueThreshold(x, [3 * unit, 0, 0]), at([3, 3, 1]))).toBeLessThan(1e-14);
  }
});

test.each([1e-100, 1, 1e100])('reweighting leaves the largest d with d + c/d = σ, at a scale of %d', (unit) => {
  const at = (s) => times(withSpectrum(9, 4, s), unit);
  const found = reweightedSingularValueThreshold(at([8.5, 5, 3.9, 1]), 4 * unit * unit);
  expect(relativeError(found, at([8, 4, 0, 0]))).toBeLessThan(1e-14);
});

test('pooling agrees with the min-max formula of isotonic regression', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(20), fc.nat(20))), (pairs) => {
      const values = Float64Array.from(pairs, ([value]) => value)
        .sort()
        .reverse();
      const weights = pairs.map(([, weight]) => weight);
      const gaps = values.map((value, i) => value - weights[i]);
      const mean = (from, to) => gaps.subarray(from, to + 1).reduce((a, b) => a + b) / (to + 1 - from);
      const all = [...gaps.keys()];
      const isotonic = (i) =>
        Math.min(...all.slice(0, i + 1).map((from) => Math.max(...all.slice(i).map((to) => mean(from, to)))));
      shrinkByWeights(values, weights);
      expect([...values]).toEqual(all.map((i) => Math.max(isotonic(i), 0)));
    }),
  );
});

test('bad arguments are named', () => {
  expectError(() => softThreshold([[1]], -1), 'INVALID_OPTION', /threshold/);
  expectError(() => firmThreshold([[1]], 2, 1), 'INVALID_OPTION', /upper/);
  expectError(() => weightedSingularValueThreshold([[1]], [1, 2]), 'INVALID_SHAPE', /has 2/);
  expectError(() => weightedSingularValueThreshold([[1]], [-1]), 'INVALID_OPTION', /weights\[0\]/);
});
