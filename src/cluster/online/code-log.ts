import { SparseMatrix } from '../../core/sparse-matrix.js';
import { zeros } from '../../linalg/dense/entrywise.js';
import type { View } from '../../wasm/view.js';

/** Codes in compressed sparse rows that can be added to. */
export class CodeLog {
  rows: number;
  private readonly cols: number;
  private indptr: Int32Array;
  private indices: Int32Array;
  private data: Float64Array;

  constructor(start: SparseMatrix) {
    ({ rows: this.rows, cols: this.cols, indptr: this.indptr, indices: this.indices, data: this.data } = start);
  }

  static empty(cols: number): CodeLog {
    return new CodeLog(new SparseMatrix(0, cols, [0], [], []));
  }

  /** Adds the rows of a dense block. */
  append(Y: View): void {
    const y = Y.read();
    let stored = this.indptr[this.rows];
    this.indptr = withRoom(this.indptr, this.rows + Y.rows + 1);
    this.indices = withRoom(this.indices, stored + y.length);
    this.data = withRoom(this.data, stored + y.length);
    const { indptr, indices, data } = this;
    for (let i = 0, k = 0; i < Y.rows; i++) {
      for (let j = 0; j < Y.cols; j++, k++) {
        indices[stored] = j;
        data[stored] = y[k];
        stored += Number(y[k] !== 0);
      }
      indptr[++this.rows] = stored;
    }
  }

  /** A new dense block. */
  rowRange(from: number, to: number): View {
    const Y = zeros(to - from, this.cols);
    for (let i = from; i < to; i++)
      for (let k = this.indptr[i]; k < this.indptr[i + 1]; k++) Y.set(i - from, this.indices[k], this.data[k]);
    return Y;
  }

  toSparse(): SparseMatrix {
    const { rows, cols, indptr, indices, data } = this;
    const stored = indptr[rows];
    return new SparseMatrix(rows, cols, indptr.slice(0, rows + 1), indices.slice(0, stored), data.slice(0, stored));
  }
}

function withRoom<List extends Int32Array | Float64Array>(list: List, length: number): List {
  if (length <= list.length) return list;
  const longer = new (list.constructor as new (length: number) => List)(Math.max(length, 2 * list.length));
  longer.set(list);
  return longer;
}
