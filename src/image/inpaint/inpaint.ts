// Non-local inpainting, after section 6.2 of Gu, Xie, Meng, Zuo, Feng and Zhang (2017). From a smooth fill, groups of
// similar patches are shrunk towards low rank by a falling cut-off, and the known pixels are put back after each pass.

import { LowRankError } from '../../core/errors.js';
import { checkOptions, type Rule } from '../../core/options.js';
import { clone } from '../../linalg/dense/copy.js';
import { addScaled, hadamard, subtract, zerosLike } from '../../linalg/dense/entrywise.js';
import { countNonFinite, dot } from '../../linalg/dense/reduce.js';
import { pow } from '../../linalg/dense/scalar.js';
import { loadWithMissing } from '../../linalg/dense/transfer.js';
import { centre } from '../../stats/standardize.js';
import { requireRoom, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { restoreChannels } from '../channels.js';
import { fromOpponent, toOpponent } from '../colour.js';
import { shrinkPatchGroups } from '../groups/patch-groups.js';
import { type ImageLike, inspectImage, type SameKind } from '../image.js';
import { eraseMarked, type Mask } from '../mask.js';
import { type Quality, type RestoreOptions, restoreRules } from '../quality.js';
import { fillSmoothly, markMissing } from './smooth-fill.js';

export interface InpaintOptions extends RestoreOptions {
  /** The pixels to fill, beside any that are missing (`NaN` or `null`) in the image. */
  mask?: Mask;
}

const maskRule: Rule = { expected: 'an image or an array', accepts: (x) => typeof x === 'object' && x !== null };

const SIDE = 8;
const EFFORTS = {
  fast: { step: 8, count: 32, passes: 8 },
  balanced: { step: 8, count: 48, passes: 20 },
  best: { step: 5, count: 60, passes: 30 },
} satisfies Record<Quality, unknown>;

/** The cut-off falls geometrically between these shares of the largest singular value of a group of random pixels. */
const [FIRST_CUTOFF, LAST_CUTOFF] = [0.4, 0.04];
/** A missing pixel moves this many times as far as its estimate, which about halves the passes. Above 2 it would swing. */
const RELAXATION = 1.9;

/** The working memory, in copies of the image. */
const COPIES = 6;

/**
 * Fills the missing pixels of a grey or colour image from similar patches elsewhere in it. The other pixels are kept
 * exactly. It suits scattered pixels, scratches and text; a hole much wider than 8 pixels comes out smooth.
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
  requireRoom(COPIES * source.channels.length * source.height * source.width);

  return scoped(() => {
    const loaded = source.channels.map((channel) => loadWithMissing(channel));
    if (options.mask) eraseMarked(loaded, options.mask, source);
    const empty = loaded.findIndex((channel) => countNonFinite(channel) === channel.size);
    if (empty >= 0) {
      throw new LowRankError(
        'MISSING_VALUES',
        `Every pixel of ${source.channels[empty].name} is missing or masked, so there is nothing to fill from. A mask is 0 where the image is kept.`,
      );
    }
    return restoreChannels(source, loaded, (channels) => {
      if (channels.some((channel) => countNonFinite(channel) > 0)) fillHoles(channels, options);
    }) as SameKind<Image>;
  });
}

function fillHoles(X: View[], { quality = 'balanced', onProgress }: RestoreOptions): void {
  const { step, count, passes } = EFFORTS[quality];
  const missing = X.map(markMissing);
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
      shrinkPatchGroups({ channels, strength, variances, holes, side: SIDE, count, step, index }, (done, tiles) =>
        onProgress?.({ stage: 'inpaint', completed: index * tiles + done, total: passes * tiles }),
      );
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
