// Low-rank sparse subspace clustering (Brbić and Kopriva, 2018), on samples of length 1:
//
//   minimise ½‖X − C·X‖² + λ·(a penalty on the rank of C) + τ·(a penalty on its entries)  subject to  diag(C) = 0.
//
// In the two non-convex variants the thresholds fall to nothing as μ grows. The answer is the end of that path,
// not a minimum, so the first μ and its growth are part of the model.

import { Iteration, type IterationOptions, iterationRules } from '../../core/iteration.js';
import { atLeastOne, checkValue, nonNegative, positive, refuseOptions, share } from '../../core/options.js';
import { copy } from '../../linalg/dense/copy.js';
import { addScaled, combine, subtract, zeros, zerosLike } from '../../linalg/dense/entrywise.js';
import { maxAbs } from '../../linalg/dense/reduce.js';
import { precisionFor } from '../../linalg/narrow/rough.js';
import { firmThreshold } from '../../linalg/prox/threshold.js';
import { scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { type ClusterMethod, type ClusterOptions, clusterRules, type SelfExpression } from '../method.js';
import { dataStep, FirmSpectrum } from './lrssc-steps.js';
import { toUnitCodes } from './scaling.js';

export interface LrsscOptions extends ClusterOptions, IterationOptions {
  method: 'lrssc';
  /** The penalties: Schatten-0 and ℓ0 (`s0l0`, the default), minimax-concave (`gmc`), or nuclear and ℓ1 (`convex`). */
  variant?: 's0l0' | 'gmc' | 'convex';
  /** The authors' settings of `s0l0` and `gmc` for faces under changing light. */
  preset?: 'faces';
  /** The weight of the rank. For `s0l0` it is at most 1, default 0.5, and sparsity gets the rest. For `convex`, default 0.1. */
  lambda?: number;
  /** For `convex`: the weight of sparsity. Default 0.05. */
  tau?: number;
  /** For `gmc`: the weight of sparsity over that of the rank. Default 0.1. */
  alpha?: number;
  /** For `gmc`: from 0, soft thresholding, to 1, hard. Default 0.6. */
  gamma?: number;
  /** The first μ. Default 5 for `s0l0`, 20 for `gmc` and 1 for `convex`. */
  penalty?: number;
  /** The factor by which μ grows in each iteration. Default 3; for `convex`, 1. */
  growth?: number;
}

export const lrssc: ClusterMethod<LrsscOptions> = {
  rules: {
    ...clusterRules,
    ...iterationRules,
    variant: ['s0l0', 'gmc', 'convex'],
    preset: ['faces'],
    lambda: nonNegative,
    tau: nonNegative,
    alpha: nonNegative,
    gamma: share,
    penalty: positive,
    growth: atLeastOne,
  },
  unitRows: () => true,
  memory: (n, d) => 14 * n * n + n * d,
  solve: (X, options) =>
    ({ s0l0: solveS0l0, gmc: solveGmc, convex: solveConvex })[options.variant ?? 's0l0'](X, options),
};

const MOST_PENALTY = 1e6;
const TOLERANCE = 1e-4;
/** The path has settled by then, though hard thresholds can keep a few entries flickering above the tolerance. */
const PATH_LENGTH = 20;

/** Algorithm 2, which averages the two proximal maps. */
function solveS0l0(X: View, options: LrsscOptions): SelfExpression {
  refuseOptions(options, ['tau', 'alpha', 'gamma'], 'the variant "s0l0"');
  const { lambda = 0.5, penalty = options.preset ? 1 : 5, growth = 3 } = options;
  checkValue(lambda, share, 'lambda', 'the variant "s0l0"');
  const tau = 1 - lambda;
  const loop = new Iteration('lrssc', options, { tolerance: TOLERANCE, maxIterations: PATH_LENGTH });
  const C = zeros(X.rows, X.rows);

  return scoped(() => {
    const [J, Y, M, previous] = [C, C, C, C].map(zerosLike);
    const precision = precisionFor(C, loop.tolerance);
    const fitData = dataStep(X, precision);
    const spectrum = new FirmSpectrum(1, precision);
    let mu = penalty;
    let residual: number;
    do {
      copy(previous, J);
      toUnitCodes(fitData(J, combine(M, 1, C, -1 / mu, Y), mu));
      spectrum.apply(C, combine(M, 1, J, 1 / mu, Y), Math.sqrt((2 * lambda) / mu));
      combine(C, lambda, C, tau, thresholdEntries(M, Math.sqrt((2 * tau) / mu), 1));
      addScaled(Y, mu, subtract(M, J, C));
      mu = Math.min(growth * mu, MOST_PENALTY);
      residual = Math.max(maxAbs(M), maxAbs(subtract(previous, J, previous)));
    } while (loop.continues(residual));
    return endOfPath(C, loop, options);
  });
}

/** Algorithm 1. */
function solveGmc(X: View, options: LrsscOptions): SelfExpression {
  refuseOptions(options, ['lambda', 'tau'], 'the variant "gmc"', 'Set alpha, their ratio.');
  const defaults = options.preset ? { alpha: 1000, penalty: 3, gamma: 1 } : { alpha: 0.1, penalty: 20, gamma: 0.6 };
  const { alpha = defaults.alpha, penalty = defaults.penalty, gamma = defaults.gamma, growth = 3 } = options;
  const loop = new Iteration('lrssc', options, { tolerance: TOLERANCE, maxIterations: PATH_LENGTH });
  const lambda = penalty / (1 + alpha);
  const settings = { lambda, tau: alpha * lambda, gamma, penalties: [0.1, penalty], growth, unitCodes: true };
  return endOfPath(splitTwice(X, settings, loop).lowRank, loop, options);
}

/** The model of Wang, Xu and Leng (2013), which the same loop solves exactly. */
function solveConvex(X: View, options: LrsscOptions): SelfExpression {
  refuseOptions(options, ['alpha', 'gamma', 'preset'], 'the variant "convex"');
  const { lambda = 0.1, tau = 0.05, penalty = 1, growth = 1 } = options;
  const loop = new Iteration('lrssc', options, { tolerance: TOLERANCE, maxIterations: 500 });
  const settings = { lambda, tau, gamma: 0, penalties: [penalty, penalty], growth, unitCodes: false };
  return { coefficients: splitTwice(X, settings, loop).sparse, ...loop.outcome() };
}

interface TwoCopies {
  lambda: number;
  tau: number;
  gamma: number;
  /** The first μ of each copy. */
  penalties: number[];
  growth: number;
  /** Whether J gets rows of length 1. The non-convex variants depend on it. */
  unitCodes: boolean;
}

/** ADMM in which J fits the data, and a copy of it carries each penalty. */
function splitTwice(X: View, settings: TwoCopies, loop: Iteration): { lowRank: View; sparse: View } {
  const { lambda, tau, gamma, growth } = settings;
  const [C1, C2, J, Y1, Y2, M, previous] = Array.from({ length: 7 }, () => zeros(X.rows, X.rows));
  const precision = precisionFor(J, loop.tolerance);
  const fitData = dataStep(X, precision);
  const spectrum = new FirmSpectrum(gamma, precision);
  let [mu1, mu2] = settings.penalties;
  let gaps: number[];
  do {
    const mu = mu1 + mu2;
    copy(previous, J);
    fitData(J, combine(M, 1, combine(M, mu1 / mu, C1, mu2 / mu, C2), -1 / mu, Y1, -1 / mu, Y2), mu);
    if (settings.unitCodes) toUnitCodes(J);
    spectrum.apply(C1, combine(M, 1, J, 1 / mu1, Y1), lambda / mu1);
    thresholdEntries(combine(C2, 1, J, 1 / mu2, Y2), tau / mu2, gamma);
    combine(Y1, 1, Y1, mu1, J, -mu1, C1);
    combine(Y2, 1, Y2, mu2, J, -mu2, C2);
    [mu1, mu2] = [mu1, mu2].map((value) => Math.min(growth * value, MOST_PENALTY));
    gaps = [C1, C2, previous].map((other) => maxAbs(subtract(M, J, other)));
  } while (loop.continues(Math.max(...gaps)));
  return { lowRank: C1, sparse: C2 };
}

function thresholdEntries(M: View, t: number, gamma: number): View {
  firmThreshold(M, M, t, gamma);
  for (let i = 0; i < M.rows; i++) M.set(i, i, 0);
  return M;
}

/** The default path is complete at its default length, whatever the residual. */
function endOfPath(C: View, loop: Iteration, { maxIterations, tolerance, growth }: LrsscOptions): SelfExpression {
  const complete = (maxIterations ?? tolerance ?? growth) === undefined;
  const found = { coefficients: toUnitCodes(C), ...loop.outcome() };
  return complete && !found.converged ? { ...found, converged: true, stopReason: 'schedule', notices: [] } : found;
}
