// A view in, a number out. Squares are not guarded against overflow: `normalize` the data first.

import { allocateVector, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { View } from '../../wasm/view.js';
import { clone } from './copy.js';
import { forEachRun } from './layout.js';

/** 1 / Φ⁻¹(3/4): turns a median magnitude into the deviation of a normal distribution. */
export const MEDIAN_TO_DEVIATION = 1.4826;

function sumOverRuns(views: View[], term: (length: number, ...addresses: number[]) => number): number {
  let total = 0;
  forEachRun(views, (n, x, y) => {
    total += term(n, x, y);
  });
  return total;
}

/** Σ x ∘ y */
export function dot(x: View, y: View): number {
  return sumOverRuns([x, y], kernels().dot);
}

/** The Frobenius norm. */
export function norm(x: View): number {
  return Math.sqrt(dot(x, x));
}

/** ‖x − y‖, in the Frobenius norm. */
export function distance(x: View, y: View): number {
  return Math.sqrt(sumOverRuns([x, y], kernels().squaredDistance));
}

export function sumAbs(x: View): number {
  return sumOverRuns([x], kernels().sumAbs);
}

/** The largest magnitude among the known cells; 0 if there are none. */
export function maxAbs(x: View): number {
  let largest = 0;
  forEachRun([x], (n, from) => {
    largest = Math.max(largest, kernels().maxAbs(n, from));
  });
  return largest;
}

/** The number of cells that are missing or infinite. Once loaded, data has none of the second kind. */
export function countNonFinite(x: View): number {
  return sumOverRuns([x], kernels().countNonFinite);
}

/** The number of cells whose magnitude exceeds a bound ≥ 0. */
export function countBeyond(x: View, bound: number): number {
  return sumOverRuns([x], (n, from) => kernels().countBeyond(n, from, bound));
}

/** The q-quantile of the known cells, interpolated as NumPy does; NaN if there are none. */
export function quantile(x: View, q: number): number {
  return select(x, q, false);
}

/** The q-quantile of the magnitudes of the known cells. */
export function quantileAbs(x: View, q: number): number {
  return select(x, q, true);
}

/** The q-quantile of the magnitudes of the cells that are known and not 0. */
export function quantileAbsNonZero(x: View, q: number): number {
  return select(x, q, true, Number.MIN_VALUE);
}

/** 1.4826 median|x|: a deviation about 0 that outliers do not inflate. */
export function spread(x: View): number {
  return MEDIAN_TO_DEVIATION * quantileAbs(x, 0.5);
}

function select(x: View, q: number, magnitudes: boolean, least = Number.NEGATIVE_INFINITY): number {
  return scoped(() => {
    const run = x.isPacked || x.T.isPacked ? x : clone(x);
    return kernels().quantile(x.size, run.address, q, magnitudes, least, allocateVector(x.size + 3).address);
  });
}
