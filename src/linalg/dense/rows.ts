// A matrix against a contiguous vector with an entry for each row. For columns, pass the transpose.

import { allocateLike, allocateVector, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { Indices, View } from '../../wasm/view.js';
import { addScaled, fill, mapVector, zeroMissing } from './entrywise.js';
import { rowPitch, vectorAddress } from './layout.js';
import { multiply } from './multiply.js';
import { countNonFinite } from './reduce.js';

/** Row i ← v[i] · row i. Returns `x`. */
export function scaleRows(x: View, v: View): View {
  const factors = vectorAddress(v, x.rows);
  if (x.hasContiguousRows) kernels().scaleRows(x.rows, x.cols, x.address, x.rowStride, factors);
  else kernels().scaleColumns(x.cols, x.rows, x.address, x.colStride, factors);
  return x;
}

/** Row i ← row i + α·v[i]. Returns `x`. */
export function shiftRows(x: View, alpha: number, v: View): View {
  const shifts = vectorAddress(v, x.rows);
  if (x.hasContiguousRows) kernels().shiftRows(x.rows, x.cols, x.address, x.rowStride, alpha, shifts);
  else kernels().shiftColumns(x.cols, x.rows, x.address, x.colStride, alpha, shifts);
  return x;
}

/** out[i] ← ‖row i‖². Returns `out`. */
export function rowSquares(out: View, x: View): View {
  const sums = vectorAddress(out, x.rows);
  if (x.hasContiguousRows) kernels().rowSquares(x.rows, x.cols, x.address, x.rowStride, sums);
  else kernels().columnSquares(x.cols, x.rows, x.address, x.colStride, sums);
  return out;
}

/** out[i] ← ‖row i‖. Returns `out`. */
export function rowNorms(out: View, x: View): View {
  return mapVector(rowSquares(out, x), Math.sqrt);
}

/** out[i] ← the mean of row i. Returns `out`. */
export function rowMeans(out: View, x: View): View {
  scoped(() => multiply(out.cols === 1 ? out : out.T, x, fill(allocateVector(x.cols), 1).T));
  return mapVector(out, (sum) => sum / x.cols);
}

/** out ← base − Σ weights[p]·(row picks[p] of x), for contiguous vectors that do not overlap. Returns `out`. */
export function subtractRows(out: View, base: View, x: View, picks: Indices, weights: View): View {
  // biome-ignore format: one operand a line
  kernels().subtractRows(
    x.cols, picks.length, picks.address, vectorAddress(weights, picks.length),
    x.address, rowPitch(x),
    vectorAddress(base, x.cols), vectorAddress(out, x.cols),
  );
  return out;
}

/** The number of known cells in each row. */
export function countKnownByRow(x: View): Float64Array {
  if (countNonFinite(x) === 0) return new Float64Array(x.rows).fill(x.cols);
  return scoped(() => {
    const ones = addScaled(fill(allocateLike(x), 1), 0, x); // 0·NaN is NaN
    return rowSquares(allocateVector(x.rows), zeroMissing(ones, ones)).read();
  });
}

/** Scales each row to length 1; a zero row stays zero. Returns `x`. */
export function normalizeRows(x: View): View {
  return scoped(() =>
    scaleRows(
      x,
      mapVector(rowNorms(allocateVector(x.rows), x), (length) => (length > 0 ? 1 / length : 0)),
    ),
  );
}

/** The sign convention: flips each row of `x` whose largest entry is negative, and the same row of `partner`. */
export function fixSigns(x: View, partner?: View): void {
  scoped(() => {
    const signs = allocateVector(x.rows);
    kernels().rowPeaks(x.rows, x.cols, x.address, x.rowStride, x.colStride, signs.address);
    mapVector(signs, (peak) => (peak < 0 ? -1 : 1));
    scaleRows(x, signs);
    if (partner) scaleRows(partner, signs);
  });
}
