// Robust PCA with the γ-norm (Kang, Peng and Cheng, 2015), a penalty that levels off and so hardly shrinks large values:
//
//   minimise Σ (1 + γ)σᵢ(L) / (γ + σᵢ(L)) + λ‖S‖  subject to  L + S = X on the known cells.

import { Iteration, type IterationOptions, iterationRules } from '../core/iteration.js';
import { warn } from '../core/notices.js';
import { atLeastOne, positive } from '../core/options.js';
import { Random } from '../core/random.js';
import { copy } from '../linalg/dense/copy.js';
import { zeroMissing } from '../linalg/dense/entrywise.js';
import { multiply } from '../linalg/dense/multiply.js';
import { countNonFinite } from '../linalg/dense/reduce.js';
import { pow } from '../linalg/dense/scalar.js';
import { orthonormalize } from '../linalg/factor/qr.js';
import { ERROR_KINDS, type ErrorKind, splitByMultipliers } from '../linalg/prox/multipliers.js';
import { balancedLambda } from '../linalg/prox/pursuit.js';
import { SingularValueShrinker } from '../linalg/prox/shrinkage.js';
import { shrinkByTangents } from '../linalg/prox/spectral-threshold.js';
import { spectralNorm } from '../linalg/spectral/partial-svd.js';
import { allocate, allocateColumns, allocateLike, scoped } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import type { RobustMethod, Split } from './method.js';

export interface NonconvexOptions extends IterationOptions {
  method: 'nonconvex';
  /** Whether single cells are wrong (the default) or whole samples. */
  errors?: ErrorKind;
  /** Where the penalty levels off, as a share of ‖x‖₂. Default 1. */
  gamma?: number;
  /** The weight of ‖S‖. Default (1 + γ)/γ times PCP's weight, or times 0.5 for row errors. */
  lambda?: number;
  /**
   * The first penalty. Giving it selects the paper's form: all is in the units of x,
   * and the defaults are `gamma` 0.01, `lambda` 0.001 and `tolerance` 0.001.
   */
  penalty?: number;
  /** The factor by which the penalty grows each iteration. Default 1.1; at 1.3 errors may enter L. */
  growth?: number;
}

export const nonconvex: RobustMethod<NonconvexOptions> = {
  rules: {
    ...iterationRules,
    errors: ERROR_KINDS,
    gamma: positive,
    lambda: positive,
    penalty: positive,
    growth: atLeastOne,
  },
  takesMissing: true,
  copies: 4,
  solve(X, options, unit) {
    const compresses = options.errors === 'rows' && X.cols > 2 * X.rows && countNonFinite(X) === 0;
    return (compresses ? solveInRowSpace : solveNonconvex)(X, options, unit);
  },
};

function solveNonconvex(X: View, options: NonconvexOptions, unit: number): Split {
  const asPrinted = options.penalty !== undefined;
  const { errors = 'entries', gamma = asPrinted ? 0.01 : 1, growth = 1.1 } = options;
  const steepest = (1 + gamma) / gamma;
  const weight = errors === 'rows' ? 0.5 : balancedLambda(X);
  const { penalty: firstMu = steepest, lambda = asPrinted ? 1e-3 : steepest * weight } = options;
  const loop = new Iteration('nonconvex', options, { tolerance: asPrinted ? 1e-3 : 1e-7, maxIterations: 500 });
  const random = new Random(options.seed);
  const shrinker = new SingularValueShrinker(X, random);

  // What the model's 1 measures in X.
  const one = asPrinted ? 1 / unit : scoped(() => spectralNorm(zeroMissing(allocateLike(X), X), random));
  const slope = (s: number): number => ((1 + gamma) * gamma) / ((gamma + s / one) * (gamma + s / one));

  // The descent starts from the last values, so a new one enters only above slope(0)/μ. That start decides the rank.
  const fitLowRank = (L: View, A: View, mu: number): void => {
    const start = shrinker.values;
    const turn = start.length === 0 ? 0 : one * Math.max(pow((2 * gamma * (1 + gamma)) / (mu * one), 1 / 3) - gamma, 0);
    const cutoff = turn + slope(turn) / mu; // the least d + slope(d)/μ within reach
    shrinker.apply(L, A, cutoff, (values) => shrinkByTangents(values, start, (d) => slope(d) / mu));
  };

  const { L, S } = splitByMultipliers(X, loop, {
    fitLowRank,
    lambda,
    penalty: { first: firstMu / one, growth },
    sweep: errors === 'rows' ? 'row errors last' : 'errors last',
  });
  const outcome = loop.outcome();
  if (asPrinted && shrinker.rank === 0)
    warn(outcome, { code: 'TRIVIAL_FIT', message: 'The low-rank part is 0. Raise penalty, or leave it out.' });
  return { method: 'nonconvex', L, S, rank: shrinker.rank, ...outcome };
}

/** With row errors every iterate stays in the row space of X. So for X = R·Qᵀ, splitting the square R is exact. */
function solveInRowSpace(X: View, options: NonconvexOptions, unit: number): Split {
  const [Q, R] = [copy(allocateColumns(X.cols, X.rows), X.T), allocate(X.rows, X.rows)];
  orthonormalize(Q, R.T);
  const { L, S, ...rest } = solveNonconvex(R, options, unit);
  return { L: multiply(allocateLike(X), L, Q.T), S: multiply(allocateLike(X), S, Q.T), ...rest };
}
