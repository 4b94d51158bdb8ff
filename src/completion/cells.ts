// The known cells of a matrix, row by row. Dense and sparse input both come to this form first.

import { LowRankError } from '../core/errors.js';
import { describeCell, type MatrixSource } from '../core/input.js';
import { isSparse } from '../core/sparse-input.js';
import { fill } from '../linalg/dense/entrywise.js';
import type { OperandSource } from '../linalg/sparse/operand.js';
import { allocate, requireRoom } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';

export interface Cells {
  readonly rows: number;
  readonly cols: number;
  readonly indptr: Int32Array;
  readonly indices: Int32Array;
  readonly data: Float64Array;
}

/** A copy of the cells of a dense matrix that are not missing, or of those that a sparse one stores. */
export function readCells(source: OperandSource): Cells {
  if (!isSparse(source)) return readDense(source);
  const { rows, cols, indptr, indices, data } = source;
  return { rows, cols, indptr: new Int32Array(indptr), indices: new Int32Array(indices), data: new Float64Array(data) };
}

/** The cells with new values. Those that become NaN are left out. */
export function mapCells(cells: Cells, map: (value: number, row: number, col: number) => number): Cells {
  const { rows, cols } = cells;
  const indptr = new Int32Array(rows + 1);
  const indices = new Int32Array(cells.data.length);
  const data = new Float64Array(cells.data.length);
  let count = 0;
  for (let i = 0, p = 0; i < rows; indptr[++i] = count) {
    for (; p < cells.indptr[i + 1]; p++) {
      indices[count] = cells.indices[p];
      data[count] = map(cells.data[p], i, cells.indices[p]);
      if (!Number.isNaN(data[count])) count++;
    }
  }
  return { rows, cols, indptr, indices: indices.subarray(0, count), data: data.subarray(0, count) };
}

/** The chosen rows, as a matrix of their own. */
export function pickRows(cells: Cells, picks: Int32Array): Cells {
  const counts = rowCounts(cells);
  const indptr = startsOf(picks.map((i) => counts[i]));
  const indices = new Int32Array(indptr[picks.length]);
  const data = new Float64Array(indices.length);
  picks.forEach((i, k) => {
    indices.set(cells.indices.subarray(cells.indptr[i], cells.indptr[i + 1]), indptr[k]);
    data.set(cells.data.subarray(cells.indptr[i], cells.indptr[i + 1]), indptr[k]);
  });
  return { rows: picks.length, cols: cells.cols, indptr, indices, data };
}

export function transposeCells(cells: Cells): Cells {
  const indptr = startsOf(columnCounts(cells));
  const next = indptr.slice();
  const indices = new Int32Array(cells.data.length);
  const data = new Float64Array(cells.data.length);
  for (let i = 0, p = 0; i < cells.rows; i++) {
    for (; p < cells.indptr[i + 1]; p++) {
      const place = next[cells.indices[p]]++;
      indices[place] = i;
      data[place] = cells.data[p];
    }
  }
  return { rows: cells.cols, cols: cells.rows, indptr, indices, data };
}

export function rowCounts({ indptr }: Cells): Int32Array {
  return indptr.subarray(1).map((end, i) => end - indptr[i]);
}

export function columnCounts({ cols, indices }: Cells): Int32Array {
  const counts = new Int32Array(cols);
  for (let p = 0; p < indices.length; p++) counts[indices[p]]++;
  return counts;
}

export function knownShare({ rows, cols, data }: Cells): number {
  return data.length / (rows * cols);
}

/** The known cells less the parameters of a rank. A row or column cannot use more parameters than it has cells. */
export function spareCells(cells: Cells, rank: number): number {
  if (rank > Math.min(cells.rows, cells.cols)) return -1;
  const used = (counts: Int32Array): number => counts.reduce((sum, count) => sum + Math.min(count, rank), 0);
  const [byRows, byColumns] = [used(rowCounts(cells)), used(columnCounts(cells))];
  const total = cells.data.length;
  return rank > 1 && Math.max(byRows, byColumns) === total ? -1 : total - (byRows + byColumns - rank * rank);
}

/** Writes the known cells over those of a dense matrix that is stored row after row. */
export function overlay(dense: Float64Array, { rows, cols, indptr, indices, data }: Cells): void {
  for (let i = 0, p = 0; i < rows; i++) for (; p < indptr[i + 1]; p++) dense[i * cols + indices[p]] = data[p];
}

/** A new dense view, with NaN in the holes. */
export function loadDense({ rows, cols, indptr, indices, data }: Cells): View {
  const X = fill(allocate(rows, cols), Number.NaN);
  for (let i = 0, p = 0; i < rows; i++) for (; p < indptr[i + 1]; p++) X.set(i, indices[p], data[p]);
  return X;
}

function startsOf(counts: Int32Array): Int32Array {
  const starts = new Int32Array(counts.length + 1);
  for (let i = 0; i < counts.length; i++) starts[i + 1] = starts[i] + counts[i];
  return starts;
}

/** Two passes, so that memory follows the known cells and not the shape. */
function readDense(source: MatrixSource): Cells {
  const { name, rows, cols } = source;
  requireRoom(rows + cols);
  const row = new Float64Array(cols);
  const indptr = new Int32Array(rows + 1);
  for (let i = 0, count = 0; i < rows; indptr[++i] = count) {
    source.copyRow(i, row, 0);
    for (let j = 0; j < cols; j++) count += Number(!Number.isNaN(row[j]));
    requireRoom(1.5 * count); // a value and an index each
  }
  const indices = new Int32Array(indptr[rows]);
  const data = new Float64Array(indptr[rows]);
  for (let i = 0, p = 0; i < rows; i++) {
    source.copyRow(i, row, 0);
    for (let j = 0; j < cols; j++) {
      if (Number.isNaN(row[j])) continue;
      if (!Number.isFinite(row[j])) {
        const cell = describeCell(name, i, j);
        throw new LowRankError('NOT_FINITE', `${cell} is ${row[j]}. Replace it with a finite number, or with null.`);
      }
      indices[p] = j;
      data[p++] = row[j];
    }
  }
  return { rows, cols, indptr, indices, data };
}
