import { packedSize } from '../../linalg/dense/layout.js';
import { allocateVector, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { View } from '../../wasm/view.js';

/** R ← L + E, where E is R clipped to ±level or, when rejecting, R without its entries beyond level. Returns ‖E‖. */
export function residualToTarget(R: View, L: View, level: number, rejecting: boolean): number {
  return Math.sqrt(kernels().stagedTarget(packedSize(R, L), L.address, R.address, level, rejecting));
}

/** previous ← X − L. Returns how far L lies from what `previous` held: in norm, and in its largest entry. */
export function previousToResidual(previous: View, X: View, L: View): { change: number; move: number } {
  return scoped(() => {
    const tally = allocateVector(2);
    kernels().stagedResidual(packedSize(previous, X, L), X.address, L.address, previous.address, tally.address);
    return { change: Math.sqrt(tally.at(0)), move: tally.at(1) };
  });
}
