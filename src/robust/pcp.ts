// Principal component pursuit as a method of `robustPca`. Its solver also cleans the dictionary of NLRR.

import { type IterationOptions, iterationRules } from '../core/iteration.js';
import { atLeastOne, positive } from '../core/options.js';
import { solvePcp } from '../linalg/prox/pursuit.js';
import type { RobustMethod } from './method.js';

export interface PcpOptions extends IterationOptions {
  method: 'pcp';
  /** The weight of ‖S‖₁. Default 1/√(p·max(rows, cols)), where p is the share of cells that are known. */
  lambda?: number;
  /** The factor by which the penalty grows each iteration. Default 1.5; 1.2 is slower but solves harder problems. */
  growth?: number;
}

export const pcp: RobustMethod<PcpOptions> = {
  rules: { ...iterationRules, lambda: positive, growth: atLeastOne },
  takesMissing: true,
  copies: 4,
  solve: (X, options) => solvePcp(X, options),
};
