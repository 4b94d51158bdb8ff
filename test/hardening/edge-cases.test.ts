// Kinds of fault that users report against numerical libraries, on every function to which each applies.
// Those that concern one family alone are tested with that family.

import { describe, expect, test } from 'vitest';
import { Matrix } from '../../src/index.js';
import { stackTop, takeHighWater } from '../../src/wasm/arena.js';
import { expectError } from '../support/errors.js';
import {
  build,
  gaussian,
  planted,
  plus,
  relativeError,
  spikedOnes,
  times,
  transpose,
  withHoles,
} from '../support/matrices.js';
import { unionOfSubspaces } from '../support/subspaces.js';
import { LIBRARY as lib } from './calls.js';
import { methodsOf, optionsOf } from './options.js';
import { CALLS, EXEMPT, ORDINARY, OTHER } from './ordinary.js';

const asRow = (result) => Matrix.from([result.data ?? result]);
const withCell = (x, row, col, cell) => x.toArray().map((cells, i) => (i === row ? cells.with(col, cell) : cells));
const literal = (text) => text.replace(/[[\].]/g, '\\$&');

test('every function that takes a matrix is in the table', () => {
  const wanted = Object.keys(lib).filter((name) => !EXEMPT.test(name));
  expect(new Set(CALLS.map(([name]) => name))).toEqual(new Set(wanted));
});

describe.each(CALLS)('%s, in %s', (_, argument, call, degree) => {
  const run = (x, unit = 1) => asRow(call(x, {}, unit));
  const name = literal(argument);

  test('scales with the data, leaves it alone, and keeps an earlier result intact', () => {
    const x = Matrix.from(ORDINARY);
    const first = call(x, {}, 1);
    const copy = asRow(first);
    for (const unit of [1e150, 1e-150])
      expect(relativeError(run(times(x, unit), unit), times(copy, unit ** degree))).toBeLessThan(1e-6);
    expect([x, asRow(first)]).toEqual([ORDINARY, copy]);
  });

  test('names an entry that is infinite or not a number, and leaks nothing', () => {
    const [cell, top] = [`${name}\\[1\\]\\[2\\] \\(row 1, column 2\\)`, stackTop()];
    expectError(() => run(withCell(ORDINARY, 1, 2, Number.POSITIVE_INFINITY)), 'NOT_FINITE', new RegExp(cell));
    expectError(() => run(withCell(ORDINARY, 1, 2, '6')), 'INVALID_ENTRY', new RegExp(`${cell} is "6"`));
    expect(stackTop()).toBe(top);
  });

  test('says what is wrong with a shape', () => {
    const rows = ORDINARY.toArray();
    expectError(() => run(rows.with(3, [1])), 'INVALID_SHAPE', new RegExp(`Row 3 of ${name} has 1 cells`));
    expectError(() => run({ ...ORDINARY, data: [1] }), 'INVALID_SHAPE', new RegExp(`${name}\\.data has 1 cells`));
    expectError(() => run([]), 'INVALID_SHAPE', /no rows|no columns|had 0 rows/);
  });
});

const entryOf = (name) => CALLS.find((entry) => entry[0] === name)[2];

// biome-ignore format: a list
test.each([
  'robustPca', 'completeMatrix', 'pca', 'contrastivePca', 'contrastiveViews', 'l2GraphProjection', 'eigh', 'lanczos',
  'truncatedSvd', 'removeShadows', 'separateBackground',
])('%s refuses a rank above the short side', (name) => {
  expectError(() => entryOf(name)(ORDINARY, { rank: 25 }, 1), 'INVALID_OPTION', /rank is 25.*at most (24|3)/);
});

describe.each(['eigh', 'lanczos', 'cholesky', 'spectralClustering'])('%s', (name) => {
  const run = (excess) => {
    const x = build(4, 4, (i, j) => 1 + Number(i === j) + (i === 0 && j === 2 ? excess : 0));
    return asRow(entryOf(name)(x, {}, 1));
  };

  test('accepts asymmetry from rounding, and no more', () => {
    expect(relativeError(run(1e-15), run(0))).toBeLessThan(1e-14);
    expectError(() => run(1e-3), 'NOT_SYMMETRIC', /\[2\]/);
  });
});

