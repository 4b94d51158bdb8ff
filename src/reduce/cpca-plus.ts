// cPCA++ (Salloum and Kuo, 2019): the filters f with the largest ratio fᵀA·f / fᵀR·f, where R is the background's
// covariance, shrunk towards the identity.

import { LowRankError } from '../core/errors.js';
import { type CallOptions, solvedDirectly } from '../core/iteration.js';
import { share } from '../core/options.js';
import { clone, cloneColumns, copy, mirrorLower } from '../linalg/dense/copy.js';
import { addToDiagonal, combine, mapVector, scale } from '../linalg/dense/entrywise.js';
import { multiply } from '../linalg/dense/multiply.js';
import { dot, maxAbs, sumAbs } from '../linalg/dense/reduce.js';
import { normalizeRows, rowNorms, scaleRows } from '../linalg/dense/rows.js';
import { normalize, safeUnit, toValues } from '../linalg/dense/transfer.js';
import { cholesky } from '../linalg/factor/cholesky.js';
import { eigh } from '../linalg/factor/eigh.js';
import { solveTriangular } from '../linalg/factor/triangular.js';
import { normalOperatorOf, type Operator, operatorOf } from '../linalg/spectral/krylov/operator.js';
import { leadingPencilPairs } from '../linalg/spectral/pencil.js';
import { requireConverged } from '../stats/sparse-axes.js';
import type { SparseCovariance } from '../stats/sparse-covariance.js';
import { allocate, allocateColumns, allocateLike, allocateVector, scoped, vectorOf } from '../wasm/arena.js';
import { View } from '../wasm/view.js';
import { type Contrast, type ContrastMethod, type ContrastOptions, isFormed } from './contrast.js';
import { contrastRules, tryLanczos } from './cpca.js';

export interface CpcaPlusOptions extends ContrastOptions, CallOptions {
  method: 'cpca++';
  /** The weight, from 0 to 1, of the identity in the background's covariance. Default: Ledoit and Wolf's estimate. */
  shrinkage?: number;
}

/** The paper's small diagonal loading. */
const LEAST_SHRINKAGE = 1e-6;
/** A background with a smaller average variance than this, in the unit of the larger set, has lost it to underflow. */
const LEAST_VARIANCE = 1e-290;
/** Forming the whitened matrix and solving it costs about two Lanczos restarts for every so many rows. */
const ROWS_PER_RESTART = 50;
/** From this order, Lanczos is done with the target's rows before their covariance could be formed. */
const ROWS_BEAT_COVARIANCE = 500;

const rules: ContrastMethod<CpcaPlusOptions>['rules'] = { ...contrastRules, shrinkage: share };

export const cpcaPlus: ContrastMethod<CpcaPlusOptions> = {
  rules,

  solve(contrast, rank, options) {
    const { features } = contrast;
    const [B] = contrast.B;
    const average = scoped(() => sumAbs(B instanceof View ? B.diagonal() : vectorOf(B.variances))) / features;
    if (average < LEAST_VARIANCE) {
      throw new LowRankError(
        'SINGULAR',
        'background does not vary, so there is no ratio to maximise. Use pca on the target.',
      );
    }
    const filters = {
      values: allocateVector(rank),
      V: allocateColumns(B.rows, rank),
      W: allocateColumns(B.rows, rank),
    };
    const shrinkage = scoped(() =>
      isFormed(contrast)
        ? byWhitening(filters, contrast, average, options)
        : byProducts(filters, contrast as Contrast<SparseCovariance>, average, options),
    );
    const { values, V, W } = filters;
    scaleRows(W.T, rowNorms(allocateVector(rank), V.T)); // so that wᵀf = 1 once ‖f‖ = 1
    normalizeRows(V.T);

    const ratios = toValues(
      mapVector(values, (value) => Math.max(value, 0)),
      1 / average,
    );
    return { V, W, values: ratios, multipliers: new Float64Array(0), details: { shrinkage }, ...solvedDirectly(1) };
  },
};

/** A·f = e·R·f for each column f of V, with fᵀR·f = 1 and W = R·V. In R, the background's `average` variance is 1. */
interface Filters {
  values: View;
  V: View;
  W: View;
}

