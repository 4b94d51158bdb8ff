// Sparse rows give what their dense copy gives, by every route, and in little memory.

import { describe, expect, test } from 'vitest';
import { Random } from '../../src/core/random.js';
import { contrastivePca, contrastiveViews, kMeans, loadModel, Matrix, pca, SparseMatrix } from '../../src/index.js';
import { readMatrix } from '../../src/io/index.js';
import { takeHighWater } from '../../src/wasm/arena.js';
import { expectError } from '../support/errors.js';
import { orthogonalityRatio, relativeError, transpose } from '../support/matrices.js';

/** Rows of a few kinds, each of which favours a band of columns. `extra(i)` adds entries to row i, as [column, value]. */
function counts(rows, cols, each, { seed = 1, kinds = 4, factor = 1, extra = () => [] } = {}) {
  const random = new Random(seed);
  const entries = [];
  for (let i = 0; i < rows; i++) {
    const kind = i % kinds;
    for (let k = 0; k < each; k++) {
      const band = 12 + 4 * kind;
      const col = k % 3 ? Math.floor(random.uniform() * cols) : 30 * kind + Math.floor(random.uniform() * band);
      entries.push([i, col % cols, factor * (1 + random.uniform())]);
    }
    for (const [col, value] of extra(i, random)) entries.push([i, col, value]);
  }
  return SparseMatrix.fromTriplets(rows, cols, entries);
}

const row = (values) => new Matrix(1, values.length, Float64Array.from(values));
const expectClose = (found, truth, limit) =>
  expect(relativeError(found.data ? found : row(found), truth.data ? truth : row(truth))).toBeLessThan(limit);

describe('pca', () => {
  const shapes = { tall: [2500, 300], wide: [300, 2500], narrow: [20_000, 40] };

  test.each(Object.keys(shapes).flatMap((shape) => ['none', 'feature', 'average'].map((scale) => [shape, scale])))(
    'of %s rows, scaled by %s, is that of the dense copy',
    (shape, scale) => {
      const x = counts(...shapes[shape], 6);
      const [found, truth] = [x, x.toDense()].map((rows) => pca(rows, { rank: 3, scale }));
      expect(found.method).toBe('lanczos');
      for (const field of ['variances', 'explained', 'mean', 'divisors'])
        expectClose(found[field], truth[field], 1e-12);
      for (const field of ['components', 'scores']) expectClose(found[field], truth[field], 1e-7);
      expect(orthogonalityRatio(transpose(found.components))).toBeLessThan(50);
      expectClose(loadModel(JSON.stringify(found)).transform(x), found.scores, 1e-13);
      expectClose(truth.transform(x), truth.scores, 1e-13);
    },
  );

  test('keeps the digits of a full column far from 0, and gives a constant one no weight', () => {
    const extra = (i, random) => [[300, 1e12 + 8 * random.uniform()], [301, 7.1], ...(i % 9 ? [[302, 3]] : [])];
    const { indptr, indices, data } = counts(2500, 303, 0, { extra });
    const far = new SparseMatrix(2500, 303, indptr, indices, data);
    for (const scale of ['none', 'feature']) {
      const [found, truth] = [far, far.toDense()].map((rows) => pca(rows, { rank: 3, scale }));
      expectClose(found.variances, truth.variances, 1e-13);
      expect(Math.abs(found.components.get(0, 301))).toBeLessThan(1e-12);
      expectClose(found.transform(far), found.scores, 1e-13);
    }
  });

  test.each([1e-150, 1e150])('does not depend on a unit of %s', (factor) => {
    const [plain, scaled] = [1, factor].map((unit) => pca(counts(2500, 300, 6, { factor: unit }), { rank: 2 }));
    expectClose(scaled.components, plain.components, 1e-9);
    expectClose(
      scaled.variances.map((variance) => variance / factor / factor),
      plain.variances,
      1e-12,
    );
  });

  test('finds every copy of a variance, and none in an empty matrix', () => {
    const oneHot = SparseMatrix.fromTriplets(
      3000,
      300,
      Array.from({ length: 3000 }, (_, i) => [i, i % 300, 1]),
    );
    for (const variance of pca(oneHot, { rank: 9 }).variances) expect(variance).toBeCloseTo(10 / 2999, 14);
    const empty = pca(SparseMatrix.fromTriplets(3000, 300, []), { rank: 2 });
    expect([...empty.variances, ...empty.explained]).toEqual([0, 0, 0, 0]);
  });

  test('takes a small matrix whole, asks a large one for a rank, and does not count missing ratings as 0', () => {
    const small = counts(20, 8, 3);
    expect(pca(small).scores).toEqual(pca(small.toDense()).scores);
    expectError(() => pca(SparseMatrix.fromTriplets(50_000, 30_000, [])), 'TOO_LARGE', /Set rank/);
    const ratings = readMatrix('user,item,rating\na,x,1\na,y,2\nb,x,3\n', { format: 'ratings' });
    expectError(() => pca(ratings), 'MISSING_VALUES', /completeMatrix/);
  });
});

