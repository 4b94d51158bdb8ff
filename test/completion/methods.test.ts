// What every method of completeMatrix must do.

import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { completeMatrix, Matrix } from '../../src/index.js';
import { testIterativeContract } from '../support/iterative.js';
import { build, largest, planted, relativeError, times, transpose, withHoles } from '../support/matrices.js';

const { lowRank } = planted({ rows: 60, cols: 50, share: 0 });
const x = withHoles(lowRank, 0.3);

describe.each([{ method: 'auto' }, { method: 'rbf', rank: 3, tolerance: 1e-9 }, { method: 'wnnm' }])(
  '%o',
  (options) => {
    const fit = completeMatrix(x, options);
    const small = options.rank ? { ...options, rank: 1 } : options;

    test('recovers a low-rank matrix, and keeps the known cells to the bit', () => {
      expect(fit).toMatchObject({ rank: 3, converged: true, warnings: [] });
      expect(relativeError(fit.completed, lowRank)).toBeLessThan(1e-6);
      expect(fit.completed.data.every((value, k) => Number.isNaN(x.data[k]) || value === x.data[k])).toBe(true);
    });

    test('transposes with the data', () => {
      expect(relativeError(completeMatrix(transpose(x), options).completed, transpose(fit.completed))).toBeLessThan(
        1e-6,
      );
    });

    test('completes new rows', () => {
      expect(relativeError(fit.complete(withHoles(times(lowRank, 2), 0.5, 2)), times(lowRank, 2))).toBeLessThan(1e-6);
    });

    test.each([0, 7])('completes a matrix of %is', (value) => {
      const constant = build(40, 40, () => value);
      const found = completeMatrix(withHoles(constant, 0.2), small);
      expect(relativeError(found.completed, constant)).toBeLessThan(1e-6);
      expect(found.converged).toBe(true);
    });

    test('leaves an empty column NaN, names it, and does not harm the rest', () => {
      const padded = (a) => build(a.rows, a.cols + 1, (i, j) => (j < a.cols ? a.get(i, j) : Number.NaN));
      const found = completeMatrix(padded(x), options);
      expect(found.completed).toEqual(padded(fit.completed));
      expect(found.predict(0, x.cols)).toBeNaN();
      expect(found.warnings).toEqual([expect.stringContaining(`column ${x.cols}`)]);
    });

    test('gives an empty row the average row, and names it', () => {
      const found = completeMatrix([...x.toArray(), Array(x.cols).fill(null)], options);
      const average = lowRank.toArray().reduce((sum, row) => sum + row[4], 0) / x.rows;
      expect(found.predict(x.rows, 4)).toBeCloseTo(average, 5);
      expect(found.warnings).toEqual([expect.stringContaining(`row ${x.rows}`)]);
    });

    test('is finite on tiny, degenerate input wherever a column has a cell', () => {
      const cell = fc.constantFrom(Number.NaN, Number.NaN, 0, 1, 1, -2, 3.5, 1e-200);
      const matrices = fc
        .tuple(fc.integer({ min: 1, max: 6 }), fc.integer({ min: 1, max: 5 }), fc.array(cell, { minLength: 30 }))
        .map(([rows, cols, cells]) => new Matrix(rows, cols, Float64Array.from(cells.slice(0, rows * cols))))
        .filter((a) => a.data.some(Number.isFinite));
      const finiteWhereKnown = (a) => {
        const model = completeMatrix(a, small);
        const seen = transpose(a)
          .toArray()
          .map((column) => column.some(Number.isFinite));
        for (const found of [model.completed, model.complete(a)])
          for (const row of found.toArray()) expect(row.map(Number.isFinite)).toEqual(seen);
        expect(Number.isFinite(model.residual + largest(model.factors.left))).toBe(true);
      };
      fc.assert(fc.property(matrices, finiteWhereKnown), { seed: 1, numRuns: 60 });
    });

    testIterativeContract(completeMatrix, x, options);
  },
);
