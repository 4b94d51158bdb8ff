// Non-local denoising by weighted nuclear norm minimisation (Gu, Xie, Meng, Zuo, Feng and Zhang, 2017; Algorithm 3).

import { checkOptions, nonNegative } from '../core/options.js';
import { clone } from '../linalg/dense/copy.js';
import { combine, hadamard, subtract } from '../linalg/dense/entrywise.js';
import { allocateLike, scoped } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import { fromOpponent, toOpponent } from './colour.js';
import { shrinkPatchGroups } from './groups/patch-groups.js';
import { type ImageLike, inspectImage, type SameKind } from './image.js';
import { estimateNoise } from './noise-level.js';
import { type Quality, type RestoreOptions, restoreRules } from './quality.js';
import {
  type Box,
  boxOf,
  checkSamples,
  crop,
  cutEvenly,
  loadChannels,
  paste,
  type Raster,
  type Reading,
  readingOf,
  storeChannels,
  widened,
  within,
} from './raster.js';
import { whiteOfRaster } from './white-level.js';

export interface DenoiseOptions extends RestoreOptions {
  /** The deviation of the noise, in the units of the pixels. Default: estimated from the image. */
  sigma?: number;
}

/** The paper's settings, for noise up to a level out of 255. Groups shrink from pass to pass, as the matches get surer. */
const BANDS = [
  { noise: 20, side: 6, step: 2, passes: 8, firstCount: 60, lastCount: 30, gamma: 0.54 },
  { noise: 40, side: 7, step: 2, passes: 12, firstCount: 80, lastCount: 30, gamma: 0.56 },
  { noise: 60, side: 8, step: 3, passes: 14, firstCount: 110, lastCount: 50, gamma: 0.58 },
  { noise: Number.POSITIVE_INFINITY, side: 9, step: 3, passes: 14, firstCount: 130, lastCount: 70, gamma: 0.58 },
];

/**
 * Each quality's share of the passes and of the patches in a group. Fewer passes must each do more: `opening` multiplies
 * the noise variance of the first, and `boost` is added to γ. `feedback` is the share of the removed part that each pass puts back.
 */
const EFFORTS = {
  fast: { dense: false, passes: 0.4, count: 0.7, opening: 1.8, boost: 0.1, feedback: 0.15 },
  balanced: { dense: false, passes: 0.65, count: 0.85, opening: 1.4, boost: 0.07, feedback: 0.15 },
  best: { dense: true, passes: 1, count: 1, opening: 1, boost: 0, feedback: 0.1 },
} satisfies Record<Quality, unknown>;

/** Noise of this many times white drowns every group. More would change nothing, but could overflow. */
const DROWNING = 1000;

/** A picture is denoised in tiles of at most this side, each with a margin in which its edge finds matches. */
const [TILE, MARGIN] = [768, 20];

/**
 * Removes Gaussian noise from a grey or colour image. Similar patches are gathered into matrices, which are of low rank
 * but for the noise.
 *
 * @param image - A grey matrix, or pixels like `ImageData`, in any range. Alpha is kept.
 * @returns An image of the same kind.
 * @throws If a pixel is missing or infinite, or an option is unknown or out of range.
 * @example
 * const noisy = Array.from({ length: 32 }, (_, i) => Array.from({ length: 32 }, (_, j) => 100 + ((i * i + 7 * j * j) % 5) - 2));
 * Math.round(denoise(noisy, { sigma: 5 }).get(16, 16)); // 100
 */
export function denoise<Image extends ImageLike>(image: Image, options: DenoiseOptions = {}): SameKind<Image> {
  const { tiles, cut, merge, finish } = planDenoising(image, options);
  // One scope for all the tiles, so that they share one engine.
  return scoped(() => {
    for (let index = 0; index < tiles; index++) {
      const report: Report = (done, steps) =>
        options.onProgress?.({ stage: 'denoise', completed: index * steps + done, total: tiles * steps });
      merge(denoiseTile(cut(index), report), index);
    }
    return finish();
  });
}

