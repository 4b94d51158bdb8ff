// What `eigh` and `svd` share: both solve a banded matrix scaled to 1, and carry its vectors back through reflectors.

import { LowRankError } from '../../core/errors.js';
import { allocateIndices, allocateVector } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { Indices, View } from '../../wasm/view.js';
import { packedSize, rowPitch } from '../dense/layout.js';

/** As in reflect.ts. */
const STRIP = 8;

/** Divides a packed `x` by the power of two that brings it to about 1, and returns that; 0 if `x` is 0. */
export function scaleToUnit(x: View): number {
  const unit = kernels().scaleToUnit(packedSize(x), x.address);
  if (Number.isNaN(unit)) {
    throw new LowRankError('NOT_FINITE', 'A matrix overflowed before it could be decomposed. Scale the input down.');
  }
  return unit;
}

export function expectConvergence(converged: boolean, solver: string): void {
  if (!converged) throw new LowRankError('NO_CONVERGENCE', `The ${solver} did not converge.`);
}

/** Writes the `out.size` largest of `found`, times `unit`, and returns the places of all, largest first. */
export function writeLargest(out: View, found: View, unit: number): Indices {
  const order = allocateIndices(found.size);
  kernels().orderDescending(found.size, found.address, order.address);
  for (let i = 0; i < out.size; i++) out.put(i, unit * found.at(order.at(i)));
  return order;
}

/** The `count` largest eigenvalues of the tridiagonal matrix with diagonal `d` and off-diagonal `e`, which ends in 0. */
export function bisect(d: View, e: View, count: number): View {
  const values = allocateVector(count);
  const work = allocateVector(kernels().bisectScratch(d.size, count));
  kernels().bisectEigenvalues(d.size, d.address, e.address, count, values.address, work.address);
  return values;
}

/**
 * out ← Q·(the first `out.cols` picks among the packed columns of Z, padded with zeros).
 * The reflectors of Q, with their leading ones, act on the last `reflectors.rows` rows.
 */
export function backTransform(out: View, reflectors: View, tau: View, Z: View, picks: Indices): void {
  const strip = allocateVector(STRIP * out.rows);
  // A call for each strip, because V8 leaves its baseline compiler only between calls.
  for (let first = 0; first < out.cols; first += STRIP) {
    const part = out.colRange(first, Math.min(first + STRIP, out.cols));
    // biome-ignore format: one operand a line
    kernels().reflectColumns(
      out.rows, out.rows - reflectors.rows,
      reflectors.cols, reflectors.address, rowPitch(reflectors.T), tau.address,
      Z.address, Z.rows, picks.slice(first).address, part.cols,
      part.address, out.rowStride, out.colStride, strip.address,
    );
  }
}