describe.each([{ method: 'uca' }, { method: 'cpca', alpha: 2 }, { method: 'cpca++' }])('$method', (options) => {
  const routes = { formed: [3000, 130], implicit: [700, 360], wide: [150, 1500] };

  test.each(Object.keys(routes).flatMap((route) => ['feature', 'average'].map((scale) => [route, scale])))(
    'of %s sets, scaled by %s, is that of the dense copies',
    (route, scale) => {
      const extra = (_, random) => [[125, 1e6 + random.uniform()]];
      const sets = [4, 2].map((kinds) => counts(...routes[route], 15, { kinds, seed: kinds, extra }));
      const found = contrastivePca(...sets, { ...options, scale });
      const truth = contrastivePca(...sets.map((set) => set.toDense()), { ...options, scale });
      expect(found.warnings).toEqual([]);
      expect(found.details.shrinkage ?? 0).toBeCloseTo(truth.details.shrinkage ?? 0, 11);
      for (const field of ['values', 'components', 'atoms', 'scores', 'backgroundMean'])
        expectClose(found[field], truth[field], 1e-5);
      expectClose(found.transform(sets[0]), found.scores, 1e-12);
      expectClose(found.denoise(sets[1]), found.denoise(sets[1].toDense()), 1e-11);
    },
  );

  test('takes a dense background beside a sparse target, at a larger rank', () => {
    const [target, background] = [counts(2000, 360, 15), counts(60, 360, 90, { kinds: 2, seed: 2 }).toDense()];
    const [found, truth] = [target, target.toDense()].map((rows) =>
      contrastivePca(rows, background, { ...options, rank: 7 }),
    );
    expectClose(found.values, truth.values, 1e-6);
  });
});

test('uca weighs several sparse backgrounds, and proves a problem infeasible', () => {
  const [target, ...backgrounds] = [4, 2, 3].map((kinds) => counts(700, 360, 15, { kinds, seed: kinds }));
  const truth = contrastivePca(
    target.toDense(),
    backgrounds.map((set) => set.toDense()),
  );
  expectClose(contrastivePca(target, backgrounds).multipliers, truth.multipliers, 1e-5);
  const loud = counts(3000, 360, 15, { factor: 100 });
  expectError(() => contrastivePca(target, loud, { scale: 'none' }), 'INFEASIBLE');
});

test('cpca++ refuses a singular sparse background without shrinkage', () => {
  const sets = [4, 2].map((kinds) => counts(150, 1500, 15, { kinds }));
  expectError(() => contrastivePca(...sets, { method: 'cpca++', shrinkage: 0 }), 'SINGULAR');
});

test('contrastiveViews picks the alphas that it picks for the dense copies', () => {
  const sets = [4, 2].map((kinds) => counts(3000, 130, 15, { kinds, seed: kinds }));
  const alphas = (given) => contrastiveViews(...given).map(({ multipliers }) => multipliers[0]);
  expect(alphas(sets)).toEqual(alphas(sets.map((set) => set.toDense())));
});

describe('kMeans', () => {
  test.each([1, 1e-150, 1e150])('finds what it finds in the dense copy, in units of %s', (factor) => {
    const extra = (_, random) => [[199, factor * (1e9 + random.uniform())]];
    const x = counts(900, 200, 24, { factor, extra });
    const [found, truth] = [x, x.toDense()].map((rows) => kMeans(rows, { clusters: 4, restarts: 3 }));
    expect(found.labels).toEqual(truth.labels);
    expect(found.spread / truth.spread).toBeCloseTo(1, 12);
    expectClose(found.centroids, truth.centroids, 1e-13);
    expect(loadModel(JSON.stringify(truth)).predict(x)).toEqual(truth.labels);
  });

  test('gives empty rows one label, and repeated rows another', () => {
    const x = SparseMatrix.fromTriplets(6, 3, [
      [1, 2, 5],
      [4, 2, 5],
    ]);
    const { labels, spread, notices } = kMeans(x, { clusters: 4 });
    expect([[...labels], spread, notices[0].code]).toEqual([[0, 1, 0, 0, 1, 0], 0, 'FEW_DISTINCT_ROWS']);
  });
});

test('the working memory is at most three times that of the input and results', () => {
  const [x, background] = [4, 2].map((kinds) => counts(5000, 3000, 30, { kinds, seed: kinds }));
  const bytes = (...matrices) =>
    matrices.reduce((sum, { data, indices }) => sum + data.byteLength + (indices?.byteLength ?? 0), 0);
  const scale = 'average';
  const calls = [
    [[x], () => pca(x, { rank: 3 })],
    [[x], () => kMeans(x, { clusters: 4, restarts: 1 })],
    ...['uca', 'cpca++'].map((method) => [[x, background], () => contrastivePca(x, background, { method, scale })]),
  ];
  for (const [inputs, call] of calls) {
    takeHighWater();
    const { scores, components, centroids } = call();
    expect(takeHighWater()).toBeLessThan(3 * bytes(...inputs, ...[scores, components, centroids].filter(Boolean)));
  }
});
