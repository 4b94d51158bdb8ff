// What every method of robustPca must do.

import { describe, expect, test } from 'vitest';
import { Matrix, robustPca } from '../../src/index.js';
import { expectError } from '../support/errors.js';
import { testIterativeContract } from '../support/iterative.js';
import {
  build,
  diagonal,
  largest,
  orthogonalityRatio,
  planted,
  product,
  RATIO_LIMIT,
  relativeError,
  transpose,
  withHoles,
} from '../support/matrices.js';

const METHODS = [
  { method: 'auto' },
  { method: 'auto', rank: 1 },
  { method: 'pcp' },
  { method: 'nonconvex' },
  { method: 'nonconvex', errors: 'rows' },
  { method: 'res-pca' },
  { method: 'res-pca', solver: 'alm' },
  { method: 'erpca' },
  { method: 'awls', rank: 1 },
  { method: 'awls', rank: 1, variant: 'l0' },
  { method: 'wnnm', growth: 1.2 },
  { method: 'wnnm', growth: 1.2, power: 0.5 },
  { method: 'rbf', rank: 1 },
];

describe.each(METHODS)('%o', (options) => {
  const { x, lowRank } = planted({ rows: 80, cols: 60, rank: options.rank ?? 2, share: 0.05 });
  /** These treat samples and features differently, and do not model this problem. */
  const bySamples = options.method === 'res-pca' || options.errors === 'rows';
  const fit = robustPca(x, options);

  test.skipIf(bySamples)('recovers a planted matrix, and transposes with the data', () => {
    expect(fit).toMatchObject({ converged: true, warnings: [] });
    expect(relativeError(fit.lowRank, lowRank)).toBeLessThan(1e-5);
    const otherSamples = options.method === 'erpca';
    expect(relativeError(robustPca(transpose(x), options).lowRank, transpose(fit.lowRank))).toBeLessThan(
      otherSamples ? 1e-6 : 1e-9,
    );
  });

  test.skipIf(bySamples).each([1e12, -1e300])('is not misled by a sentinel of %d', (sentinel) => {
    const marked = Matrix.from(x);
    marked.data[7 * x.cols + 3] = sentinel;
    const found = robustPca(marked, options);
    expect(relativeError(found.lowRank, lowRank)).toBeLessThan(1e-4);
    expect(found.sparse.get(7, 3) / sentinel).toBeCloseTo(1, 9);
    expect(found.rowScores[7] / Math.abs(sentinel)).toBeCloseTo(1, 9);
  });

  test.skipIf(bySamples)('fills holes, or names the methods that can', () => {
    const split = () => robustPca(withHoles(x, 0.1), options);
    if (['erpca', 'awls'].includes(options.method)) expectError(split, 'MISSING_VALUES', /"auto", "pcp".* can/);
    else expect(relativeError(split().lowRank, lowRank)).toBeLessThan(1e-4);
  });

  test.each([
    ['constant', build(9, 7, () => 2)],
    ['one cell', build(9, 7, (i, j) => Number(i === 2 && j === 3))],
    ['the identity', build(8, 8, (i, j) => Number(i === j))],
    ['repeated rows', build(12, 5, (i, j) => (i % 2) * j)],
  ])('stays finite on %s', (_, degenerate) => {
    const found = robustPca(degenerate, options);
    expect(largest(found.lowRank) + largest(found.sparse) + found.residual).toBeLessThan(20);
  });

  test('gives the SVD of its low-rank part', () => {
    const { u, s, vt } = fit.factors;
    expect(s).toHaveLength(fit.rank);
    expect(relativeError(product(u, diagonal(s), vt), fit.lowRank)).toBeLessThan(1e-12);
    expect(Math.max(orthogonalityRatio(u), orthogonalityRatio(transpose(vt)))).toBeLessThan(RATIO_LIMIT);
    for (const row of vt.toArray()) expect(Math.max(...row)).toBeGreaterThanOrEqual(-Math.min(...row));
  });

  test('finds nothing in the zero matrix', () => {
    const zero = robustPca(
      build(6, 5, () => 0),
      options,
    );
    expect([largest(zero.lowRank), largest(zero.sparse), zero.rank, zero.converged]).toEqual([0, 0, 0, true]);
  });

  test.each([
    [1, 1],
    [1, 7],
    [7, 1],
    [2, 2],
    [3, 4],
  ])('splits %i × %i into finite parts', (rows, cols) => {
    const tiny = robustPca(
      build(rows, cols, (i, j) => Math.sin(1 + i + 3 * i * j + j)),
      options,
    );
    expect(largest(tiny.lowRank) + largest(tiny.sparse) + tiny.residual).toBeLessThan(10);
  });

  testIterativeContract(robustPca, x, options);
});

test('a method that needs a rank names those that do not', () => {
  expectError(() => robustPca([[1, 2]], { method: 'awls' }), 'INVALID_OPTION', /needs a rank; "auto", "pcp"/);
});

test('large cells that belong to the low-rank part are not taken for sentinels', () => {
  const x = build(60, 60, (i, j) => (i < 25 && j < 25 ? 1e5 : 1));
  expect(relativeError(robustPca(x, { method: 'pcp', lambda: 0.5 }).lowRank, x)).toBeLessThan(1e-6);
});

test('rows and columns with no known cell are named', () => {
  const { notices } = robustPca(build(20, 20, (i, j) => (i === 4 || j === 9 ? Number.NaN : 1)));
  expect(notices).toMatchObject([
    { code: 'EMPTY_ROWS', rows: [4] },
    { code: 'EMPTY_COLUMNS', columns: [9] },
  ]);
});

test('row scores stay finite when the sentinel is the largest double', () => {
  const { rowScores } = robustPca(build(20, 20, (i, j) => (i === 4 && j < 2 ? Number.MAX_VALUE : 1)));
  expect(rowScores[4]).toBe(Number.MAX_VALUE);
});
