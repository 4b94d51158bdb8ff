import { expect, test } from 'vitest';
import { orthonormalize } from '../../src/linalg/factor/qr.js';
import { GRAINS, guarded, read } from '../support/guarded.js';
import { build, gaussian, orthogonalityRatio, product, RATIO_LIMIT, residualRatio } from '../support/matrices.js';

const KINDS = {
  random: (m, n) => gaussian(m, n),
  zero: (m, n) => build(m, n, () => 0),
  'rank one': (m, n) => build(m, n, (i, j) => (i + 1) * (j + 2)),
  'vanishing columns': (m, n) => build(m, n, (i, j) => Math.sin(i * j + i + 1) * 1e-40 ** j),
};

test.each(Object.keys(KINDS).flatMap((kind) => GRAINS.map((grain) => [kind, grain])))(
  'A = Q·R: %s, by %s',
  (kind, grain) => {
    for (const [m, n] of [
      [0, 0],
      [1, 1],
      [5, 0],
      [5, 1],
      [2, 2],
      [7, 3],
      [33, 33],
      [90, 71],
    ]) {
      const a = KINDS[kind](m, n);
      guarded((place) => {
        const R = place([n, n]);
        const q = read(orthonormalize(place(a, grain), R));
        expect(orthogonalityRatio(q)).toBeLessThan(RATIO_LIMIT);
        expect(residualRatio(product(q, read(R)), a)).toBeLessThan(RATIO_LIMIT);
        expect(read(R).data.every((value, k) => k % n >= Math.floor(k / n) || value === 0)).toBe(true);
      });
    }
  },
);
