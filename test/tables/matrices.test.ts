import { describe, expect, test } from 'vitest';
import { Random } from '../../src/core/random.js';
import { findOutliers, Matrix } from '../../src/index.js';
import { expectError } from '../support/errors.js';
import { build, largest, planted, relativeError, spikedOnes, withHoles } from '../support/matrices.js';

const places = ({ cells }) => cells.map(({ row, col }) => [row, col]);

/** Rank 2 plus noise, each column with its own unit and offset. */
function table(rows = 600, cols = 8) {
  const { x } = planted({ rows, cols, rank: 2, share: 0, noise: 0.05 });
  return build(rows, cols, (i, j) => (x.get(i, j) + j) * 10 ** ((j % 5) - 2));
}

function spoil(x, ...cells) {
  const copy = Matrix.from(x);
  for (const [row, col, by] of cells) copy.data[row * x.cols + col] += by * 10 ** ((col % 5) - 2);
  return copy;
}

const withColumn = (x, entry) => build(x.rows, x.cols + 1, (i, j) => (j < x.cols ? x.get(i, j) : entry(i)));

describe.each([
  ['tall', table()],
  ['wide', table(60, 50)],
  ['longer than the sample', table(25_000, 8)],
])('a %s table', (_, clean) => {
  const last = clean.rows - 1;
  const x = spoil(clean, [5, 1, 1], [last, 3, -2], [last, 6, 3]);
  const found = findOutliers(x);

  test('has its wrong cells reported, worst first, with their true values', () => {
    // Among 3,000 cells of a model fitted on 45 rows, one may be doubted, but not changed.
    expect(found.cells.length).toBeLessThanOrEqual(clean.rows < 100 ? 4 : 3);
    expect(found.cells.filter(({ mended }) => mended)).toHaveLength(3);
    expect(places(found).slice(0, 3)).toEqual([
      [last, 6],
      [last, 3],
      [5, 1],
    ]);
    for (const { row, col, value, expected } of found.cells) {
      expect(value).toBe(x.get(row, col));
      expect(Math.abs(expected - clean.get(row, col)) / 10 ** ((col % 5) - 2)).toBeLessThan(0.3);
      expect(found.cleaned.get(row, col)).toBe(expected);
    }
    expect(found.cleaned.data.filter((value, k) => value !== x.data[k])).toHaveLength(found.cells.length);
    expect(found.rowScores.indexOf(Math.max(...found.rowScores))).toBe(last);
  });

  test('scores the same in any units', () => {
    const rescaled = build(x.rows, x.cols, (i, j) => x.get(i, j) * [1e150, -1e-150, 3][j % 3]);
    expect(relativeError(findOutliers(rescaled).scores, found.scores)).toBeLessThan(1e-3); // components are weighed in singles
  });

  test('has its missing cells predicted, and never reported', () => {
    const holed = spoil(withHoles(clean, 0.1), [5, 1, 2]);
    const { cells, expected, scores, cleaned } = findOutliers(holed);
    const holes = [...holed.data.keys()].filter((k) => Number.isNaN(holed.data[k]));
    expect(cells[0]).toMatchObject({ row: 5, col: 1 });
    expect(cells.length).toBeLessThan(3 + clean.rows / 5000);
    expect(holes.every((k) => scores.data[k] === 0 && Number.isNaN(cleaned.data[k]))).toBe(true);
    const misses = holes.map((k) => ((expected.data[k] - clean.data[k]) / 10 ** (((k % x.cols) % 5) - 2)) ** 2);
    expect(Math.sqrt(misses.reduce((a, b) => a + b) / holes.length)).toBeLessThan(0.15);
  });

  test('is not upset by a cell of 1e300', () => {
    expect(places(findOutliers(spoil(x, [9, 2, 1e300])))).toEqual([[9, 2], ...places(found)]);
  });
});

describe('awkward columns do not flood the list', () => {
  const clean = table();
  const random = new Random(4);

  test.each([
    ['a constant', () => 7],
    ['a rare flag', () => Number(random.uniform() < 0.02)],
    ['an even flag', (i) => i % 2],
    ['a flag that follows another column', (i) => Number(clean.get(i, 2) > 2.5)],
    ['ratings', () => [5, 5, 5, 5, 5, 5, 5, 4, 4, 3][random.integer(10)]],
    ['mostly zeros', () => (random.uniform() < 0.08 ? 10 + 90 * random.uniform() : 0)],
    ['an exact sum', (i) => clean.get(i, 2) + clean.get(i, 7)],
    ['a copy', (i) => clean.get(i, 4)],
    ['mostly missing', (i) => (i % 8 ? Number.NaN : random.uniform())],
  ])('%s', (_, entry) => {
    expect(places(findOutliers(withColumn(spoil(clean, [5, 1, 1]), entry)))).toEqual([[5, 1]]);
  });

  test.each([
    ['a flag', (i) => i % 2],
    ['a constant', () => 1],
  ])('but a stray value in %s is found', (_, entry) => {
    expect(places(findOutliers(withColumn(clean, (i) => (i === 17 ? 11 : entry(i)))))).toEqual([[17, 8]]);
  });

  test('a constant scores 0, and an empty column is named', () => {
    const { scores, expected, warnings } = findOutliers(
      withColumn(
        withColumn(clean, () => 7),
        () => Number.NaN,
      ),
    );
    expect([scores.get(3, 8), expected.get(3, 8), scores.get(3, 9), expected.get(3, 9)]).toEqual([0, 7, 0, Number.NaN]);
    expect(warnings).toEqual([expect.stringMatching(/no known cells.*: 9/)]);
  });
});

test.each([
  [1, 1],
  [1, 5],
  [5, 1],
  [2, 2],
  [3, 1],
  [4, 9],
])('a %i × %i table gets finite scores', (rows, cols) => {
  const { scores, expected } = findOutliers(build(rows, cols, (i, j) => Math.sin(1 + 2 * i + i * j)));
  expect(largest(scores) + largest(expected)).toBeLessThan(Number.POSITIVE_INFINITY);
});

test('a stray value in a constant column is found outside the sample too', () => {
  const x = build(100_000, 3, (i, j) => (j === 0 ? i % 100 : 1 + Number(i === 1000 * j)));
  expect(places(findOutliers(x)).sort()).toEqual([
    [1000, 1],
    [2000, 2],
  ]);
});

test('spikes among ones are found', () => {
  expect(places(findOutliers(spikedOnes()))).toEqual([
    [2, 5],
    [11, 7],
  ]);
});

test('one column is judged against itself', () => {
  expect(findOutliers([10, 11, 9, 10.5, 9.5, 10.2, 100, 9.8].map((value) => [value])).cells).toMatchObject([
    { row: 6 },
  ]);
});

test('the threshold only cuts the list', () => {
  const x = spoil(table(), [5, 1, 1]);
  const low = findOutliers(x, { threshold: 3 });
  expect(low.cells).toHaveLength(low.scores.data.filter((score) => score > 3).length);
  expect(low.scores).toEqual(findOutliers(x).scores);
  expectError(() => findOutliers(x, { threshold: 0 }), 'INVALID_OPTION', /threshold/);
});

test('an infinite cell is named, wherever it lies', () => {
  const x = table(25_000, 2);
  x.data[49_999] = Number.POSITIVE_INFINITY;
  expectError(() => findOutliers(x), 'NOT_FINITE', /x\[24999\]\[1\]/);
});
