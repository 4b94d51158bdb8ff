// The passes of the low-rank representations. Matrices are packed, row after row.

import { expectShape, packedSize, vectorAddress } from '../../linalg/dense/layout.js';
import { allocateVector, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { View } from '../../wasm/view.js';

/**
 * Each row of out ← x ∘ poles / (poles + η), with the least η ≥ 0 for which ‖x ∘ gains / (poles + η)‖ ≤ 1.
 * `ridges` holds a guess at each row's η, and receives it. `out` may be x, and is returned.
 */
export function dampRows(out: View, x: View, gains: View, poles: View, ridges: View): View {
  const { rows: m, cols: n } = expectPackedRows(x, out);
  const [g, b, eta] = [vectorAddress(gains, n), vectorAddress(poles, n), vectorAddress(ridges, m)];
  kernels().dampRows(m, n, x.address, g, b, eta, out.address);
  return out;
}

/** Each row ← the nearest point with no negative entry and a sum of 1. An entry of −∞ becomes 0. Returns x. */
export function projectOnSimplex(x: View): View {
  expectPackedRows(x);
  kernels().projectOnSimplex(x.rows, x.cols, x.address);
  return x;
}

/**
 * out ← X − soft(X − Z, t), where Z = L + momentum·(L − previous). `out` may be `previous`.
 * Returns ‖L − previous‖ / ‖L‖, and the least ½‖X − L − E‖² + t‖E‖₁.
 */
export function huberTarget(
  out: View,
  X: View,
  L: View,
  previous: View,
  momentum: number,
  t: number,
): { change: number; loss: number } {
  return scoped(() => {
    const sums = allocateVector(3);
    const n = packedSize(out, X, L, previous);
    kernels().huberTarget(n, X.address, L.address, previous.address, momentum, t, out.address, sums.address);
    const [step, size, loss] = sums.read();
    return { change: step === 0 ? 0 : Math.sqrt(step / Math.max(size, step)), loss };
  });
}

function expectPackedRows(x: View, other: View = x): View {
  expectShape(other, x.rows, x.cols);
  if (!x.isPacked || !other.isPacked) throw new RangeError('Expected views that are packed row after row');
  return x;
}
