// A picture outside Wasm memory, in the caller's own type of array. Restoring takes one box of it in at a time.

import { LowRankError } from '../core/errors.js';
import { describeCell } from '../core/input.js';
import { overflow, safeUnit } from '../linalg/dense/transfer.js';
import { allocate } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';

/** Any typed array of numbers. One type stands for them all, as their methods are the same. */
export type Samples = Float64Array;

/** Plain data, so that it can go to another machine. A pixel is `depth` samples: grey or RGB, and then any alpha. */
export interface Raster {
  data: Samples;
  width: number;
  height: number;
  depth: number;
}

export interface Box {
  top: number;
  left: number;
  height: number;
  width: number;
}

/** How samples become channels: the first so many of each pixel, divided by `unit`. */
export interface Reading {
  /** 1 also for a grey picture that is stored as colour, as every canvas stores it: its noise is one draw, not three. */
  channels: number;
  unit: number;
}

export const coloursOf = ({ depth }: Raster): number => (depth < 3 ? 1 : 3);

/** A box with a margin around it, as far as the picture goes. */
export function widened(box: Box, margin: number, { width, height }: Pick<Raster, 'width' | 'height'>): Box {
  const [top, left] = [Math.max(box.top - margin, 0), Math.max(box.left - margin, 0)];
  const [bottom, right] = [box.top + box.height + margin, box.left + box.width + margin];
  return { top, left, height: Math.min(bottom, height) - top, width: Math.min(right, width) - left };
}

/** A box, as it lies in another. */
export function within(outer: Box, box: Box): Box {
  return { ...box, top: box.top - outer.top, left: box.left - outer.left };
}

/** The fewest boxes of like size, none longer than `side`, that cover a box; row after row. */
export function cutEvenly(whole: Box, side: number): Box[] {
  const cuts = (from: number, length: number): number[][] => {
    const count = Math.ceil(length / side);
    const edge = (k: number): number => Math.floor((k * length) / count);
    return Array.from({ length: count }, (_, k) => [from + edge(k), edge(k + 1) - edge(k)]);
  };
  return cuts(whole.top, whole.height).flatMap(([top, height]) =>
    cuts(whole.left, whole.width).map(([left, width]) => ({ top, left, height, width })),
  );
}

export const boxOf = ({ width, height }: Pick<Raster, 'width' | 'height'>): Box => ({ top: 0, left: 0, width, height });

export function crop(raster: Raster, { top, left, height, width }: Box): Raster {
  const { data, depth } = raster;
  const line = width * depth;
  const piece = samplesLike(data, height * line);
  for (let i = 0, at = (top * raster.width + left) * depth; i < height; i++, at += raster.width * depth)
    piece.set(data.subarray(at, at + line), i * line);
  return { data: piece, width, height, depth };
}

export function paste({ data, width, depth }: Raster, piece: Raster, { top, left }: Box): void {
  const line = piece.width * depth;
  for (let i = 0; i < piece.height; i++)
    data.set(piece.data.subarray(i * line, (i + 1) * line), ((top + i) * width + left) * depth);
}

export function samplesLike(data: Samples, length: number): Samples {
  // A Node Buffer may not be made by its constructor.
  return 'readUInt8' in data
    ? (Object(data.constructor).alloc(length) as Samples)
    : new (data.constructor as Float64ArrayConstructor)(length);
}

/** Copies the channels of a small picture into Wasm memory. */
export function loadChannels({ data, width, height, depth }: Raster, { channels, unit }: Reading): View[] {
  const values = new Float64Array(width * height);
  return Array.from({ length: channels }, (_, c) => {
    for (let p = 0; p < values.length; p++) values[p] = data[p * depth + c] / unit;
    return allocate(height, width).write(values);
  });
}

/** The way back. Integers are rounded and clamped. With `only`, just the samples that are not 0 there are written. */
export function storeChannels(raster: Raster, channels: readonly View[], unit: number, only?: readonly View[]): void {
  const { data, depth } = raster;
  const range = integerRange(data);
  for (let c = 0; c < coloursOf(raster); c++) {
    const [values, marks] = [(channels[c] ?? channels[0]).read(), (only?.[c] ?? only?.[0])?.read()];
    for (let p = 0; p < values.length; p++) {
      if (marks?.[p] === 0) continue;
      const value = values[p] * unit;
      if (!Number.isFinite(value)) throw overflow();
      data[p * depth + c] = range ? Math.min(Math.max(Math.floor(value + 0.5), range[0]), range[1]) : value;
    }
  }
}

/** samples ← unit·values. Integers are rounded and clamped. */
export function storeSamples(samples: Samples, values: Float32Array | Float64Array, unit = 1): void {
  const range = integerRange(samples);
  if (!range && unit === 1) {
    samples.set(values);
    return;
  }
  const [least, most] = range ?? [-Number.MAX_VALUE, Number.MAX_VALUE];
  for (let k = 0; k < values.length; k++) {
    const value = values[k] * unit;
    samples[k] = Math.max(least, Math.min(range ? Math.floor(value + 0.5) : value, most));
  }
}

/** The least and greatest values of an array of integers, which would wrap around beyond them. */
export function integerRange(data: ArrayLike<number>): [number, number] | undefined {
  const [, sign, bits] = /^(Int|Uint)(8|16|32)/.exec((data as Uint8Array)[Symbol.toStringTag] ?? '') ?? [];
  if (!bits) return undefined;
  const half = (1 << (Number(bits) - 1)) >>> 0;
  return sign === 'Int' ? [-half, half - 1] : [0, 2 * half - 1];
}

/** Refuses an infinite sample, and with `wayOut` a missing one too. Gives whether any is missing. */
export function checkSamples(raster: Raster, names: readonly string[], wayOut?: string): boolean {
  const { data, width, depth } = raster;
  if (integerRange(data)) return false;
  const nameOf = (k: number): string => {
    const pixel = Math.floor(k / depth);
    return describeCell(names[k % depth], Math.floor(pixel / width), pixel % width);
  };
  let missing = -1;
  for (let k = 0; k < data.length; k++) {
    if (Number.isFinite(data[k]) || k % depth === names.length) continue;
    if (!Number.isNaN(data[k]))
      throw new LowRankError('NOT_FINITE', `${nameOf(k)} is ${data[k]}. Replace it with a finite number.`);
    if (missing < 0) missing = k;
  }
  if (missing >= 0 && wayOut) throw new LowRankError('MISSING_VALUES', `${nameOf(missing)} is missing. ${wayOut}`);
  return missing >= 0;
}

/** One channel if the three are the same throughout, and a unit that keeps their squares in range. */
export function readingOf(raster: Raster): Reading {
  const { data, depth } = raster;
  let channels = 1;
  for (let k = 0; k < data.length && channels < coloursOf(raster); k += depth)
    if (!Object.is(data[k], data[k + 1]) || !Object.is(data[k], data[k + 2])) channels = 3;
  let largest = 0;
  for (let c = 0; c < channels && !integerRange(data); c++)
    for (let k = c; k < data.length; k += depth) if (Math.abs(data[k]) > largest) largest = Math.abs(data[k]);
  return { channels, unit: safeUnit(largest) };
}
