import { scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { View } from '../../wasm/view.js';
import { clone, copy, mirrorLower } from '../dense/copy.js';
import { fill, scale, setIdentity } from '../dense/entrywise.js';
import { expectShape, rowPitch } from '../dense/layout.js';
import { gram, multiplyLower } from '../dense/multiply.js';
import { multiplyTriangular, solveTriangular } from './triangular.js';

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

/** out ← (L·Lᵀ)⁻¹ = L⁻ᵀ·L⁻¹, exactly symmetric, in a third of the work of one solve. Returns `out`. */
export function invertCholesky(out: View, L: View): View {
  const inverse = out.hasContiguousRows ? out : out.T;
  invertLower(inverse, L);
  squareLower(inverse);
  mirrorLower(inverse);
  return out;
}

/** X ← L⁻¹ */
function invertLower(X: View, L: View): void {
  if (L.rows <= LEAF) return void solveTriangular(setIdentity(X), L, 'lower');
  const [[X11, X21, X22], [L11, L21, L22]] = [X, L].map(halves);
  invertLower(X11, L11);
  invertLower(X22, L22);
  fill(X.block(0, X11.cols, X11.rows, X22.cols), 0);
  multiplyTriangular(copy(X21, L21).T, X11.T, 'upper'); // X₂₁ ← −X₂₂·L₂₁·X₁₁
  scale(multiplyTriangular(X21, X22, 'lower'), -1);
}

/** The lower triangle of X ← XᵀX, for a lower triangular X. */
function squareLower(X: View): void {
  if (X.rows <= LEAF) return void scoped(() => gram(X, clone(X).T));
  const [X11, X21, X22] = halves(X);
  squareLower(X11);
  multiplyLower(X11, X21.T, X21, 1, 1);
  multiplyTriangular(X21, X22.T, 'upper');
  squareLower(X22);
}

/** The three blocks of a lower triangle, cut between tiles. */
function halves(A: View): View[] {
  const half = 4 * Math.ceil(A.rows / 8);
  const rest = A.rows - half;
  return [A.block(0, 0, half, half), A.block(half, 0, rest, half), A.block(half, half, rest, rest)];
}

function factorLower(A: View): number {
  const n = A.rows;
  if (n <= LEAF) return kernels().choleskyBlock(n, A.address, rowPitch(A));
  const [L11, L21, A22] = halves(A);
  const half = L11.rows;
  const factored = factorLower(L11);
  if (factored < half) return factored;
  solveTriangular(L21.T, L11, 'lower'); // L₂₁ ← A₂₁·L₁₁⁻ᵀ
  multiplyLower(A22, L21, L21.T, -1, 1); // A₂₂ ← A₂₂ − L₂₁·L₂₁ᵀ
  fill(A.block(0, half, half, n - half), 0);
  return half + factorLower(A22);
}
