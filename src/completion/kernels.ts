import { expectShape, packedSize, rowPitch } from '../linalg/dense/layout.js';
import { allocateVector, scoped } from '../wasm/arena.js';
import { kernels } from '../wasm/engine.js';
import type { View } from '../wasm/view.js';

/**
 * Fills the holes of centred rows, by default all, with their Gaussian expectations. Adds their covariances to the lower
 * triangle of `doubt`.
 */
export function expectHoles(Z: View, precision: View, doubt: View, rows?: Int32Array): void {
  const d = Z.cols;
  expectShape(precision, d, d);
  packedSize(precision, doubt);
  scoped(() => {
    const scratch = allocateVector((d + 3) * (d + 3));
    const pitch = 8 * rowPitch(Z);
    for (let i = 0; i < (rows?.length ?? Z.rows); i++)
      kernels().expectHoles(d, Z.address + (rows?.[i] ?? i) * pitch, precision.address, doubt.address, scratch.address);
  });
}
