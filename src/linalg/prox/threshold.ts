// Proximal maps of entrywise and row-wise penalties. The output may be the input, and is returned. A missing cell gives 0.

import { allocateVector, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { View } from '../../wasm/view.js';
import { zeroMissing } from '../dense/entrywise.js';
import { forEachRun } from '../dense/layout.js';
import { columnLengths } from '../dense/lengths.js';
import { scaleRows } from '../dense/rows.js';

/** out ← x limited to ±t */
export function clip(out: View, x: View, t: number): View {
  forEachRun([out, x], (n, to, from) => kernels().clip(n, from, t, to));
  return out;
}

/** out ← x moved towards 0 by t, stopping there: the proximal map of t‖·‖₁. */
export function softThreshold(out: View, x: View, t: number): View {
  forEachRun([out, x], (n, to, from) => kernels().softThreshold(n, from, t, to));
  return out;
}

/** out ← x where |x| > t, else 0: the proximal map of (t²/2)‖·‖₀. */
export function hardThreshold(out: View, x: View, t: number): View {
  forEachRun([out, x], (n, to, from) => kernels().hardThreshold(n, from, t, to));
  return out;
}

/** out ← 0 up to |x| = t, x from |x| = t/γ, and linear between: soft thresholding at γ = 0, hard at γ = 1. */
export function firmThreshold(out: View, x: View, t: number, gamma: number): View {
  if (gamma >= 1) return hardThreshold(out, x, t);
  forEachRun([out, x], (n, to, from) => kernels().firmThreshold(n, from, t, gamma, to));
  return out;
}

/** Each row of out ← that of x shortened by t, stopping at 0: the proximal map of t·Σ‖row‖. For columns, pass both transposes. */
export function rowThreshold(out: View, x: View, t: number): View {
  const factors = columnLengths(zeroMissing(out, x).T).map((length) => (length > t ? 1 - t / length : 0));
  return scoped(() => scaleRows(out, allocateVector(x.rows).write(factors)));
}

/** Limits the known cells of X to ±bound. Returns X. */
export function limitCells(X: View, bound: number): View {
  forEachRun([X], (n, cells) => kernels().limitCells(n, cells, bound));
  return X;
}
