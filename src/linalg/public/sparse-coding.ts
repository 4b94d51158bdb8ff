import { describeShape, LowRankError } from '../../core/errors.js';
import { inspectMatrix, type MatrixLike } from '../../core/input.js';
import type { Progress } from '../../core/iteration.js';
import { type Noticed, noticed } from '../../core/notices.js';
import { callback, checkOptions, checkValue, count, positive, type Rules, share } from '../../core/options.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { requireRoom, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { prepareDictionary } from '../coding/dictionary.js';
import { lasso as elasticNet } from '../coding/lasso.js';
import { omp as pursue } from '../coding/omp.js';
import { ridge } from '../coding/ridge.js';
import { load, normalize, overflow } from '../dense/transfer.js';

export interface OmpOptions {
  /** The most atoms that a signal may use. */
  sparsity: number;
  /** Stop sooner, once the residual is this share of the signal's length. Default 0. */
  tolerance?: number;
  /** Called after each block of signals. */
  onProgress?: (progress: Progress) => void;
}

export interface LassoOptions {
  /** The weight of the penalty. The lasso's code vanishes once it reaches the signal's largest product with an atom. */
  lambda: number;
  /** The ℓ1 share of the penalty: 1 is the lasso, 0 is ridge regression. Default 1. */
  l1Ratio?: number;
  /** Called after each block of signals. */
  onProgress?: (progress: Progress) => void;
}

const OMP_RULES: Rules<OmpOptions> = { sparsity: count, tolerance: share, onProgress: callback };
const LASSO_RULES: Rules<LassoOptions> = { lambda: positive, l1Ratio: share, onProgress: callback };

/** About how often the lasso scans all the atoms for one signal. */
const LASSO_SCANS = 4;

/**
 * Orthogonal matching pursuit: writes each signal as a combination of a few atoms, signals ≈ codes·atoms.
 * Each step takes the atom closest in angle to the residual, so atoms need not have length 1, and refits all
 * the coefficients. A code is shorter than `sparsity` if the residual vanishes or no independent atom is left.
 *
 * @param atoms - k × d, an atom per row.
 * @param signals - n × d, a signal per row.
 * @returns The codes, n × k.
 * @throws If the column counts differ, or a cell is missing or infinite.
 * @example
 * omp([[1, 0], [0, 2], [1, 1]], [[0, 6]], { sparsity: 2 }).toDense().toArray(); // [[0, 3, 0]]
 */
export function omp(atoms: MatrixLike, signals: MatrixLike, options: OmpOptions): SparseMatrix {
  checkOptions(options, OMP_RULES, 'omp');
  checkValue(options?.sparsity, count, 'sparsity', 'omp');
  const { sparsity, tolerance, onProgress } = options;
  return code(atoms, signals, (D, X) => {
    const dictionary = prepareDictionary(D, X.rows * (Math.min(sparsity, D.tall.cols) - 1));
    return pursue({ dictionary, signals: X, sparsity, tolerance }, onProgress);
  });
}

/**
 * The lasso and the elastic net, solved exactly by an active set. The code c of each signal x minimises
 *
 *     ½‖x − c·atoms‖² + lambda·(l1Ratio·‖c‖₁ + ½(1 − l1Ratio)·‖c‖²).
 *
 * Nothing is centred or scaled, and the first term is not divided by d: scikit-learn's `alpha` is `lambda / d`.
 *
 * @param atoms - k × d, an atom per row.
 * @param signals - n × d, a signal per row.
 * @returns The codes, n × k. Their `notices` name any signal for which the atoms were too nearly dependent.
 * @throws If the column counts differ, or a cell is missing or infinite.
 * @example
 * lasso([[1, 0], [0, 1]], [[3, 0.5]], { lambda: 1 }).toDense().toArray(); // [[2, 0]]
 */
export function lasso(atoms: MatrixLike, signals: MatrixLike, options: LassoOptions): SparseMatrix & Noticed {
  checkOptions(options, LASSO_RULES, 'lasso');
  checkValue(options?.lambda, positive, 'lambda', 'lasso');
  const { lambda, l1Ratio = 1, onProgress } = options;
  return code(atoms, signals, (D, X, atomUnit, signalUnit) => {
    const l1 = (lambda * l1Ratio) / atomUnit / signalUnit;
    const l2 = (lambda * (1 - l1Ratio)) / atomUnit / atomUnit;
    if (l1Ratio === 0) return Object.assign(ridge(D, X, l2, onProgress), noticed([]));
    return elasticNet({ dictionary: prepareDictionary(D, LASSO_SCANS * X.rows), signals: X, l1, l2 }, onProgress);
  });
}

/** Loads and normalises both arguments, and brings the codes back to the caller's units. */
function code<Codes extends SparseMatrix>(
  atoms: MatrixLike,
  signals: MatrixLike,
  solve: (D: View, X: View, atomUnit: number, signalUnit: number) => Codes,
): Codes {
  const [left, right] = [inspectMatrix(atoms, 'atoms'), inspectMatrix(signals, 'signals')];
  if (left.cols !== right.cols) {
    throw new LowRankError(
      'INVALID_SHAPE',
      `atoms is ${describeShape(left)} and signals is ${describeShape(right)}, but they need the same columns: an atom or a signal per row.`,
    );
  }
  requireRoom((left.rows + right.rows) * left.cols);
  return scoped(() => {
    const [D, X] = [load(left), load(right)];
    const [atomUnit, signalUnit] = [normalize(D), normalize(X)];
    const codes = solve(D, X, atomUnit, signalUnit);
    if (atomUnit === signalUnit) return codes;
    codes.data.set(codes.data.map((value) => value * (signalUnit / atomUnit)));
    if (!codes.data.every(Number.isFinite)) throw overflow();
    return codes;
  });
}
