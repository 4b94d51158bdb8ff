import { describe, describeShape, explainMemory, LowRankError } from './errors.js';
import { isList } from './input.js';
import { abbreviate, checkIndex, Matrix } from './matrix.js';
import {
  badEntry,
  checkSparseSides,
  findEntry,
  inspectSparse,
  isIndex,
  overlay,
  type SparseLike,
} from './sparse-input.js';

/** Entries by position: a list of `[row, col, value]`, or three parallel arrays, which take less memory. */
export type SparseEntries = readonly ArrayLike<number>[] | Coordinates;

interface Coordinates {
  readonly row: ArrayLike<number>;
  readonly col: ArrayLike<number>;
  readonly data: ArrayLike<number>;
}

/** How many entries a console shows. */
const SHOWN = 8;
const NAME = 'matrix';

/**
 * A sparse matrix of finite doubles, in compressed sparse rows (CSR) as SciPy lays them out.
 * A stored 0 stays stored: to `completeMatrix` it is a known cell.
 *
 * @example
 * SparseMatrix.fromTriplets(2, 3, [[0, 2, 5], [1, 0, -1]]).toDense().toArray(); // [[0, 0, 5], [-1, 0, 0]]
 */
export class SparseMatrix {
  readonly rows: number;
  readonly cols: number;
  /** Row i is stored at positions `indptr[i]` up to `indptr[i + 1]` of `indices` and `data`. */
  readonly indptr: Int32Array;
  /** The column of each stored entry, ascending within its row. */
  readonly indices: Int32Array;
  /** The value of each stored entry. */
  readonly data: Float64Array;

  /**
   * Checks the three arrays and wraps them. Only those of another type than the field's are copied.
   *
   * @throws If they are not valid CSR with ascending columns, or a value is not finite.
   */
  constructor(
    rows: number,
    cols: number,
    indptr: ArrayLike<number>,
    indices: ArrayLike<number>,
    data: ArrayLike<number>,
  ) {
    inspectSparse({ rows, cols, indptr, indices, data }, NAME);
    this.rows = rows;
    this.cols = cols;
    this.indptr = indptr instanceof Int32Array ? indptr : new Int32Array(indptr);
    this.indices = indices instanceof Int32Array ? indices : new Int32Array(indices);
    this.data = data instanceof Float64Array ? data : new Float64Array(data);
  }

  /**
   * Builds a matrix from entries in any order. Entries at the same position are added up.
   *
   * @throws If an entry lies outside the shape, or its value is not finite.
   * @example
   * SparseMatrix.fromTriplets(2, 2, { row: [1, 1], col: [0, 0], data: [2, 3] }).get(1, 0); // 5
   */
  static fromTriplets(rows: number, cols: number, entries: SparseEntries): SparseMatrix {
    checkSparseSides(rows, cols, NAME);
    try {
      return compress(rows, cols, checkEntries(entries, rows, cols));
    } catch (error) {
      throw explainMemory(error);
    }
  }

  /** The entry at a position, or 0 if none is stored there. */
  get(row: number, col: number): number {
    const k = findEntry(this, checkIndex(row, this.rows, 'row'), checkIndex(col, this.cols, 'column'));
    return k < 0 ? 0 : this.data[k];
  }

  /** A dense copy, with 0 where nothing is stored. */
  toDense(): Matrix {
    const dense = new Matrix(this.rows, this.cols);
    overlay(dense.data, this);
    return dense;
  }

  /** The five fields, with plain arrays. Functions that take a `SparseMatrix` take this form too. */
  toJSON(): SparseLike {
    const { rows, cols, indptr, indices, data } = this;
    return { rows, cols, indptr: Array.from(indptr), indices: Array.from(indices), data: Array.from(data) };
  }

  /** The shape and the first stored entries. */
  toString(): string {
    const stored = this.data.length;
    const lines = [`SparseMatrix ${describeShape(this)}, ${stored} stored`];
    for (let k = 0, i = 0; k < Math.min(stored, SHOWN); k++) {
      while (this.indptr[i + 1] <= k) i++;
      lines.push(`  (${i}, ${this.indices[k]})  ${abbreviate(this.data[k])}`);
    }
    return [...lines, ...(stored > SHOWN ? ['  …'] : [])].join('\n');
  }

  /** @internal Node, Deno and Bun all look for this method. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }
}

function checkEntries(entries: SparseEntries, rows: number, cols: number): Coordinates {
  const { row, col, data } = Array.isArray(entries) ? unzip(entries) : ((entries ?? {}) as Coordinates);
  if (![row, col, data].every((list) => isList(list) && list.length === row.length)) {
    throw new LowRankError(
      'INVALID_SHAPE',
      'entries must be a list of [row, col, value], or { row, col, data } with three arrays of one length.',
    );
  }
  for (let k = 0; k < data.length; k++) {
    if (!isIndex(row[k], rows) || !isIndex(col[k], cols)) {
      throw new LowRankError(
        'INVALID_SHAPE',
        `Entry ${k} is at row ${describe(row[k])}, column ${describe(col[k])}, but the matrix is ${rows} × ${cols}, counted from 0.`,
      );
    }
    if (!Number.isFinite(data[k])) throw badEntry(data[k], NAME, row[k], col[k]);
  }
  return { row, col, data };
}

function unzip(triplets: readonly ArrayLike<number>[]): Coordinates {
  const bad = triplets.findIndex((triplet) => !isList(triplet) || triplet.length !== 3);
  if (bad >= 0) throw new LowRankError('INVALID_SHAPE', `Entry ${bad} is not of the form [row, col, value].`);
  const [row, col, data] = [0, 1, 2].map((field) => triplets.map((triplet) => triplet[field]));
  return { row, col, data };
}

/** The entries' numbers by row, then column, then as given: a counting sort, and a sort of each row that needs one. */
function orderByPosition(row: ArrayLike<number>, col: ArrayLike<number>, rows: number): Int32Array {
  const next = new Int32Array(rows + 1);
  for (let k = 0; k < row.length; k++) next[row[k] + 1]++;
  for (let i = 0; i < rows; i++) next[i + 1] += next[i];
  const order = new Int32Array(row.length);
  for (let k = 0; k < row.length; k++) order[next[row[k]]++] = k;
  for (let i = 0, start = 0; i < rows; start = next[i++]) {
    let k = start + 1;
    while (k < next[i] && col[order[k - 1]] <= col[order[k]]) k++;
    if (k < next[i]) order.subarray(start, next[i]).sort((a, b) => col[a] - col[b] || a - b);
  }
  return order;
}

function compress(rows: number, cols: number, { row, col, data }: Coordinates): SparseMatrix {
  const order = orderByPosition(row, col, rows);
  const indptr = new Int32Array(rows + 1);
  const indices = new Int32Array(order.length);
  const sums = new Float64Array(order.length);
  let stored = 0;
  for (let i = 0, k = 0; i < rows; i++) {
    for (; k < order.length && row[order[k]] === i; k++) {
      const j = col[order[k]];
      if (stored === indptr[i] || indices[stored - 1] !== j) indices[stored++] = j;
      sums[stored - 1] += data[order[k]];
    }
    indptr[i + 1] = stored;
  }
  if (stored === order.length) return new SparseMatrix(rows, cols, indptr, indices, sums);
  return new SparseMatrix(rows, cols, indptr, indices.slice(0, stored), sums.slice(0, stored));
}
