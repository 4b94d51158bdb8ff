import { expectShape, packedSize, rowPitch } from '../../linalg/dense/layout.js';
import { allocateIndices, allocateVector, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { View } from '../../wasm/view.js';

/**
 * Given W = A + U in C, and W·Q, in one pass: C ← soft(W, t) with a zero diagonal, U ← W − C,
 * and `out` ← (U − C)·Q, from the non-zeros of C alone. Returns max|A − C|. All are packed row after row.
 */
export function shrinkCodes(C: View, U: View, out: View, WQ: View, Q: View, t: number): number {
  const n = Q.rows;
  expectShape(C, n, n);
  packedSize(C, U);
  packedSize(Q, WQ, out);
  for (const view of [C, Q]) rowPitch(view);
  return scoped(() => {
    const [support, values] = [allocateIndices(n + 1), allocateVector(n + 1)];
    // biome-ignore format: operands, then scratch
    return kernels().sscPass(
      n, Q.cols, t, C.address, U.address, Q.address, WQ.address, out.address,
      support.address, values.address,
    );
  });
}
