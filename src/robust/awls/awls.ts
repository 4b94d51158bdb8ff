// Robust PCA by adaptive weighted least squares (Li, Wen, Xiao and Zhao, 2024):
//
//   minimise ‖X − U·Vᵀ − S‖² + λ‖W ∘ S‖²   (W-L2),   or with λ·Σ Wᵢⱼ² over the cells where S ≠ 0   (W-L0).
//
// In each iteration the cells with the largest weighted errors lose their weight, and never regain it.

import { Iteration, type IterationOptions, iterationRules } from '../../core/iteration.js';
import { warn } from '../../core/notices.js';
import { count, nonNegative, positive } from '../../core/options.js';
import { Random } from '../../core/random.js';
import { clone, copy } from '../../linalg/dense/copy.js';
import { addToDiagonal, mapVector, subtract } from '../../linalg/dense/entrywise.js';
import { fillGaussian } from '../../linalg/dense/gaussian.js';
import { gram, multiply } from '../../linalg/dense/multiply.js';
import { dot, MEDIAN_TO_DEVIATION, maxAbs, quantileAbs, quantileAbsNonZero } from '../../linalg/dense/reduce.js';
import { scaleRows } from '../../linalg/dense/rows.js';
import { toMatrix } from '../../linalg/dense/transfer.js';
import { cholesky, solveCholesky } from '../../linalg/factor/cholesky.js';
import { clip } from '../../linalg/prox/threshold.js';
import { refineSubspace } from '../../linalg/spectral/partial-svd.js';
import { allocate, allocateColumns, allocateLike, allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { doubtIfMostlyErrors, type RobustMethod, type Split } from '../method.js';
import { residualToTarget } from '../staged/kernels.js';
import { largestWeightedResidual, residualToWeights, reweigh } from './kernels.js';

export interface AwlsOptions extends IterationOptions {
  method: 'awls';
  /** The true rank. Spare components fit the errors. */
  rank: number;
  /** The penalty on S: weighted squares (the default) or a weighted count. */
  variant?: 'l2' | 'l0';
  /** The weight of that penalty. Default 10. Small values freeze the fit early, and large ones are slow. */
  lambda?: number;
  /** The exponent of the weight update. Default 2, which suits the default `lambda`. */
  power?: number;
  /** How strongly each factor is held to its last value. Default 1e-8. */
  proximal?: number;
}

/** More of them would let weak components drift towards the errors. */
const START_STEPS = 5;
/** Up to this share of gross errors, the start may ignore them. With more, that traps rows in a wrong fit. */
const FEW_ERRORS = 0.01;
/** The start is a randomised SVD, with this many spare directions and power steps. */
const SPARE = 7;
const POWER_STEPS = 3;

export const awls: RobustMethod<AwlsOptions> = {
  rules: {
    ...iterationRules,
    rank: count,
    variant: ['l2', 'l0'],
    lambda: positive,
    power: positive,
    proximal: nonNegative,
  },
  takesMissing: false,
  needsRank: true,
  copies: 3,
  solve: solveAwls,
};

function solveAwls(X: View, options: AwlsOptions): Split {
  const { rank, lambda = 10, power = 2, proximal = 1e-8 } = options;
  const loop = new Iteration('awls', options, { tolerance: 1e-10, maxIterations: 500 });
  const deviation = MEDIAN_TO_DEVIATION * quantileAbsNonZero(X, 0.5); // the unit of the options
  const hard = options.variant === 'l0';
  const rule = { lambda: hard ? lambda * deviation * deviation : lambda, power, hard };

  const [clean, W] = [allocateLike(X), allocateLike(X)];
  const { U, V } = balancedFactors(clip(clean, X, 2 * deviation), rank, options.seed);
  const residual = (): View => subtract(W, X, multiply(clean, U, V.T));
  const refine = (level: number, rejecting: boolean): void => {
    for (let step = 0; step < START_STEPS; step++) {
      residualToTarget(residual(), clean, level, rejecting);
      alternate(U, V, W, proximal * deviation);
    }
  };
  // Clipping flattens the large cells of L too, which would then lose their weights for good. Huber steps restore them.
  refine(deviation, false);
  // With few errors, the cells that those steps leave biased would be next to lose their weights, and freeze the bias in.
  if (quantileAbs(residual(), 1 - FEW_ERRORS) <= 3 * deviation) refine(3 * deviation, true);
  residualToWeights(residual(), 3 * deviation);
  const fit = { X, W, clean, U, V };
  const [lastU, lastV] = [clone(U), clone(V)];
  let largest = largestWeightedResidual(fit);

  do {
    if (hard) largest = largestWeightedResidual(fit);
    largest = reweigh(fit, largest, rule); // W, then S
    copy(lastU, U);
    copy(lastV, V);
    alternate(U, V, clean, proximal * deviation);
  } while (loop.continues(relativeChange(U, V, lastU, lastV)));

  const details = { weights: toMatrix(W) };
  const S = subtract(clean, X, clean);
  // Once the errors are gone the clean cells lose their weights too, and the fit freezes, right or not.
  const outcome = doubtIfMostlyErrors(loop.outcome(), S, 1e-6 * deviation);
  if ((options.lambda === undefined) !== (options.power === undefined) && (lambda !== 10 || power !== 2)) {
    warn(outcome, {
      code: 'DOUBTFUL_OPTIONS',
      message: 'lambda and power work as a pair. With only one changed, the fit may freeze before it is right.',
    });
  }
  return { method: 'awls', L: multiply(W, U, V.T), S, rank, details, ...outcome };
}

/** U·Vᵀ near the best approximation of A of that rank, with the singular values shared equally. */
function balancedFactors(A: View, rank: number, seed?: number): { U: View; V: View } {
  const width = Math.min(rank + SPARE, A.tall.cols);
  const [values, basis] = [allocateVector(width), fillGaussian(allocateColumns(A.tall.cols, width), new Random(seed))];
  refineSubspace(basis, values, A.tall, POWER_STEPS);
  const roots = mapVector(values.slice(0, rank), Math.sqrt);
  const short = basis.colRange(0, rank);
  const long = multiply(allocateColumns(A.tall.rows, rank), A.tall, short);
  scaleRows(short.T, roots);
  scaleRows(
    long.T,
    mapVector(roots, (root) => root && 1 / root),
  );
  return A.tall === A ? { U: long, V: short } : { U: short, V: long };
}

function alternate(U: View, V: View, A: View, proximal: number): void {
  refit(U, A, V, proximal);
  refit(V, A.T, U, proximal);
}

/** U ← argmin ‖A − U·Vᵀ‖² + t‖U − U₀‖², where U₀ is what it held. */
function refit(U: View, A: View, V: View, proximal: number): void {
  scoped(() => {
    const G = gram(allocate(V.cols, V.cols), V.T);
    // A rank that is too large makes G singular, so t must outweigh its rounding.
    const t = Math.max(proximal, (V.rows + V.cols) * Number.EPSILON * maxAbs(G));
    if (cholesky(addToDiagonal(G, t)) === G.rows) solveCholesky(multiply(U, A, V, 1, t).T, G);
  });
}

/** ‖U·Vᵀ − U₀·V₀ᵀ‖ / ‖U·Vᵀ‖. The difference is ΔU·Vᵀ + U₀·ΔVᵀ, which does not cancel. */
function relativeChange(U: View, V: View, lastU: View, lastV: View): number {
  return scoped(() => {
    const cross = (A: View, B: View): View => multiply(allocate(A.cols, B.cols), A.T, B);
    const [dU, dV] = [subtract(allocateLike(U), U, lastU), subtract(allocateLike(V), V, lastV)];
    const VtV = cross(V, V);
    const change =
      dot(cross(dU, dU), VtV) + 2 * dot(cross(dU, lastU), cross(V, dV)) + dot(cross(lastU, lastU), cross(dV, dV));
    return change <= 0 ? 0 : Math.sqrt(change / dot(cross(U, U), VtV));
  });
}
