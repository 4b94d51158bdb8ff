// The spectra of small blocks of a picture. Noise that is the same all over a block is nearly independent from one
// cosine to the next, so half the cosines can choose the flat blocks, and the other half measure them without bias.

import { multiply } from '../../linalg/dense/multiply.js';
import { allocate, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { toOpponent } from '../colour.js';
import { loadChannels, type Raster, type Reading, type Samples, samplesLike } from '../raster.js';

export const SIDE = 16;
/** Octaves of frequency, finest first: the cosines whose higher index is 8 to 15, 4 to 7, 2 or 3, and 1. */
export const SCALES = 4;
/** After the scales, one more band: the part of the finest in which both indices are 8 or more. */
export const CORNER = SCALES;
/** How many cosines each half of a band has. Those that are level along an axis are left out: slopes and edges fill them. */
export const FREEDOM = [88, 20, 4, 1, 32];
/** More blocks would not move the estimate by a hundredth. */
const MOST_BLOCKS = 6000;
/** The least distance between blocks, but in a small picture. Any is odd, so that they take every place on the grids of JPEG and of the sensor. */
const CLOSEST = 15;
/** The blocks that are transformed at once. */
const BATCH = 256;

export interface Block {
  /** The mean of its pixels, over the channels. */
  brightness: number;
  /** The mean square of its cosines, by channel, then by band, then by half. */
  energies: Float64Array;
  /** The mean square of the first channel's cosines that are level along an axis, but for its slopes. */
  edges: number;
  /** Whether a quarter of it or more is one value, as in a margin, a drawing or a blown-out sky. */
  isPlain: boolean;
}

export const placeOf = (channel: number, scale: number, half: number): number =>
  2 * (FREEDOM.length * channel + scale) + half;

/** Blocks on an even grid over the picture; none if it is too small for one. */
export function sampleBlocks(raster: Raster, reading: Reading): Block[] {
  const { width, height, depth } = raster;
  const step =
    Math.max(Math.min(CLOSEST, Math.floor(Math.sqrt(width * height) / 24)), Math.sqrt((width * height) / MOST_BLOCKS)) |
    1;
  const corners: { top: number; left: number }[] = [];
  for (let top = 0; top + SIDE <= height; top += step)
    for (let left = 0; left + SIDE <= width; left += step) corners.push({ top, left });

  const blocks: Block[] = [];
  for (let first = 0; first < corners.length; first += BATCH) {
    const batch = corners.slice(first, first + BATCH);
    const stack = {
      data: samplesLike(raster.data, batch.length * SIDE * SIDE * depth),
      width: SIDE,
      height: batch.length * SIDE,
      depth,
    };
    for (const [k, { top, left }] of batch.entries()) copyBlock(raster, top, left, stack.data, k * SIDE * SIDE * depth);
    scoped(() => blocks.push(...describeStack(loadChannels(stack, reading))));
  }
  return blocks;
}

function copyBlock({ data, width, depth }: Raster, top: number, left: number, out: Samples, at: number): void {
  for (let i = 0, to = at; i < SIDE; i++)
    for (let j = 0, from = ((top + i) * width + left) * depth; j < SIDE * depth; j++) out[to++] = data[from++];
}

function describeStack(channels: View[]): Block[] {
  toOpponent(channels);
  const pixels = channels[0].read();
  const spectra = channels.map(spectraOf);
  const count = channels[0].rows / SIDE;
  return Array.from({ length: count }, (_, k) => {
    const energies = new Float64Array(placeOf(channels.length, 0, 0));
    let edges = 0;
    for (let c = 0; c < spectra.length; c++) {
      for (let j = 0; j < SIDE; j++) {
        for (let i = 0, at = (k * SIDE + j) * SIDE; i < SIDE; i++, at++) {
          const square = spectra[c][at] * spectra[c][at];
          const scale = Math.clz32(i | j) - 28;
          if (i & j & 8) energies[placeOf(c, CORNER, (i + j) & 1)] += square / FREEDOM[CORNER];
          if (i > 0 && j > 0) energies[placeOf(c, scale, (i + j) & 1)] += square / FREEDOM[scale];
          else if (c === 0 && i + j > 1) edges += square / (2 * SIDE - 4);
        }
      }
      // The coarsest scale has one cosine, which has no say in the choice of blocks.
      energies[placeOf(c, SCALES - 1, 1)] = energies[placeOf(c, SCALES - 1, 0)];
    }
    const brightness = spectra[0][k * SIDE * SIDE] / (SIDE * Math.sqrt(channels.length));
    return { brightness, energies, edges, isPlain: isPlain(pixels.subarray(k * SIDE * SIDE, (k + 1) * SIDE * SIDE)) };
  });
}

/** The orthonormal cosine transform of each block of a stack. */
function spectraOf(stack: View): Float64Array {
  const basis = allocate(SIDE, SIDE).write(cosineBasis());
  const across = multiply(allocate(stack.rows, SIDE), stack, basis.T);
  for (let top = 0; top < stack.rows; top += SIDE)
    multiply(stack.rowRange(top, top + SIDE), basis, across.rowRange(top, top + SIDE));
  return stack.read();
}

/** By Chebyshev's recurrence from cos(π/32), which rounds alike on every runtime. */
function cosineBasis(): number[] {
  const cosines = [1, 0.9951847266721969];
  for (let k = 2; k < 4 * SIDE; k++) cosines.push(2 * cosines[1] * cosines[k - 1] - cosines[k - 2]);
  return Array.from({ length: SIDE * SIDE }, (_, at) => {
    const [frequency, place] = [Math.floor(at / SIDE), at % SIDE];
    return Math.sqrt((frequency === 0 ? 1 : 2) / SIDE) * cosines[(frequency * (2 * place + 1)) % cosines.length];
  });
}

function isPlain(pixels: Float64Array): boolean {
  let level = 0;
  for (let p = 0; p + SIDE + 1 < pixels.length; p++)
    if (pixels[p] === pixels[p + 1] && pixels[p] === pixels[p + SIDE] && pixels[p] === pixels[p + SIDE + 1]) level++;
  return level >= pixels.length / 4;
}
