// Algorithm 1 of NLRR, where Y is the multiplier of D = Uᵀ·A:
//
//   U ← argmin ½‖U‖² + (μ/2)‖D + Y/μ − Uᵀ·A‖²,   V ← the codes of X − E,   E ← soft(X − V·D, λ/β),
//   D ← (βVᵀV + μI)⁻¹·(μUᵀ·A + βVᵀ(X − E) − Y),   Y ← Y + μ(D − Uᵀ·A),   μ ← ρμ.

import type { Iteration } from '../../core/iteration.js';
import { clone, copy } from '../../linalg/dense/copy.js';
import { addScaled, addToDiagonal, combine, scale, zeros, zerosLike } from '../../linalg/dense/entrywise.js';
import { gram, multiply } from '../../linalg/dense/multiply.js';
import { distance, norm, sumAbs } from '../../linalg/dense/reduce.js';
import { eigh } from '../../linalg/factor/eigh.js';
import { softThreshold } from '../../linalg/prox/threshold.js';
import { allocate, allocateColumns, allocateLike, allocateVector, scoped, vectorOf } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { dampRows, huberTarget } from './kernels.js';
import { MOST_PENALTY } from './multipliers.js';
import { type Factors, type Problem, solveRidge, type Variant } from './nlrr-problem.js';
import { rowLengths, scaleColumns, sum } from './scaling.js';

const LASSO_SWEEPS = 5;

export function factorByMultipliers(
  { X, P, s, B, k, beta, lambda }: Problem,
  { variant, tau, growth }: { variant: Variant; tau: number; growth: number },
  loop: Iteration,
): Factors {
  const [U, V, D] = [zeros(P.rows, k), zeros(k, X.rows).T, clone(B.rowRange(0, k))];

  return scoped(() => {
    const [Y, spanned, W, G] = [zerosLike(D), allocateLike(D), allocate(k, P.cols), allocate(k, k)];
    const correlations = allocateLike(V);
    let [L, T] = [zerosLike(X), clone(X)];
    // The paper gives no first μ. One that is too large ties D to its start.
    let mu = (10 * k) / sum(s.subarray(0, k).map((value) => value * value));
    let residual: number;
    do {
      multiply(W, combine(spanned, 1, Y, mu, D), B.T);
      if (variant === 'max-norm') {
        sweepUnitBall(
          U,
          scaleColumns(
            W,
            s.map((value) => 1 / (mu * value)),
          ),
          P,
          s,
        );
        multiply(W, U.T, P);
      } else
        scaleColumns(
          W,
          s.map((value) => 1 / (1 + mu * value * value)),
        );
      multiply(spanned, W, B);

      gram(G, D, beta);
      multiply(correlations, T, D.T, beta);
      if (variant === 'plain') solveRidge(copy(V, correlations).T, G, 1);
      else if (variant === 'max-norm') fitMaxNorm(V, G, correlations);
      else sweepLasso(V, addToDiagonal(G, variant === 'elastic' ? 1 : 0), correlations, tau);

      [L, T] = [multiply(T, V, D), L];
      const { change } = huberTarget(T, X, L, T, 0, lambda / beta);
      solveRidge(multiply(combine(D, mu, spanned, -1, Y), V.T, T, beta, 1), gram(G, V.T, beta), mu);
      combine(Y, 1, Y, mu, D, -mu, spanned);
      mu = Math.min(growth * mu, MOST_PENALTY);
      residual = Math.max(change, distance(D, spanned) / (norm(D) || 1));
    } while (loop.continues(residual));
    return { U: variant === 'max-norm' ? U : multiply(U, P, W.T), V, D };
  });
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

/** The paper's row sweep (3.3) towards Uᵀ·P·diag(s) = target, with each row kept to length 1. The target is destroyed. */
function sweepUnitBall(U: View, target: View, P: View, s: Float64Array): void {
  scoped(() => {
    const atoms = scaleColumns(allocateLike(P), s, P);
    const rest = multiply(target, U.T, atoms, -1, 1);
    const step = allocateVector(U.cols);
    for (const [i, length] of rowLengths(atoms).entries()) {
      if (length <= 1e-10 * s[0]) continue;
      const [u, atom] = [U.row(i), atoms.row(i)];
      copy(step, u);
      multiply(u, atom, rest.T, 1 / (length * length), 1);
      scale(u, 1 / Math.max(norm(u), 1));
      multiply(rest, addScaled(step, -1, u).T, atom, 1, 1);
    }
  });
}

/**
 * V ← argmin Σ (½vGvᵀ − v·bᵀ) + ½·max‖v‖². Each row is v = b·(G + ηI)⁻¹, with the least ridge η that keeps it within a
 * common radius, and the ridges sum to 1. Their sum is convex in 1/radius, so secants from above descend to the root.
 */
export function fitMaxNorm(V: View, G: View, correlations: View): void {
  scoped(() => {
    const { rows: n, cols: k } = V;
    const [values, R] = [allocateVector(k), allocateColumns(k, k)];
    eigh(G, values, R);
    const w = values.read().map((value) => Math.max(value, 1e-12 * values.at(0), Number.EPSILON));
    const free = scaleColumns(
      multiply(allocate(n, k), correlations, R),
      w.map((value) => 1 / value),
    );
    const [damped, poles, gains, ridges] = [allocateLike(free), vectorOf(w), allocateVector(k), zeros(1, n)];
    const radiusAt = (eta: number): number => {
      const lengths = rowLengths(
        scaleColumns(
          damped,
          w.map((value) => value / (value + eta)),
          free,
        ),
      );
      return lengths.reduce((most, length) => Math.max(most, length), Number.EPSILON * Number.EPSILON);
    };
    const excess = (inverse: number): number => {
      dampRows(damped, free, scale(gains, inverse, poles), poles, ridges);
      return sumAbs(ridges) - 1;
    };

    let [far, near] = [1 / radiusAt(2), 1 / radiusAt(1)];
    let [farExcess, nearExcess] = [excess(far), excess(near)];
    while (nearExcess > 1e-10 && farExcess > nearExcess) {
      [far, near] = [near, near - (nearExcess * (far - near)) / (farExcess - nearExcess)];
      [farExcess, nearExcess] = [nearExcess, excess(near)];
    }
    multiply(V, damped, R.T);
  });
}
