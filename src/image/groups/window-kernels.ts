// A small part of an image in single precision, on its way to the groups and back.

import { expectShape, packedSize, rowPitch } from '../../linalg/dense/layout.js';
import { allocateSingles, scoped } from '../../wasm/arena.js';
import { engine, kernels } from '../../wasm/engine.js';
import { Singles } from '../../wasm/narrow-view.js';
import type { View } from '../../wasm/view.js';
import type { PatchShape } from './matching-kernels.js';

/** Pixels from −1 to 1, and what 1 stands for. The offset is gone: groups are centred, and do not need it. */
export interface Window {
  pixels: Singles;
  unit: number;
}

/** A window's values, outside Wasm memory. */
export interface Tally {
  values: Float32Array;
  unit: number;
}

/** Packed zeros, with room after them for a vector that starts at the last. */
export function blankWindow(rows: number, cols: number): Singles {
  const { address, size } = allocateSingles(1, rows * cols + 4);
  engine().f32.fill(0, address / 4, address / 4 + size);
  return new Singles(address, rows, cols, cols, 1);
}

export function windowOf(x: View): Window {
  const pixels = blankWindow(x.rows, x.cols);
  return { pixels, unit: kernels().narrowWindow(x.rows, x.cols, x.address, rowPitch(x), pixels.address) };
}

/** A new window, in which what each patch has at its position is spread over its pixels, by their weights on each axis. */
export function spreadOverPatches(corners: Singles, patch: PatchShape, taper: (place: number) => number): Singles {
  const spread = (x: Singles, count: number, step: number): Singles => {
    const out = blankWindow(x.rows, x.cols);
    // No patch starts so late that it would leave its row or the window.
    for (let k = 0; k < count; k++)
      kernels().addSpread(x.size - (count - 1) * step, taper((k + 0.5) / count), x.address, out.address + 4 * k * step);
    return out;
  };
  return spread(spread(corners, patch.cols, 1), patch.rows, corners.cols);
}

export function tallyOf({ address, size }: Singles, unit: number): Tally {
  return { values: engine().f32.slice(address / 4, address / 4 + size), unit };
}

/** x ← x + a tally of the same shape. */
export function addTally(x: View, { values, unit }: Tally): void {
  if (values.length !== x.size) throw new RangeError(`${values.length} values for a ${x.rows} × ${x.cols} view`);
  scoped(() => {
    const { address } = allocateSingles(x.rows, x.cols);
    engine().f32.set(values, address / 4);
    kernels().addWindow(x.rows, x.cols, address, unit, x.address, rowPitch(x));
  });
}

/** image ← image less the weighted mean of what the groups removed from each pixel. */
export function subtractTallies(image: View, sums: View, votes: View): void {
  expectShape(sums, image.rows, image.cols);
  kernels().subtractTallies(packedSize(sums, votes), sums.address, votes.address, image.reshape(1, image.size).address);
}

/** The mean of x over the patch whose top left pixel is (row, col). */
export function meanOverPatch(x: View, row: number, col: number, { rows, cols }: PatchShape): number {
  if (row + rows > x.rows || col + cols > x.cols) throw new RangeError(`No patch at (${row}, ${col})`);
  return kernels().blockMean(rows, cols, x.address + 8 * (row * x.rowStride + col), rowPitch(x));
}
