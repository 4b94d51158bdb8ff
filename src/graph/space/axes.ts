// The leading components of wide rows. In all their columns, distances are mostly noise, and slow to take.

import type { CallOptions } from '../../core/iteration.js';
import type { Matrix } from '../../core/matrix.js';
import { fill, mapVector } from '../../linalg/dense/entrywise.js';
import { toUnitRows } from '../../linalg/dense/lengths.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { rowNorms, scaleRows } from '../../linalg/dense/rows.js';
import { toMatrix } from '../../linalg/dense/transfer.js';
import { toSingles } from '../../linalg/narrow/convert.js';
import { gramNarrow } from '../../linalg/narrow/multiply.js';
import { type Cells, pickRows } from '../../linalg/sparse/compressed.js';
import { loadSparse, multiplySparse } from '../../linalg/sparse/operand.js';
import { lanczos } from '../../linalg/spectral/krylov/lanczos.js';
import { normalOperatorOf, type Operator, operatorOf } from '../../linalg/spectral/krylov/operator.js';
import { centre } from '../../stats/standardize.js';
import { allocate, allocateColumns, allocateVector, scoped } from '../../wasm/arena.js';
import type { SparseView } from '../../wasm/sparse-view.js';
import type { View } from '../../wasm/view.js';
import { WIDE } from './scaling.js';

/** z becomes z·axes − centre. */
export interface Projection {
  axes: Matrix;
  centre: Float64Array;
}

/** Up to this many columns, their covariance is the quickest way. */
const MOST_BY_COVARIANCE = 1200;
/** The longest rows, this share of them and one more, are shortened to the next, or each would take an axis. */
const LONGEST = 0.002;
/** Only the span of the axes matters, and its last directions hardly at all. */
const LOOSE = { tolerance: 0.01, relativeDownTo: 1e-5 };

/** Overwrites Z, whose rows are scaled and about the origin. */
export function denseProjection(Z: View, options: CallOptions): Projection {
  return scoped(() => {
    const lengths = rowNorms(allocateVector(Z.rows), Z);
    const bar = lengths
      .read()
      .sort()
      .at(-1 - Math.ceil(LONGEST * Z.rows));
    if (bar)
      scaleRows(
        Z,
        mapVector(lengths, (length) => (length > bar ? bar / length : 1)),
      );
    const { mean } = centre(Z);
    const covariance = Z.cols <= Math.min(Z.rows, MOST_BY_COVARIANCE);
    const scatter = covariance ? operatorOf(gramNarrow(allocate(Z.cols, Z.cols), toSingles(Z).T)) : normalOperatorOf(Z);
    return leadingAxes(scatter, Z.rows, allocateVector(Z.cols).write(mean), options);
  });
}

/** The rows are centred implicitly: the covariance is SᵀS − n·mean·meanᵀ. */
export function sparseProjection(S: SparseView, options: CallOptions): Projection {
  return scoped(() => {
    const mean = multiplySparse(allocate(S.cols, 1), S.T, fill(allocate(S.rows, 1), 1 / S.rows));
    const uncentred = normalOperatorOf(S);
    const apply = (out: View, X: View): void => {
      uncentred.apply(out, X);
      multiply(out, mean, multiply(allocate(1, X.cols), mean.T, X), -S.rows, 1);
    };
    return leadingAxes({ ...uncentred, apply }, S.rows, mean.T, options);
  });
}

/** Some rows of a sparse matrix, each of length 1 or 0, in the caller's scope. */
export function loadUnitRows(cells: Cells, picks: Int32Array): SparseView {
  const picked = pickRows(cells, picks);
  const [S, { indptr }] = [loadSparse(picked), picked];
  for (let i = 0; i < S.rows; i++) if (indptr[i + 1] > indptr[i]) toUnitRows(S.data.slice(indptr[i], indptr[i + 1]));
  return S;
}

function leadingAxes(scatter: Operator, rows: number, mean: View, { seed, onProgress }: CallOptions): Projection {
  const V = allocateColumns(scatter.cols, Math.min(WIDE, rows));
  lanczos(scatter, allocateVector(V.cols), V, { seed, onProgress, ...LOOSE });
  return { axes: toMatrix(V), centre: multiply(allocateVector(V.cols), mean, V).read() };
}
