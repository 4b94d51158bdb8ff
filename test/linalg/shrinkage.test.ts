import { expect, test } from 'vitest';
import { Random } from '../../src/core/random.js';
import { orthonormalize } from '../../src/linalg/factor/qr.js';
import { SingularValueShrinker } from '../../src/linalg/prox/shrinkage.js';
import { spectralNorm } from '../../src/linalg/spectral/partial-svd.js';
import { guarded, read } from '../support/guarded.js';
import { diagonal, frobenius, gaussian, plus, product, transpose } from '../support/matrices.js';

const basis = (rows, cols, seed) => guarded((place) => read(orthonormalize(place(gaussian(rows, cols, seed)))));

test.each([
  [150, 130],
  [130, 150],
  [40, 9],
  [1, 5],
])('follows a spectrum whose rank rises and falls: %i × %i', (m, n) => {
  const k = Math.min(m, n);
  const [u, vt] = [basis(m, k, 1), transpose(basis(n, k, 2))];
  guarded((place) => {
    const L = place([m, n]);
    const shrinker = new SingularValueShrinker(L, new Random());
    for (const rank of [0, 3, 3, 4, 18, 18, 100, 2, 2, 2, 0]) {
      const s = Array.from({ length: k }, (_, i) => (i < rank ? 2 + 50 / (i + 1) : 0.3 * 0.99 ** i));
      expect(shrinker.apply(L, place(product(u, diagonal(s), vt)), 1)).toBe(Math.min(rank, k));
      const truth = product(u, diagonal(s.map((value) => Math.max(value - 1, 0))), vt);
      expect(frobenius(plus(read(L), truth, -1))).toBeLessThan(0.02);
    }
  });
});

test.each([
  [200, 120],
  [7, 30],
])('spectralNorm of %i × %i', (m, n) => {
  const k = Math.min(m, n);
  const a = product(
    basis(m, k, 1),
    diagonal(Array.from({ length: k }, (_, i) => 5 * 0.9 ** i)),
    transpose(basis(n, k, 2)),
  );
  expect(guarded((place) => spectralNorm(place(a), new Random()))).toBeCloseTo(5, 5);
});
