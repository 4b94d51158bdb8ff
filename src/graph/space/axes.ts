// The leading components of wide rows. In all their columns, distances are mostly noise, and slow to take.

import type { CallOptions } from '../../core/iteration.js';
import type { Matrix } from '../../core/matrix.js';
import { Random } from '../../core/random.js';
import { fill, mapVector } from '../../linalg/dense/entrywise.js';
import { fillGaussian } from '../../linalg/dense/gaussian.js';
import { toUnitRows } from '../../linalg/dense/lengths.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { rowNorms, scaleRows } from '../../linalg/dense/rows.js';
import { toMatrix } from '../../linalg/dense/transfer.js';
import { orthonormalize } from '../../linalg/factor/qr.js';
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

/** Up to this short side, its Gram matrix is the quickest way. */
const MOST_BY_GRAM = 1500;
/** The longest rows, this share of them and one more, are shortened to the next, or each would take an axis. */
const LONGEST = 0.002;
const POWER_STEPS = 4;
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
    const V = allocateColumns(Z.cols, Math.min(WIDE, Z.rows));
    const { tall } = Z;
    if (tall.cols > MOST_BY_GRAM) leadingVectors(V, normalOperatorOf(Z), options);
    else {
      const gram = gramNarrow(allocate(tall.cols, tall.cols), toSingles(tall).T);
      if (tall === Z) leadingVectors(V, operatorOf(gram), options);
      else orthonormalize(multiply(V, Z.T, roughRange(gram, V.cols, options.seed))); // Zᵀ carries the vectors over
    }
    return projectionOn(V, allocateVector(Z.cols).write(mean));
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
    const V = allocateColumns(S.cols, Math.min(WIDE, S.rows));
    return projectionOn(leadingVectors(V, { ...uncentred, apply }, options), mean.T);
  });
}

/** Some rows of a sparse matrix, each of length 1 or 0, in the caller's scope. */
export function loadUnitRows(cells: Cells, picks: Int32Array): SparseView {
  const picked = pickRows(cells, picks);
  const [S, { indptr }] = [loadSparse(picked), picked];
  for (let i = 0; i < S.rows; i++) if (indptr[i + 1] > indptr[i]) toUnitRows(S.data.slice(indptr[i], indptr[i + 1]));
  return S;
}

/** Of the Gram matrix of fewer rows than columns, whose last components are chance and not worth converging. */
function roughRange(gram: View, width: number, seed?: number): View {
  let [U, next] = [
    fillGaussian(allocateColumns(gram.rows, width), new Random(seed)),
    allocateColumns(gram.rows, width),
  ];
  for (let step = 0; step < POWER_STEPS; step++) [U, next] = [orthonormalize(multiply(next, gram, U)), U];
  return U;
}

function leadingVectors(V: View, scatter: Operator, { seed, onProgress }: CallOptions): View {
  lanczos(scatter, allocateVector(V.cols), V, { seed, onProgress, ...LOOSE });
  return V;
}

function projectionOn(V: View, mean: View): Projection {
  return { axes: toMatrix(V), centre: multiply(allocateVector(V.cols), mean, V).read() };
}
