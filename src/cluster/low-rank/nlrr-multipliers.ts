// Algorithm 1 of NLRR, where Y is the multiplier of D = Uᵀ·A:
//
//   U ← argmin ½‖U‖² + (μ/2)‖D + Y/μ − Uᵀ·A‖²,   V ← the codes of X − E,   E ← soft(X − V·D, λ/β),
//   D ← (βVᵀV + μI)⁻¹·(μUᵀ·A + βVᵀ(X − E) − Y),   Y ← Y + μ(D − Uᵀ·A),   μ ← ρμ.

import type { Iteration } from '../../core/iteration.js';
import { clone, copy } from '../../linalg/dense/copy.js';
import { addToDiagonal, combine, scale, zeros, zerosLike } from '../../linalg/dense/entrywise.js';
import { gram, multiply } from '../../linalg/dense/multiply.js';
import { distance, norm } from '../../linalg/dense/reduce.js';
import { softThreshold } from '../../linalg/prox/threshold.js';
import { allocate, allocateColumns, allocateLike, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { huberTarget } from './kernels.js';
import { fitMaxNorm, sweepUnitBall } from './max-norm.js';
import { MOST_PENALTY } from './multipliers.js';
import { type Factors, type Problem, solveRidge, type Variant } from './nlrr-problem.js';
import { scaleColumns, sum } from './scaling.js';

/** The first μ, over the mean square of the leading singular values. The paper gives none; a larger ties D to its start. */
const FIRST_PENALTY = 10;
/** The codes start from the last iteration's, so a few sweeps keep up with D. */
const LASSO_SWEEPS = 5;

export function factorByMultipliers(
  problem: Problem,
  { variant, tau, growth }: { variant: Variant; tau: number; growth: number },
  loop: Iteration,
): Factors {
  const { X, P, s, B, k, beta, lambda } = problem;
  const [U, V, D] = [zeros(P.rows, k), zeros(k, X.rows).T, clone(B.rowRange(0, k))];

  return scoped(() => {
    // W = Uᵀ·P and `spanned` = Uᵀ·A. L = V·D and T = X − E.
    const [Y, spanned, W, G] = [zerosLike(D), allocateLike(D), allocate(k, P.cols), allocate(k, k)];
    const correlations = allocateLike(V);
    let [L, T] = [zerosLike(X), clone(X)];
    let mu = (FIRST_PENALTY * k) / sum(s.subarray(0, k).map((value) => value * value));
    let residual: number;
    do {
      fitU(U, multiply(W, combine(spanned, 1, Y, mu, D), B.T), problem, variant, mu);
      multiply(spanned, W, B);
      fitV(V, gram(G, D, beta), multiply(correlations, T, D.T, beta), variant, tau);
      [L, T] = [multiply(T, V, D), L];
      const { change } = huberTarget(T, X, L, T, 0, lambda / beta); // E
      solveRidge(multiply(combine(D, mu, spanned, -1, Y), V.T, T, beta, 1), gram(G, V.T, beta), mu); // D
      combine(Y, 1, Y, mu, D, -mu, spanned);
      mu = Math.min(growth * mu, MOST_PENALTY);
      residual = Math.max(change, distance(D, spanned) / (norm(D) || 1));
    } while (loop.continues(residual));
    return { U: variant === 'max-norm' ? U : multiply(U, P, W.T), V, D };
  });
}

/** Turns W = (Y + μD)·Bᵀ into Uᵀ·P. Only the max-norm needs U itself: for the others the step is a ridge on each column. */
function fitU(U: View, W: View, { P, s }: Problem, variant: Variant, mu: number): void {
  const isBounded = variant === 'max-norm';
  const gains = s.map((value) => 1 / (isBounded ? mu * value : 1 + mu * value * value));
  scaleColumns(W, gains);
  if (!isBounded) return;
  sweepUnitBall(U, W, P, s);
  multiply(W, U.T, P);
}

/** V ← the codes under the variant's penalty, given G = β·D·Dᵀ and the correlations β·(X − E)·Dᵀ. G is destroyed. */
function fitV(V: View, G: View, correlations: View, variant: Variant, tau: number): void {
  if (variant === 'plain') solveRidge(copy(V, correlations).T, G, 1);
  else if (variant === 'max-norm') fitMaxNorm(V, G, correlations);
  else sweepLasso(V, addToDiagonal(G, variant === 'elastic' ? 1 : 0), correlations, tau);
}

/** Coordinate descent on ½vGvᵀ − v·bᵀ + τ‖v‖₁, for all the rows of V at once. G is destroyed. */
function sweepLasso(V: View, G: View, correlations: View, tau: number): void {
  scoped(() => {
    const pivots = G.diagonal().read();
    for (let j = 0; j < G.rows; j++) G.set(j, j, 0);
    const rest = allocateColumns(V.rows, 1);
    for (let sweep = 0; sweep < LASSO_SWEEPS; sweep++) {
      for (const [j, pivot] of pivots.entries()) {
        multiply(copy(rest, correlations.col(j)), V, G.row(j).T, -1, 1);
        scale(V.col(j), pivot > Number.EPSILON * tau ? 1 / pivot : 0, softThreshold(rest, rest, tau));
      }
    }
  });
}