test.each([
  ['qr', (x) => lib.qr(x).q],
  ['svd', (x) => lib.svd(x).u],
  ['pca', (x) => lib.pca(x, { rank: 12 }).scores],
  ['truncatedSvd', (x) => lib.truncatedSvd(x, { rank: 12 }).u],
  ['singularValueThreshold', (x) => lib.singularValueThreshold(x, 1)],
])('%s of very tall input is thin, and takes a small multiple of its memory', (_, factor) => {
  const x = build(60_000, 12, (i, j) => ((i * (j + 3)) % 101) + j);
  takeHighWater();
  expect(factor(x)).toMatchObject({ rows: 60_000, cols: 12 });
  expect(takeHighWater()).toBeLessThan(6 * x.data.byteLength);
});

test('QR of wide input has a square Q', () => {
  // biome-ignore format: a matrix a line
  const wide = Matrix.from([[2, 0, 1, 0], [0, 3, 0, 4]]);
  const { q, r } = lib.qr(wide);
  expect([q.rows, q.cols, r.rows, r.cols]).toEqual([2, 2, 2, 4]);
  expect(relativeError(lib.matmul(q, r), wide)).toBeLessThan(1e-15);
});

describe('at maxIterations: 1', () => {
  const { x } = planted({ rows: 40, cols: 30, noise: 0.01 });
  const crowded = gaussian(300, 300);
  const symmetric = plus(crowded, transpose(crowded));
  const { x: groups } = unionOfSubspaces({ each: 12, ambient: 30, noise: 0.1 });
  const projection = lib.randomProjection(40, 30, 900);
  const frames = Array.from({ length: 8 }, (_, t) => gaussian(4, 4, t));
  const rankFor = ({ method }) => (['awls', 'rbf'].includes(method) ? { rank: 3 } : {});
  const SOLVERS = {
    robustPca: (o) => lib.robustPca(x, { ...rankFor(o), ...o }),
    compressivePcp: (o) => lib.compressivePcp(projection.forward(x), projection, { rank: 3, ...o }),
    completeMatrix: (o) => lib.completeMatrix(withHoles(x, 0.3), { ...rankFor(o), ...o }),
    contrastivePca: (o) => lib.contrastivePca(ORDINARY, [OTHER, transpose(OTHER)], o),
    subspaceClustering: (o) =>
      lib.subspaceClustering(groups, { clusters: 3, ...(o.method === 'ssc' && { outliers: true }), ...o }),
    kMeans: (o) => lib.kMeans(crowded, { clusters: 9, ...o }),
    supportPoints: (o) => lib.supportPoints(x, { points: 5, ...o }),
    lanczos: (o) => lib.lanczos(symmetric, { rank: 2, ...o }),
    truncatedSvd: (o) => lib.truncatedSvd(crowded, { rank: 2, ...o }),
    removeShadows: (o) => lib.removeShadows(frames, { ...rankFor(o), ...o }),
    separateBackground: (o) => lib.separateBackground(frames, { ...rankFor(o), ...o }),
  };
  const capped = Object.entries(SOLVERS).flatMap(([name, solve]) =>
    methodsOf(solve)
      // One pass is the default of s3comp, and no failure.
      .filter((method) => method !== 's3comp' && optionsOf(solve, method).includes('maxIterations'))
      .map((method) => [name, method, solve]),
  );

  test.each(capped.filter(([, method]) => method !== 'direct'))(
    '%s, method %s, reports the cap',
    (_, method, solve) => {
      const { converged, residual, warnings } = solve({ method, maxIterations: 1 });
      expect(converged).toBe(false);
      expect(residual).toBeGreaterThan(0);
      expect(warnings).toContainEqual(expect.stringContaining('maxIterations'));
    },
  );
});

describe.each(methodsOf((options) => lib.robustPca([[1]], options)))('robustPca, method %s', (method) => {
  const options = { method, rank: ['awls', 'rbf'].includes(method) ? 1 : undefined };
  const [M, ones] = [spikedOnes(), build(20, 20, () => 1)];

  test.each([1, 1e-8, 1e8])('splits ones from two spikes, times %d and transposed', (unit) => {
    for (const x of [M, transpose(M)]) {
      const { lowRank, sparse } = lib.robustPca(times(x, unit), options);
      expect(relativeError(lowRank, times(ones, unit))).toBeLessThan(1e-5);
      expect(relativeError(sparse, times(plus(x, ones, -1), unit))).toBeLessThan(1e-5);
    }
  });

  test('fills two holes, or says that it cannot', () => {
    const split = () => lib.robustPca(withCell(Matrix.from(withCell(M, 0, 0, null)), 9, 14, null), options);
    if (['res-pca', 'erpca', 'awls'].includes(method)) expectError(split, 'MISSING_VALUES', /"pcp"/);
    else expect(relativeError(split().lowRank, ones)).toBeLessThan(1e-5);
  });
});

