// What LRR, LRRSC and ARM do alike: their options, the choice of a solver, and the way from C to a graph.

import { LowRankError } from '../../core/errors.js';
import { Iteration, type IterationOptions, iterationRules } from '../../core/iteration.js';
import { atLeastOne, count, positive, type Rules, refuseOptions } from '../../core/options.js';
import { Random } from '../../core/random.js';
import { multiply, multiplySymmetric } from '../../linalg/dense/multiply.js';
import { norm } from '../../linalg/dense/reduce.js';
import { allocate, allocateLike, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { type ClusterOptions, clusterRules, type SelfExpression } from '../method.js';
import { angularAffinity } from './angular-affinity.js';
import { cleaningOf } from './cleaning.js';
import {
  equalErrorsOptimum,
  frobeniusOptimum,
  LOSSES,
  type Model,
  type RankCost,
  type Representation,
  solveClosedForm,
} from './model.js';
import { type MultiplierSettings, solveByMultipliers } from './multipliers.js';
import { sum } from './scaling.js';
import { type Span, spanOf } from './span.js';
import { type SplittingSettings, solveBySplitting } from './splitting.js';

export interface RepresentationOptions extends ClusterOptions, IterationOptions {
  /** What the errors are like: whole samples (`l21`, the default), single cells (`l1`) or dense noise (`frobenius`). */
  loss?: 'l21' | 'l1' | 'frobenius';
  /** The weight of the loss, in the data's units. The default follows the length of the samples. */
  lambda?: number;
  /** The affinity is the cosine between two samples' directions, to the power 2·alpha. Default 2; for `lrrsc`, 3. */
  alpha?: number;
  /** `fast` (the default) finds the optimum. `alm` is the paper's iteration, and the only one for the `l1` loss. */
  solver?: 'fast' | 'alm';
  /** The first penalty μ of `alm`, for the data as it stands. Without it, the result does not depend on the units. */
  penalty?: number;
  /** The factor by which `alm` raises μ in each iteration. */
  growth?: number;
}

export const representationRules: Rules<RepresentationOptions> = {
  ...clusterRules,
  ...iterationRules,
  loss: Object.keys(LOSSES),
  lambda: positive,
  alpha: count,
  solver: ['fast', 'alm'],
  penalty: positive,
  growth: atLeastOne,
};

/** What sets one of the three methods apart. */
export interface Member {
  name: string;
  rank: RankCost;
  symmetric: boolean;
  /** The default λ, for samples of length 1. That of `l1` is yet to be divided by √features. */
  lambda: Record<keyof typeof LOSSES, number>;
  alpha: number;
  splitting: SplittingSettings & { tolerance: number };
  multipliers: MultiplierSettings & { tolerance: number };
}

/** Past this factor from 1, λ gives C = 0 or C = P·Pᵀ as surely as at the limit, and would only overflow. */
const LAMBDA_RANGE = 1e20;
/** The mean of C's diagonal is the share in which samples rebuild themselves. Past these, noise starts to hide the clusters. */
const SELF_SHARE = { aimedAt: 1 / 5, doubtful: 1 / 4 };

export function representationMemory(n: number, d: number, { loss }: RepresentationOptions, symmetric = false): number {
  return (symmetric ? 21 : 4) * n * n + (symmetric ? 12 : 20) * n * Math.min(n, d) + (loss === 'l1' ? 7 : 2) * n * d;
}

export function represent(member: Member, X: View, options: RepresentationOptions, unit: number): SelfExpression {
  const model = modelOf(member, X, options, unit);
  return express(model, solve(member, model, options, unit), options.alpha ?? member.alpha, unit);
}

export function modelOf(member: Member, X: View, options: RepresentationOptions, unit: number): Model {
  const { loss: name = 'l21' } = options;
  const loss = LOSSES[name];
  const length = norm(X) / Math.sqrt(X.rows);
  const size = length * unit;
  const { P, s } = spanOf(X);
  const span = { P, s: s.map((value) => value / length) };
  const lambda =
    options.lambda === undefined
      ? defaultLambda(member, span, name) / (loss.entrywise ? Math.sqrt(X.cols) : 1)
      : options.lambda * size * (loss.degree === 2 ? size : 1);
  return {
    ...span,
    X,
    length,
    rank: member.rank,
    symmetric: member.symmetric,
    loss,
    lambda: Math.min(Math.max(lambda, 1 / LAMBDA_RANGE), LAMBDA_RANGE),
  };
}

/**
 * With few samples of many noisy features, the usual λ lets each sample rebuild its own noise, and C tends to the identity.
 * The singular values foretell that, and λ is then lowered: by up to three steps, since more would cut into the signal.
 */
function defaultLambda({ rank, lambda }: Member, span: Span, loss: keyof typeof LOSSES): number {
  const forecast = (weight: number): Float64Array =>
    loss === 'frobenius' ? frobeniusOptimum(span, rank, weight) : equalErrorsOptimum(span, rank, weight).z;
  const step = loss === 'frobenius' ? 0.4 : 0.8;
  let weight = lambda[loss];
  for (let steps = 0; steps < 3 && sum(forecast(weight)) > SELF_SHARE.aimedAt * span.P.rows; steps++) weight *= step;
  return weight;
}

function solve(member: Member, model: Model, options: RepresentationOptions, unit: number): Representation {
  const { name, splitting, multipliers } = member;
  const random = new Random(options.seed);
  if (options.solver === 'alm' || model.loss.entrywise) {
    const { penalty = multipliers.penalty, growth = multipliers.growth } = options;
    const length = workingLength(model, options, unit, multipliers.length);
    const loop = new Iteration(name, options, { tolerance: multipliers.tolerance, maxIterations: 1000 });
    return solveByMultipliers(model, { ...multipliers, penalty, growth, length }, loop, random);
  }
  refuseOptions(options, ['penalty', 'growth'], 'the fast solver', 'Set solver to "alm" to use it.');
  if (model.loss === LOSSES.frobenius) return solveClosedForm(model);
  const loop = new Iteration(name, options, { tolerance: splitting.tolerance, maxIterations: 500 });
  return solveBySplitting(model, splitting, loop, random);
}

/** The length of the samples on which an iteration runs: their own if the caller chose μ for them, else the usual one. */
export function workingLength(model: Model, { penalty }: RepresentationOptions, unit: number, usual: number): number {
  if (penalty === undefined) return usual;
  if (unit === 1) return model.length;
  throw new LowRankError(
    'INVALID_OPTION',
    'The data is too far from 1 in size to iterate on as it stands. Leave out penalty.',
  );
}

export function express(
  { X, s, symmetric }: Model,
  found: Representation,
  alpha: number,
  unit: number,
): SelfExpression {
  const { codes, directions, values, objective, notices = [], ...convergence } = found;
  const n = X.rows;
  const coefficients = (symmetric ? multiplySymmetric : multiply)(allocate(n, n), codes, directions.T);
  const affinity = angularAffinity(directions, values, alpha);
  const cleaning = scoped(() => {
    const atoms = multiply(allocate(values.length, X.cols), directions.T, X);
    return cleaningOf(X, multiply(allocateLike(X), codes, atoms), unit);
  });
  if (values.length === 0)
    notices.push({
      code: 'TRIVIAL_FIT',
      message: 'All the coefficients are 0, so the labels mean nothing. Raise lambda.',
    });
  else if (s.length > n / 2 && sum(coefficients.diagonal().read()) > SELF_SHARE.doubtful * n) {
    notices.push({
      code: 'TRIVIAL_FIT',
      message: 'Samples are rebuilt largely from themselves, so the labels are in doubt. Lower lambda, or add samples.',
    });
  }
  const details = { ...cleaning, rank: values.length, objective: Float64Array.from(objective) };
  return { coefficients, affinity, details, notices, ...convergence };
}
