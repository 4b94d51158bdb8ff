// What checking and filling a table take and give.

import type { MatrixLike } from '../core/input.js';
import type { CallOptions } from '../core/iteration.js';
import type { Matrix } from '../core/matrix.js';
import type { Noticed } from '../core/notices.js';
import type { StoredModel } from '../core/stored.js';
import type { TableCell } from '../core/table/cells.js';
import type { DataColumn, DataTable, DataTableOptions, TableLike } from '../core/table/data-table.js';

export interface FitTableOptions extends DataTableOptions, CallOptions {
  /** `'fast'` takes the rows to be all of one kind, and is weaker on categories. Default `'best'`. */
  quality?: 'best' | 'fast';
}

export interface CheckOptions extends Pick<CallOptions, 'onProgress'> {
  /** Report the cells that lie more than this many deviations from their prediction. Default: those likely to be wrong. */
  threshold?: number;
}

export interface FillOptions extends Pick<CallOptions, 'onProgress'> {
  /** The share of true values that the intervals hold. Default 0.9. */
  coverage?: number;
}

export interface FindOutliersOptions extends FitTableOptions, CheckOptions {}

export interface FillHolesOptions extends FitTableOptions, FillOptions {}

export interface OutlyingCell<Value = number> {
  row: number;
  /** Its place among all the columns, text included. */
  col: number;
  /** The column's name. */
  column: string;
  value: Value;
  /** What it should be, inside the column's bounds and on its step. In a table, `null` if there is no telling. */
  expected: Value;
  /** How many of the prediction's usual errors lie between the two. For what is no number, one as surprising. */
  score: number;
  /** That the cell is wrong. */
  probability: number;
  /** Nine in ten true values lie from here to `upper`. Dates are in milliseconds since 1970, and a category has NaN. */
  lower: number;
  upper: number;
  /** Why, in plain words. */
  reason: string;
  /** Whether `table` holds `expected` in its place. */
  mended: boolean;
}

/** The matrices are as wide as the table. Where they hold values, dates are in milliseconds and text is NaN. */
export interface FindOutliersResult<Value = number> extends Noticed {
  /** The cells that are likely to be wrong, or that score above the threshold. Highest score first. */
  cells: OutlyingCell<Value>[];
  /** The score of every cell. Missing cells and constant columns score 0. */
  scores: Matrix;
  /** For every cell, that it is wrong. */
  probabilities: Matrix;
  /** The prediction for every cell, the missing ones included. */
  expected: Matrix;
  /** x with the reported cells replaced by their predictions. Missing cells stay missing. */
  cleaned: Matrix;
  /** The root mean square of each row's scores: about 1 for an ordinary row. */
  rowScores: Float64Array;
  /** The rows that are unlike the others as a whole, ascending. Nothing in them is mended. */
  oddRows: number[];
  /** The table with only the sure repairs. */
  table: DataTable;
  model: TableModel;
}

export interface FilledCell {
  row: number;
  col: number;
  column: string;
  value: TableCell;
  /** The interval of a number or date. A category has NaN. */
  lower: number;
  upper: number;
  /** That a category's `value` is right, or that the interval holds the true value. */
  probability: number;
}

/** How well a column is predicted in rows that the model was fitted without. */
export interface ColumnError {
  column: string;
  /** The mean absolute error, in the column's units. For a category, the share that is wrong. */
  error: number;
  /** The same for always guessing the median, or the commonest level. */
  baseline: number;
}

export interface FillHolesResult extends Noticed {
  /** The table with its numbers, categories and dates filled. Known cells are as they were. */
  table: DataTable;
  /** The ends of each fill's interval, as wide as the table. A known number is its own interval; text is NaN. */
  lower: Matrix;
  upper: Matrix;
  /** The fills, row after row. */
  cells: FilledCell[];
  errors: ColumnError[];
  model: TableModel;
}

/** What each cell of a table could be, given the rest of its row. It holds no rows of the data. */
export interface TableModel {
  readonly format: 'table';
  /** The columns that it was fitted on. New rows are matched to them by name, and a matrix's by place. */
  readonly columns: readonly DataColumn[];
  /** As `findOutliers`, on new rows. Nothing is refitted. */
  check(rows: MatrixLike, options?: CheckOptions): FindOutliersResult;
  check(rows: TableLike, options?: CheckOptions): FindOutliersResult<TableCell>;
  /** As `fillHoles`, on new rows. */
  fill(rows: TableLike | MatrixLike, options?: FillOptions): FillHolesResult;
  toJSON(): StoredModel<'table'>;
}
