// Robust bilinear factorisation (Shang, Liu, Tong, Cheng and Cheng, Algorithm 1):
//
//   minimise ‖L‖* + λ‖S‖₁  subject to  L + S = X on the known cells,  with L = U·Vᵀ of at most `rank` columns.
//
// The paper weights ‖L‖* instead, so its λ is the reciprocal of this one.

import { Iteration, type IterationOptions, iterationRules } from '../core/iteration.js';
import { atLeastOne, count, flag, positive, type Rules } from '../core/options.js';
import { Random } from '../core/random.js';
import { fill, zeroMissing } from '../linalg/dense/entrywise.js';
import { multiply } from '../linalg/dense/multiply.js';
import { countNonFinite } from '../linalg/dense/reduce.js';
import { BilinearFactors, productWith } from '../linalg/prox/bilinear.js';
import { splitByMultipliers } from '../linalg/prox/multipliers.js';
import { allocateLike } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import type { RobustMethod, Split } from './method.js';

/** What `rbf` and `compressivePcp` both take. */
export interface BilinearOptions extends IterationOptions {
  /** An upper bound on the rank: about twice the rank that you expect. */
  rank: number;
  /** The weight of ‖S‖₁. Default 1/√(p·max(rows, cols)), where p is the share of cells that are known. */
  lambda?: number;
  /** The factor by which the penalty grows each iteration. Default 1.1; 1.05 is slower but solves harder problems. */
  growth?: number;
  /** Whether to cut the rank, once, at a dominant gap in the singular values. Default false: it can cut too deep. */
  reduceRank?: boolean;
}

export interface CompressivePcpOptions extends BilinearOptions {
  /** The only one, as the result names it. */
  method?: 'compressive';
}

export interface RbfOptions extends BilinearOptions {
  method: 'rbf';
}

export const bilinearRules: Rules<BilinearOptions> = {
  ...iterationRules,
  rank: count,
  lambda: positive,
  growth: atLeastOne,
  reduceRank: flag,
};

export const BILINEAR_DEFAULTS = { tolerance: 1e-7, maxIterations: 500, growth: 1.1 };

/** Until the residual is this small, the widest gap is the one after the mean, and a cut would leave rank 1. */
const SETTLED = 1e-3;

export const rbf: RobustMethod<RbfOptions> = {
  rules: bilinearRules,
  takesMissing: true,
  needsRank: true,
  copies: 4,
  solve: solveRbf,
};

function solveRbf(X: View, options: RbfOptions): Split {
  const known = 1 - countNonFinite(X) / X.size;
  const { rank, lambda = 1 / Math.sqrt(known * X.tall.rows), growth = BILINEAR_DEFAULTS.growth } = options;
  const loop = new Iteration('rbf', options, BILINEAR_DEFAULTS);
  // Fitted tall, so that a matrix and its transpose take the same steps.
  const upright = (x: View): View => (X.rows >= X.cols ? x : x.T);
  const Y = zeroMissing(allocateLike(X), X);
  const factors = new BilinearFactors(productWith(upright(Y)), X.tall, rank, new Random(options.seed));
  const step = lowRankStep(factors, loop, options);

  const { L, S } = splitByMultipliers(X, loop, {
    fitLowRank: (L, A, mu) => step(upright(L), upright(A), mu),
    lambda,
    penalty: { first: 1 / factors.values[0], growth },
    sweep: 'errors last',
    Y: fill(Y, 0),
  });
  return { method: 'rbf', L, S, rank: factors.rank, ...loop.outcome() };
}

/** L ← A, its leading singular values lowered by 1/μ and the others dropped. It makes the one cut of `reduceRank`. */
export function lowRankStep(
  factors: BilinearFactors,
  loop: Iteration,
  { reduceRank = false }: BilinearOptions,
): (L: View, A: View, mu: number) => void {
  let mayCut = reduceRank;
  return (L, A, mu) => {
    if (mayCut && loop.count > 0 && loop.outcome().residual <= SETTLED) mayCut = !factors.dropAfterGap();
    factors.step(productWith(A), 1 / mu);
    multiply(L, factors.U, factors.V.T);
  };
}
