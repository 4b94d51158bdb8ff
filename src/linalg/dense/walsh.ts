import { kernels } from '../../wasm/engine.js';
import type { View } from '../../wasm/view.js';
import { scale } from './entrywise.js';
import { vectorAddress } from './layout.js';

/** The orthonormal Walsh–Hadamard transform of a contiguous vector, in place. It is its own inverse. Returns `v`. */
export function walshHadamard(v: View): View {
  if ((v.size & (v.size - 1)) !== 0) throw new RangeError(`Expected a power of two, not ${v.size}`);
  kernels().walshHadamard(v.size, vectorAddress(v, v.size));
  return scale(v, 1 / Math.sqrt(v.size));
}
