// Checks that stand between views and kernels. Wasm does not notice a wrong shape, so these do.
// They guard against mistakes in the package, not in its input, and so throw plain errors.

import type { Layout } from '../../wasm/layout.js';
import type { View } from '../../wasm/view.js';

const BAND_CELLS = 16_384;

export function expectShape(x: Layout, rows: number, cols: number): void {
  if (x.rows !== rows || x.cols !== cols)
    throw new RangeError(`Expected a ${rows} × ${cols} view, not ${x.rows} × ${x.cols}`);
}

/** The distance between the rows of a view whose rows are contiguous. Pass `x.T` for columns. */
export function rowPitch(x: Layout): number {
  if (!x.hasContiguousRows) throw new RangeError('Expected a view with contiguous rows');
  return x.rowStride;
}

/** The address of a contiguous vector of the given length. */
export function vectorAddress(v: View, length: number): number {
  if (v.size !== length || (length > 1 && (Math.min(v.rows, v.cols) !== 1 || v.step !== 1))) {
    throw new RangeError(`Expected a contiguous vector of ${length}, not a ${v.rows} × ${v.cols} view`);
  }
  return v.address;
}

/** The size of views that a fused pass may walk as single runs: of one shape, and packed the same way. */
export function packedSize(...views: Layout[]): number {
  for (const view of views) expectShape(view, views[0].rows, views[0].cols);
  if (!packedAlike(views)) throw new RangeError('Expected packed views of one grain');
  return views[0].size;
}

/** Calls `visit` on each set of corresponding contiguous runs, in views of one shape and grain: once, if they are packed. */
export function forEachRun(views: View[], visit: (length: number, ...addresses: number[]) => void): void {
  const { rows, cols, size } = views[0];
  for (let k = 1; k < views.length; k++) expectShape(views[k], rows, cols);
  if (packedAlike(views)) {
    // Spreading an array costs more than a small kernel does.
    if (views.length <= 4)
      visit(size, addressAt(views, 0), addressAt(views, 1), addressAt(views, 2), addressAt(views, 3));
    else visit(size, ...views.map((view) => view.address));
    return;
  }
  const byRows =
    views.every((view) => view.hasContiguousRows) && !(cols === 1 && views.every((view) => view.rowStride === 1));
  const lines = byRows ? views : views.map((view) => view.T);
  const pitches = lines.map(rowPitch);
  const addresses = lines.map((view) => view.address);
  for (let i = 0; i < lines[0].rows; i++) {
    visit(lines[0].cols, ...addresses);
    for (let k = 0; k < addresses.length; k++) addresses[k] += 8 * pitches[k];
  }
}

function addressAt(views: View[], k: number): number {
  return k < views.length ? views[k].address : 0;
}

/** Calls `visit` on successive ranges of rows, few enough for several passes over them to stay in the cache. */
export function forEachBand(x: Layout, visit: (from: number, to: number) => void): void {
  const height = 4 * Math.ceil(BAND_CELLS / 4 / x.cols);
  for (let from = 0; from < x.rows; from += height) visit(from, Math.min(from + height, x.rows));
}

function packedAlike(views: Layout[]): boolean {
  return views.every(packedByRows) || views.every(packedByColumns);
}

const packedByRows = (view: Layout): boolean => view.isPacked;
const packedByColumns = (view: Layout): boolean => view.T.isPacked;
