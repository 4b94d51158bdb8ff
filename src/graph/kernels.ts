import { expectShape, packedSize } from '../linalg/dense/layout.js';
import { kernels } from '../wasm/engine.js';
import type { View } from '../wasm/view.js';

/** W ← (|C| + |C|ᵀ)/2. They may be the same view. Returns W. */
export function averageMagnitudes(W: View, C: View): View {
  expectShape(C, C.rows, C.rows);
  packedSize(W, C);
  for (let i = 0; i < C.rows; i++) kernels().averageMagnitudes(C.rows, i, C.address, W.address);
  return W;
}
