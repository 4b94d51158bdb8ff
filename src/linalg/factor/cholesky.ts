import { kernels } from '../../wasm/engine.js';
import type { View } from '../../wasm/view.js';
import { mirrorLower } from '../dense/copy.js';
import { fill, setIdentity } from '../dense/entrywise.js';
import { expectShape, rowPitch } from '../dense/layout.js';
import { multiplyLower } from '../dense/multiply.js';
import { solveTriangular } from './triangular.js';

/** Up to this order the unblocked kernel is as fast as splitting further. */
const LEAF = 32;

/**
 * A = L·Lᵀ. Reads the lower triangle of A, whose rows are contiguous, and overwrites A with L.
 * Returns the order of the largest leading block that is positive definite: A.rows on success.
 */
export function cholesky(A: View): number {
  expectShape(A, A.rows, A.rows);
  return factorLower(A);
}

/** B ← (L·Lᵀ)⁻¹B. Returns B. */
export function solveCholesky(B: View, L: View): View {
  return solveTriangular(solveTriangular(B, L, 'lower'), L.T, 'upper');
}

/**
 * out ← (L·Lᵀ)⁻¹, exactly symmetric. Returns `out`. Columns of the lower triangle depend only on the part of L
 * from their diagonal on, so panel by panel it takes a third of the work of one solve.
 */
export function invertCholesky(out: View, L: View): View {
  const n = L.rows;
  const width = Math.max(LEAF, 4 * Math.ceil(n / 48));
  const inverse = setIdentity(out.hasContiguousRows ? out : out.T);
  for (let j = 0; j < n; j += width) {
    solveCholesky(inverse.block(j, j, n - j, Math.min(width, n - j)), L.block(j, j, n - j, n - j));
  }
  mirrorLower(inverse);
  return out;
}

function factorLower(A: View): number {
  const n = A.rows;
  if (n <= LEAF) return kernels().choleskyBlock(n, A.address, rowPitch(A));
  const half = 4 * Math.ceil(n / 8);
  const L11 = A.block(0, 0, half, half);
  const L21 = A.block(half, 0, n - half, half);
  const A22 = A.block(half, half, n - half, n - half);
  const factored = factorLower(L11);
  if (factored < half) return factored;
  solveTriangular(L21.T, L11, 'lower'); // L₂₁ ← A₂₁·L₁₁⁻ᵀ
  multiplyLower(A22, L21, L21.T, -1, 1); // A₂₂ ← A₂₂ − L₂₁·L₂₁ᵀ
  fill(A.block(0, half, half, n - half), 0);
  return half + factorLower(A22);
}
