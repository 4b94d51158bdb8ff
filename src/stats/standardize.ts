// Centring and scaling of columns, and the same map for new rows.

import type { MatrixSource } from '../core/input.js';
import { isRounding } from '../core/rounding.js';
import { copy } from '../linalg/dense/copy.js';
import { zeros } from '../linalg/dense/entrywise.js';
import { columnLengths } from '../linalg/dense/lengths.js';
import { countNonFinite } from '../linalg/dense/reduce.js';
import { rowMeans, scaleRows, shiftRows } from '../linalg/dense/rows.js';
import { loadBands, overflow } from '../linalg/dense/transfer.js';
import { allocate, allocateVector, scoped } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import { shiftAndScale, sumDeviations } from './kernels.js';

/** What gets a variance of 1: nothing, each feature, or the average feature. */
export const SCALES = ['none', 'feature', 'average'] as const;
export type Scale = (typeof SCALES)[number];

/** Column means to twice the precision of a double, so that data near 1e9 keeps all the digits of its spread. */
export interface Centre {
  /** The mean of each column. */
  mean: Float64Array;
  /** What rounding left out of `mean`. */
  meanRemainder: Float64Array;
}

export interface Standardization extends Centre {
  /** What each centred column is divided by: 1 if it is not scaled. */
  divisors: Float64Array;
}

/** The least divisor, so that its reciprocal is finite. */
export const SMALLEST_NORMAL = 2.2250738585072014e-308;

/** Hands over the rows of a matrix in packed bands, each with the number of its first row. */
type Bands = (visit: (band: View, top: number) => void) => void;

/** Deviations that sum to within this factor of 1 can be squared safely. */
const SAFE_RANGE = 1e100;
/** Moving a sum of squares from the first row to the mean may cancel this share of it: three digits. */
const MOST_CANCELLED = 0.999;

/** The centre origin + offset, by Knuth's error-free sum. */
export function centreAt(origin: Float64Array, offset: Float64Array): Centre {
  const mean = origin.map((value, j) => value + offset[j]);
  const meanRemainder = mean.map((sum, j) => {
    const moved = sum - origin[j];
    return origin[j] - (sum - moved) + (offset[j] - moved);
  });
  return { mean, meanRemainder };
}

/** Subtracts the column means. Taking the first row off first avoids cancellation, and leaves a constant column exactly 0. */
export function centre(X: View): Centre {
  return scoped(() => {
    const origin = allocateVector(X.cols).write(X.row(0).read());
    const offset = rowMeans(allocateVector(X.cols), shiftRows(X.T, -1, origin));
    if (countNonFinite(offset) > 0) throw overflow();
    shiftRows(X.T, -1, offset);
    return centreAt(origin.read(), offset.read());
  });
}

/** Centres and scales X in place. Variances are sums of squares over `degrees`: n − 1, or n. */
export function standardize(X: View, scale: Scale, degrees: number): Standardization {
  const quick = X.isPacked && inTwoPasses(X, (visit) => visit(X, 0), scale, degrees);
  if (quick) return quick;
  const middle = centre(X);
  if (scale === 'none') return { ...middle, divisors: new Float64Array(X.cols).fill(1) };
  const divisors = divisorsFor(
    columnLengths(X).map((length) => length / Math.sqrt(degrees)),
    middle.mean,
    scale,
  );
  divideColumns(X, divisors);
  return { ...middle, divisors };
}

/**
 * Hands `visit` the standardised rows of a caller's matrix, `height` at a time, without ever holding them all.
 * Undefined, with nothing visited, if the data needs `load` and `standardize`.
 */
export function standardizeInBands(
  source: MatrixSource,
  height: number,
  scale: Scale,
  visit: (band: View, top: number) => void,
  degrees = source.rows,
): Standardization | undefined {
  return inTwoPasses(source, (each) => loadBands(source, height, each), scale, degrees, visit);
}

/** It sums about the first row, and gives up if that row is far out, or a cell is not finite or near the ends of the range. */
function inTwoPasses(
  { rows: n, cols: d }: { rows: number; cols: number },
  bands: Bands,
  scale: Scale,
  degrees: number,
  visit?: (band: View, top: number) => void,
): Standardization | undefined {
  return scoped(() => {
    const [map, totals] = [allocate(3, d), zeros(3, d)];
    const origin = map.row(0);
    bands((band, top) => {
      if (top === 0) copy(origin, band.row(0));
      sumDeviations(totals, band, origin);
    });
    const [sums, squares, sizes] = [0, 1, 2].map((i) => totals.row(i).read());
    const [offset, deviations] = [new Float64Array(d), new Float64Array(d)];
    for (let j = 0; j < d; j++) {
      offset[j] = sums[j] / n;
      const cancelled = sums[j] * offset[j];
      const inRange = sizes[j] === 0 || (sizes[j] < SAFE_RANGE && sizes[j] > 1 / SAFE_RANGE);
      if (!inRange || cancelled > MOST_CANCELLED * squares[j]) return undefined;
      deviations[j] = Math.sqrt((squares[j] - cancelled) / degrees);
    }
    const middle = centreAt(origin.read(), offset);
    const divisors = divisorsFor(deviations, middle.mean, scale);
    map.row(1).write(offset);
    map.row(2).write(divisors.map((divisor) => 1 / divisor));
    bands((band, top) => {
      shiftAndScale(band, map);
      visit?.(band, top);
    });
    return { ...middle, divisors };
  });
}

/** What to divide each column by, given their standard deviations and means. What does not vary is left alone. */
export function divisorsFor(found: Float64Array, mean: Float64Array, scale: Scale): Float64Array {
  const deviations = found.map((deviation, j) => (isRounding(deviation, mean[j]) ? 0 : deviation));
  const largest = deviations.reduce((a, b) => Math.max(a, b), 0);
  if (!Number.isFinite(largest)) throw overflow();
  if (scale === 'none' || largest === 0) return deviations.map(() => 1);
  // The rounding of a large constant is itself large, unless it is divided by that constant.
  const ofConstant = (j: number): number => (found[j] > 0 ? Math.max(Math.abs(mean[j]), 1) : 1);
  if (scale === 'feature')
    return deviations.map((value, j) => (value > 0 ? Math.max(value, SMALLEST_NORMAL) : ofConstant(j)));
  const squares = deviations.reduce((sum, value) => sum + (value / largest) * (value / largest), 0);
  const average = Math.max(largest * Math.sqrt(squares / deviations.length), SMALLEST_NORMAL);
  return deviations.map(() => average);
}

/** X ← (X − mean) / divisors. Returns X. */
export function applyStandardization(X: View, { mean, meanRemainder, divisors }: Standardization): View {
  for (const part of [mean, meanRemainder]) scoped(() => shiftRows(X.T, -1, allocateVector(X.cols).write(part)));
  return divideColumns(X, divisors);
}

/** X ← X · divisors + mean. Returns X. */
export function undoStandardization(X: View, { mean, meanRemainder, divisors }: Standardization): View {
  scoped(() => {
    scaleRows(X.T, allocateVector(X.cols).write(divisors));
    for (const part of [meanRemainder, mean]) shiftRows(X.T, 1, allocateVector(X.cols).write(part));
  });
  return X;
}

/** Column j ← column j / divisors[j]. Returns X. */
export function divideColumns(X: View, divisors: Float64Array): View {
  if (divisors.some((divisor) => divisor !== 1))
    scoped(() => scaleRows(X.T, allocateVector(X.cols).write(divisors.map((divisor) => 1 / divisor))));
  return X;
}
