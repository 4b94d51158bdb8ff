import { expect, test } from 'vitest';
import { contrastivePca, Matrix, pca } from '../../src/index.js';
import { eigh } from '../../src/linalg/index.js';
import { expectError } from '../support/errors.js';
import {
  build,
  diagonal,
  frobenius,
  gaussian,
  identity,
  plus,
  product,
  relativeError,
  times,
  transpose,
} from '../support/matrices.js';
import { correlated, covariance, discriminantAccuracy, mice, near, withRoot, withVariances } from './sets.js';

const byRatio = (target, background, options = {}) =>
  contrastivePca(target, background, { method: 'cpca++', scale: 'none', ...options });

test.each([
  ['tall', 60, 12, 3],
  ['wide', 9, 50, 3],
  ['large', 150, 210, 3],
  ['larger, by products with the rows', 250, 500, 3],
  ['the same in blocks of two', 250, 500, 2],
])('filters, atoms and shrinkage follow their definitions: %s', (_, n, d, rank) => {
  const [target, background] = [correlated(n, d, 1), correlated(n + 1, d, 2)];
  const { components: F, atoms: W, values, details } = byRatio(target, background, { rank });
  const [A, B] = [target, background].map((x) => covariance(x, false));
  const { mean } = pca(background, { rank: 1 });
  const lengths = background.toArray().map((row) => row.reduce((sum, value, j) => sum + (value - mean[j]) ** 2, 0));
  const [trace, fourth] = [1, 2].map((power) => lengths.reduce((sum, value) => sum + value ** power, 0) / (n + 1));
  const s = (fourth - frobenius(B) ** 2) / (n + 1) / (frobenius(B) ** 2 - trace ** 2 / d);
  expect(details.shrinkage).toBeCloseTo(s, 12);

  const R = plus(times(B, 1 - s), identity(d), (s * trace) / d);
  expect(relativeError(product(F, A), product(diagonal(values), F, R))).toBeLessThan(1e-9);
  expect(relativeError(product(W, transpose(F)), identity(rank))).toBeLessThan(1e-11);
  expect(F.toArray().map((row) => Math.hypot(...row))).toEqual(near(Array(rank).fill(1), 13));
  expect(eigh(plus(A, R, -values[0])).values.at(-1) / frobenius(A)).toBeCloseTo(0, 10);
  expect([...values]).toEqual([...values].sort((a, b) => b - a));
});

test('the mice, with the automatic shrinkage and with the paper’s', () => {
  const [target, background] = [
    ['Saline', 'S/C'],
    ['Saline', 'C/S', 'Control'],
  ].map((traits) => mice(traits, { keepCopy: true }));
  const { values, details, scores } = contrastivePca(target, background, { method: 'cpca++' });
  expect(details.shrinkage).toBeCloseTo(0.06336, 5);
  expect([...values, discriminantAccuracy(scores, target.trisomic)]).toEqual(near([56.215, 43.528, 0.944], 3));
  expect([...byRatio(target, background, { scale: 'feature', shrinkage: 1e-6 }).values]).toEqual(
    near([624.7, 371.76], 2),
  );
  expectError(() => byRatio(target, background, { shrinkage: 0 }), 'SINGULAR', /Raise shrinkage/);
});

test('full shrinkage or a round background gives PCA', () => {
  const target = correlated(40, 5, 1);
  const { components } = pca(target, { rank: 2 });
  expect(relativeError(byRatio(target, correlated(40, 5, 2), { shrinkage: 1 }).components, components)).toBeLessThan(
    1e-12,
  );
  expect(relativeError(byRatio(target, withVariances([7, 7, 7, 7, 7])).components, components)).toBeLessThan(1e-12);
});

