// New `SparseMatrix`es from old ones, outside Wasm memory.

import { SparseMatrix } from '../../core/sparse-matrix.js';
import type { View } from '../../wasm/view.js';
import { startsOf } from './compressed.js';

/** A copy in which each row has a length, or a largest magnitude, of 1. An empty row stays empty. */
export function rescaleCodes(C: SparseMatrix, measure: 'length' | 'largest'): SparseMatrix {
  const data = C.data.slice();
  for (let i = 0; i < C.rows; i++) {
    const [from, to] = [C.indptr[i], C.indptr[i + 1]];
    let [squares, largest] = [0, 0];
    for (let p = from; p < to; p++) {
      squares += data[p] * data[p];
      largest = Math.max(largest, Math.abs(data[p]));
    }
    const size = measure === 'length' ? Math.sqrt(squares) : largest;
    if (size > 0) for (let p = from; p < to; p++) data[p] /= size;
  }
  return new SparseMatrix(C.rows, C.cols, C.indptr, C.indices, data);
}

/** The entries of a view that are not 0. */
export function toSparse(C: View): SparseMatrix {
  const indptr = new Int32Array(C.rows + 1);
  const indices: number[] = [];
  const data: number[] = [];
  for (let i = 0; i < C.rows; i++) {
    const row = C.row(i).read();
    for (let j = 0; j < row.length; j++) {
      if (row[j] === 0) continue;
      indices.push(j);
      data.push(row[j]);
    }
    indptr[i + 1] = data.length;
  }
  return new SparseMatrix(C.rows, C.cols, indptr, indices, data);
}

/** The given rows and columns of C. The columns are ascending. */
export function keepBlock(C: SparseMatrix, rows: ArrayLike<number>, cols: ArrayLike<number>): SparseMatrix {
  const places = new Int32Array(C.cols).fill(-1);
  for (let j = 0; j < cols.length; j++) places[cols[j]] = j;
  const indptr = new Int32Array(rows.length + 1);
  const indices: number[] = [];
  const data: number[] = [];
  for (let i = 0; i < rows.length; indptr[++i] = data.length) {
    for (let p = C.indptr[rows[i]]; p < C.indptr[rows[i] + 1]; p++) {
      if (places[C.indices[p]] < 0) continue;
      indices.push(places[C.indices[p]]);
      data.push(C.data[p]);
    }
  }
  return new SparseMatrix(rows.length, cols.length, indptr, indices, data);
}

/** (|C| + |C|ᵀ)/2. Column i is dealt into the far end of the room for row i, and row i is then merged with it in place. */
export function symmetricMagnitudes({
  rows: n,
  indptr: rowStart,
  indices: columns,
  data: values,
}: SparseMatrix): SparseMatrix {
  const [indices, data] = [new Int32Array(2 * values.length), new Float64Array(2 * values.length)];
  const next = new Int32Array(n + 1);
  for (let p = 0; p < columns.length; p++) next[columns[p] + 1]++;
  for (let i = 0, earlier = 0; i < n; i++) {
    earlier += next[i];
    next[i] = earlier + rowStart[i + 1];
  }
  const columnStart = next.slice();
  for (let i = 0; i < n; i++) {
    for (let p = rowStart[i]; p < rowStart[i + 1]; p++) {
      const q = next[columns[p]]++;
      indices[q] = i;
      data[q] = Math.abs(values[p]) / 2;
    }
  }

  const indptr = new Int32Array(n + 1);
  for (let i = 0, stored = 0; i < n; indptr[++i] = stored) {
    for (let p = rowStart[i], q = columnStart[i]; p < rowStart[i + 1] || q < next[i]; stored++) {
      const own = p < rowStart[i + 1] ? columns[p] : n;
      const mirrored = q < next[i] ? indices[q] : n;
      data[stored] = (own <= mirrored ? Math.abs(values[p++]) / 2 : 0) + (mirrored <= own ? data[q++] : 0);
      indices[stored] = Math.min(own, mirrored);
    }
  }
  return trimmed(indptr, indices, data);
}

/** A square matrix from arrays with room to spare. A copy gives the room back, but needs room itself. */
export function trimmed(indptr: Int32Array, indices: Int32Array, data: Float64Array): SparseMatrix {
  const n = indptr.length - 1;
  const trim = indptr[n] < 0.8 * data.length ? 'slice' : 'subarray';
  return new SparseMatrix(n, n, indptr, indices[trim](0, indptr[n]), data[trim](0, indptr[n]));
}

/** Σ weights[m]·terms[m], for square matrices of one size. */
export function weightedSum(terms: readonly SparseMatrix[], weights: readonly number[]): SparseMatrix {
  const n = terms[0].rows;
  const room = terms.reduce((sum, { data }) => sum + data.length, 0);
  const [indptr, indices, data] = [new Int32Array(n + 1), new Int32Array(room), new Float64Array(room)];
  const [sums, lastRow] = [new Float64Array(n), new Int32Array(n).fill(-1)];
  for (let i = 0, stored = 0; i < n; indptr[++i] = stored) {
    for (const [m, term] of terms.entries()) {
      for (let p = term.indptr[i]; p < term.indptr[i + 1]; p++) {
        const j = term.indices[p];
        if (lastRow[j] < i) [lastRow[j], sums[j], indices[stored++]] = [i, 0, j];
        sums[j] += weights[m] * term.data[p];
      }
    }
    indices.subarray(indptr[i], stored).sort();
    for (let p = indptr[i]; p < stored; p++) data[p] = sums[indices[p]];
  }
  return trimmed(indptr, indices, data);
}

/** Given lists of `length` numbers below `bound`, end to end: the lists that hold number j, from `starts[j]` on. */
export function transposeLists(
  lists: Int32Array,
  length: number,
  bound: number,
): { starts: Int32Array; owners: Int32Array } {
  const counts = new Int32Array(bound);
  for (let p = 0; p < lists.length; p++) counts[lists[p]]++;
  const starts = startsOf(counts);
  const [next, owners] = [starts.slice(), new Int32Array(lists.length)];
  for (let p = 0; p < lists.length; p++) owners[next[lists[p]]++] = p / length;
  return { starts, owners };
}
