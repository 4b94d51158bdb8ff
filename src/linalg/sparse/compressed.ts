// Compressed rows outside Wasm memory: counting, mapping, picking and transposing.

import type { SparseLike } from '../../core/sparse-input.js';
import { SparseMatrix } from '../../core/sparse-matrix.js';

/** The stored cells of a matrix, row by row: the fields of a `SparseMatrix`, which is one. */
export interface Cells {
  readonly rows: number;
  readonly cols: number;
  readonly indptr: Int32Array;
  readonly indices: Int32Array;
  readonly data: Float64Array;
}

export function asSparseMatrix({ rows, cols, indptr, indices, data }: Cells): SparseMatrix {
  return new SparseMatrix(rows, cols, indptr, indices, data);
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

export function columnCounts({ cols, indices }: SparseLike): Int32Array {
  const counts = new Int32Array(cols);
  for (let p = 0; p < indices.length; p++) counts[indices[p]]++;
  return counts;
}

/** The `indptr` of rows with these counts. */
export function startsOf(counts: Int32Array): Int32Array {
  const starts = new Int32Array(counts.length + 1);
  for (let i = 0; i < counts.length; i++) starts[i + 1] = starts[i] + counts[i];
  return starts;
}
