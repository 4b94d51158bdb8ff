// The two passes of standardising. Their contracts are in assembly/stats/standardize.ts.

import { kernels } from '../wasm/engine.js';
import type { View } from '../wasm/view.js';

/** Adds a packed band's deviations from `origin`, their squares and their magnitudes to the three rows of `totals`. */
export function sumDeviations(totals: View, band: View, origin: View): void {
  kernels().sumDeviations(band.rows, band.cols, band.address, origin.address, totals.address);
}

/** band ← (band − origin − offset) · factor, which are the three rows of `map`. */
export function shiftAndScale(band: View, map: View): void {
  kernels().shiftAndScale(band.rows, band.cols, band.address, map.address);
}
