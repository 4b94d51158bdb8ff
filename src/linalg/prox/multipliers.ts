// The inexact method of multipliers (ALM, ADMM), for any penalty f on the rank:
//
//   minimise f(L) + λ‖S‖  subject to  L + S = X on the known cells.

import type { Iteration } from '../../core/iteration.js';
import { allocateLike } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { combine, zeroMissing, zerosLike } from '../dense/entrywise.js';
import { norm } from '../dense/reduce.js';
import { ascendThenShrink, shrinkRowsThenAscend, shrinkThenAscend } from './multiplier-steps.js';
import { clip, rowThreshold, softThreshold } from './threshold.js';

/** Beyond this many times the first penalty, X − L is rounding error, and μ would only grow on to overflow. */
export const MOST_GROWTH = 1e30;

/** The papers differ in which of S and L moves first, and a non-convex model's answer depends on it. */
const SWEEPS = {
  'errors first': { advance: ascendThenShrink, shrink: softThreshold },
  'errors last': { advance: shrinkThenAscend, shrink: softThreshold },
  'row errors last': { advance: shrinkRowsThenAscend, shrink: rowThreshold },
};

export const ERROR_KINDS = ['entries', 'rows'] as const;
export type ErrorKind = (typeof ERROR_KINDS)[number];

export interface MultiplierProblem {
  /** L ← argmin f(L) + (μ/2)‖L − A‖². A stays unchanged. L holds the previous fit, at first 0. */
  fitLowRank(L: View, A: View, mu: number): void;
  /** The weight of the errors. `Infinity` allows none, which is matrix completion. */
  lambda: number;
  /** μ: its first value, its factor in each iteration, and its cap. */
  penalty: { first: number; growth: number; most?: number };
  /** Given the relative gap, a further factor for μ in this iteration. Default 1. */
  hasten?(gap: number): number;
  /** Default 'errors first'. ‖S‖ sums the magnitudes of the entries or, for row errors, the lengths of the rows. */
  sweep?: keyof typeof SWEEPS;
  /** The first multipliers, 0 where X is missing; updated in place. Default 0. */
  Y?: View;
}

/** Iterates until ‖X − L − S‖ / ‖X‖ satisfies `loop`. X is packed and not all 0. L and S are new, and S is 0 where X is missing. */
export function splitByMultipliers(X: View, loop: Iteration, problem: MultiplierProblem): { L: View; S: View } {
  const { fitLowRank, lambda, penalty, sweep = 'errors first', Y = zerosLike(X) } = problem;
  const { first, growth, most = MOST_GROWTH * first } = penalty;
  const { advance, shrink } = SWEEPS[sweep];
  const [L, A] = [zerosLike(X), zeroMissing(allocateLike(X), X)];
  const normX = norm(A);
  let mu = first;
  combine(A, 1, A, 1 / mu, Y); // A = X − S + Y/μ, where S = 0
  if (sweep === 'errors first') clip(A, A, lambda / mu); // or S = soft(X + Y/μ, λ/μ)

  let gap = 1;
  do {
    fitLowRank(L, A, mu);
    const nextMu = Math.min(growth * (problem.hasten?.(gap) ?? 1) * mu, most);
    gap = advance({ X, L, Y, A }, lambda, mu, nextMu) / normX;
    mu = nextMu;
  } while (loop.continues(gap));

  return { L, S: shrink(A, combine(A, 1, X, -1, L, 1 / mu, Y), lambda / mu) };
}