test.each([
  ['findOutliers', (x) => lib.findOutliers(x).scores],
  ['contrastiveViews', (x) => lib.contrastiveViews(x, gaussian(30, 6)).at(-1).scores],
])('%s loses nothing to a mean of 1e9', (_, run) => {
  // Multiples of 2⁻¹⁶, so that adding the mean is exact.
  const { data } = planted({ rows: 60, cols: 6, rank: 2, share: 0.02, noise: 0.1 }).x;
  const around = (mean) => build(60, 6, (i, j) => mean + Math.round(data[6 * i + j] * 65_536) / 65_536);
  expect(relativeError(run(around(1e9)), run(around(0)))).toBeLessThan(1e-5);
});

test.each([
  ['pca', (x) => lib.pca(x, { rank: 3 })],
  ['contrastivePca', (x) => lib.contrastivePca(x, OTHER)],
  ['l2GraphProjection', (x) => lib.l2GraphProjection(x, { rank: 3 })],
])('%s gives the same scores by transform, after shuffling the rows, and after saving', (_, train) => {
  const { scores } = train(ORDINARY);
  const shuffled = train(build(24, 24, (i, j) => ORDINARY.get((7 * i + 3) % 24, j)));
  expect(relativeError(lib.loadModel(JSON.stringify(shuffled)).transform(ORDINARY), scores)).toBeLessThan(1e-6);
});

describe('at the ends of the doubles', () => {
  const [MAX, MIN] = [Number.MAX_VALUE, Number.MIN_VALUE];
  const extremes = build(8, 2, (i, j) => (i % (2 + j) ? MAX : -MAX));

  test('a result that would overflow is refused', () => {
    expectError(() => lib.findOutliers(extremes), 'NOT_FINITE', /Scale the input down/);
    expectError(() => lib.kMeans(extremes, { clusters: 1 }), 'NOT_FINITE', /Scale the input down/);
  });

  test('the largest does not print as infinite', () => {
    expect(`${Matrix.from([[MAX]])} ${lib['SparseMatrix.fromTriplets'](1, 1, [[0, 0, MAX]])}`).not.toMatch('Infinity');
  });

  test('an empty column takes the average scale of the others', () => {
    const cells = [0, 1].flatMap((i) => [0, 1, 2].map((j) => [i, j, i ? MAX : -MAX]));
    const known = lib['SparseMatrix.fromTriplets'](2, 4, cells);
    expect(lib.completeMatrix(known, { method: 'wnnm' }).factors.columnScales[3]).toBe(MAX);
  });

  test('the least is not taken for 0', () => {
    expect(
      lib
        .completeMatrix(
          [
            [MIN, MIN],
            [MIN, null],
          ],
          { method: 'wnnm' },
        )
        .predict(1, 1),
    ).toBe(MIN);
  });

  test.each([
    ['a p-value of 1e-300', [1, 0.5, 0.33, 0.25, 0.2, 0.17, 1e-300, 0.125, 0.11]],
    ['a wild cell among two values', [-0.5, -1e300, -0.5, 0.4, -0.5, 0.4, -0.5]],
  ])('%s leaves the rest of its column as it is', (_, column) => {
    const { scores, probabilities, cells } = lib.findOutliers({ column });
    expect([...scores.data, ...probabilities.data].every(Number.isFinite)).toBe(true);
    expect(cells.filter(({ value }) => Math.abs(value) > 0.1 && Math.abs(value) <= 1)).toEqual([]);
  });

  test('a wrong cell is found among subnormal ones', () => {
    const table = build(40, 3, (i, j) => (i === 7 && j === 1 ? 51 : [i, 2 * i + (i % 3), 100 - i][j]));
    expect(lib.findOutliers(times(table, 1e-310)).cells[0]).toMatchObject({ row: 7, col: 1 });
  });
});
