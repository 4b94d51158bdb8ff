import { packedSize, rowPitch } from '../../linalg/dense/layout.js';
import { kernels } from '../../wasm/engine.js';
import type { View } from '../../wasm/view.js';

/** out ← L·x, for the graph Laplacian L of the grid of pixels. Both have packed rows, and do not overlap. Returns `out`. */
export function laplacian(out: View, x: View): View {
  packedSize(out, x);
  rowPitch(x);
  kernels().laplacian(x.rows, x.cols, x.address, out.address);
  return out;
}
