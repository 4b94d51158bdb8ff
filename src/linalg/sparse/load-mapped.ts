import type { SparseLike } from '../../core/sparse-input.js';
import { allocateIndices, allocateVector } from '../../wasm/arena.js';
import { engine } from '../../wasm/engine.js';
import { SparseView } from '../../wasm/sparse-view.js';

/** x ↦ (x − origin − offset)·factor, for each column. */
export interface ColumnMap {
  origins: Float64Array;
  offsets: Float64Array;
  factors: Float64Array;
}

/**
 * Copies a checked matrix in, mapping its entries on the way. The columns in `full`, which ascend, get an entry in every
 * row. The others are only multiplied by their factors. `counts` are those of `columnCounts`.
 */
export function loadColumnMapped(source: SparseLike, counts: Int32Array, full: Int32Array, map: ColumnMap): SparseView {
  const { rows, cols, indptr, indices, data } = source;
  const { origins, offsets, factors } = map;
  const size = full.reduce((sum, j) => sum + rows - counts[j], data.length);
  const A = new SparseView(rows, cols, allocateIndices(rows + 1), allocateIndices(size), allocateVector(size));
  const { f64, i32 } = engine();
  const [starts, columns, values] = [A.indptr.address / 4, A.indices.address / 4, A.data.address / 8];
  i32[starts] = 0;
  for (let i = 0, p = 0, q = 0; i < rows; i32[starts + ++i] = q) {
    const end = indptr[i + 1];
    for (let f = 0; f <= full.length; f++) {
      const stop = f < full.length ? full[f] : cols;
      for (; p < end && indices[p] < stop; p++, q++) {
        i32[columns + q] = indices[p];
        f64[values + q] = data[p] * factors[indices[p]];
      }
      if (stop === cols) break;
      const value = p < end && indices[p] === stop ? data[p++] : 0;
      i32[columns + q] = stop;
      f64[values + q++] = (value - origins[stop] - offsets[stop]) * factors[stop];
    }
  }
  return A;
}
