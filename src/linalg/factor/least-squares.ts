import { allocate, allocateColumns, allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { cloneColumns, copy } from '../dense/copy.js';
import { fill, mapVector, zeroBelowDiagonal } from '../dense/entrywise.js';
import { multiply } from '../dense/multiply.js';
import { scaleRows } from '../dense/rows.js';
import { inverseOneNorm, oneNorm } from './condition.js';
import { applyQ, factorQr } from './qr.js';
import { svd } from './svd.js';
import { solveTriangular } from './triangular.js';

/** How far the estimate of a condition number may fall short. */
const MARGIN = 10;

/**
 * X ← A⁺B: the shortest X that minimises ‖A·X − B‖. Singular values up to `tolerance` times the largest count as 0.
 * A and B are unchanged. Returns X.
 */
export function leastSquares(X: View, A: View, B: View, tolerance = Math.max(A.rows, A.cols) * Number.EPSILON): View {
  return scoped(() => {
    const reflectors = cloneColumns(A.tall);
    const k = reflectors.cols;
    const tau = allocateVector(k);
    factorQr(reflectors, tau);
    const R = zeroBelowDiagonal(cloneColumns(reflectors.rowRange(0, k)));
    if (A.rows >= A.cols) {
      // A = Q·R, so A⁺ = R⁺·Qᵀ.
      const projected = applyQ(cloneColumns(B), reflectors, tau, true).rowRange(0, k);
      return copy(X, solveShortest(projected, R, false, tolerance));
    }
    // A = Rᵀ·Qᵀ, so A⁺ = Q·(Rᵀ)⁺.
    const padded = fill(allocateColumns(X.rows, X.cols), 0);
    solveShortest(copy(padded.rowRange(0, k), B), R, true, tolerance);
    return copy(X, applyQ(padded, reflectors, tau));
  });
}

/** B ← R⁺B, or (Rᵀ)⁺B. Only a triangle that may be singular pays for an SVD. Returns B. */
function solveShortest(B: View, R: View, transposed: boolean, tolerance: number): View {
  const k = R.rows;
  const T = transposed ? R.T : R;
  // κ₂ ≤ k·κ₁
  const condition = MARGIN * k * oneNorm(R) * inverseOneNorm(R, 'upper');
  if (!(condition * tolerance < 1)) {
    const [s, U, V] = [allocateVector(k), allocateColumns(k, k), allocateColumns(k, k)];
    svd(T, s, U, V);
    const cutoff = tolerance * s.at(0);
    if (s.at(k - 1) <= cutoff || R.diagonal().read().includes(0)) {
      mapVector(s, (value) => (value > cutoff ? 1 / value : 0));
      return multiply(B, V, scaleRows(multiply(allocate(k, B.cols), U.T, B), s));
    }
  }
  return solveTriangular(B, T, transposed ? 'lower' : 'upper');
}
