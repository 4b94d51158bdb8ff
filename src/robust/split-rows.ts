// Robust PCA with the subspace known: each row is a robust regression on it, which no other row has a say in.
// Least absolute error finds the cells that agree, and least squares on those cells gives the fit.

import { Random } from '../core/random.js';
import { addScaled, combine, fill, subtract, zeros, zerosLike } from '../linalg/dense/entrywise.js';
import { multiply } from '../linalg/dense/multiply.js';
import { spread } from '../linalg/dense/reduce.js';
import { scaleRows } from '../linalg/dense/rows.js';
import { clip } from '../linalg/prox/threshold.js';
import type { Cells } from '../linalg/sparse/compressed.js';
import { fitRows } from '../linalg/sparse/factors.js';
import { loadSparse } from '../linalg/sparse/operand.js';
import { allocate, allocateLike, allocateVector, scoped } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import { rescueRows } from './staged/rows.js';

/** A residual of more than this many deviations is an outlier. */
export const OUTLYING = 3.5;
/** What an iteration leaves of the clipping level. A faster fall freezes rows with many errors before they are right. */
const FALL = 0.9;
/** A fit that is this near tells the errors from the rest, and least squares can take over. */
const NEAR = 1e-3;
const REFITS = 3;
/** Only so that a row with too few cells can be solved. It acts on a correction, and so shrinks nothing. */
const RIDGE = 1e-10;

/**
 * A new matrix of the fits to the rows of X, within the span of V's orthonormal columns.
 * X may have holes, and its right cells are of size 1 at most. A miss within `level` is noise.
 */
export function fitWithin(X: View, V: View, level: number): View {
  const L = leastAbsoluteFit(X, V, Math.max(level, NEAR));
  const R = subtract(allocateLike(X), X, L);
  for (let round = 0; round < REFITS; round++) refit(L, R, X, V, level);
  rescueRows(L, R, X, V, level, new Random(), 1);
  refit(L, R, X, V, level);
  return L;
}

/**
 * The same under the nuclear norm, which to one more row is a ridge: min ‖x − V·w‖₁ + ½ Σ penalties[k]·w[k]².
 * It is solved by the multiplier method, whose level t falls to below `level`. Y is the multiplier times t.
 */
export function leastAbsoluteFit(X: View, V: View, level: number, penalties?: Float64Array): View {
  const L = zerosLike(X);
  scoped(() => {
    const [Y, pull, W, shrinking] = [zerosLike(X), allocateLike(X), zeros(X.rows, V.cols), allocateVector(V.cols)];
    for (let t = 1; t > Math.min(level, 1) / OUTLYING; t *= FALL) {
      clip(pull, combine(pull, 1, X, -1, L, 1, Y), t);
      multiply(W, pull, V, 1, 1);
      if (penalties) scaleRows(W.T, shrinking.write(penalties.map((penalty) => 1 / (1 + t * penalty))));
      addScaled(pull, 1, L);
      combine(Y, FALL, pull, -FALL, multiply(L, W, V.T));
    }
  });
  return L;
}

/** Corrects L by least squares on the cells that it nearly meets. Keeps R = X − L. */
function refit(L: View, R: View, X: View, V: View, level: number): void {
  scoped(() => {
    const penalties = fill(allocate(X.rows, V.cols), RIDGE);
    const W = fitRows(allocate(X.rows, V.cols), loadSparse(nearMisses(R, level)), V, penalties, 'plain');
    subtract(R, X, multiply(L, W, V.T, 1, 1));
  });
}

/** The known cells of R that are within `level`, or within their own row's scatter. */
function nearMisses(R: View, level: number): Cells {
  const { rows, cols } = R;
  const [indptr, indices, data] = [new Int32Array(rows + 1), new Int32Array(R.size), R.read()];
  let count = 0;
  for (let i = 0; i < rows; indptr[++i] = count) {
    const bound = Math.max(level, OUTLYING * spread(R.row(i)));
    for (let j = 0; j < cols; j++) {
      data[count] = data[i * cols + j];
      indices[count] = j;
      if (Math.abs(data[count]) <= bound) count++;
    }
  }
  return { rows, cols, indptr, indices: indices.subarray(0, count), data: data.subarray(0, count) };
}
