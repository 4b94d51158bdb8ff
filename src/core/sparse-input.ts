// Checks on a caller's sparse matrix. Kernels trust its indices, so every one is looked at on the way in.

import { describe, LowRankError } from './errors.js';
import { describeCell, isList } from './input.js';

/** Compressed sparse rows. A `SparseMatrix` is one, and so is its copy through JSON or `postMessage`. */
export interface SparseLike {
  readonly rows: number;
  readonly cols: number;
  readonly indptr: ArrayLike<number>;
  readonly indices: ArrayLike<number>;
  readonly data: ArrayLike<number>;
}

/** A caller's sparse matrix that has been checked in full. */
export interface SparseSource extends SparseLike {
  /** The argument's name, for messages. */
  readonly name: string;
}

const MAX_SIDE = 0x7fff_fffe;

/** Whether an argument claims to be sparse. `inspectSparse` holds it to that. */
export function isSparse(x: unknown): x is SparseLike {
  return typeof x === 'object' && x !== null && 'indptr' in x;
}

/** Checks the shape, the structure and the entries, without copying them. */
export function inspectSparse(x: SparseLike, name: string): SparseSource {
  const { rows, cols, indptr, indices, data } = x;
  checkSparseSides(rows, cols, name);
  if (![indptr, indices, data].every(isList)) throw badShape(`${name} needs the arrays indptr, indices and data.`);
  if (indptr.length !== rows + 1) {
    throw badShape(`${name}.indptr has ${indptr.length} entries, but ${rows} rows need ${rows + 1}.`);
  }
  if (indices.length !== data.length) {
    throw badShape(`${name} has ${indices.length} indices and ${data.length} values, but needs one for each.`);
  }
  if (indptr[0] !== 0 || indptr[rows] !== data.length) {
    throw badShape(`${name}.indptr must run from 0 to ${data.length}, the number of stored entries.`);
  }
  for (let i = 0; i < rows; i++) {
    const end = indptr[i + 1];
    if (!isIndex(end, data.length + 1) || end < indptr[i]) {
      throw badShape(`${name}.indptr[${i + 1}] is ${describe(end)}, but indptr must rise from 0 to ${data.length}.`);
    }
    for (let k = indptr[i], previous = -1; k < end; previous = indices[k++]) {
      const j = indices[k];
      if (!isIndex(j, cols)) {
        throw badShape(`Row ${i} of ${name} has an entry in column ${describe(j)}, but there are ${cols}, from 0.`);
      }
      if (j <= previous) {
        throw badShape(
          `Row ${i} of ${name} has column ${j} after column ${previous}. SparseMatrix.fromTriplets takes entries in any order.`,
        );
      }
      if (!Number.isFinite(data[k])) throw badEntry(data[k], name, i, j);
    }
  }
  return { name, rows, cols, indptr, indices, data };
}

/** Refuses a matrix with no rows or no columns. Returns `source`. */
export function requireCells(source: SparseSource): SparseSource {
  if (source.rows > 0 && source.cols > 0) return source;
  throw badShape(`${source.name} has no ${source.rows === 0 ? 'rows' : 'columns'}. It needs at least one cell.`);
}

/** Where in `data` the entry at a position is stored, or −1. */
export function findEntry({ indptr, indices }: SparseLike, row: number, col: number): number {
  for (let low = indptr[row], high = indptr[row + 1]; low < high; ) {
    const middle = (low + high) >>> 1;
    if (indices[middle] === col) return middle;
    if (indices[middle] < col) low = middle + 1;
    else high = middle;
  }
  return -1;
}

/** Writes the stored entries over those of a dense matrix that is stored row after row. */
export function overlay(dense: Float64Array, { rows, cols, indptr, indices, data }: SparseLike): void {
  for (let i = 0, p = 0; i < rows; i++) for (; p < indptr[i + 1]; p++) dense[i * cols + indices[p]] = data[p];
}

export function checkSparseSides(rows: number, cols: number, name: string): void {
  if (isIndex(rows, MAX_SIDE + 1) && isIndex(cols, MAX_SIDE + 1)) return;
  throw badShape(
    `${name} has ${describe(rows)} rows and ${describe(cols)} columns, but both must be whole numbers from 0 to ${MAX_SIDE}.`,
  );
}

export function isIndex(value: number, count: number): boolean {
  return Number.isInteger(value) && value >= 0 && value < count;
}

/** The error for a stored value that is not a finite number. */
export function badEntry(value: unknown, name: string, row: number, col: number): LowRankError {
  const cell = describeCell(name, row, col);
  if (value === null || value === undefined || Number.isNaN(value)) {
    return new LowRankError('MISSING_VALUES', `${cell} is missing. Leave it out of the stored entries.`);
  }
  const code = typeof value === 'number' ? 'NOT_FINITE' : 'INVALID_ENTRY';
  return new LowRankError(code, `${cell} is ${describe(value)}. Replace it with a finite number.`);
}

function badShape(message: string): LowRankError {
  return new LowRankError('INVALID_SHAPE', message);
}
