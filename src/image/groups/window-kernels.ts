// A small part of an image in single precision, on its way to the groups and back.

import { expectShape, packedSize, rowPitch } from '../../linalg/dense/layout.js';
import { allocateSingles, scoped } from '../../wasm/arena.js';
import { engine, kernels } from '../../wasm/engine.js';
import { Singles } from '../../wasm/narrow-view.js';
import type { View } from '../../wasm/view.js';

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

export function meanOf(x: View): number {
  return kernels().blockMean(x.rows, x.cols, x.address, rowPitch(x));
}
