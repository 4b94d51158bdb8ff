// From the layouts of NumPy, MATLAB and SciPy to one sample per row.

import { describe } from '../../core/errors.js';
import type { Matrix } from '../../core/matrix.js';
import { SparseMatrix } from '../../core/sparse-matrix.js';
import { damaged, invalidFile } from '../failure.js';
import { allocateMatrix, type Limit, requireBytes } from '../limits.js';
import type { Reading } from '../types.js';
import type { Stored } from './numbers.js';

/** An empty row or column is free in a file, but gets a name, factors and scores like any other. */
const BYTES_PER_EMPTY_LINE = 512;

export const cellsIn = (shape: readonly number[]): number => shape.reduce((cells, side) => cells * side, 1);

/**
 * The first axis becomes the rows, and the others are laid side by side with the last running fastest.
 * @param order - Which axis runs fastest in `values`.
 */
export function toMatrix(values: Stored, shape: readonly number[], order: 'last' | 'first', reading: Reading): Matrix {
  const [rows = 1, ...rest] = shape;
  const cols = cellsIn(rest);
  if (!(rows * cols > 0)) throw invalidFile(`The array is empty: its shape is ${shape.join(' × ')}.`);
  if (values.length < rows * cols) throw damaged('file', `${values.length} values for the shape ${shape.join(' × ')}`);
  const matrix = allocateMatrix(rows, cols, reading);
  for (let k = 0; values.isLong && k < rows * cols; k++) {
    if (Number.isSafeInteger(values.at(k))) continue;
    reading.notes.push(
      `Rounded whole numbers past 2⁵³, such as ${values.at(k)}. To keep their digits, use CSV or Parquet.`,
    );
    break;
  }
  const { data } = matrix;
  if (order === 'last') {
    for (let k = 0; k < data.length; k++) data[k] = values.at(k);
    return matrix;
  }
  for (let source = 0; source < cols; source++) {
    let [col, remainder] = [0, source];
    for (const side of rest) [col, remainder] = [col * side + (remainder % side), Math.floor(remainder / side)];
    for (let i = 0; i < rows; i++) data[i * cols + col] = values.at(source * rows + i);
  }
  return matrix;
}

/** Entries by position, on their way to a `SparseMatrix`. */
export class Triplets {
  count = 0;
  private readonly rows: number;
  private readonly cols: number;
  private readonly row: Int32Array;
  private readonly col: Int32Array;
  private readonly data: Float64Array;

  constructor(rows: number, cols: number, capacity: number, limit: Limit) {
    if (!(rows > 0 && cols > 0)) throw invalidFile(`The matrix is empty: its shape is ${rows} × ${cols}.`);
    // These three arrays, the sort, and the result.
    const own = 32 * capacity + 8 * rows;
    const emptyLines = Math.max(0, rows - capacity) + Math.max(0, cols - capacity);
    const what = `A sparse ${rows} × ${cols} matrix with ${capacity} ${capacity === 1 ? 'entry' : 'entries'}`;
    requireBytes(own + BYTES_PER_EMPTY_LINE * emptyLines, what, limit);
    this.rows = rows;
    this.cols = cols;
    this.row = new Int32Array(capacity);
    this.col = new Int32Array(capacity);
    this.data = new Float64Array(capacity);
  }

  /** Whether a position, counted from 0, lies in the matrix. */
  holds(row: number, col: number): boolean {
    const isBelow = (index: number, count: number): boolean => Number.isInteger(index) && index >= 0 && index < count;
    return isBelow(row, this.rows) && isBelow(col, this.cols);
  }

  add(row: number, col: number, value: number): void {
    if (!this.holds(row, col)) throw damaged('file', `an entry at (${describe(row)}, ${describe(col)}) is outside it`);
    this.row[this.count] = row;
    this.col[this.count] = col;
    this.data[this.count++] = value;
  }

  /** Entries at one position are added up, as in SciPy and MATLAB. */
  toMatrix(): SparseMatrix {
    const [row, col, data] = [this.row, this.col, this.data].map((list) => list.subarray(0, this.count));
    return SparseMatrix.fromTriplets(this.rows, this.cols, { row, col, data });
  }
}

/** Compressed rows or columns. */
export function fromCompressed(
  [rows, cols]: readonly number[],
  by: 'rows' | 'columns',
  { pointers, indices, values }: Record<'pointers' | 'indices' | 'values', Stored>,
  limit: Limit,
): SparseMatrix {
  const lines = by === 'rows' ? rows : cols;
  const misfit = (): Error => damaged('sparse matrix', 'its indices do not fit its shape');
  if (pointers.length !== lines + 1 || pointers.at(0) !== 0) throw misfit();
  const count = pointers.at(lines);
  if (!(Number.isInteger(count) && count >= 0 && count <= Math.min(indices.length, values.length))) throw misfit();
  const triplets = new Triplets(rows, cols, count, limit);
  for (let line = 0, k = 0; line < lines; line++) {
    const end = pointers.at(line + 1);
    if (!(end >= k && end <= count)) throw misfit();
    for (; k < end; k++) {
      if (by === 'rows') triplets.add(line, indices.at(k), values.at(k));
      else triplets.add(indices.at(k), line, values.at(k));
    }
  }
  return triplets.toMatrix();
}
