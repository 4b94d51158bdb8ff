// What holds for every method of contrastivePca.

import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { contrastivePca, contrastiveViews, LowRankError, loadModel, Matrix } from '../../src/index.js';
import { fromMatrix } from '../../src/linalg/dense/transfer.js';
import { contrastivePcaFromMoments } from '../../src/reduce/contrastive-pca.js';
import { mergeMoments, sumMoments } from '../../src/stats/covariance.js';
import { scoped } from '../../src/wasm/arena.js';
import { expectError } from '../support/errors.js';
import { build, gaussian, relativeError, times } from '../support/matrices.js';
import { correlated, covariance, near } from './sets.js';

const METHODS = [{ method: 'uca' }, { method: 'cpca', alpha: 2 }, { method: 'cpca++' }];
const SCALES = ['feature', 'average', 'none'];
const [target, background] = [correlated(50, 8, 1), correlated(40, 8, 2)];
const wide = [correlated(6, 40, 1), correlated(5, 40, 2)];

describe.each(METHODS)('$method', (options) => {
  test('transform gives the scores again, also after saving and loading', () => {
    for (const sets of [[target, background], wide]) {
      const fit = contrastivePca(...sets, options);
      expect(relativeError(fit.transform(sets[0]), fit.scores)).toBeLessThan(1e-13);
      const loaded = loadModel(JSON.stringify(fit), 'contrastive-pca');
      for (const use of ['transform', 'denoise', 'scoreSamples'])
        expect(loaded[use](sets[1])).toEqual(fit[use](sets[1]));
      expect(loaded.toJSON()).toEqual(fit.toJSON());
      for (const row of fit.components.toArray()) expect(Math.max(...row)).toBeGreaterThan(-Math.min(...row));
    }
  });

  test('units, a large mean and the order of the rows do not matter', () => {
    for (const sets of [[target, background], wide]) {
      const coarse = sets.map((x) => build(x.rows, x.cols, (i, j) => Math.round(1024 * x.get(i, j)) / 1024));
      const { components } = contrastivePca(...coarse, options);
      const changes = [
        (x) => times(x, 1e300),
        (x) => times(x, 1e-300),
        (x) => build(x.rows, x.cols, (i, j) => x.get(i, j) + 1e9),
        (x) => x.toArray().reverse(),
      ];
      for (const change of changes)
        expect(relativeError(contrastivePca(...coarse.map(change), options).components, components)).toBeLessThan(1e-7);
    }
  });

  test.each(SCALES)('moments merged over shards give the same model: scale %s', (scale) => {
    const sets = [target, background].map((x) => times(x, 0.3));
    const [A, B] = sets.map((x) =>
      [x.toArray().slice(0, 7), x.toArray().slice(7)]
        .map((rows) => scoped(() => sumMoments(fromMatrix(Matrix.from(rows)))))
        .reduce(mergeMoments),
    );
    const direct = contrastivePca(...sets, { ...options, scale });
    const merged = contrastivePcaFromMoments(A, [B], { ...options, scale, shrinkage: direct.details.shrinkage });
    expect([...merged.values]).toEqual(near(direct.values, 8));
    expect(relativeError(merged.denoise(sets[0]), direct.denoise(sets[0]))).toBeLessThan(1e-8);
  });
});

test.each([1e150, 1e-150])('unscaled results follow the data: times %d', (factor) => {
  for (const sets of [[target, background], wide]) {
    for (const [options, power] of [
      [METHODS[1], 2],
      [METHODS[2], 0],
    ]) {
      const [plain, scaled] = [1, factor].map((by) =>
        contrastivePca(...sets.map((x) => times(x, by)), { ...options, scale: 'none' }),
      );
      expect(relativeError(times(scaled.scores, 1 / factor), plain.scores)).toBeLessThan(1e-11);
      expect(scaled.values[0] / factor ** power / plain.values[0]).toBeCloseTo(1, 11);
    }
  }
});

