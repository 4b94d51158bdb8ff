import { expect, test } from 'vitest';
import { countBeyond, quantile, quantileAbs, quantileAbsNonZero } from '../../src/linalg/dense/reduce.js';
import { guarded } from '../support/guarded.js';
import { build, gaussian, withHoles } from '../support/matrices.js';

function bySorting(values, q) {
  const sorted = values.filter((value) => !Number.isNaN(value)).sort();
  const place = q * (sorted.length - 1);
  const below = sorted[Math.floor(place)];
  return below + (place % 1) * (sorted[Math.ceil(place)] - below);
}

const KINDS = {
  random: (n) => gaussian(1, n),
  ascending: (n) => build(1, n, (_, j) => j - 5),
  descending: (n) => build(1, n, (_, j) => -j),
  constant: (n) => build(1, n, () => 2),
  'three values': (n) => build(1, n, (_, j) => (j % 3) - 1),
  'with holes': (n) => withHoles(gaussian(1, n), 0.4),
  'nearly all holes': (n) => withHoles(gaussian(1, n), 0.999),
};

test.each(Object.keys(KINDS))('selection equals sorting: %s', (kind) => {
  for (const n of [0, 1, 2, 3, 10, 101, 2048, 20_001]) {
    const x = KINDS[kind](n);
    guarded((place) => {
      const view = place(x);
      for (const q of [0, 0.01, 0.5, 0.9, 1]) {
        expect(quantile(view, q) + 0).toBe(bySorting(x.data, q) + 0);
        expect(quantileAbs(view, q)).toBe(bySorting(x.data.map(Math.abs), q));
        expect(quantileAbsNonZero(view, q)).toBe(bySorting(x.data.map(Math.abs).filter(Boolean), q));
      }
      for (const bound of [0, 1])
        expect(countBeyond(view, bound)).toBe(x.data.filter((v) => Math.abs(v) > bound).length);
      expect(view.read()).toEqual(x.data);
    });
  }
});

test('a sample that misleads costs time, not accuracy', () => {
  const n = 4096;
  for (const sign of [1, -1]) {
    const x = gaussian(1, n);
    for (let draw = 0; draw < 6 * 64; draw++)
      x.data[Math.floor(((Math.imul(draw, 0x9e3779b9) >>> 0) * n) / 2 ** 32)] += 100 * sign;
    expect(guarded((place) => quantile(place(x), 0.5))).toBe(bySorting(x.data, 0.5));
  }
});
