// A camera's noise, brought to the white noise that patch groups remove. Demosaicing and JPEG have smoothed it, so each
// channel is sharpened until the noise is nearly level, and what is removed there is smoothed again. Blotches wider than
// a patch are then removed at a quarter of the size. The constants were fitted on simulated cameras and eight photographs.

import { clone } from '../../linalg/dense/copy.js';
import { addScaled, fill, scale, subtract, zeros } from '../../linalg/dense/entrywise.js';
import { allocateLike, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { fromOpponent, toOpponent } from '../colour.js';
import type { Noise } from '../noise/measure.js';
import type { Quality, Report } from '../quality.js';
import { type Box, crop, loadChannels, type Raster, type Reading, storeChannels } from '../raster.js';
import { addDoubled, alongCurve, halved, sharpen } from './filter-kernels.js';
import { removeWhiteNoise } from './passes.js';

/** All that one part of a picture needs to be denoised, as plain data: it may go to another machine. */
export interface Tile extends Reading {
  pixels: Raster;
  /** The part that is wanted. The rest is there to be compared with. */
  core: Box;
  noise: Noise;
  white: number;
  quality: Quality;
}

/** For each of the three finest scales, 1 − cos ω on the two axes, at the frequency where its noise is centred. */
const CENTRES = [
  [1.37, 0.41],
  [0.49, 0.19],
  [0.12, 0.05],
];

/** Sharpening stops when the finest noise has this share of the rest. */
const LEVEL_ENOUGH = 0.7;
/** Or at this strength: more would raise JPEG's ringing, and in colour the faults of demosaicing too. */
const [SHARPEST_GREY, SHARPEST_COLOUR] = [0.4, 0.19];
/** The weights of the three finest scales in the variance that stands for them all. */
const WEIGHTS = [0.2, 0.4, 0.4];
/** The share of the coarsest noise that is taken to be left at a quarter of the size, in brightness and in colour. */
const [LEFT_IN_BRIGHTNESS, LEFT_IN_COLOUR] = [0.2, 0.45];
/** The share of the time that the full size takes: 16 parts of 17. */
const FULL_SIZE = 16 / 17;

/** The core of a tile, denoised. */
export function denoiseTile(tile: Tile, report: Report = () => {}): Raster {
  return scoped(() => {
    const channels = loadChannels(tile.pixels, tile);
    toOpponent(channels);
    removeNoise(channels, tile, report);
    fromOpponent(channels);
    storeChannels(tile.pixels, channels, tile.unit);
    return crop(tile.pixels, tile.core);
  });
}

function removeNoise(X: View[], tile: Tile, report: Report): void {
  const { scales } = tile.noise;
  const gains = gainsOf(X[0], tile);
  if (scales.every(isWhite)) {
    removeSmoothedNoise(X, scales, gains, tile, report);
    return;
  }
  // JPEG wipes colour noise off the flat parts, where it is measured, but not off the others.
  const [luminance] = scales;
  const raised = scales.map((own) =>
    own.map((deviation, k) => (k < 2 || isWhite(luminance) ? deviation : Math.max(deviation, luminance[k]))),
  );
  removeSmoothedNoise(X, raised, gains, tile, (share) => report(FULL_SIZE * share));

  const quartered = (x: View): View => halved(halved(x));
  const small = X.map(quartered);
  const blotches = small.map(clone);
  const left = raised.map((own, c) => own.map(() => ((c === 0 ? LEFT_IN_BRIGHTNESS : LEFT_IN_COLOUR) * own[3]) / 4));
  removeSmoothedNoise(small, left, quartered(gains), tile, (share) => report(FULL_SIZE + (1 - FULL_SIZE) * share));
  for (const [c, x] of X.entries()) {
    const half = zeros(Math.ceil(x.rows / 2), Math.ceil(x.cols / 2));
    addDoubled(x, -1, addDoubled(half, 1, subtract(blotches[c], blotches[c], small[c])));
  }
}

const isWhite = (deviations: number[]): boolean => deviations.every((deviation) => deviation === deviations[0]);

/** At each pixel, what multiplies the variance of the noise. */
function gainsOf(luminance: View, { noise: { brightness }, channels }: Tile): View {
  if (brightness.length === 0) return fill(allocateLike(luminance), 1);
  const levels = brightness.map(({ level }) => level * Math.sqrt(channels));
  return alongCurve(
    luminance,
    levels,
    brightness.map(({ factor }) => factor * factor),
  );
}

function removeSmoothedNoise(
  X: View[],
  scales: number[][],
  gains: View,
  { white, quality }: Tile,
  report: Report,
): void {
  const filters = X.map((_, c) => whitening(scales[c], X.length === 1 ? SHARPEST_GREY : SHARPEST_COLOUR));
  scoped(() => {
    const sharp = X.map((x, c) => sharpen(clone(x), filters[c].sharpness));
    const denoised = sharp.map(clone);
    const variances = filters.map(({ sigma }) => scale(allocateLike(gains), sigma * sigma, gains));
    const setting = { level: (255 * filters[0].sigma) / white, isSmooth: filters[0].sharpness > 0, quality };
    removeWhiteNoise(denoised, variances, setting, report);
    for (const [c, x] of X.entries())
      addScaled(x, -1, sharpen(subtract(sharp[c], sharp[c], denoised[c]), filters[c].sharpness, true));
  });
}

/** The sharpening that levels a channel's noise, and the deviation of the white noise that it then stands for. */
function whitening(deviations: number[], sharpest: number): { sharpness: number; sigma: number } {
  if (isWhite(deviations)) return { sharpness: 0, sigma: deviations[0] };
  const after = (w: number): number[] => CENTRES.map(([a, b], k) => deviations[k] * (1 + w * a) * (1 + w * b));
  const isLevel = ([finest, ...rest]: number[]): boolean => finest >= LEVEL_ENOUGH * Math.max(...rest);
  let sharpness = 0;
  while (sharpness < sharpest && !isLevel(after(sharpness))) sharpness = Math.min(sharpness + 1 / 32, sharpest);
  const variance = after(sharpness).reduce((sum, deviation, k) => sum + WEIGHTS[k] * deviation * deviation, 0);
  return { sharpness, sigma: Math.sqrt(variance) };
}
