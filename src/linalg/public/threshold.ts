import { describe, describeShape, LowRankError } from '../../core/errors.js';
import { inspectMatrix, isList, type MatrixLike, type MatrixSource } from '../../core/input.js';
import type { Matrix } from '../../core/matrix.js';
import { checkValue, nonNegative } from '../../core/options.js';
import { requireRoom, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { load, normalize, toMatrix } from '../dense/transfer.js';
import { mapSingularValues, shrinkByWeights, shrinkReweighted } from '../prox/spectral-threshold.js';
import * as inPlace from '../prox/threshold.js';

/**
 * Moves each entry towards 0 by `threshold`, stopping there: the proximal operator of threshold·‖x‖₁.
 *
 * @example
 * softThreshold([[-3, 0.5, 2]], 1).toArray(); // [[-2, 0, 1]]
 */
export function softThreshold(x: MatrixLike, threshold: number): Matrix {
  return mapEntries(x, threshold, 'softThreshold', inPlace.softThreshold);
}

/**
 * Keeps the entries larger in size than `threshold`: the proximal operator of (threshold²/2)·‖x‖₀.
 *
 * @example
 * hardThreshold([[-3, 0.5, 2]], 1).toArray(); // [[-3, 0, 2]]
 */
export function hardThreshold(x: MatrixLike, threshold: number): Matrix {
  return mapEntries(x, threshold, 'hardThreshold', inPlace.hardThreshold);
}

/**
 * Sets entries up to `threshold` in size to 0, keeps those from `upper` on, and is linear between.
 * It is hard thresholding at `upper = threshold`, and soft at `upper = Infinity`.
 *
 * @example
 * firmThreshold([[-3, 0.5, 1.5]], 1, 2).toArray(); // [[-3, 0, 1]]
 */
export function firmThreshold(x: MatrixLike, threshold: number, upper: number): Matrix {
  return mapEntries(x, threshold, 'firmThreshold', (out, X) => {
    const accepts = (value: unknown): boolean => typeof value === 'number' && value >= threshold;
    checkValue(
      upper,
      { expected: `a number, ${threshold} (the threshold) or more`, accepts },
      'upper',
      'firmThreshold',
    );
    return inPlace.firmThreshold(out, X, threshold, upper === threshold ? 1 : threshold / upper);
  });
}

/**
 * Shortens each row by `threshold`, stopping at 0: the proximal operator of threshold·Σ‖row‖₂, the group lasso's penalty.
 *
 * @example
 * rowThreshold([[6, 8], [1, 1]], 5).toArray(); // [[3, 4], [0, 0]]
 */
export function rowThreshold(x: MatrixLike, threshold: number): Matrix {
  return mapEntries(x, threshold, 'rowThreshold', inPlace.rowThreshold);
}

/**
 * Lowers each singular value by `threshold`, stopping at 0: the proximal operator of threshold·‖x‖*, the nuclear norm.
 *
 * @example
 * singularValueThreshold([[3, 0], [0, 1]], 2).get(0, 0); // 1
 */
export function singularValueThreshold(x: MatrixLike, threshold: number): Matrix {
  checkValue(threshold, nonNegative, 'threshold', 'singularValueThreshold');
  const source = inspectMatrix(x, 'x');
  return lowerSingularValues(source, new Float64Array(Math.min(source.rows, source.cols)).fill(threshold));
}

/**
 * The exact minimiser of ‖L − x‖²/2 + Σ weights[i]·σᵢ(L), where σ₀ is the largest singular value.
 *
 * @param weights - min(m, n) numbers, 0 or more. They may rise, fall or do both.
 * @example
 * weightedSingularValueThreshold([[3, 0], [0, 2]], [0, 1]).get(1, 1); // 1
 */
export function weightedSingularValueThreshold(x: MatrixLike, weights: ArrayLike<number>): Matrix {
  const source = inspectMatrix(x, 'x');
  const needed = Math.min(source.rows, source.cols);
  if (!isList(weights) || weights.length !== needed) {
    const found = isList(weights) ? `has ${weights.length}` : `is ${describe(weights)}`;
    throw new LowRankError(
      'INVALID_SHAPE',
      `x is ${describeShape(source)}, so weights must be an array of ${needed} numbers, but it ${found}.`,
    );
  }
  for (let i = 0; i < needed; i++)
    checkValue(weights[i], nonNegative, `weights[${i}]`, 'weightedSingularValueThreshold');
  return lowerSingularValues(source, Float64Array.from(weights));
}

/**
 * Shrinks large singular values less than small ones: each σ becomes the largest d with d = σ − c/d, or 0 below 2√c.
 * It is the limit of `weightedSingularValueThreshold` when every weight is reset to c over its own result.
 *
 * @example
 * reweightedSingularValueThreshold([[5, 0], [0, 3.9]], 4).toArray(); // [[4, 0], [0, 0]]
 */
export function reweightedSingularValueThreshold(x: MatrixLike, c: number): Matrix {
  checkValue(c, nonNegative, 'c', 'reweightedSingularValueThreshold');
  return mapSpectrum(inspectMatrix(x, 'x'), (values, unit) => shrinkReweighted(values, c / unit / unit));
}

function mapEntries(
  x: MatrixLike,
  threshold: number,
  caller: string,
  map: (out: View, X: View, t: number) => View,
): Matrix {
  checkValue(threshold, nonNegative, 'threshold', caller);
  const source = inspectMatrix(x, 'x');
  return scoped(() => {
    const X = load(source);
    return toMatrix(map(X, X, threshold));
  });
}

function lowerSingularValues(source: MatrixSource, weights: Float64Array): Matrix {
  return mapSpectrum(source, (values, unit) =>
    shrinkByWeights(
      values,
      weights.map((weight) => weight / unit),
    ),
  );
}

/** `shrink` gets the singular values divided by `unit`. */
function mapSpectrum(source: MatrixSource, shrink: (values: Float64Array, unit: number) => void): Matrix {
  requireRoom(3 * source.rows * source.cols);
  return scoped(() => {
    const X = load(source);
    const unit = normalize(X);
    mapSingularValues(X, X, (values) => shrink(values, unit));
    return toMatrix(X, unit);
  });
}