type Report = (done: number, steps: number) => void;

/** All that one part of a picture needs to be denoised, as plain data: it may go to another machine. */
export interface Tile extends Reading {
  pixels: Raster;
  /** The part that is wanted. The rest is there to be compared with. */
  core: Box;
  sigmas: number[];
  white: number;
  quality: Quality;
}

/** A call of `denoise`, as tiles that know nothing of each other. */
export interface Denoising<Image> {
  tiles: number;
  cut(index: number): Tile;
  merge(denoised: Raster, index: number): void;
  finish(): SameKind<Image>;
}

export function planDenoising<Image extends ImageLike>(image: Image, options: DenoiseOptions): Denoising<Image> {
  checkOptions(options, { sigma: nonNegative, ...restoreRules }, 'denoise');
  const source = inspectImage(image, 'image');
  const raster = source.raster();
  checkSamples(
    raster,
    source.channels.map(({ name }) => name),
    'Fill the missing pixels first, with inpaint.',
  );
  const reading = readingOf(raster);
  const white = whiteOfRaster(raster, reading);
  const cores = cutEvenly(boxOf(raster), TILE);
  const sigmas = scoped(() => {
    const channels = loadChannels(crop(raster, cores[cores.length >> 1]), reading);
    toOpponent(channels);
    return channels.map((channel) =>
      options.sigma === undefined ? estimateNoise(channel) : Math.min(options.sigma / reading.unit, DROWNING * white),
    );
  });
  const result = crop(raster, boxOf(raster));
  return {
    tiles: Math.max(...sigmas) > 0 ? cores.length : 0,
    cut(index) {
      const box = widened(cores[index], MARGIN, raster);
      const { quality = 'balanced' } = options;
      return { pixels: crop(raster, box), core: within(box, cores[index]), ...reading, sigmas, white, quality };
    },
    merge: (denoised, index) => paste(result, denoised, cores[index]),
    finish: () => source.wrap(result.data) as SameKind<Image>,
  };
}

/** The core of a tile, denoised. */
export function denoiseTile(tile: Tile, report?: Report): Raster {
  return scoped(() => {
    const channels = loadChannels(tile.pixels, tile);
    toOpponent(channels);
    removeNoise(channels, tile, report);
    fromOpponent(channels);
    storeChannels(tile.pixels, channels, tile.unit);
    return crop(tile.pixels, tile.core);
  });
}

function removeNoise(X: View[], { sigmas, white, quality }: Tile, report?: Report): void {
  // The slack keeps a level on the edge of a band in that band, whatever its units.
  const band = BANDS.find(({ noise }) => (255 * sigmas[0]) / white <= noise + 1e-9) ?? BANDS[0];
  const effort = EFFORTS[quality];
  const passes = Math.round(effort.passes * band.passes);
  const [side, step] = [band.side, effort.dense ? band.step : band.side];
  const gamma = band.gamma + effort.boost;
  const [Y, removed] = [X.map(clone), X.map(allocateLike)];
  const variances = sigmas.map((sigma) => sigma * sigma);

  for (let index = 0; index < passes; index++) {
    const count = Math.round(
      effort.count * (band.firstCount + ((band.lastCount - band.firstCount) * index) / (passes - 1)),
    );
    // The cut-off is 2√c, for c = 2√(2n)·v, where v is the variance of the noise that is left in the key patch.
    const strength = (n: number): number => 8 * Math.sqrt(2 * n) * (index === 0 ? effort.opening : gamma * gamma);
    X.forEach((x, c) => {
      combine(x, 1 - effort.feedback, x, effort.feedback, Y[c]); // x ← x + δ(y − x)
      hadamard(removed[c], subtract(removed[c], Y[c], x), removed[c]); // (y − x)²
    });
    shrinkPatchGroups({ channels: X, strength, variances, removed, side, count, step, index }, (done, tiles) =>
      report?.(index * tiles + done, passes * tiles),
    );
  }
}
