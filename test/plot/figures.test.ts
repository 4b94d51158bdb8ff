import { expect, test } from 'vitest';
import { Random } from '../../src/core/random.js';
import { findOutliers, Matrix, pca, SparseMatrix } from '../../src/index.js';
import { affinityFigure } from '../../src/plot/figures/affinity.js';
import { convergenceFigure } from '../../src/plot/figures/convergence.js';
import { loadingsFigure } from '../../src/plot/figures/loadings.js';
import { outliersFigure } from '../../src/plot/figures/outliers.js';
import { scoresFigure } from '../../src/plot/figures/scores.js';
import { spectrumFigure } from '../../src/plot/figures/spectrum.js';
import { plotScores, plotSpectrum } from '../../src/plot/index.js';

const MANY = 100_000;

test('of many scores, every row is counted, a lone one is kept, and groups that overlap both show', () => {
  const random = new Random(1);
  const scores = new Matrix(
    MANY,
    2,
    Float64Array.from({ length: 2 * MANY }, () => random.uniform()),
  );
  scores.row(777).set([2, 2]);
  const { points } = scoresFigure(scores, {
    groups: Array.from({ length: MANY }, (_, i) => (i < MANY / 2 ? 'a' : 'b')),
  });
  expect(points.length).toBeLessThan(11_000);
  expect(points.reduce((sum, { count }) => sum + count, 0)).toBe(MANY);
  expect(points).toContainEqual({ x: 2, y: 2, name: 'row 778', group: 0, count: 1 });
  expect(points.filter(({ group }) => group === 1).length / points.length).toBeCloseTo(0.5, 1);
});

test('one component is drawn against the row, and groups are sorted as people count', () => {
  const { axes, groups, points } = scoresFigure(pca([[0], [2], [7]]), { groups: [10, 9, 10] });
  expect([axes, groups]).toEqual([
    ['Row', 'Component 1 (100%)'],
    ['9', '10'],
  ]);
  expect(points.find(({ x }) => x === 2)).toMatchObject({ y: -1, group: 0 });
});

test('a spectrum is taken from each kind of result', () => {
  expect(spectrumFigure({ explained: [0.75, 0.25] }).values).toEqual([75, 25]);
  expect(spectrumFigure({ factors: { s: [3, 1] } }).values).toEqual([3, 1]);
  expect(spectrumFigure({ eigenvalues: [1, 1, 0.5], clusters: 2 }).used).toBe(2);
  expect(spectrumFigure(new Float64Array(500))).toMatchObject({ total: 500, values: { length: 100 } });
});

test('loadings keep the heaviest columns of either sign', () => {
  const components = [
    [0.1, -0.9, 0.2, 0],
    [0, 0.1, 0.1, 0.8],
  ];
  expect(loadingsFigure({ components }, { columns: [...'abcd'], top: 2 })).toMatchObject({
    columns: ['d', 'b'],
    weights: [
      [0, -0.9],
      [0.8, 0.1],
    ],
  });
});

test('a tile of the heat map names its worst cell', () => {
  const sparse = new Matrix(MANY, 3);
  sparse.row(50_000)[1] = 2;
  sparse.row(50_001)[1] = -9;
  const { tiles, rowEdges } = outliersFigure({ sparse }, { columns: [...'abc'] });
  expect(tiles).toEqual([{ rowBin: 60, columnBin: 1, count: 2, size: 9, rowName: 'row 50002', columnName: 'b' }]);
  expect(rowEdges[60]).toBe(50_000);
});

test('the affinity is ordered by cluster, whether dense or sparse', () => {
  const sparse = new SparseMatrix(3, 3, Int32Array.of(0, 1, 1, 2), Int32Array.of(2, 0), Float64Array.of(4, 4));
  for (const affinity of [sparse, sparse.toDense()]) {
    expect(affinityFigure({ affinity, labels: [0, 1, 0] })).toMatchObject({
      means: [0, 4, 0, 4, 0, 0, 0, 0, 0],
      clusters: [
        { label: 0, start: 0, end: 2 },
        { label: 1, start: 2, end: 3 },
      ],
    });
  }
});

test('iterations are counted across solvers, and a residual of 0 is left out', () => {
  const step = (stage, completed, residual) => ({ stage, completed, total: 9, residual });
  const { steps } = convergenceFigure([
    step('a', 1, 1),
    step('a', 2, 0),
    step('rows', 5, undefined),
    step('b', 1, 0.1),
  ]);
  expect(steps.map(({ iteration, run }) => [iteration, run])).toEqual([
    [1, 0],
    [3, 1],
  ]);
});

test.each([
  [() => plotScores([[1, 2]], { groups: ['a', 'b'] }), /groups has 2 entries, but needs 1/],
  [() => plotScores([[1, 2]], { components: [0, 2] }), /no component 2/],
  [() => plotScores([[1, 2]], { group: ['a'] }), /Did you mean "groups"/],
  [() => plotSpectrum({}), /plotSpectrum takes numbers/],
  [() => plotSpectrum([1]), /needs a document/],
])('bad input is explained: %#', (call, message) => {
  expect(call).toThrow(message);
});

test("the map of a table's findings has the table's names", () => {
  const records = Array.from({ length: 30 }, (_, i) => ({ site: 'ab'[i % 2], mass: Math.sin(i) }));
  expect(outliersFigure(findOutliers(records)).columns).toEqual(['site', 'mass']);
});
