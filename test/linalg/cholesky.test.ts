import { expect, test } from 'vitest';
import { cholesky, solveCholesky } from '../../src/linalg/factor/cholesky.js';
import { GRAINS, guarded, read } from '../support/guarded.js';
import { gaussian, identity, product, RATIO_LIMIT, residualRatio, transpose } from '../support/matrices.js';

test.each([0, 1, 2, 3, 17, 32, 33, 101])('A = L·Lᵀ, and it solves systems, at order %i', (n) => {
  const a = product(gaussian(n, 2 * n), transpose(gaussian(n, 2 * n)));
  const b = gaussian(n, 5, 2);
  guarded((place) => {
    const L = place(a);
    expect(cholesky(L)).toBe(n);
    expect(residualRatio(product(read(L), transpose(read(L))), a)).toBeLessThan(RATIO_LIMIT);
    for (const grain of GRAINS) {
      expect(residualRatio(product(a, read(solveCholesky(place(b, grain), L))), b)).toBeLessThan(RATIO_LIMIT);
    }
  });
});

test.each([0, 5, 70])('stops at the first pivot that is not positive: %i', (row) => {
  const a = identity(80);
  a.data[row * 81] = 0;
  expect(guarded((place) => cholesky(place(a)))).toBe(row);
});
