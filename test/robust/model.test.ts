import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadModel, Matrix, robustPca } from '../../src/index.js';
import { gaussian, largest, planted, plus, relativeError, times, withHoles } from '../support/matrices.js';

const halves = ({ rows, cols, data }) =>
  [0, 1].map(
    (half) => new Matrix(rows / 2, cols, data.slice((half * data.length) / 2, ((half + 1) * data.length) / 2)),
  );

test.each([
  ['many errors', { cols: 100, rank: 4, share: 0.2 }, 0],
  ['short rows', { cols: 12, rank: 2, share: 0.05 }, 0],
  ['holes', { cols: 80, rank: 3, share: 0.05 }, 0.4],
])('new rows are split exactly, with %s', (_, shape, holes) => {
  const { x, lowRank } = planted({ rows: 400, ...shape });
  const [[old, fresh], [, truth]] = [withHoles(x, holes), lowRank].map(halves);
  const split = robustPca(old).transform(fresh);
  expect(relativeError(split.lowRank, truth)).toBeLessThan(1e-6);
  const wrong = fresh.data.map((value, k) => Number(Math.abs(value - truth.data[k]) > 1e-3));
  expect(split.sparse.data.map((error) => Number(Math.abs(error) > 1e-3))).toEqual(wrong);
});

test.each(['auto', 'pcp', 'nonconvex'])('under noise, %s does as well on new rows as on its own', (method) => {
  const { x, lowRank } = planted({ rows: 400, cols: 40, rank: 3, share: 0.05 });
  const [[old, fresh], truths] = [plus(x, gaussian(400, 40, 9), largest(lowRank) / 100), lowRank].map(halves);
  const model = robustPca(old, { method });
  const own = relativeError(model.lowRank, truths[0]);
  expect(relativeError(model.transform(fresh).lowRank, truths[1])).toBeLessThan(1.5 * own);
});

const { x, lowRank } = planted({ rows: 60, cols: 40, rank: 2, share: 0.03 });
const model = robustPca(x);

test('a row is split alike in any company, at any size, and beside a sentinel', () => {
  const marked = Array.from(x.row(7)).with(3, -1e300);
  const found = model.transform([x.row(7), marked, times(x, 1e9).row(7)]);
  const expected = Matrix.from([lowRank.row(7)]);
  for (const [i, unit] of [1, 1, 1e9].entries())
    expect(relativeError(Matrix.from([found.lowRank.row(i)]), times(expected, unit))).toBeLessThan(1e-6);
  expect(found.rowScores[1] / 1e300).toBeCloseTo(1, 9);
});

test('a row from elsewhere scores high, and one with too few cells is named', () => {
  const empty = Array(40).fill(null);
  const { rowScores, notices } = model.transform([lowRank.row(0), gaussian(1, 40).row(0), empty.with(0, 1), empty]);
  expect([rowScores[0], rowScores[1] > 4]).toEqual([0, true]);
  expect(notices).toMatchObject([{ code: 'UNDECIDED_HOLES', rows: [2, 3] }]);
});

test('a result can still be cloned', () => {
  expect(structuredClone(model).lowRank.data).toEqual(model.lowRank.data);
});

test('a model of version 1 still opens', () => {
  const stored = loadModel(readFileSync('test/fixtures/models/robust-pca-1.json', 'utf8'), 'robust-pca');
  expect(stored.transform([{ c: 50, b: 4, a: 2 }]).sparse.toArray()).toEqual([[0, 0, expect.closeTo(46, 5)]]);
});
