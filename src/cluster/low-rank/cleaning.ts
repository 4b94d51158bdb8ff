import type { Matrix } from '../../core/matrix.js';
import { subtract } from '../../linalg/dense/entrywise.js';
import { rowNorms } from '../../linalg/dense/rows.js';
import { toMatrix, toValues } from '../../linalg/dense/transfer.js';
import { allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';

/** x = cleaned + errors, in the units of x. */
export type Cleaning = {
  /** Each sample as the subspaces rebuild it. */
  cleaned: Matrix;
  errors: Matrix;
  /** The length of each row of `errors`. */
  outlierScores: Float64Array;
};

/** Copies out the fit L and what it leaves of X, times `unit`. L is destroyed. */
export function cleaningOf(X: View, L: View, unit: number): Cleaning {
  const cleaned = toMatrix(L, unit);
  const E = subtract(L, X, L);
  const outlierScores = scoped(() => toValues(rowNorms(allocateVector(E.rows), E), unit));
  return { cleaned, errors: toMatrix(E, unit), outlierScores };
}
