import { checkIndex, type Matrix } from '../core/matrix.js';
import { finite, nonNegative, type Rule } from '../core/options.js';
import { type Named, namesOf, type SamplesLike } from '../core/samples.js';
import { findEntry, overlay, type SparseLike } from '../core/sparse-input.js';
import { SparseMatrix } from '../core/sparse-matrix.js';
import { type ModelKind, type StoredModel, store } from '../core/stored.js';
import { copy } from '../linalg/dense/copy.js';
import { fill, zeros } from '../linalg/dense/entrywise.js';
import { multiply } from '../linalg/dense/multiply.js';
import { countNonFinite, maxAbs } from '../linalg/dense/reduce.js';
import { scaleRows, shiftRows } from '../linalg/dense/rows.js';
import { fromMatrix, overflow, toMatrix } from '../linalg/dense/transfer.js';
import type { Cells } from '../linalg/sparse/compressed.js';
import { fitRows } from '../linalg/sparse/factors.js';
import { inspectSampleOperand, loadSparse, multiplySparse } from '../linalg/sparse/operand.js';
import { allocate, allocateLike, requireRoom, scoped, vectorOf } from '../wasm/arena.js';
import { readCells } from './cells.js';
import type { RowPrior } from './method.js';
import { inUnits } from './units.js';

/** The estimate of cell (i, j) is columnOffsets[j] + columnScales[j]·(rowOffsets[i] + left[i]·right[j]). */
export interface CompletionFactors {
  /** rows × rank */
  left: Matrix;
  /** cols × rank */
  right: Matrix;
  rowOffsets: Float64Array;
  /** NaN for a column that cannot be estimated. */
  columnOffsets: Float64Array;
  columnScales: Float64Array;
}

export interface CompletionModel extends Named {
  format: 'completion';
  rows: number;
  cols: number;
  /** The number of factors. Offsets are not counted. */
  rank: number;
  factors: CompletionFactors;
  /** The known cells as they were given, and estimates in the holes. It is formed when it is first read. */
  readonly completed: Matrix;
  /** One cell of `completed`, without forming it. */
  predict(row: number, col: number): number;
  /** Fills the holes of rows that have the same columns, with no refit. */
  complete(newRows: SamplesLike | SparseLike): Matrix;
  /** The model, known cells included, for `loadModel`. */
  toJSON(): StoredModel<'completion'>;
}

export function completionModel(
  known: Cells,
  factors: CompletionFactors,
  prior: RowPrior,
  { columns }: Named,
): CompletionModel {
  const { rows, cols, indptr, indices, data } = known;
  let completed: Matrix | undefined;
  return {
    format: 'completion',
    rows,
    cols,
    ...namesOf({ columns }),
    rank: factors.left.cols,
    factors,
    get completed(): Matrix {
      completed ??= fillHoles(known, factors);
      return completed;
    },
    predict(row, col) {
      const place = findEntry(known, checkIndex(row, rows, 'row'), checkIndex(col, cols, 'column'));
      const cell = place < 0 ? estimateCell(factors, row, col) : data[place];
      if (Math.abs(cell) === Number.POSITIVE_INFINITY) throw overflow();
      return cell;
    },
    complete(newRows) {
      const cells = scoped(() => readCells(inspectSampleOperand(newRows, 'newRows', { cols, columns })));
      return fillHoles(cells, { ...factors, ...placeRows(cells, factors, prior) });
    },
    toJSON: () =>
      store(storedCompletion, {
        known: new SparseMatrix(rows, cols, indptr, indices, data),
        columns,
        ...factors,
        ...prior,
      }),
  };
}

const offsetRule: Rule = { expected: 'finite or NaN', accepts: (x) => Number.isFinite(x) || Number.isNaN(x) };
const penaltyRule: Rule = { expected: 'above 0', accepts: (x) => (x as number) > 0 };

export const storedCompletion: ModelKind<'completion', CompletionModel> = {
  format: 'completion',
  version: 2,
  read(fields) {
    const known = fields.sparse('known');
    const { rows, cols } = known;
    const left = fields.matrix('left', { rows }, finite);
    const width = 1 + left.cols;
    const factors = {
      left,
      right: fields.matrix('right', { rows: cols, cols: left.cols }, finite),
      rowOffsets: fields.doubles('rowOffsets', rows, finite),
      columnOffsets: fields.doubles('columnOffsets', cols, offsetRule),
      columnScales: fields.doubles('columnScales', cols, nonNegative),
    };
    const prior = {
      penalties: fields.doubles('penalties', width, penaltyRule),
      uncertainty: fields.has('uncertainty')
        ? fields.matrix('uncertainty', { rows: cols, cols: width }, nonNegative)
        : undefined,
    };
    return completionModel(known, factors, prior, fields.names(cols));
  },
};

export function estimateCell(factors: CompletionFactors, i: number, j: number): number {
  const { left, right, rowOffsets, columnOffsets, columnScales } = factors;
  let sum = 0;
  for (let k = 0, rank = left.cols; k < rank; k++) sum += left.data[i * rank + k] * right.data[j * rank + k];
  return columnOffsets[j] + columnScales[j] * (rowOffsets[i] + sum);
}

function fillHoles(known: Cells, factors: CompletionFactors): Matrix {
  const { rows, cols } = known;
  requireRoom(rows * cols);
  const filled = scoped(() => {
    const X = multiply(allocate(rows, cols), fromMatrix(factors.left), fromMatrix(factors.right).T);
    shiftRows(X, 1, vectorOf(factors.rowOffsets));
    shiftRows(scaleRows(X.T, vectorOf(factors.columnScales)), 1, vectorOf(factors.columnOffsets));
    if (!Number.isFinite(maxAbs(X))) throw overflow();
    return toMatrix(X);
  });
  overlay(filled.data, known);
  return filled;
}

/** The offsets and factors of new rows: a ridge regression of each one's known cells on the columns' factors. */
export function placeRows(
  cells: Cells,
  { right, columnOffsets, columnScales }: Omit<CompletionFactors, 'left' | 'rowOffsets'>,
  { penalties, uncertainty }: RowPrior,
): Pick<CompletionFactors, 'left' | 'rowOffsets'> {
  return scoped(() => {
    const known = loadSparse(inUnits(cells, { centres: columnOffsets, scales: columnScales }));
    const V = zeros(right.rows, penalties.length);
    copy(V.colRange(1), fromMatrix(right));
    const ridge = zeros(cells.rows, penalties.length);
    if (uncertainty) multiplySparse(ridge, known.withData(fill(allocateLike(known.data), 1)), fromMatrix(uncertainty));
    shiftRows(ridge.T, 1, vectorOf(penalties));
    const U = fitRows(allocateLike(ridge), known, V, ridge, 'offsets');
    if (countNonFinite(U) > 0) throw overflow();
    return { left: toMatrix(U.colRange(1)), rowOffsets: U.col(0).read() };
  });
}