test('without shrinkage the ratios survive any invertible map, and a set against itself gives 1', () => {
  const [sets, options] = [[correlated(40, 5, 1), correlated(40, 5, 2)], { shrinkage: 0, rank: 5 }];
  const mapped = sets.map((x) => product(x, gaussian(5, 5, 9)));
  expect([...byRatio(...mapped, options).values]).toEqual(near(byRatio(...sets, options).values, 8));
  expect([...byRatio(sets[0], sets[0], options).values]).toEqual(near([1, 1, 1, 1, 1], 12));
});

test('the four classes of Appendix A', () => {
  const block = (j) => Math.floor(j / 10);
  const root = build(32, 30, (i, j) =>
    i < 30 ? Number(i === j) * Math.sqrt([1, 1, 10][block(j)]) : Number(block(j) === i - 30) * [3, 1.5][i - 30],
  );
  const background = withVariances(Array.from({ length: 30 }, (_, j) => [3, 1, 10][block(j)]));
  const { values, components } = byRatio(withRoot(root), background, { shrinkage: 0, rank: 3 });
  expect([...values]).toEqual(near([91 / 3, 23.5, 1], 11));
  expect([...components.data.subarray(0, 60)]).toEqual(
    near(build(2, 30, (i, j) => Number(block(j) === i) / Math.sqrt(10)).data, 11),
  );
});

test('a faint needle is found under a loud haystack', () => {
  const { components } = byRatio(withVariances([100, 0.01, 0]), withVariances([100, 0, 0]), {
    shrinkage: 1e-6,
    rank: 1,
  });
  expect([...components.data]).toEqual(near([0, 1, 0], 12));
});

test.each(['none', 'average'])('denoise strips the background, and is a projection: scale %s', (scale) => {
  const clutter = (seed) =>
    plus(
      product(gaussian(400, 3, seed), gaussian(3, 20, 5)),
      build(400, 20, (_, j) => j),
    );
  const signal = product(
    build(400, 1, (i) => i % 2),
    gaussian(1, 20, 6),
  );
  const target = plus(signal, clutter(1));
  const { denoise, transform, backgroundMean } = byRatio(target, clutter(2), { rank: 1, scale, shrinkage: 1e-6 });
  const clean = denoise(target);
  expect(relativeError(target, signal)).toBeGreaterThan(10);
  expect(relativeError(clean, signal)).toBeLessThan(0.3);
  const restored = build(400, 20, (i, j) => clean.get(i, j) + backgroundMean[j]);
  expect(relativeError(transform(restored), transform(target))).toBeLessThan(1e-10);
});

test('sample scores are relative to their batch', () => {
  const { scoreSamples } = byRatio(withVariances([9, 1]), withVariances([1, 1]), { rank: 1 });
  expect([
    ...scoreSamples([
      [10, 5],
      [11, -70],
      [15, 0],
    ]),
  ]).toEqual(near([4 / 9, 1 / 9, 1], 12));
  expect([...scoreSamples(Matrix.from([[3, 4]]))]).toEqual([0]);
});

test('a background that does not vary is refused', () => {
  expectError(
    () =>
      byRatio(gaussian(5, 2), [
        [1, 2],
        [1, 2],
      ]),
    'SINGULAR',
    /background does not vary/,
  );
});

test('a background that is read in bands gives the answer of one that is read whole', () => {
  const [target, background] = [correlated(90, 70, 1), correlated(600, 70, 2)];
  const banded = byRatio(target, background, { scale: 'feature' });
  const whole = byRatio(target, times(background, 2 ** 500), { scale: 'feature' }); // too large for the two passes
  expect(banded.details.shrinkage).toBeCloseTo(whole.details.shrinkage, 13);
  expect(relativeError(banded.components, whole.components)).toBeLessThan(1e-10);
  expect([...banded.backgroundMean]).toEqual(near([...pca(background, { rank: 1 }).mean], 13));

  background.data[599 * 70 + 3] = Number.NaN;
  expect(() => byRatio(target, background, { scale: 'feature' })).toThrow('background[599][3]');
});
