// Compressive principal component pursuit (Shang, Liu, Tong, Cheng and Cheng, Algorithm 2):
//
//   minimise ‖L‖* + λ‖S‖₁  subject to  A(L + S) = y,  with L = U·Vᵀ of at most `rank` columns.
//
// L and S each take a proximal gradient step on the augmented Lagrangian. With ‖A‖ ≤ 1 its length is 1/μ.

import { Iteration } from '../../core/iteration.js';
import { checkOptions, checkRank, checkValue, count } from '../../core/options.js';
import { Random } from '../../core/random.js';
import { clone } from '../../linalg/dense/copy.js';
import { addScaled, combine, subtract, zeros, zerosLike } from '../../linalg/dense/entrywise.js';
import { norm } from '../../linalg/dense/reduce.js';
import { normalize } from '../../linalg/dense/transfer.js';
import { BilinearFactors, productWith } from '../../linalg/prox/bilinear.js';
import { MOST_GROWTH } from '../../linalg/prox/multipliers.js';
import { softThreshold } from '../../linalg/prox/threshold.js';
import { allocate, allocateLike, requireRoom, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import type { Split } from '../method.js';
import { asRobustModel, learnFrom } from '../model.js';
import {
  BILINEAR_DEFAULTS,
  type BilinearOptions,
  bilinearRules,
  type CompressivePcpOptions,
  lowRankStep,
} from '../rbf.js';
import { type RobustPcaResult, reportSplit } from '../robust-pca.js';
import {
  inspectMeasuring,
  loadCallbacks,
  loadMeasurements,
  type MeasurementOperator,
  type Measuring,
} from './operator.js';
import { loadProjection } from './random-projection.js';

const CALLER = 'compressivePcp';

/**
 * Robust PCA of a matrix that is known only through linear measurements: operator.forward(lowRank + sparse) = measurements.
 *
 * @param operator - From `randomProjection`, or any linear map with its adjoint.
 * @throws If `rank` is missing, the operator's results do not match the measurements or its shape, or its adjoint is wrong.
 * @example
 * const x = Array.from({ length: 20 }, () => Array(20).fill(1));
 * x[2][5] += 10;
 * const operator = randomProjection(20, 20, 200);
 * Math.round(compressivePcp(operator.forward(x), operator, { rank: 2 }).sparse.get(2, 5)); // 10
 */
export function compressivePcp(
  measurements: ArrayLike<number>,
  operator: MeasurementOperator,
  options: CompressivePcpOptions,
): RobustPcaResult {
  inspectMeasuring(operator, CALLER);
  checkOptions(options, { ...bilinearRules, method: ['compressive'] }, CALLER);
  checkValue(options?.rank, count, 'rank', CALLER);
  const { rows, cols } = operator;
  checkRank(options.rank, { name: 'the measured matrix', rows, cols });
  requireRoom(12 * rows * cols);

  return scoped(() => {
    const projection = loadProjection(operator);
    const y = loadMeasurements(measurements, 'measurements', projection?.length);
    const unit = normalize(y);
    const { A, gain } = projection ? { A: projection, gain: 1 } : loadCallbacks(operator, y.size, new Random());
    const split = reportSplit(solveCompressive(y, A, operator, options), unit / gain, options.seed);
    return asRobustModel({ ...split, ...learnFrom(split) });
  });
}

function solveCompressive(y: View, A: Measuring, shape: MeasurementOperator, options: BilinearOptions): Split {
  const { rows, cols } = shape;
  const { rank, lambda = 1 / Math.sqrt(Math.max(rows, cols)), growth = BILINEAR_DEFAULTS.growth } = options;
  const loop = new Iteration('compressive', options, BILINEAR_DEFAULTS);
  const [L, S, work] = [zeros(rows, cols), zeros(rows, cols), allocate(rows, cols)];
  const [Y, residual, pull] = [zerosLike(y), clone(y), allocateLike(y)];
  const factors = new BilinearFactors(productWith(A.adjoint(work, y)), shape, rank, new Random(options.seed));
  const fitLowRank = lowRankStep(factors, loop, options);
  const first = 1 / (factors.values[0] || 1);
  const normY = norm(y) || 1;
  let mu = first;

  const descendFrom = (X: View): View => addScaled(A.adjoint(work, combine(pull, 1, residual, 1 / mu, Y)), 1, X);
  const remeasure = (): View => subtract(residual, y, A.forward(residual, combine(work, 1, L, 1, S)));
  do {
    fitLowRank(L, descendFrom(L), mu);
    remeasure();
    softThreshold(S, descendFrom(S), lambda / mu);
    addScaled(Y, mu, remeasure());
    mu = Math.min(growth * mu, MOST_GROWTH * first);
  } while (loop.continues(norm(residual) / normY));

  return { method: 'compressive', L, S, rank: factors.rank, ...loop.outcome() };
}
