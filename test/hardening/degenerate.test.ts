// Data that is valid, and on which the plain formula gives nonsense.

import { describe, expect, test } from 'vitest';
import { Random } from '../../src/core/random.js';
import {
  completeMatrix,
  contrastivePca,
  findOutliers,
  kMeans,
  OnlineRobustPca,
  pca,
  robustPca,
  subspaceClustering,
} from '../../src/index.js';
import { lasso } from '../../src/linalg/index.js';
import { normal } from '../support/matrices.js';

const grid = (rows, cols, cell) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: cols }, (_, j) => cell(i, j)));
const largest = ({ data }) => Math.max(...data.map(Math.abs));

/** Rank 2, with noise of 0.1. */
function noisy(rows, cols, seed) {
  const random = new Random(seed);
  const [left, right] = [rows, cols].map((length) => grid(length, 2, () => normal(random)));
  return grid(rows, cols, (i, j) => left[i][0] * right[j][0] + left[i][1] * right[j][1] + 0.1 * normal(random));
}

describe.each([0.19, 1.9e12])('a column that is %d up to rounding', (constant) => {
  const x = noisy(100, 4, 1).map((row, i) => [...row, ((1.7 + i) * constant) / (1.7 + i)]);
  const fresh = [[0, 0, 0, 0, constant * 1.05]];

  test('is not quite constant', () => expect(new Set(x.map((row) => row[4])).size).toBeGreaterThan(1));

  test.each([
    ['pca', () => pca(x, { rank: 4, scale: 'feature' }).transform(fresh)],
    ...['cpca++', 'uca'].map((method) => [
      method,
      () => contrastivePca(x.slice(0, 50), x.slice(50), { method, scale: 'feature' }).transform(fresh),
    ]),
  ])('gives a new row an ordinary score in %s', (_, scores) => expect(largest(scores())).toBeLessThan(5));

  test('raises no alarm in a stream, and is named as constant', () => {
    const stream = new OnlineRobustPca(x.slice(0, 80));
    expect(stream.notices).toContainEqual(expect.objectContaining({ code: 'CONSTANT_COLUMNS', columns: [4] }));
    const { scores } = stream.push([...x.slice(80), ...fresh]);
    expect(Math.max(...scores.toArray().map((row) => row[4]))).toBeLessThan(5);
  });

  test('has no say in a fill', () => {
    const model = completeMatrix([[null, ...x[0].slice(1)], ...x.slice(1)]);
    expect(Math.abs(model.complete([[0, null, 0, 0, constant * 1.05]]).get(0, 1))).toBeLessThan(1);
  });

  test('holds no outlier, and a new value in it is reported as in any constant', () => {
    const { cells, model } = findOutliers(x);
    expect(cells.filter(({ col }) => col === 4)).toEqual([]);
    expect(model.check(fresh).cells).toMatchObject([
      { col: 4, mended: false, reason: expect.stringContaining('always') },
    ]);
  });
});

test.each([
  [200, 2, 1],
  [200, 2, 3],
  [200, 5, 2],
  [2000, 1, 1],
])('robustPca finds rank 2 in %i rows with %i copies of a column, and an error in a copy', (rows, copies, seed) => {
  const x = noisy(rows, 20, seed).map((row) => row.map((value, j) => (j <= copies ? row[0] : value)));
  x[6][1] += 9;
  for (const [given, at] of [
    [x, [6, 1]],
    [grid(20, rows, (j, i) => x[i][j]), [1, 6]],
  ]) {
    const { rank, sparse, warnings } = robustPca(given);
    expect([rank, warnings]).toEqual([2, []]);
    expect(sparse.get(...at)).toBeCloseTo(9, 0);
    expect(sparse.data.filter(Boolean).length).toBeLessThan(0.005 * sparse.data.length);
  }
});

test.each([
  ['kMeans', (x) => kMeans(x, { clusters: 6 })],
  ...['auto', 'ssc-omp', 's3comp', 'l2-graph', 'lrr', 'ensc'].map((method) => [
    method,
    (x) => subspaceClustering(x, { clusters: 6, method }),
  ]),
])('with fewer distinct rows than clusters, %s gives equal rows one label, and says so', (_, cluster) => {
  const distinct = noisy(4, 6, 1);
  const { labels, notices, predict } = cluster(grid(60, 6, (i, j) => distinct[i % 4][j]));
  expect([...labels]).toEqual([...labels].map((_, i) => labels[i % 4]));
  expect(new Set(labels).size).toBe(4);
  expect([...predict(distinct)]).toEqual([...labels.subarray(0, 4)]);
  expect(notices).toContainEqual(expect.objectContaining({ code: 'FEW_DISTINCT_ROWS', value: 4 }));
});

test('completeMatrix keeps a small table of mostly zeros near its range', () => {
  for (let seed = 1; seed <= 40; seed++) {
    const random = new Random(seed);
    const cell = () => (random.uniform() < 0.9 ? 0 : 1 + Math.floor(9 * random.uniform()));
    const { data } = completeMatrix(grid(20, 5, () => (random.uniform() < 0.06 ? null : cell()))).completed;
    expect(
      data.filter((value) => value < -1.5 || value > 10.5),
      `seed ${seed}`,
    ).toHaveLength(0);
  }
});

test('completeMatrix says when it fills a positive quantity with less than nothing', () => {
  const x = noisy(200, 8, 4).map((row, i) => row.map((value, j) => ((i + j) % 5 === 0 ? null : Math.exp(value))));
  expect(completeMatrix(x).notices.map(({ code }) => code)).toContain('FILLS_OUT_OF_BOUNDS');
});

test.each([1, 30])('lasso codes %i signals on nearly dependent atoms as well as it can, and says so', (count) => {
  const [atoms, signals] = [grid(40, 12, (i, j) => (j / 12) ** i), grid(count, 12, (i, j) => Math.sin(i + j * j))];
  const codes = lasso(atoms, signals, { lambda: 1e-300 });
  expect(codes.notices).toMatchObject([{ code: 'NOT_CONVERGED', rows: expect.any(Array) }]);
  for (const [i, code] of codes.toDense().toArray().entries()) {
    const misses = signals[i].map((value, j) => code.reduce((rest, c, k) => rest - c * atoms[k][j], value));
    expect(Math.hypot(...misses)).toBeLessThan(0.9 * Math.hypot(...signals[i]));
  }
});

test.each([1e-140, 1e140])('wnnm gives a split of data near %d under any penalty, with a notice', (scale) => {
  const x = noisy(20, 8, 1).map((row) => row.map((value) => value * scale));
  const { lowRank, notices } = robustPca(x, { method: 'wnnm', penalty: scale < 1 ? 1e-300 : 1e300, maxIterations: 50 });
  expect(lowRank.data.every(Number.isFinite)).toBe(true);
  expect(notices.map(({ code }) => code)).toContain('DOUBTFUL_OPTIONS');
});
