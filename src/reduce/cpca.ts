// Contrastive PCA (Abid, Zhang, Bagaria and Zou, 2018): the leading eigenvectors of A − αB.

import { type CallOptions, callRules, solvedDirectly } from '../core/iteration.js';
import { count, nonNegative, type Rules } from '../core/options.js';
import { addScaled, combine, scale } from '../linalg/dense/entrywise.js';
import { normalize, overflow, safeUnit, toValues } from '../linalg/dense/transfer.js';
import { eigh } from '../linalg/factor/eigh.js';
import { type LanczosSettings, lanczos } from '../linalg/spectral/krylov/lanczos.js';
import { type Operator, operatorOf } from '../linalg/spectral/krylov/operator.js';
import { requireConverged } from '../stats/sparse-axes.js';
import type { SparseCovariance } from '../stats/sparse-covariance.js';
import { SCALES } from '../stats/standardize.js';
import { allocateColumns, allocateLike, allocateVector, scoped } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import { type Contrast, type ContrastMethod, type ContrastOptions, type Directions, isFormed } from './contrast.js';

export interface CpcaOptions extends ContrastOptions, CallOptions {
  method?: 'cpca';
  /** The weight of the background: 0 is PCA of the target. */
  alpha: number;
}

export const contrastRules: Rules<ContrastOptions & CallOptions> = { rank: count, scale: SCALES, ...callRules };

/** Below this order, plus so much for each vector, a dense eigensolver beats Lanczos. */
const DENSE_ORDER = 160;
const DENSE_ORDER_PER_VECTOR = 12;
/** One Lanczos restart for every so many rows costs about a quarter of the dense solve that follows a failure. */
const ROWS_PER_RESTART = 270;

const rules: ContrastMethod<CpcaOptions>['rules'] = { ...contrastRules, alpha: nonNegative };

export const cpca: ContrastMethod<CpcaOptions> = {
  rules,
  solve: (contrast, rank, { alpha, seed }) => directionsAt(contrast, alpha, rank, { seed }),
};

export function directionsAt(contrast: Contrast, alpha: number, rank: number, settings: LanczosSettings): Directions {
  const [V, values] = [allocateColumns(contrast.A.rows, rank), allocateVector(rank)];
  leadingPairs(values, V, contrast, [alpha], settings);
  const multipliers = Float64Array.of(alpha);
  return { V, values: toVariances(values, contrast.unit), multipliers, details: {}, ...solvedDirectly(1) };
}

/** C ← A − Σ λⱼBⱼ. Returns C. */
export function contrasted(C: View, { A, B }: Pick<Contrast<View>, 'A' | 'B'>, multipliers: ArrayLike<number>): View {
  for (let j = 0; j < B.length; j++) combine(C, 1, j === 0 ? A : C, -multipliers[j], B[j]);
  return C;
}

/** The algebraically largest eigenpairs of A − Σ λⱼBⱼ. The largest in size usually belong to a background. */
export function leadingPairs(
  values: View,
  V: View,
  contrast: Contrast,
  multipliers: ArrayLike<number>,
  settings: LanczosSettings,
): void {
  scoped(() => {
    if (!isFormed(contrast))
      return implicitPairs(values, V, contrast as Contrast<SparseCovariance>, multipliers, settings);
    const C = contrasted(allocateLike(contrast.A), contrast, multipliers);
    const unit = normalize(C);
    if (!tryLanczos(operatorOf(C), values, V, settings)) eigh(C, values, V);
    scale(values, unit);
  });
}

/** There is no dense solver to fall back on, so Lanczos runs to its end. */
function implicitPairs(
  values: View,
  V: View,
  { A, B }: Contrast<SparseCovariance>,
  multipliers: ArrayLike<number>,
  settings: LanczosSettings,
): void {
  const unit = safeUnit(Math.max(1, ...Array.from(multipliers)));
  const terms = B.map((M, j) => ({ M, weight: -multipliers[j] / unit })).filter(({ weight }) => weight !== 0);
  const apply = (out: View, X: View): void => {
    const term = allocateLike(out);
    A.apply(out, X);
    if (unit !== 1) scale(out, 1 / unit);
    for (const { M, weight } of terms) {
      M.apply(term, X);
      addScaled(out, weight, term);
    }
  };
  const flops = terms.reduce((sum, { M }) => sum + M.flops, A.flops);
  requireConverged(lanczos({ rows: A.rows, cols: A.cols, flops, apply }, values, V, settings), 'Try a smaller alpha');
  scale(values, unit);
}

export function iterationPays(order: number, vectors: number): boolean {
  return order >= DENSE_ORDER + DENSE_ORDER_PER_VECTOR * vectors;
}

/** Runs Lanczos for a while, if it may beat a dense solver. Returns whether it converged. */
export function tryLanczos(C: Operator, values: View, V: View, settings: LanczosSettings): boolean {
  if (!iterationPays(C.rows, V.cols)) return false;
  const maxIterations = Math.ceil(C.rows / ROWS_PER_RESTART);
  return lanczos(C, values, V, { maxIterations, ...settings }).converged;
}

/** Variances in the units of the data. `unit` squared may overflow where they do not. */
export function toVariances(values: View, unit: number): Float64Array {
  const variances = toValues(values, unit).map((value) => value * unit);
  if (!variances.every(Number.isFinite)) throw overflow();
  return variances;
}
