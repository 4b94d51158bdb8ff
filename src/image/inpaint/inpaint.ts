// Non-local inpainting, after section 6.2 of Gu, Xie, Meng, Zuo, Feng and Zhang (2017). From a smooth fill, groups of
// similar patches are shrunk towards low rank by a falling cut-off, and the known pixels are put back after each pass.

import { LowRankError } from '../../core/errors.js';
import { checkOptions, type Rule } from '../../core/options.js';
import { clone } from '../../linalg/dense/copy.js';
import { addScaled, hadamard, subtract, zerosLike } from '../../linalg/dense/entrywise.js';
import { countNonFinite, dot } from '../../linalg/dense/reduce.js';
import { pow } from '../../linalg/dense/scalar.js';
import { centre } from '../../stats/standardize.js';
import { requireRoom, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { fromOpponent, toOpponent } from '../colour.js';
import { shrinkPatchGroups } from '../groups/patch-groups.js';
import { type ImageLike, inspectImage, type SameKind } from '../image.js';
import { type Mask, markMissingPixels, marksOf } from '../mask.js';
import { type Quality, type Report, type RestoreOptions, reportPixels, restoreRules } from '../quality.js';
import {
  boxOf,
  checkSamples,
  coloursOf,
  crop,
  loadChannels,
  paste,
  type Raster,
  readingOf,
  storeChannels,
  within,
} from '../raster.js';
import { regionsOf } from './regions.js';
import { fillSmoothly, markMissing } from './smooth-fill.js';

export interface InpaintOptions extends RestoreOptions {
  /** The pixels to fill, beside any that are missing (`NaN` or `null`) in the image. */
  mask?: Mask;
}

const maskRule: Rule = { expected: 'an image or an array', accepts: (x) => typeof x === 'object' && x !== null };

const SIDE = 8;
const EFFORTS = {
  fast: { step: 8, count: 32, passes: 8, radius: 15 },
  balanced: { step: 8, count: 48, passes: 20, radius: 30 },
  best: { step: 5, count: 60, passes: 30, radius: 30 },
} satisfies Record<Quality, unknown>;

/** The cut-off falls geometrically between these shares of the largest singular value of a group of random pixels. */
const [FIRST_CUTOFF, LAST_CUTOFF] = [0.4, 0.04];
/** A missing pixel moves this many times as far as its estimate, which about halves the passes. Above 2 it would swing. */
const RELAXATION = 1.9;

/** The working memory, in copies of a region. */
const COPIES = 6;

/**
 * Fills the missing pixels of a grey or colour image from similar patches elsewhere in it. The other pixels are kept
 * exactly, and time follows the holes. It suits scattered pixels, scratches and text; a hole much wider than 8 pixels comes out smooth.
 *
 * @param image - A grey matrix, or pixels like `ImageData`, in any range. Alpha is kept.
 * @returns An image of the same kind.
 * @throws If no pixel is known, a pixel is infinite, the mask has another size, or an option is unknown.
 * @example
 * const stripes = Array.from({ length: 32 }, () => Array.from({ length: 32 }, (_, j) => (j % 2) * 100));
 * stripes[16][15] = Number.NaN;
 * inpaint(stripes).get(16, 15) > 95; // true: the stripe goes on
 */
export function inpaint<Image extends ImageLike>(image: Image, options: InpaintOptions = {}): SameKind<Image> {
  checkOptions(options, { mask: maskRule, ...restoreRules }, 'inpaint');
  const source = inspectImage(image, 'image');
  const raster = source.raster();
  const names = source.channels.map(({ name }) => name);
  const marks = options.mask ? marksOf(options.mask, source) : new Uint8Array(raster.width * raster.height);
  const regions = regionsOf(checkSamples(raster, names) ? markMissingPixels(marks.slice(), raster) : marks, raster);
  for (const { window } of regions) requireRoom(COPIES * names.length * window.width * window.height);

  const report = reportPixels('inpaint', raster.width * raster.height, options);
  const work = regions.reduce((sum, { cells }) => sum + cells, 0);
  const result = crop(raster, boxOf(raster));
  let done = 0;
  // One scope for all the regions, so that they share one engine.
  scoped(() => {
    for (const { core, window, cells } of regions) {
      const part = crop(raster, window);
      const marked = crop({ ...raster, data: marks as never, depth: 1 }, window).data;
      fillRegion(part, marked, names, options.quality ?? 'balanced', (share) => report((done + share * cells) / work));
      paste(result, crop(part, within(window, core)), core);
      done += cells;
    }
  });
  report(1);
  return source.wrap(result.data) as SameKind<Image>;
}

/** In place. Only a region that is the whole picture can lack a known pixel. */
function fillRegion(part: Raster, marked: ArrayLike<number>, names: string[], quality: Quality, report: Report): void {
  const erased = { ...part, data: new Float64Array(part.data) };
  for (let p = 0; p < marked.length; p++)
    if (marked[p]) erased.data.fill(Number.NaN, p * part.depth, p * part.depth + coloursOf(part));
  const reading = readingOf(erased);
  scoped(() => {
    const X = loadChannels(erased, reading);
    const empty = X.findIndex((channel) => countNonFinite(channel) === channel.size);
    if (empty >= 0) {
      throw new LowRankError(
        'MISSING_VALUES',
        `Every pixel of ${names[empty]} is missing or masked, so there is nothing to fill from. A mask is 0 where the image is kept.`,
      );
    }
    const missing = X.map(markMissing);
    fillHoles(X, missing, quality, report);
    storeChannels(part, X, reading.unit, missing);
  });
}

function fillHoles(X: View[], missing: View[], quality: Quality, report: Report): void {
  const { step, count, passes, radius } = EFFORTS[quality];
  const holes = missing.length === 1 ? missing[0] : missing.reduce((sum, x) => addScaled(sum, 1, x), zerosLike(X[0]));
  for (const [c, x] of X.entries()) fillSmoothly(x, missing[c]);
  // The error of the fill stands in for noise, and is taken in proportion to the variance of the image.
  const variances = Array<number>(X.length).fill(X.reduce((sum, x) => sum + variance(x), 0) / X.length);

  for (let index = 0; index < passes; index++) {
    const share = FIRST_CUTOFF * pow(LAST_CUTOFF / FIRST_CUTOFF, index / (passes - 1));
    const strength = (n: number): number => pow(share * (SIDE + Math.sqrt(n)), 2);
    scoped(() => {
      const channels = X.map(clone);
      toOpponent(channels);
      const pass = { channels, strength, variances, holes, side: SIDE, count, step, radius, index };
      shrinkPatchGroups(pass, (done) => report((index + done) / passes));
      fromOpponent(channels);
      for (const [c, estimate] of channels.entries())
        addScaled(X[c], RELAXATION, hadamard(estimate, missing[c], subtract(estimate, estimate, X[c])));
    });
  }
}

function variance(x: View): number {
  return scoped(() => {
    const pixels = clone(x).reshape(x.size, 1);
    centre(pixels);
    return dot(pixels, pixels) / x.size;
  });
}
