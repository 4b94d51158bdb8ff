// Into singles and 16-bit whole numbers, and back. A conversion keeps the grain: rows stay rows.

import type { MatrixSource } from '../../core/input.js';
import { allocate, allocateIndices, allocateSinglesLike, allocateWholes, attempt, scoped } from '../../wasm/arena.js';
import { engine, kernels } from '../../wasm/engine.js';
import type { Layout } from '../../wasm/layout.js';
import { Singles, Wholes } from '../../wasm/narrow-view.js';
import type { View } from '../../wasm/view.js';
import { expectShape, forEachBand, packedSize, rowPitch } from '../dense/layout.js';
import { log, pow } from '../dense/scalar.js';

/** Above this, fewer than 32 products can be summed in 32 bits, and doubles are about as fast. */
export const LARGEST_WHOLE = 8191;

/** The power of two that brings this largest magnitude to about 1, and so within the range of singles. */
export function singleFactor(largest: number): number {
  return largest > 0 ? pow(2, -Math.max(-1022, Math.min(1022, Math.round(log(largest) / Math.LN2)))) : 1;
}

/** out ← factor·x, rounded, with 0 for what falls below 10⁻¹⁸. Returns `out`. */
export function narrow(out: Singles, x: View, factor = 1): Singles {
  forEachLine(out, x, (n, to, from) => kernels().narrowToSingles(n, factor, from.address, to.address));
  return out;
}

/** factor·x as new singles. For data in unknown units, the factor is `singleFactor(maxAbs(x))`. */
export function toSingles(x: View, factor = 1): Singles {
  return narrow(allocateSinglesLike(x), x, factor);
}

/** out ← factor·(x − y), for packed views of one grain. Returns ‖x − y‖. */
export function narrowDifference(out: Singles, x: View, y: View, factor: number): number {
  return Math.sqrt(kernels().narrowDifference(packedSize(out, x, y), factor, x.address, y.address, out.address));
}

/** out ← factor·x. Returns `out`. */
export function widen(out: View, x: Singles | Wholes, factor = 1): View {
  const kernel = x instanceof Singles ? kernels().widenSingles : kernels().widenWholes;
  forEachLine(out, x, (n, to, from) => kernel(n, factor, from.address, to.address));
  return out;
}

/** x as new whole numbers, if that is what it holds and none is beyond ±8191. Other data is given up on at once. */
export function toWholes(x: View): Wholes | undefined {
  if (!x.hasContiguousRows) return toWholes(x.T)?.T;
  return wholesByBands(x, (from, to) => x.rowRange(from, to));
}

/** `toWholes` of a caller's matrix, which is never held in doubles. A missing cell is no whole number. */
export function loadWholes(source: MatrixSource): Wholes | undefined {
  const { rows, cols, packed } = source;
  if (SHORT_ARRAYS.some((Type) => packed instanceof Type)) return attempt(() => copyShorts(source));
  return wholesByBands({ rows, cols }, (from, to) => {
    const band = allocate(to - from, cols);
    for (let i = from; i < to; i++) source.copyRow(i, engine().f64, band.address / 8 + (i - from) * cols);
    return band;
  });
}

/** Takes whole numbers within its bound from each row of a packed W. Returns W, with its new bound. */
export function shiftWholes(W: Wholes, origin: ArrayLike<number>): Wholes {
  return scoped(() => {
    const { address } = allocateWholes(1, W.cols, W.largest);
    engine().i16.set(origin, address / 2);
    kernels().shiftWholes(W.rows, W.cols, W.address, address);
    return W.boundedBy(kernels().largestWhole(W.size, W.address));
  });
}

/** The columns of a packed W that the ascending `picks` name, packed in its place. */
export function keepColumns(W: Wholes, picks: ArrayLike<number>): Wholes {
  const { length } = picks;
  if (length === W.cols) return W;
  const { rows, cols, address, largest } = W;
  // A call for each band, because V8 optimises a function only between its calls.
  scoped(() => {
    const kept = allocateIndices(length).write(picks).address;
    forEachBand(W, (from, to) =>
      kernels().keepWholeColumns(to - from, cols, W.row(from).address, length, kept, address + 2 * from * length),
    );
  });
  return new Wholes(address, rows, length, length, 1, largest);
}

const SHORT_ARRAYS = [Uint8Array, Uint8ClampedArray, Int8Array, Int16Array];

function copyShorts({ rows, cols, packed }: MatrixSource): Wholes | undefined {
  const out = allocateWholes(rows, cols, LARGEST_WHOLE);
  engine().i16.set(packed as ArrayLike<number>, out.address / 2);
  const largest = kernels().largestWhole(out.size, out.address);
  return largest <= LARGEST_WHOLE ? out.boundedBy(largest) : undefined;
}

function wholesByBands(
  { rows, cols }: { rows: number; cols: number },
  band: (from: number, to: number) => View,
): Wholes | undefined {
  return attempt(() => {
    const out = allocateWholes(rows, cols, LARGEST_WHOLE);
    let largest = 0;
    const convert = (n: number, to: Layout, from: Layout): void => {
      const peak = kernels().narrowToWholes(n, from.address, to.address);
      largest = Math.max(largest, peak < 0 ? Number.POSITIVE_INFINITY : peak);
    };
    forEachBand(out, (from, to) => {
      if (largest <= LARGEST_WHOLE) scoped(() => forEachLine(out.rowRange(from, to), band(from, to), convert));
    });
    return largest <= LARGEST_WHOLE ? out.boundedBy(largest) : undefined;
  });
}

/** Visits the contiguous lines of two views of one shape and grain: once, if both are packed. */
function forEachLine(out: Layout, x: Layout, visit: (length: number, to: Layout, from: Layout) => void): void {
  expectShape(x, out.rows, out.cols);
  if ((out.isPacked && x.isPacked) || (out.T.isPacked && x.T.isPacked)) {
    visit(out.size, out, x);
    return;
  }
  const byRows =
    out.hasContiguousRows && x.hasContiguousRows && !(out.cols === 1 && out.rowStride === 1 && x.rowStride === 1);
  const [to, from] = byRows ? [out, x] : [out.T, x.T];
  for (const view of [to, from]) rowPitch(view);
  for (let i = 0; i < to.rows; i++) visit(to.cols, to.row(i), from.row(i));
}
