import type { Convergence } from '../core/iteration.js';
import type { Matrix } from '../core/matrix.js';
import { warn } from '../core/notices.js';
import type { Rules } from '../core/options.js';
import { countBeyond } from '../linalg/dense/reduce.js';
import type { View } from '../wasm/view.js';

/** What only one method gives. */
export interface RobustPcaDetails {
  /** From `res-pca`: the group of each row, numbered in order of first appearance. */
  labels?: Int32Array;
  /** From `awls`: each cell's weight, from 0 at an error to 1. */
  weights?: Matrix;
}

/** What a robust PCA solver finds. L and S are in the caller's scope, shaped like X. */
export interface Split extends Convergence {
  /** The solver that produced it. */
  method: string;
  L: View;
  S: View;
  /** At least the rank of L. */
  rank: number;
  details?: RobustPcaDetails;
}

/** One value of the `method` option of `robustPca`. */
export interface RobustMethod<Options> {
  readonly rules: Rules<Omit<Options, 'method'>>;
  /** Whether X may have missing cells, as NaN. */
  readonly takesMissing: boolean;
  /** Whether it cannot run without the option `rank`. */
  readonly needsRank?: boolean;
  /** Its working memory, in matrices the size of X, X included. */
  readonly copies: number;
  /**
   * X is packed, not all zero, and stays unchanged. It has been divided by `unit`,
   * which matters only to options that carry the data's units.
   */
  solve(X: View, options: Options, unit: number): Split;
}

/** For a solver whose residual falls whatever the data: adds a warning if most cells of S exceed `floor`. */
export function doubtIfMostlyErrors(outcome: Convergence, S: View, floor: number): Convergence {
  if (!outcome.converged || 2 * countBeyond(S, floor) <= S.size) return outcome;
  const message =
    'Most cells ended as errors, so the small residual proves nothing: x is noisy, or the fit is wrong. Compare with method "auto".';
  return warn(outcome, { code: 'MOSTLY_ERRORS', message });
}
