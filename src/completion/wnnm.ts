// Completion by weighted nuclear norm minimisation (Gu, Xie, Meng, Zuo, Feng and Zhang, 2017, Algorithm 2):
//
//   minimise Σ wᵢ·σᵢ(L)  subject to  L = X on the known cells.
//
// It is their robust PCA with no errors allowed. Only the ratio of the weights to μ matters, so they need no unit.

import { Iteration, type IterationOptions, iterationRules } from '../core/iteration.js';
import { atLeastOne, refuseOptions, share } from '../core/options.js';
import { Random } from '../core/random.js';
import { zeroMissing } from '../linalg/dense/entrywise.js';
import { scaleRows } from '../linalg/dense/rows.js';
import { pow } from '../linalg/dense/scalar.js';
import { splitByMultipliers } from '../linalg/prox/multipliers.js';
import { SingularValueShrinker } from '../linalg/prox/shrinkage.js';
import { checkWeights, cutoffOf, fitByReweighting, fitByWeights, weightList } from '../linalg/prox/weighted-norm.js';
import type { Cells } from '../linalg/sparse/compressed.js';
import { lowRankSvd, spectralNorm } from '../linalg/spectral/partial-svd.js';
import { allocateLike, requireRoom, scoped } from '../wasm/arena.js';
import { loadDense } from './cells.js';
import type { CompletionMethod, Fit } from './method.js';
import { productFit } from './product-fit.js';
import { commonUnits, inUnits } from './units.js';

export interface WnnmCompletionOptions extends IterationOptions {
  method: 'wnnm';
  /** The p of a Schatten-p penalty, from 0 (the default) to 1 (the nuclear norm): a singular value σ has the weight σᵖ⁻¹. */
  power?: number;
  /** Fixed weights instead, one for each singular value from the largest down. Leading zeros give a truncated norm. */
  weights?: ArrayLike<number>;
  /** The factor by which the penalty grows each iteration. Default 1.05; 1.2 is faster and less safe. */
  growth?: number;
}

export const wnnm: CompletionMethod<WnnmCompletionOptions> = {
  rules: { ...iterationRules, power: share, weights: weightList, growth: atLeastOne },
  solve(known, options, source) {
    if (options.weights) refuseOptions(options, ['power'], 'fixed weights');
    const weights = options.weights && checkWeights(options.weights, source);
    requireRoom(5 * known.rows * known.cols);
    const units = commonUnits(known, false);
    return { fit: scoped(() => solveWnnm(inUnits(known, units), options, weights)), units };
  },
};

function solveWnnm(cells: Cells, options: WnnmCompletionOptions, weights?: Float64Array): Fit {
  const { power = 0, growth = 1.05 } = options;
  const loop = new Iteration('wnnm', options, { tolerance: 1e-7, maxIterations: 1000 });
  const X = loadDense(cells);
  if (cells.data.length === 0)
    return { method: 'wnnm', ...productFit(X.colRange(0, 0), X.T.colRange(0, 0), 0), ...loop.outcome() };

  const random = new Random(options.seed);
  const shrinker = new SingularValueShrinker(X, random);
  const top = scoped(() => spectralNorm(zeroMissing(allocateLike(X), X), random));
  const heaviest = weights?.reduce((a, b) => Math.max(a, b)) || 1;
  // With μ = 1, the first cutoff is twice the largest singular value.
  const fitLowRank = weights
    ? fitByWeights(
        shrinker,
        weights.map((weight) => 2 * top * (weight / heaviest)),
      )
    : fitByReweighting(shrinker, pow((2 * top) / cutoffOf(1, power), 2 - power), power);
  const { L } = splitByMultipliers(X, loop, {
    fitLowRank,
    lambda: Number.POSITIVE_INFINITY,
    penalty: { first: 1, growth },
  });

  const { U, s, V } = lowRankSvd(L, shrinker.rank, random);
  return { method: 'wnnm', ...productFit(scaleRows(U.T, s).T, V, 0), ...loop.outcome() };
}