test('degenerate sets give a finite result or a clear error', () => {
  const cell = fc.constantFrom(0, 0, 1, 1, -1, 2, 0.1);
  const set = (cols) =>
    fc
      .tuple(
        fc.array(fc.array(cell, { minLength: cols, maxLength: cols }), { minLength: 2, maxLength: 5 }),
        fc.constantFrom(1, 1, 1, 0, 1e300, 1e-300, 1e20),
      )
      .map(([rows, factor]) => times(Matrix.from(rows), factor));
  const sets = fc.constantFrom(1, 2, 3, 6, 14).chain((cols) => fc.tuple(set(cols), set(cols), set(cols)));
  const calls = [
    ...METHODS.map((options) => ([x, y], scale) => [contrastivePca(x, y, { ...options, scale })]),
    ([x, ...rest], scale) => [contrastivePca(x, rest, { scale })],
    ([x, y], scale) => contrastiveViews(x, y, { scale }),
  ];
  fc.assert(
    fc.property(sets, fc.constantFrom(...calls), fc.constantFrom(...SCALES), (given, call, scale) => {
      let fits = [];
      try {
        fits = call(given, scale);
      } catch (error) {
        if (!(error instanceof LowRankError)) throw error;
        expect(scale === 'none' ? ['INFEASIBLE', 'NOT_FINITE', 'SINGULAR'] : ['SINGULAR']).toContain(error.code);
      }
      for (const { scores, components, atoms, values, multipliers, converged } of fits) {
        expect([...scores.data, ...atoms.data, ...values, ...multipliers].every(Number.isFinite)).toBe(true);
        expect([Math.hypot(...components.row(0)), converged]).toEqual([expect.closeTo(1, 9), true]);
      }
    }),
    { numRuns: 200 },
  );
});

test('bad sets and options are named', () => {
  expectError(
    () => contrastivePca(target, [background, gaussian(9, 7)]),
    'INVALID_SHAPE',
    /background\[1\] has 7 columns, but target has 8/,
  );
  expectError(() => contrastivePca(gaussian(1, 8), background), 'INVALID_SHAPE', /target has one row/);
  expectError(() => contrastivePca(target, gaussian(1, 8).toArray()), 'INVALID_SHAPE', /background has one row/);
  expectError(() => contrastivePca(target, []), 'INVALID_SHAPE', /background has no rows/);
  expectError(
    () => contrastivePca([[1], [2]], [[[1], [null]]]),
    'MISSING_VALUES',
    /background\[0\]\[1\]\[0\].*completeMatrix/,
  );
  expectError(() => contrastivePca([[1], [Infinity]], [[1], [2]]), 'NOT_FINITE', /target\[1\]\[0\]/);
  expectError(
    () => contrastivePca(target, [background, background], { alpha: 1 }),
    'INVALID_SHAPE',
    /one background, not 2/,
  );
  expectError(() => contrastivePca(target, background, { method: 'cpca' }), 'INVALID_OPTION', /alpha.*missing/);
  expectError(() => contrastivePca(target, background, { method: 'uca', alpha: 1 }), 'UNKNOWN_OPTION', /"cpca"/);
  expectError(() => contrastivePca(target, background, { rank: 9 }), 'INVALID_OPTION', /at most 8/);
  expectError(() => contrastivePca(target, background).denoise([[1]]), 'INVALID_SHAPE', /takes 8/);
});

test('a model of version 1 still opens', () => {
  const model = loadModel(readFileSync('test/fixtures/models/contrastive-pca-1.json', 'utf8'));
  expect([model.method, ...model.values]).toEqual(['cpca++', expect.closeTo(4, 12)]);
  expect([...model.transform([[7, 5]]).data, ...model.denoise([[7, 5]]).data]).toEqual(near([5, 0, 5], 12));
});

test.each([1, 1e6])('standardising keeps its digits when the first row is %d times the others', (factor) => {
  const noise = gaussian(5000, 3);
  const x = build(5000, 3, (i, j) => (j === 2 ? 7 : noise.get(i, j) * (i === 0 ? factor : 1)));
  const { divisors } = contrastivePca(x, gaussian(9, 3), { alpha: 1 });
  const variances = covariance(x, false);
  expect([divisors[0] ** 2 / variances.get(0, 0), divisors[1] ** 2 / variances.get(1, 1), divisors[2]]).toEqual(
    near([1, 1, 1], 12),
  );
});
