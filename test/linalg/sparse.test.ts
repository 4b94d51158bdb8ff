import { expect, test } from 'vitest';
import { matmul } from '../../src/linalg/index.js';
import { loadSparse, multiplySparse } from '../../src/linalg/sparse/operand.js';
import { expectError } from '../support/errors.js';
import { GRAINS, guarded, read } from '../support/guarded.js';
import { build, gaussian, plus, product, relativeError, times, transpose } from '../support/matrices.js';
import { toSparse } from '../support/sparse.js';

function thinned(rows, cols, seed) {
  const full = gaussian(rows, cols, seed);
  return build(rows, cols, (i, j) => (Math.abs(full.get(i, j)) > 1 ? full.get(i, j) : 0));
}

test.each(GRAINS.flatMap((b) => GRAINS.map((c) => [b, c])))('A·B and Aᵀ·B: B by %s, C by %s', (gb, gc) => {
  for (const [m, k, n] of [...[0, 1, 2, 3, 8, 11, 17].map((n) => [9, 6, n]), [2051, 5, 3], [5, 2051, 3]]) {
    const [a, b, c] = [thinned(m, k, 1), gaussian(k, n, 2), gaussian(m, n, 3)];
    guarded((place) => {
      for (const A of [loadSparse(toSparse(a)), loadSparse(toSparse(transpose(a))).T]) {
        const plain = read(multiplySparse(place([m, n], gc), A, place(b, gb)));
        expect(relativeError(plain, product(a, b))).toBeLessThan(1e-14);
        const weighted = read(multiplySparse(place(c, gc), A, place(b, gb), -0.75, 0.5));
        expect(relativeError(weighted, plus(times(c, 0.5), product(a, b), -0.75))).toBeLessThan(1e-14);
      }
    });
  }
});

test('matmul takes either factor sparse, also after a trip through JSON', () => {
  const [a, b] = [thinned(7, 12, 1), thinned(12, 5, 2)];
  for (const left of [a, toSparse(a), JSON.parse(JSON.stringify(toSparse(a)))]) {
    for (const right of [b, toSparse(b)]) expect(relativeError(matmul(left, right), product(a, b))).toBeLessThan(1e-15);
  }
});

test('a matrix that was damaged after it was built never reaches a kernel', () => {
  const a = toSparse(gaussian(2, 2));
  a.indices[1] = 1e9;
  expectError(() => matmul(a, gaussian(2, 2)), 'INVALID_SHAPE', /Row 0 of a/);
});
