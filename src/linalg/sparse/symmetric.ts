import { LowRankError } from '../../core/errors.js';
import { describeCell } from '../../core/input.js';
import { findEntry, type SparseSource } from '../../core/sparse-input.js';
import type { SparseView } from '../../wasm/sparse-view.js';
import { maxAbs } from '../dense/reduce.js';
import { checkSquare } from '../dense/symmetric.js';
import { loadSparse } from './operand.js';

/** Mirror entries may differ by this share of their own size, plus the second share of the largest entry. */
const LOCAL_SHARE = 1e-8;
const GLOBAL_SHARE = 1e-13;

/** `loadSymmetric` for a sparse matrix. Asymmetry from rounding is averaged away; any more is refused. */
export function loadSparseSymmetric(source: SparseSource): SparseView {
  checkSquare(source);
  const { name, rows, indptr, indices, data } = source;
  const A = loadSparse(source);
  const slack = GLOBAL_SHARE * maxAbs(A.data);
  for (let i = 0; i < rows; i++) {
    for (let k = indptr[i]; k < indptr[i + 1]; k++) {
      const j = indices[k];
      const opposite = findEntry(source, j, i);
      const mirror = opposite < 0 ? 0 : data[opposite];
      if (mirror === data[k]) continue;
      if (Math.abs(mirror - data[k]) > slack + LOCAL_SHARE * Math.abs(mirror)) {
        throw new LowRankError(
          'NOT_SYMMETRIC',
          `${name} is not symmetric: ${describeCell(name, i, j)} is ${data[k]}, but ${name}[${j}][${i}] is ${mirror}. ` +
            'Store both triangles, with equal values.',
        );
      }
      A.data.put(k, opposite < 0 ? 0 : data[k] / 2 + mirror / 2);
    }
  }
  return A;
}
