import { expect, test } from 'vitest';
import { Random } from '../../src/core/random.js';
import { orthonormalize } from '../../src/linalg/factor/qr.js';
import { rescueRows } from '../../src/robust/staged/rows.js';
import { guarded, read } from '../support/guarded.js';
import { build, gaussian, plus, product, relativeError, transpose } from '../support/matrices.js';

test('a trapped row is refitted, and a row of pure noise is left alone', () => {
  const [v, noise] = [gaussian(20, 3, 2), gaussian(1, 20, 3)];
  const truth = product(gaussian(60, 3), transpose(v));
  const x = build(60, 20, (i, j) => (i === 9 ? noise.get(0, j) : truth.get(i, j) + 7 * Number(i === 4 && j % 4 === 0)));
  const trapped = build(60, 20, (i, j) => truth.get(i === 4 ? 5 : i, j));
  guarded((place) => {
    const [L, R] = [place(trapped), place(plus(x, trapped, -1))];
    rescueRows(L, R, place(x), orthonormalize(place(v)), 1e-6, new Random());
    expect(relativeError(read(L), truth)).toBeLessThan(1e-12);
    expect(relativeError(plus(read(L), read(R)), x)).toBeLessThan(1e-14);
  });
});
