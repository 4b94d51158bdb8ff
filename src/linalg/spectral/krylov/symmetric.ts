import { kernels } from '../../../wasm/engine.js';
import type { View } from '../../../wasm/view.js';
import { fill } from '../../dense/entrywise.js';
import { rowPitch } from '../../dense/layout.js';
import { multiply } from '../../dense/multiply.js';
import type { Operator } from './operator.js';

/** Rows that stay in the cache while each pair of columns passes. */
const PANEL = 16;

/** A symmetric A with contiguous rows, of which a product reads little more than the lower triangle. */
export function symmetricOperatorOf(A: View): Operator {
  const apply = (out: View, X: View): void => {
    if (X.cols % 2 === 1 || out.colStride !== X.colStride) return void multiply(out, A, X);
    fill(out, 0);
    for (let from = 0; from < A.rows; from += PANEL) {
      const to = Math.min(from + PANEL, A.rows);
      for (let j = 0; j < X.cols; j += 2) {
        kernels().addSymmetricPair(from, to, A.address, rowPitch(A), X.col(j).address, out.col(j).address, X.colStride);
      }
    }
  };
  return { rows: A.rows, cols: A.cols, flops: 2 * A.size, narrow: true, apply };
}
