// Where the data have a true low rank, the staged solver finds it unaided and does not shrink it.
// Where they have none (video, faces), an unshrunk fit would swallow the errors, and PCP is the safe answer.

import { type IterationOptions, iterationRules } from '../core/iteration.js';
import { warn } from '../core/notices.js';
import { count } from '../core/options.js';
import { solvePcp } from '../linalg/prox/pursuit.js';
import { attempt } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import { splitWithoutCopies } from './copies.js';
import type { RobustMethod, Split } from './method.js';
import { solveStaged } from './staged/staged.js';

export interface AutoRobustOptions extends IterationOptions {
  method?: 'auto';
  /** An upper bound on the rank. Without it the rank is found from the data. For one static background pass 1. */
  rank?: number;
}

export interface StagedOptions extends Omit<AutoRobustOptions, 'method'> {
  method: 'staged';
}

const NO_CLEAR_RANK =
  'x shows no clear low rank, so the split is approximate, and errors that come in patches may be left in lowRank. If you know a bound on the rank, pass it as rank.';
/** With a shorter side than this, any rank but the very lowest is a large share of it. */
const LEAST_SIDE = 10;

export const auto: RobustMethod<AutoRobustOptions> = {
  rules: { ...iterationRules, rank: count },
  takesMissing: true,
  copies: 4.5,
  solve: solveAuto,
};

/** The first choice of `auto`, held to even where `auto` would turn to PCP. */
export const staged: RobustMethod<StagedOptions> = {
  ...auto,
  solve: (X, options) =>
    stagedIfClear(X, options) ??
    warn(solveStaged(X, usualRank(X), false, options) as Split, { code: 'NO_CLEAR_RANK', message: NO_CLEAR_RANK }),
};

const usualRank = (X: View): number => Math.max(Math.floor(X.tall.cols / 4), 1);

function stagedIfClear(X: View, options: Omit<AutoRobustOptions, 'method'>): Split | undefined {
  const solve = (x: View): Split | undefined =>
    solveStaged(x, options.rank ?? usualRank(X), options.rank === undefined, options);
  return attempt(() => splitWithoutCopies(X, solve)) ?? attempt(() => solve(X));
}

export function solveAuto(X: View, options: AutoRobustOptions): Split {
  const split = stagedIfClear(X, options) ?? solvePcp(X, options, true);
  const side = X.tall.cols;
  if (split.method === 'pcp' && side >= LEAST_SIDE && split.rank > side / 3)
    warn(split, { code: 'NO_CLEAR_RANK', message: NO_CLEAR_RANK });
  return split;
}
