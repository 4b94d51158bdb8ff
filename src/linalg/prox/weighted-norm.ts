// The low-rank step of a weighted nuclear norm, for the method of multipliers.

import { describeShape, LowRankError } from '../../core/errors.js';
import { isList } from '../../core/input.js';
import type { Rule } from '../../core/options.js';
import { pow } from '../dense/scalar.js';
import type { MultiplierProblem } from './multipliers.js';
import type { SingularValueShrinker } from './shrinkage.js';
import { shrinkByTangents, shrinkByWeights } from './spectral-threshold.js';

type Fit = MultiplierProblem['fitLowRank'];

export const weightList: Rule = {
  expected: 'an array of numbers, 0 or more',
  accepts: (x) => isList(x) && Array.from(x).every((weight) => Number.isFinite(weight) && (weight as number) >= 0),
};

export function fitByWeights(shrinker: SingularValueShrinker, weights: Float64Array): Fit {
  const least = weights.reduce((a, b) => Math.min(a, b));
  return (L, A, mu) => {
    const steps = weights.map((weight) => weight / mu);
    shrinker.apply(L, A, least / mu, (values) => shrinkByWeights(values, steps));
  };
}

/** Each value s becomes the largest d with d = s − (c/μ)·dᵖ⁻¹. For p = 0 that has a closed form. */
export function fitByReweighting(shrinker: SingularValueShrinker, c: number, p: number): Fit {
  if (p === 0) return (L, A, mu) => shrinker.applyReweighted(L, A, c / mu);
  return (L, A, mu) =>
    shrinker.apply(L, A, cutoffOf(c / mu, p), (values) =>
      shrinkByTangents(values, values, (d) => (c / mu) * pow(d, p - 1)),
    );
}

/** The least value of d + t·dᵖ⁻¹. */
export function cutoffOf(t: number, p: number): number {
  return (2 - p) * pow(t * pow(1 - p, p - 1), 1 / (2 - p));
}

export function checkWeights(weights: ArrayLike<number>, X: { rows: number; cols: number }): Float64Array {
  const needed = Math.min(X.rows, X.cols);
  if (weights.length === needed) return Float64Array.from(weights);
  throw new LowRankError(
    'INVALID_OPTION',
    `x is ${describeShape(X)}, so weights must have ${needed} numbers, but it has ${weights.length}.`,
  );
}
