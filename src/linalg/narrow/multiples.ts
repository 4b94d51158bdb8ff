// Pixels, counts and ratings are whole numbers, and each row stays a set of whole multiples however it is scaled.
// Their products are exact in 16 bits, and four times as fast as in doubles.

import { allocateVector, allocateWholes, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { View } from '../../wasm/view.js';
import { LARGEST_WHOLE } from './convert.js';
import { gramNarrow } from './multiply.js';

/** With a shorter side, finding the multiples costs what they save. */
const LEAST_SIDE = 64;

/** C ← αA·Aᵀ, if A is large and each of its contiguous rows holds small multiples of a step. Returns whether it does. */
export function gramOfMultiples(C: View, A: View, alpha: number): boolean {
  if (Math.min(A.rows, A.cols) < LEAST_SIDE || !A.hasContiguousRows) return false;
  return scoped(() => {
    const { narrowMultiples, largestWhole, scaleSymmetric } = kernels();
    // Other data fails on its first row, before any room is taken.
    if (narrowMultiples(A.cols, A.address, LARGEST_WHOLE, allocateWholes(1, A.cols, 0).address) === 0) return false;
    const [W, steps] = [allocateWholes(A.rows, A.cols, LARGEST_WHOLE), allocateVector(A.rows)];
    for (let i = 0; i < A.rows; i++) {
      steps.put(i, narrowMultiples(A.cols, A.row(i).address, LARGEST_WHOLE, W.row(i).address));
      if (steps.at(i) === 0) return false;
    }
    gramNarrow(C, W.boundedBy(largestWhole(W.size, W.address)), alpha);
    scaleSymmetric(C.rows, C.address, Math.max(C.rowStride, C.colStride), steps.address);
    return true;
  });
}
