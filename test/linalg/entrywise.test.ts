// The light kernels against their definitions, on every remainder of their vector width.

import { describe, expect, test } from 'vitest';
import { copy, gatherRows, mirrorLower } from '../../src/linalg/dense/copy.js';
import {
  addScaled,
  combine,
  fill,
  hadamard,
  scale,
  zeroBelowDiagonal,
  zeroMissing,
} from '../../src/linalg/dense/entrywise.js';
import { countNonFinite, distance, dot, maxAbs, sumAbs } from '../../src/linalg/dense/reduce.js';
import { fixSigns, rowMeans, rowSquares, scaleRows, shiftRows } from '../../src/linalg/dense/rows.js';
import { clip, hardThreshold, softThreshold } from '../../src/linalg/prox/threshold.js';
import { GRAINS, guarded, read } from '../support/guarded.js';
import { build, gaussian, largest, plus, withHoles } from '../support/matrices.js';

const SHAPES = [
  [0, 0],
  [0, 3],
  [3, 0],
  [1, 1],
  [1, 6],
  [7, 1],
  [2, 2],
  [3, 5],
  [9, 8],
  [17, 70],
  [67, 35],
];
const sum = (values) => values.reduce((a, b) => a + b, 0);

describe.each(GRAINS)('by %s', (grain) => {
  /** `operation` gets an output and three inputs; `entry` gets the three inputs' entries and the place. */
  function check(operation, entry, holes = 0) {
    for (const [m, n] of SHAPES) {
      const inputs = [1, 2, 3].map((seed) => withHoles(gaussian(m, n, seed), holes, seed));
      const found = guarded((place) =>
        read(operation(place([m, n], grain), ...inputs.map((x) => place(x, grain)), place)),
      );
      const truth = build(m, n, (i, j) => entry(...inputs.map((x) => x.get(i, j)), i, j));
      expect(largest(plus(found, truth, -1)), `${m} × ${n}`).toBe(0);
    }
  }
  const counting = (place, n) => place(build(1, n, (_, i) => i + 2));

  test('fill', () =>
    check(
      (out) => fill(out, 3),
      () => 3,
    ));
  test('scale', () =>
    check(
      (out, x) => scale(out, 3, x),
      (x) => 3 * x,
    ));
  test('addScaled', () =>
    check(
      (_, x, y) => addScaled(x, 3, y),
      (x, y) => x + 3 * y,
    ));
  test('combine two', () =>
    check(
      (out, x, y) => combine(out, 2, x, -3, y),
      (x, y) => 2 * x - 3 * y,
    ));
  test('combine three', () =>
    check(
      (out, x, y, z) => combine(out, 2, x, -3, y, 5, z),
      (x, y, z) => 2 * x - 3 * y + 5 * z,
    ));
  test('hadamard', () =>
    check(
      (out, x, y) => hadamard(out, x, y),
      (x, y) => x * y,
    ));
  test('zeroMissing', () =>
    check(
      (out, x) => zeroMissing(out, x),
      (x) => x || 0,
      0.2,
    ));
  test('clip', () =>
    check(
      (out, x) => clip(out, x, 0.5),
      (x) => Math.max(-0.5, Math.min(0.5, x || 0)),
      0.2,
    ));
  test('softThreshold', () =>
    check(
      (out, x) => softThreshold(out, x, 0.5),
      (x) => Math.sign(x) * Math.max(Math.abs(x) - 0.5, 0) || 0,
      0.2,
    ));
  test('hardThreshold', () =>
    check(
      (out, x) => hardThreshold(out, x, 0.5),
      (x) => (Math.abs(x) > 0.5 ? x : 0),
      0.2,
    ));
  test('zeroBelowDiagonal', () =>
    check(
      (_, x) => zeroBelowDiagonal(x),
      (x, _y, _z, i, j) => (i > j ? 0 : x),
    ));
  test('scaleRows', () =>
    check(
      (_, x, _y, _z, place) => scaleRows(x, counting(place, x.rows)),
      (x, _y, _z, i) => x * (i + 2),
    ));
  test('shiftRows', () =>
    check(
      (_, x, _y, _z, place) => shiftRows(x, -2, counting(place, x.rows)),
      (x, _y, _z, i) => x - 2 * (i + 2),
    ));

  test.each(GRAINS)('copies and gathers into %s', (other) => {
    for (const [m, n] of SHAPES) {
      const x = gaussian(m, n);
      const picks = Array.from({ length: 2 * m }, (_, i) => (7 * i) % m);
      guarded((place) => {
        expect(read(copy(place([m, n], other), place(x, grain)))).toEqual(x);
        expect(read(gatherRows(place([2 * m, n], other), place(x, grain), picks))).toEqual(
          build(2 * m, n, (i, j) => x.get(picks[i], j)),
        );
      });
    }
  });

  test.each([0, 1, 2, 9, 21])('mirrorLower at order %i', (n) => {
    const x = gaussian(n, n);
    guarded((place) => {
      const view = place(x, grain);
      mirrorLower(view);
      expect(read(view)).toEqual(build(n, n, (i, j) => x.get(Math.max(i, j), Math.min(i, j))));
    });
  });

  test.each(SHAPES)('reductions of %i × %i', (m, n) => {
    const [x, y, holed] = [gaussian(m, n, 1), gaussian(m, n, 2), withHoles(gaussian(m, n, 3), 0.3)];
    guarded((place) => {
      const [X, Y, H] = [x, y, holed].map((matrix) => place(matrix, grain));
      expect(dot(X, Y)).toBeCloseTo(sum(x.data.map((value, k) => value * y.data[k])), 10);
      expect(distance(X, Y) ** 2).toBeCloseTo(sum(plus(x, y, -1).data.map((value) => value * value)), 9);
      expect(sumAbs(X)).toBeCloseTo(sum(x.data.map(Math.abs)), 10);
      expect(maxAbs(H)).toBe(Math.max(0, ...holed.data.map((value) => Math.abs(value) || 0)));
      expect(countNonFinite(H)).toBe(holed.data.filter(Number.isNaN).length);
      if (n === 0) return;
      const [squares, means] = [rowSquares(place([1, m]), X), rowMeans(place([1, m]), X)];
      fixSigns(X, Y);
      x.toArray().forEach((row, i) => {
        expect(squares.at(i)).toBeCloseTo(sum(row.map((value) => value * value)), 11);
        expect(means.at(i)).toBeCloseTo(sum(row) / n, 13);
        const sign = Math.sign(Math.max(...row) + Math.min(...row));
        expect([X.get(i, 0), Y.get(i, 0)]).toEqual([sign * row[0], sign * y.get(i, 0)]);
      });
    });
  });
});
