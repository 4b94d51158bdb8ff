// What the two solvers of NLRR share. With A = P·B and B = diag(s)·Qᵀ, the best U is P·Wᵀ for a k × r matrix W.
// Then D = W·B, and every system in W is diagonal.

import { LowRankError } from '../../core/errors.js';
import { addToDiagonal } from '../../linalg/dense/entrywise.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { cholesky, solveCholesky } from '../../linalg/factor/cholesky.js';
import { allocate } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { type Span, spanOf } from './span.js';

export const VARIANTS = ['plain', 'elastic', 'lasso', 'max-norm'] as const;
export type Variant = (typeof VARIANTS)[number];

export interface Problem extends Span {
  X: View;
  /** r × features. Its first k rows are the first D. */
  B: View;
  k: number;
  beta: number;
  lambda: number;
}

/** X ≈ V·D, D = Uᵀ·A and C = V·Uᵀ, in the caller's scope. */
export interface Factors {
  U: View;
  V: View;
  D: View;
}

export function problemOf(X: View, A: View, rank: number, weights: { beta: number; lambda: number }): Problem {
  const { P, s } = spanOf(A);
  const B = multiply(allocate(P.cols, A.cols), P.T, A);
  return { X, P, s, B, k: Math.min(rank, s.length, X.rows), ...weights };
}

/** Y ← (G + ridge·I)⁻¹·Y, for a Gram matrix G, which is destroyed. Returns Y. */
export function solveRidge(Y: View, G: View, ridge: number): View {
  // A ridge that would be lost in rounding is raised.
  const largest = G.diagonal()
    .read()
    .reduce((most, value) => Math.max(most, value), 0);
  if (cholesky(addToDiagonal(G, Math.max(ridge, 4 * G.rows * Number.EPSILON * largest))) === G.rows) {
    return solveCholesky(Y, G);
  }
  throw new LowRankError('NO_CONVERGENCE', 'nlrr broke down. Try its default beta, lambda and scale.');
}
