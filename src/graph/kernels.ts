import { expectShape, packedSize } from '../linalg/dense/layout.js';
import { allocateIndices, scoped } from '../wasm/arena.js';
import { kernels } from '../wasm/engine.js';
import type { View } from '../wasm/view.js';

/** W ← (|C| + |C|ᵀ)/2. They may be the same view. Returns W. */
export function averageMagnitudes(W: View, C: View): View {
  expectShape(C, C.rows, C.rows);
  packedSize(W, C);
  for (let i = 0; i < C.rows; i++) kernels().averageMagnitudes(C.rows, i, C.address, W.address);
  return W;
}

/** For each row of a packed matrix, the column of its largest entry, or −1 if none is above 0. */
export function likeliestColumns(chances: View): Int32Array {
  return scoped(() => {
    const columns = allocateIndices(chances.rows);
    kernels().likeliestColumns(
      chances.rows,
      chances.cols,
      chances.reshape(chances.rows, chances.cols).address,
      columns.address,
    );
    return columns.read();
  });
}
