import { copy } from '../../linalg/dense/copy.js';
import { mapVector } from '../../linalg/dense/entrywise.js';
import { gram } from '../../linalg/dense/multiply.js';
import { eigh } from '../../linalg/factor/eigh.js';
import { svd } from '../../linalg/factor/svd.js';
import { allocate, allocateColumns, allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';

/** X = P·diag(s)·Qᵀ, over the r singular values that are not rounding error. Most losses never see Q. */
export interface Span {
  /** n × r, packed row after row, with orthonormal columns. */
  P: View;
  /** Descending. */
  s: Float64Array;
}

/** Squared singular values below this share of the largest are lost in a Gram matrix. */
const RESOLUTION = 1e-14;

/** P is new. Pass X·Xᵀ if it is at hand; it is destroyed. */
export function spanOf(X: View, products?: View): Span {
  const { rows: n, cols: d } = X;
  const most = Math.min(n, d);
  const storage = allocate(n, most);
  return scoped(() => {
    const [values, U] = [allocateVector(most), allocateColumns(n, most)];
    if (n > d) svd(X, values, U);
    else {
      eigh(products ?? gram(allocate(n, n), X), values, U);
      mapVector(values, (square) => Math.sqrt(Math.max(square, 0)));
    }
    const s = values.read().filter((value) => value > Math.sqrt(RESOLUTION) * values.at(0));
    return { P: copy(storage.reshape(n, s.length), U.colRange(0, s.length)), s };
  });
}
