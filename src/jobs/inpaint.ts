// The job of mending a picture: the marked pixels are filled, and the others stay as they are.

import { LowRankError } from '../core/errors.js';
import type { PixelImage } from '../image/image.js';
import { markMissingPixels } from '../image/mask.js';
import type { Quality } from '../image/quality.js';
import { integerRange, type Samples } from '../image/raster.js';
import { encodeImage, type WriteImageOptions } from '../io/image/write-image.js';
import type { EngineOf } from './engine.js';
import { checkFormat, depthOf, type Picture, rasterOf, transparentIn } from './picture-file.js';
import { type TimedProgress, withTimeLeft } from './time-left.js';

export interface Inpainting {
  engine: EngineOf<'inpaint'>;
  /** 1 for each pixel to fill, as from `maskFrom`. Default: the transparent ones. Missing ones are always filled. */
  mask?: Uint8Array;
  quality?: Quality;
  /** With this, the result is encoded too. */
  output?: WriteImageOptions;
  /** What messages call the file that marks the pixels: the mask, or without one the picture. */
  name?: string;
  onProgress?(progress: TimedProgress): void;
}

export interface Inpainted {
  picture: Picture;
  bytes?: Uint8Array;
  /** 1 for each pixel that was filled, and how many those are. */
  holes: Uint8Array;
  filled: number;
  warnings: string[];
}

export async function inpaintPicture(before: Picture, inpainting: Inpainting): Promise<Inpainted> {
  const { engine, quality, output, name = inpainting.mask ? 'the mask' : 'the picture' } = inpainting;
  const { width, height, data } = before;
  const mask = inpainting.mask ?? transparentIn(before);
  const holes = integerRange(data) ? mask : markMissingPixels(mask.slice(), rasterOf(before));
  let filled = 0;
  for (let p = 0; p < holes.length; p++) filled += holes[p];
  if (filled === 0) {
    const cause = inpainting.mask
      ? 'marks no pixels'
      : 'has no transparent or missing pixels. Mark some with the mask option';
    throw new LowRankError('INVALID_ENTRY', `There is nothing to fill: ${name} ${cause}.`);
  }

  const shown = withHolesOpaque(before, holes);
  const warnings = output ? checkFormat(shown, output.format) : [];
  if (output?.format === 'jpeg')
    warnings.push('A JPEG changes every pixel a little. Write a PNG to keep the unmarked ones exactly.');
  const options = { mask, quality, onProgress: withTimeLeft(inpainting.onProgress) };
  const picture = {
    ...before,
    data: ((await engine.inpaint({ data: shown.data, width, height }, options)) as PixelImage).data,
  };
  return { picture, bytes: output && encodeImage(picture, output), holes, filled, warnings };
}

/** A pixel that is filled must show. The picture is copied only if that changes it. */
function withHolesOpaque(picture: Picture, holes: Uint8Array): Picture {
  let data = picture.data as Samples;
  for (let p = depthOf(picture) === 4 ? holes.indexOf(1) : -1; p >= 0; p = holes.indexOf(1, p + 1)) {
    if (data[4 * p + 3] > 0) continue;
    if (data === picture.data) data = data.slice();
    data[4 * p + 3] = picture.white;
  }
  return { ...picture, data };
}