/** Returns the shrinkage. */
function byWhitening(
  { values, V, W }: Filters,
  contrast: Contrast<View>,
  average: number,
  options: CpcaPlusOptions,
): number {
  const L = scale(allocateLike(contrast.B[0]), 1 / average, contrast.B[0]);
  const shrinkage = options.shrinkage ?? ledoitWolf(dot(L, L), contrast);
  factorize(addToDiagonal(scale(L, 1 - shrinkage), shrinkage)); // R = (1 − s)·B + s·I = L·Lᵀ
  whitenedPairs(values, V, contrast, L, options.seed); // L⁻¹A·L⁻ᵀu = e·u
  multiply(W, L, V); // w = R·f = L·u
  solveTriangular(V, L.T, 'upper'); // f = L⁻ᵀu
  return shrinkage;
}

/** Likewise, with no matrix formed. */
function byProducts(
  { values, V, W }: Filters,
  contrast: Contrast<SparseCovariance>,
  average: number,
  { seed, onProgress, ...options }: CpcaPlusOptions,
): number {
  const [B] = contrast.B;
  const shrinkage = options.shrinkage ?? ledoitWolf(B.squares(average), contrast);
  const weight = (1 - shrinkage) / average;
  const apply = (out: View, X: View): void => {
    B.apply(out, X);
    combine(out, weight, out, shrinkage, X);
  };
  const R = { rows: B.rows, cols: B.cols, apply };
  const diagonal = B.variances.map((variance) => weight * variance + shrinkage);
  const lacksRank = diagonal.includes(0) || (shrinkage === 0 && B.Z.rows <= B.cols);
  const outcome = !lacksRank && leadingPencilPairs(values, V, [contrast.A, R], diagonal, { seed, onProgress });
  if (!outcome) throw singular();
  requireConverged(outcome, 'Raise shrinkage');
  apply(W, V);
  return shrinkage;
}

/** The sampling noise in B over its distance from the identity, from the `squares` of a B whose trace is `features`. */
function ledoitWolf(squares: number, { features, tails }: Contrast): number {
  if (!tails) {
    throw new LowRankError(
      'INVALID_OPTION',
      'Covariances alone do not determine the shrinkage of cpca++. Set shrinkage.',
    );
  }
  const noise = (tails.kurtosis * features * features - squares) / tails.samples;
  const distance = squares - features;
  return distance <= Math.max(noise, 0) ? 1 : Math.max(noise / distance, LEAST_SHRINKAGE);
}

/** R ← its Cholesky factor. A pivot that is all rounding counts as a failure. */
function factorize(R: View): void {
  const variances = R.diagonal().read();
  const survives = (variance: number, i: number): boolean =>
    R.get(i, i) * R.get(i, i) > R.rows * Number.EPSILON * variance;
  if (cholesky(R) === R.rows && variances.every(survives)) return;
  throw singular();
}

function singular(): LowRankError {
  return new LowRankError('SINGULAR', 'The covariance of background is singular. Raise shrinkage, or leave it out.');
}

/** The leading eigenpairs of L⁻¹A·L⁻ᵀ, which is formed only if Lanczos does not pay. */
function whitenedPairs(values: View, U: View, contrast: Contrast<View>, L: View, seed: number | undefined): void {
  const order = L.rows;
  const settings = { seed, maxIterations: Math.ceil(order / ROWS_PER_RESTART) };
  const { Y } = contrast;
  const byRows = Y instanceof View && order >= ROWS_BEAT_COVARIANCE && safeUnit(maxAbs(Y)) === 1;
  if (byRows && tryLanczos(whitened(normalOperatorOf(Y), L), values, U, settings)) {
    scale(values, 1 / Y.rows);
    return;
  }
  scoped(() => {
    const A = clone(contrast.A);
    const unit = normalize(A);
    if (byRows || !tryLanczos(whitened(operatorOf(A), L), values, U, settings)) {
      mirrorLower(solveTriangular(solveTriangular(A, L, 'lower').T, L, 'lower'));
      eigh(A, values, U);
    }
    scale(values, unit);
  });
}

function whitened(A: Operator, L: View): Operator {
  const apply = (out: View, X: View): void => {
    // Four columns fill a tile along each row. Two go one by one.
    const work = (X.cols === 2 ? allocateColumns : allocate)(X.rows, X.cols);
    A.apply(out, cloneColumns(solveTriangular(copy(work, X), L.T, 'upper')));
    copy(out, solveTriangular(copy(work, out), L, 'lower'));
  };
  return { ...A, flops: (A.flops ?? 0) + 2 * L.size, apply };
}
