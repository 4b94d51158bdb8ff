// Frames pass through Wasm memory in bands that fit the cache, as singles. What lasts from frame to frame stays outside.

import { allocateBytes, scoped } from '../../wasm/arena.js';
import { engine, kernels } from '../../wasm/engine.js';
import { type Raster, type Samples, storeSamples } from '../raster.js';

/** A multiple of 16, so that a band of any depth starts on the first of the 12 gains. */
const BAND_PIXELS = 2048;
/** Sorting walks over a band of each of many frames. */
const SORTED_SAMPLES = 256;
/** The kernels read and write whole vectors. */
const SLACK_BYTES = 64;

/** The background of a video at a gain of 1, and how far each sample usually strays from it. Both are divided by `unit`. */
export interface Scene {
  levels: Float32Array;
  deviations: Float32Array;
  unit: number;
}

/** How a scene takes in one frame. */
export interface Step {
  /** For each sample of a pixel: the frame's brightness beside the scene's, and the share of a miss that the scene takes on. */
  gains: readonly number[];
  rates: readonly number[];
  /** The share by which a deviation moves, and the least that it may be, in the units of the frame. */
  drift: number;
  floor: number;
}

export function medianScene(frames: readonly Samples[], unit: number): Scene {
  const [{ length }] = frames;
  const scene = { levels: new Float32Array(length), deviations: new Float32Array(length), unit };
  scoped(() => {
    const runs = singles(frames.length * SORTED_SAMPLES);
    const [median, deviation, staging] = [1, 1, 2].map((size) => singles(size * SORTED_SAMPLES));
    for (let from = 0; from < length; from += SORTED_SAMPLES) {
      const n = Math.min(SORTED_SAMPLES, length - from);
      for (const [t, frame] of frames.entries())
        copyIn(runs + 4 * t * SORTED_SAMPLES, frame.subarray(from, from + n), unit, staging);
      kernels().medianOfFrames(n, frames.length, runs, SORTED_SAMPLES, median, deviation);
      scene.levels.set(singlesAt(median, n), from);
      scene.deviations.set(singlesAt(deviation, n), from);
    }
  });
  return scene;
}

/** Writes a frame's background, moves the scene towards the frame, and gives the frame's mask. */
export function followScene(
  scene: Scene,
  frame: Raster,
  step: Step,
  threshold: number,
  background: Samples,
): Uint8Array {
  const { levels, deviations, unit } = scene;
  const { depth } = frame;
  return scoped(() => {
    const [gains, level, deviation] = [24, depth * BAND_PIXELS, depth * BAND_PIXELS].map(singles);
    for (let k = 0; k < 24; k++) engine().f32[gains / 4 + k] = (k < 12 ? step.gains : step.rates)[k % depth];
    return markBands(frame, threshold, unit, (from, to, x, fit, staging) => {
      const n = to - from;
      engine().f32.set(levels.subarray(from, to), level / 4);
      engine().f32.set(deviations.subarray(from, to), deviation / 4);
      kernels().followScene(n, x, gains, step.drift, step.floor / unit, level, deviation, fit);
      levels.set(singlesAt(level, n), from);
      deviations.set(singlesAt(deviation, n), from);
      copyOut(background.subarray(from, to), fit, unit, staging);
    });
  });
}

/** The mask of a frame whose background is known. */
export function markForeground(frame: Raster, background: Samples, threshold: number): Uint8Array {
  const unit = unitFor(threshold);
  return markBands(frame, threshold, unit, (from, to, _, fit, staging) =>
    copyIn(fit, background.subarray(from, to), unit, staging),
  );
}

/** What to divide samples of about this size by, for singles to hold them. */
export const unitFor = (size: number): number => (size > 1e-10 && size < 1e10 ? 1 : size);

/**
 * A bare threshold on the difference leaves holes in objects and specks in foliage, so each pixel's 3 × 3 neighbourhood
 * votes, and no one pixel has more than twice its share. `explain` leaves the background of a band's samples x at `fit`.
 */
function markBands(
  { data, width, height, depth }: Raster,
  threshold: number,
  unit: number,
  explain: (from: number, to: number, x: number, fit: number, staging: number) => void,
): Uint8Array {
  const pixels = width * height;
  return scoped(() => {
    const [x, fit, staging] = [1, 1, 2].map((size) => singles(size * depth * BAND_PIXELS));
    const [votes, mask, sums] = [pixels / 2, pixels / 4, width / 2].map(singles);
    for (let first = 0; first < pixels; first += BAND_PIXELS) {
      const count = Math.min(BAND_PIXELS, pixels - first);
      const [from, to] = [depth * first, depth * (first + count)];
      copyIn(x, data.subarray(from, to), unit, staging);
      explain(from, to, x, fit, staging);
      kernels().castVotes(count, depth, x, fit, threshold / unit, votes + 2 * first);
    }
    kernels().countVotes(width, height, votes, mask, sums);
    return bytesAt(mask, pixels).slice();
  });
}

/** Whether any of these doubles is infinite. */
export function holdsInfinity(samples: Float64Array): boolean {
  return scoped(() => {
    const staging = singles(2 * BAND_PIXELS);
    for (let from = 0; from < samples.length; from += BAND_PIXELS) {
      const band = samples.subarray(from, from + BAND_PIXELS);
      engine().f64.set(band, staging / 8);
      if (kernels().maxAbs(band.length, staging) === Number.POSITIVE_INFINITY) return true;
    }
    return false;
  });
}

const singles = (count: number): number => allocateBytes(4 * Math.ceil(count) + SLACK_BYTES);
const singlesAt = (address: number, n: number): Float32Array => engine().f32.subarray(address / 4, address / 4 + n);
const bytesAt = (address: number, n: number): Uint8Array => new Uint8Array(engine().f32.buffer, address, n);

export const holdsBytes = (data: Samples): boolean => (data[Symbol.toStringTag] as string).startsWith('Uint8');

function copyIn(address: number, samples: Samples, unit: number, staging: number): void {
  const n = samples.length;
  if (samples instanceof Float64Array && Number.isFinite(1 / unit)) {
    engine().f64.set(samples, staging / 8);
    kernels().narrowToSingles(n, 1 / unit, staging, address);
  } else if (unit !== 1) {
    const { f32 } = engine();
    for (let k = 0, at = address / 4; k < n; k++) f32[at + k] = samples[k] / unit;
  } else if (holdsBytes(samples)) {
    bytesAt(staging, n).set(samples);
    kernels().bytesToSingles(n, staging, address);
  } else engine().f32.set(samples, address / 4);
}

function copyOut(samples: Samples, address: number, unit: number, staging: number): void {
  const n = samples.length;
  if (unit === 1 && holdsBytes(samples)) {
    kernels().singlesToBytes(n, address, staging);
    // Bytes go into a clamped array one by one, unless it is seen as a plain one.
    new Uint8Array(samples.buffer, samples.byteOffset, n).set(bytesAt(staging, n));
  } else if (unit === 1 && samples instanceof Float64Array) {
    kernels().widenSingles(n, 1, address, staging);
    samples.set(engine().f64.subarray(staging / 8, staging / 8 + n));
  } else storeSamples(samples, singlesAt(address, n), unit);
}
