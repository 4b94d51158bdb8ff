// Rows to analyse, wherever they came from, with the text that goes with each.

import { describe, LowRankError } from '../../core/errors.js';
import { Matrix } from '../../core/matrix.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import type { FileTableLike } from '../../core/table/forms.js';
import { findName } from '../../io/choose.js';
import type { TextColumn } from '../../io/types.js';
import type { TableLike } from '../../io/write.js';
import { asSparseMatrix, pickRows } from '../../linalg/sparse/compressed.js';

export interface Samples<Cells extends Matrix | SparseMatrix = Matrix> {
  /** What messages call the file. */
  readonly name: string;
  readonly matrix: Cells;
  /** The names of the matrix's columns, if the file has any. */
  readonly columns: readonly string[] | undefined;
  /** Text with a value for each row of the matrix. */
  readonly labels: readonly TextColumn[];
  /** Whether the file is a bare array, such as `.npy`, and no table. */
  readonly isArray?: boolean;
  /** What was assumed on the way here. */
  readonly notes: readonly string[];
  /** Reasons to doubt the rows, such as the estimates in their holes. */
  readonly warnings?: readonly string[];
  rowName(row: number): string;
  columnName(col: number): string;
}

/** A sparse matrix of samples has 0 wherever it stores nothing. */
export type AnySamples = Samples<Matrix | SparseMatrix>;

/** For a fit, which then knows its columns by name. */
export const withNames = ({ matrix, columns }: Pick<AnySamples, 'columns' | 'matrix'>): FileTableLike => ({
  matrix,
  columns,
  textColumns: [],
});

export const rowNamesOf = ({ matrix, rowName }: AnySamples): string[] =>
  Array.from({ length: matrix.rows }, (_, i) => rowName(i));

export const columnNamesOf = ({ matrix, columnName }: AnySamples): string[] =>
  Array.from({ length: matrix.cols }, (_, j) => columnName(j));

export const countMissing = ({ data }: Matrix | SparseMatrix): number =>
  data.reduce((sum, value) => sum + Number(Number.isNaN(value)), 0);

/** A column whose values are groups. */
export function labelNamed({ name: file, labels }: AnySamples, name: string): TextColumn {
  if (labels.length === 0)
    throw new LowRankError('INVALID_OPTION', `${file} has no column ${describe(name)} with a value for each sample.`);
  const names = labels.map((label) => label.name);
  return labels[findName(name, names)];
}

/** Labels that differ only in how they were typed are probably one. Only the user can tell, so they stay apart. */
export function warningsOfLookalikes(labels: readonly string[] = []): string[] {
  const seen = new Map<string, string>();
  for (const label of new Set(labels)) {
    const plain = label
      .normalize('NFKC')
      .toLowerCase()
      .replace(/[\s.\p{Cc}]$/u, '');
    const other = seen.get(plain);
    if (other !== undefined)
      return [`${describe(other)} and ${describe(label)} count as two labels. If they are one, spell them alike.`];
    seen.set(plain, label);
  }
  return [];
}

export function selectRows(samples: AnySamples, rows: readonly number[]): AnySamples {
  const all = samples.matrix;
  const matrix =
    all instanceof Matrix ? pickDenseRows(all, rows) : asSparseMatrix(pickRows(all, Int32Array.from(rows)));
  const labels = samples.labels.map((label) => ({ ...label, values: rows.map((row) => label.values[row]) }));
  return { ...samples, matrix, labels, rowName: (i) => samples.rowName(rows[i]) };
}

function pickDenseRows(all: Matrix, rows: readonly number[]): Matrix {
  const matrix = new Matrix(rows.length, all.cols);
  for (const [i, row] of rows.entries()) matrix.row(i).set(all.row(row));
  return matrix;
}

/** Results with a row for each sample, after the samples' own text. */
export function besideLabels({ labels }: AnySamples, matrix: Matrix, columns: string[]): TableLike {
  return { matrix, columns, textColumns: labels.map((label, position) => ({ ...label, position })) };
}

export function transpose({ rows, cols, data }: Matrix): Matrix {
  return Matrix.from({ data, shape: [cols, rows], stride: [1, cols] });
}
