// Robust PCA by weighted nuclear norm minimisation (Gu, Xie, Meng, Zuo, Feng and Zhang, 2017):
//
//   minimise Σ wᵢ·σᵢ(L) + ‖S‖₁  subject to  L + S = X on the known cells,
//
// with weights that are given, or that follow the values: wᵢ = c·σᵢᵖ⁻¹, where p = 0 in the paper's main form.

import { Iteration, type IterationOptions, iterationRules } from '../core/iteration.js';
import { warn } from '../core/notices.js';
import { atLeastOne, positive, refuseOptions, share } from '../core/options.js';
import { Random } from '../core/random.js';
import { clone } from '../linalg/dense/copy.js';
import { zeroMissing } from '../linalg/dense/entrywise.js';
import { countNonFinite, quantile, quantileAbs, sumAbs } from '../linalg/dense/reduce.js';
import { shiftRows } from '../linalg/dense/rows.js';
import { pow } from '../linalg/dense/scalar.js';
import { splitByMultipliers } from '../linalg/prox/multipliers.js';
import { SingularValueShrinker } from '../linalg/prox/shrinkage.js';
import { checkWeights, cutoffOf, fitByReweighting, fitByWeights, weightList } from '../linalg/prox/weighted-norm.js';
import { allocateLike, scoped, vectorOf } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import type { RobustMethod, Split } from './method.js';

export interface WnnmRobustOptions extends IterationOptions {
  method: 'wnnm';
  /** The paper's C: a singular value σ has the weight c/σ. In the units of x. The default follows the spread of x. */
  c?: number;
  /** The p of a Schatten-p penalty, from 0 (the default) to 1 (the nuclear norm): the weights are c·σᵖ⁻¹. */
  power?: number;
  /** Fixed weights instead, one for each singular value from the largest down. Leading zeros give a truncated norm. */
  weights?: ArrayLike<number>;
  /** The first penalty, in the inverse units of x. Default 0.5 / median|x|. */
  penalty?: number;
  /** The factor by which the penalty grows each iteration. Default 1.05; 1.2 is faster and less safe. */
  growth?: number;
}

/** Beside cells of size 1, the penalty can grow from within this factor, and be squared, without overflow. */
const WIDEST = 1e100;

export const wnnm: RobustMethod<WnnmRobustOptions> = {
  rules: { ...iterationRules, c: positive, power: share, weights: weightList, penalty: positive, growth: atLeastOne },
  takesMissing: true,
  copies: 4,
  solve: solveWnnm,
};

function solveWnnm(X: View, options: WnnmRobustOptions, unit: number): Split {
  const { weights, power = 0, growth = 1.05 } = options;
  if (weights) refuseOptions(options, ['c', 'power'], 'fixed weights');
  const loop = new Iteration('wnnm', options, { tolerance: 1e-7, maxIterations: 1000 });
  const shrinker = new SingularValueShrinker(X, new Random(options.seed));
  const typical = typicalMagnitude(X);
  const asked = [
    options.penalty === undefined ? 0.5 / typical : options.penalty * unit,
    options.c === undefined ? defaultC(X, power, typical) : options.c / pow(unit, 1 - power),
  ];
  const [mu, c] = asked.map((value) => Math.min(Math.max(value, 1 / WIDEST), WIDEST));

  const { L, S } = splitByMultipliers(X, loop, {
    fitLowRank: weights ? fitByWeights(shrinker, checkWeights(weights, X)) : fitByReweighting(shrinker, c, power),
    lambda: 1,
    penalty: { first: mu, growth },
  });
  const split = { method: 'wnnm', L, S, rank: shrinker.rank, ...loop.outcome() };
  if (mu === asked[0] && c === asked[1]) return split;
  const message = `penalty or c is too far from the scale of x to compute with, and was brought within ${WIDEST} of it.`;
  return warn(split, { code: 'DOUBTFUL_OPTIONS', message });
}

/** Puts the first cutoff above the spectrum of the clipped errors, so that none of them enters L. */
function defaultC(X: View, p: number, typical: number): number {
  const scatter = scoped(() => {
    const cells = clone(X).reshape(1, X.size);
    return typicalMagnitude(shiftRows(cells, -1, vectorOf([quantile(X, 0.5)]))) || typical;
  });
  const bulk = Math.sqrt(1.4 * scatter * typical) * (Math.sqrt(X.rows) + Math.sqrt(X.cols));
  // Too few errors have no bulk. Each is then a singular value of its own, of up to 3 typical cells once clipped.
  const cutoff = Math.max(bulk, 4 * typical);
  return (0.5 / typical) * pow(cutoff / cutoffOf(1, p), 2 - p);
}

/** The median magnitude of the known cells, or their mean one if most are 0. */
function typicalMagnitude(X: View): number {
  return quantileAbs(X, 0.5) || scoped(() => sumAbs(zeroMissing(allocateLike(X), X)) / (X.size - countNonFinite(X)));
}
