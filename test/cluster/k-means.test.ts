import fc from 'fast-check';
import { expect, test } from 'vitest';
import { kMeans } from '../../src/index.js';
import { expectError } from '../support/errors.js';
import { build, gaussian, relativeError, times } from '../support/matrices.js';

const [CLUSTERS, EACH] = [12, 25];
const [means, noise] = [gaussian(CLUSTERS, 7, 1), gaussian(CLUSTERS * EACH, 7, 2)];
const x = build(noise.rows, 7, (i, j) => means.get(i % CLUSTERS, j) + 0.05 * noise.get(i, j));
const fit = kMeans(x, { clusters: CLUSTERS });

test('finds separate clouds, numbered in order of appearance', () => {
  expect(fit.labels).toEqual(Int32Array.from(fit.labels, (_, i) => i % CLUSTERS));
  expect(relativeError(fit.centroids, means)).toBeLessThan(0.02);
  expect(fit.spread).toBeCloseTo(0.05 * Math.sqrt(7), 1);
  expect(fit.predict(x)).toEqual(fit.labels);
});

test.each([1e-300, 1e300])('scales with data times %d', (factor) => {
  const scaled = kMeans(times(x, factor), { clusters: CLUSTERS });
  expect(scaled.labels).toEqual(fit.labels);
  expect(scaled.predict(times(x, factor))).toEqual(fit.labels);
  expect(scaled.spread / factor).toBeCloseTo(fit.spread, 12);
});

test('loses nothing to a large mean', () => {
  const far = build(x.rows, x.cols, (i, j) => x.get(i, j) + 1e9);
  const { labels, predict } = kMeans(far, { clusters: CLUSTERS });
  expect([labels, predict(far)]).toEqual([fit.labels, fit.labels]);
});

test('fills as many clusters as the distinct rows allow, and gives each its mean', () => {
  const rows = fc.array(fc.array(fc.integer({ min: 0, max: 2 }), { minLength: 2, maxLength: 2 }), { minLength: 1 });
  const property = fc.property(rows, fc.nat(), (points, draw) => {
    const clusters = 1 + (draw % points.length);
    const { labels, centroids } = kMeans(points, { clusters });
    const distinct = new Set(points.map(String)).size;
    expect(new Set(labels).size).toBe(Math.min(clusters, distinct));
    for (const j of new Set(labels)) {
      const members = points.filter((_, i) => labels[i] === j);
      expect(centroids.get(j, 0)).toBeCloseTo(members.reduce((sum, [first]) => sum + first, 0) / members.length, 12);
    }
  });
  fc.assert(property, { seed: 1 });
});

test('restarts lower the spread, and the cap is reported', () => {
  const spread = (restarts: number): number => kMeans(noise, { clusters: 20, restarts }).spread;
  expect(spread(20)).toBeLessThan(spread(1));
  const capped = kMeans(noise, { clusters: 20, maxIterations: 1 });
  expect(capped).toMatchObject({ converged: false, warnings: [expect.stringContaining('maxIterations')] });
});

test('refuses what it cannot do', () => {
  expectError(() => kMeans(x, undefined as never), 'INVALID_OPTION', /clusters.*missing/);
  expectError(() => kMeans([[1], [2]], { clusters: 3 }), 'INVALID_OPTION', /only 2 rows/);
  expectError(() => kMeans([[1], [null]], { clusters: 1 }), 'MISSING_VALUES', /completeMatrix/);
  expectError(() => fit.predict([[1]]), 'INVALID_SHAPE', /takes 7/);
});
