// Principal component pursuit (Candès, Li, Ma and Wright, 2011), by the inexact ALM of Lin, Chen and Ma:
//
//   minimise ‖L‖* + λ‖S‖₁  subject to  L + S = X on the known cells.

import { type Convergence, Iteration, type IterationOptions } from '../../core/iteration.js';
import { Random } from '../../core/random.js';
import { allocateLike } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { scale, zeroMissing } from '../dense/entrywise.js';
import { countNonFinite, maxAbs } from '../dense/reduce.js';
import { spectralNorm } from '../spectral/partial-svd.js';
import { splitByMultipliers } from './multipliers.js';
import { SingularValueShrinker } from './shrinkage.js';

export interface PursuitOptions extends IterationOptions {
  lambda?: number;
  growth?: number;
}

export interface Pursuit extends Convergence {
  method: 'pcp';
  L: View;
  S: View;
  rank: number;
}

const SMALL_GAP = 1e-3;

const HASTE = 4;

/** The weight of ‖S‖₁ against ‖L‖* under which PCP's recovery is proven. */
export function balancedLambda(X: View): number {
  return 1 / Math.sqrt((1 - countNonFinite(X) / X.size) * X.tall.rows);
}

/**
 * A rank past a third of the short side shows that recovery is not exact. Once the gap is small, the iterations left
 * close it without nearing the optimum. If `hasty`, the penalty then grows faster.
 */
export function solvePcp(X: View, options: PursuitOptions, hasty = false): Pursuit {
  const { lambda = balancedLambda(X), growth = 1.5 } = options;
  const loop = new Iteration('pcp', options, { tolerance: 1e-7, maxIterations: 1000 });
  const random = new Random(options.seed);
  const shrinker = new SingularValueShrinker(X, random);
  const Y = zeroMissing(allocateLike(X), X);
  const top = spectralNorm(Y, random);
  scale(Y, 1 / Math.max(top, maxAbs(Y) / lambda));
  const mu = 1.25 / top;

  const { L, S } = splitByMultipliers(X, loop, {
    fitLowRank: (L, A, mu) => shrinker.apply(L, A, 1 / mu), // L ← A, its singular values lowered by 1/μ
    lambda,
    penalty: { first: mu, growth, most: hasty ? undefined : 1e7 * mu },
    hasten: (gap) => (hasty && gap < SMALL_GAP && shrinker.rank > X.tall.cols / 3 ? HASTE : 1),
    Y,
  });
  return { method: 'pcp', L, S, rank: shrinker.rank, ...loop.outcome() };
}
