import { expect, test } from 'vitest';
import { completeMatrix } from '../../src/index.js';
import { build, gaussian, product, withHoles } from '../support/matrices.js';

/** A column that follows two others as far as its bounds allow, with holes where they push it furthest. */
function clipped(min, max, centre) {
  const noise = gaussian(200, 3);
  return build(200, 3, (i, j) => {
    const drive = i / 100 - 1 + 0.02 * noise.get(i, j);
    if (j < 2) return drive;
    return Math.abs(drive) > 0.7 ? Number.NaN : Math.min(Math.max(centre + 40 * drive, min), max);
  });
}

test.each([
  ['takings', clipped(0, 1e9, 29), /the worst is -[\d.]+ in column 2, where no known cell is below 0\./],
  ['a percentage', clipped(0, 100, 70), /no known cell is above 100\./],
  ['marks that pile up at the top', clipped(-1e9, 20, 0), /no known cell is above 20\./],
])('fills beyond the bounds of %s are warned of', (_, x, example) => {
  const { warnings } = completeMatrix(x);
  expect(warnings).toEqual([expect.stringMatching(/^\d+ fills leave the bounds of column 2: .*fillHoles/)]);
  expect(warnings[0]).toMatch(example);
});

test.each([
  ['fills that only leave the range seen so far', clipped(0, 1e9, 500)],
  ['columns of both signs', withHoles(product(gaussian(60, 2), gaussian(2, 200, 2)), 0.5)],
  [
    'exact fills on a bound',
    withHoles(
      build(40, 30, (i, j) => (i % 4) * (1 + j)),
      0.2,
    ),
  ],
])('%s are not warned of', (_, x) => {
  expect(completeMatrix(x).warnings).toEqual([]);
});
