// The known cells of a matrix, row by row. Dense and sparse input both come to this form first.

import { LowRankError } from '../core/errors.js';
import { describeCell, type MatrixSource } from '../core/input.js';
import { isSparse } from '../core/sparse-input.js';
import { type Cells, columnCounts, rowCounts } from '../linalg/sparse/compressed.js';
import { densify, loadSparse, type OperandSource } from '../linalg/sparse/operand.js';
import { allocate, requireRoom, scoped } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';

/** A copy of the cells of a dense matrix that are not missing, or of those that a sparse one stores. */
export function readCells(source: OperandSource): Cells {
  if (!isSparse(source)) return readDense(source);
  const { rows, cols, indptr, indices, data } = source;
  return { rows, cols, indptr: new Int32Array(indptr), indices: new Int32Array(indices), data: new Float64Array(data) };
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

/** A new dense view, with NaN in the holes. */
export function loadDense(cells: Cells): View {
  const X = allocate(cells.rows, cells.cols);
  return scoped(() => densify(X, loadSparse(cells), Number.NaN));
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
        const cell = describeCell(name, i, source.columns?.[j] ?? j);
        throw new LowRankError('NOT_FINITE', `${cell} is ${row[j]}. Replace it with a finite number, or with null.`);
      }
      indices[p] = j;
      data[p++] = row[j];
    }
  }
  return { rows, cols, indptr, indices, data };
}
