// The leading eigenpairs of YᵀY, roughly. Most of them lie in a crowded tail where a Krylov method would spend hundreds
// of products on telling neighbours apart, and a ranking needs only their span.

import type { CallOptions } from '../../core/iteration.js';
import type { Matrix } from '../../core/matrix.js';
import { Random } from '../../core/random.js';
import { copy } from '../../linalg/dense/copy.js';
import { fillGaussian } from '../../linalg/dense/gaussian.js';
import { multiply, multiplySymmetric } from '../../linalg/dense/multiply.js';
import { fromMatrix, toMatrix } from '../../linalg/dense/transfer.js';
import { eigh } from '../../linalg/factor/eigh.js';
import { orthonormalize } from '../../linalg/factor/qr.js';
import type { Cells } from '../../linalg/sparse/compressed.js';
import { loadSparse } from '../../linalg/sparse/operand.js';
import { allocate, allocateColumns, allocateVector, requireRoom, scoped } from '../../wasm/arena.js';
import { multiplyGram, PANEL } from './kernels.js';

export interface Spectrum {
  /** Largest first. */
  values: Float64Array;
  /** items × values.length */
  vectors: Matrix;
}

/** Products with YᵀY. Tastes that stand clear of the tail have settled by then. */
const STEPS = { cold: 5, warm: 2 };

/** Subspace iteration from `start`: so many random vectors, or those of a matrix much like Y. */
export function leadingSpectrum(Y: Cells, start: number | Matrix, { seed, onProgress }: CallOptions): Spectrum {
  const [width, total] = typeof start === 'number' ? [start, STEPS.cold] : [start.cols, STEPS.warm];
  requireRoom(1.5 * Y.data.length + 3 * Y.cols * width + 2 * PANEL * Y.cols + Y.rows);
  return scoped(() => {
    const A = loadSparse(Y);
    let [V, W] = [allocateColumns(Y.cols, width), allocateColumns(Y.cols, width)];
    if (typeof start === 'number') fillGaussian(V, new Random(seed));
    else scoped(() => copy(V, fromMatrix(start)));
    for (let step = 1; step <= total; step++) {
      if (step > 1) [V, W] = [orthonormalize(W), V];
      multiplyGram(W, A, V);
      onProgress?.({ stage: 'factors', completed: step, total });
    }
    const [values, rotation] = [allocateVector(width), allocateColumns(width, width)];
    eigh(multiplySymmetric(allocate(width, width), V.T, W), values, rotation); // Rayleigh–Ritz
    return { values: values.read(), vectors: toMatrix(multiply(W, V, rotation)) };
  });
}
