// Centring and scaling the columns of a sparse matrix, which stays sparse.
//
// Taking a mean off after a product cancels digits if the mean is far beyond the spread. That cannot be in a column
// that is at least half zeros. Any other is stored in full, at most twice its size, and centred entry by entry.

import type { SparseLike } from '../core/sparse-input.js';
import { scale as rescale } from '../linalg/dense/entrywise.js';
import { maxAbs } from '../linalg/dense/reduce.js';
import { overflow, safeUnit } from '../linalg/dense/transfer.js';
import { columnCounts } from '../linalg/sparse/compressed.js';
import { type ColumnMap, loadColumnMapped } from '../linalg/sparse/load-mapped.js';
import { Shifted } from '../linalg/sparse/shifted.js';
import { vectorOf } from '../wasm/arena.js';
import type { SparseView } from '../wasm/sparse-view.js';
import {
  type Centre,
  centreAt,
  divisorsFor,
  type Scale,
  SMALLEST_NORMAL,
  type Standardization,
} from './standardize.js';

export interface StandardizedSparse {
  Z: Shifted;
  standardization: Standardization;
  /** The length of each column of Z. */
  lengths: Float64Array;
}

/** `standardize` for sparse rows, which it loads. */
export function standardizeSparse(source: SparseLike, scale: Scale, degrees: number): StandardizedSparse {
  const counts = columnCounts(source);
  const { lengths, ...centre } = describeColumns(source, counts);
  const divisors = divisorsFor(
    lengths.map((length) => length / Math.sqrt(degrees)),
    centre.mean,
    scale,
  );
  const standardization = { ...centre, divisors };
  const Z = loadStandardized(source, standardization, counts);
  return { Z, standardization, lengths: lengths.map((length, j) => length / divisors[j]) };
}

/** (X − mean) / divisors, as a new matrix. */
export function loadStandardized(
  source: SparseLike,
  { mean, meanRemainder, divisors }: Standardization,
  counts: Int32Array = columnCounts(source),
): Shifted {
  const full = fullColumns(counts, source.rows);
  const factors = divisors.map((divisor) => 1 / divisor);
  const shift = mean.map((value, j) => value * factors[j]);
  for (const j of full) shift[j] = 0;
  const stored = loadColumnMapped(source, counts, full, { origins: mean, offsets: meanRemainder, factors });
  return new Shifted(stored, vectorOf(shift));
}

/**
 * X / unit − origin, for distances, which need no exact centre. The origin is `centre`, by default the mean, in the
 * columns that are stored in full, and 0 in the others.
 */
export function loadAboutOrigin(
  source: SparseLike,
  unit: number,
  centre?: Float64Array,
): { X: SparseView; origin: Float64Array } {
  const { rows, cols, indices, data } = source;
  const counts = columnCounts(source);
  const full = fullColumns(counts, rows);
  const [mean, origin, offsets] = [centre ?? new Float64Array(cols), new Float64Array(cols), new Float64Array(cols)];
  if (!centre && full.length > 0) for (let p = 0; p < data.length; p++) mean[indices[p]] += data[p] / unit / rows;
  for (const j of full) origin[j] = mean[j];
  // The unit is a power of two, so this is exact, and the differences cannot overflow.
  const scaled = unit === 1 ? source : { ...source, data: Float64Array.from(data, (value) => value / unit) };
  const factors = new Float64Array(cols).fill(1);
  return { X: loadColumnMapped(scaled, counts, full, { origins: origin, offsets, factors }), origin };
}

function fullColumns(counts: Int32Array, rows: number): Int32Array {
  return counts.map((_, j) => j).filter((j) => 2 * counts[j] > rows);
}

/** The largest magnitude among the parts of Z: at least half that of its entries. */
export function largestPart({ stored, shift }: Shifted): number {
  const largest = Math.max(maxAbs(stored.data), maxAbs(shift));
  if (!Number.isFinite(largest)) throw overflow();
  return largest;
}

/** Divides each Z by one unit, as `normalize` does, and returns it. */
export function normalizeShifted(...sets: Shifted[]): number {
  const unit = safeUnit(Math.max(...sets.map(largestPart)));
  if (unit !== 1)
    for (const { stored, shift } of sets) for (const part of [stored.data, shift]) rescale(part, 1 / unit);
  return unit;
}

/** The means, and the lengths of the centred columns. A constant column gets a length of exactly 0. */
export function describeColumns(
  source: SparseLike,
  counts: Int32Array = columnCounts(source),
): Centre & { lengths: Float64Array } {
  const { rows: n, cols: d, indices, data } = source;
  const [origins, sums, sizes, squares] = Array.from({ length: 4 }, () => new Float64Array(d));
  for (let p = 0; p < source.indptr[1]; p++) if (2 * counts[indices[p]] > n) origins[indices[p]] = data[p];
  addDeviations(sums, sizes, source, origins);
  const offsets = sums.map((sum, j) => (sum - (n - counts[j]) * origins[j]) / n);
  // Squares are taken in each column's own unit, so that none overflows or vanishes.
  const units = sizes.map((size, j) => Math.max(size + (n - counts[j]) * Math.abs(origins[j]), SMALLEST_NORMAL));
  if (!units.every(Number.isFinite)) throw overflow();
  const factors = units.map((unit) => 1 / unit);
  addSquares(squares, source, { origins, offsets, factors });
  const lengths = squares.map((sum, j) => {
    const blank = counts[j] < n ? (origins[j] + offsets[j]) * factors[j] : 0;
    return units[j] * Math.sqrt(sum + (n - counts[j]) * blank * blank);
  });
  return { ...centreAt(origins, offsets), lengths };
}

// The two passes stand apart from any closure, so that their arrays stay in registers.

function addDeviations(
  sums: Float64Array,
  sizes: Float64Array,
  { indices, data }: SparseLike,
  origins: Float64Array,
): void {
  for (let p = 0; p < data.length; p++) {
    const j = indices[p];
    const deviation = data[p] - origins[j];
    sums[j] += deviation;
    sizes[j] += Math.abs(deviation);
  }
}

function addSquares(
  squares: Float64Array,
  { indices, data }: SparseLike,
  { origins, offsets, factors }: ColumnMap,
): void {
  for (let p = 0; p < data.length; p++) {
    const j = indices[p];
    const deviation = (data[p] - origins[j] - offsets[j]) * factors[j];
    squares[j] += deviation * deviation;
  }
}
