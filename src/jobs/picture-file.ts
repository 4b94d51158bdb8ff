// A picture on its way from a file and back, with its depth and what the file says of its colours.

import { LowRankError } from '../core/errors.js';
import type { PixelImage } from '../image/image.js';
import { marksIn } from '../image/mask.js';
import type { Raster, Samples } from '../image/raster.js';
import { hasSignature } from '../io/bytes.js';
import { IMAGE_SIGNATURES } from '../io/detect.js';
import { type ColourTags, spaceOf } from '../io/image/pixels.js';
import { decodeImage } from '../io/image/read-image.js';
import { requireOpaque, type WriteImageOptions } from '../io/image/write-image.js';
import type { Limit } from '../io/limits.js';

/** Pixels of 1 value (grey), 3 (RGB) or 4 (RGBA), in the units of their file. */
export interface Picture extends PixelImage, ColourTags {
  /** The value that is shown as white. */
  readonly white: number;
  /** With 16, a PNG of it has as many. */
  readonly bitDepth?: 16;
  /** Of the file that it came from, if that was a picture's. */
  readonly format?: 'png' | 'jpeg';
}

/** JPEG leaves ripples up to this level in the black around every mark. */
const RIPPLES = 64;

export const depthOf = ({ data, width, height }: PixelImage): number => data.length / (width * height);

/** The value of one level. The user counts 255 of them from black to white in a file of any depth. */
export const levelOf = ({ bitDepth }: Picture): number => (bitDepth === 16 ? 257 : 1);

/** A PNG or a JPEG, upright, as RGBA. */
export function openPicture(bytes: Uint8Array, limit: Limit = {}): Picture {
  const { data, ...rest } = decodeImage(bytes, limit);
  const format = hasSignature(bytes, IMAGE_SIGNATURES.jpeg) ? 'jpeg' : 'png';
  return data instanceof Uint16Array
    ? { ...rest, format, data, white: 65_535, bitDepth: 16 }
    : { ...rest, format, data: new Uint8ClampedArray(data.buffer), white: 255 };
}

/** For a picture whose values are in a typed array. */
export function rasterOf(picture: PixelImage): Raster {
  return { data: picture.data as Samples, width: picture.width, height: picture.height, depth: depthOf(picture) };
}

/** 1 for each pixel that is not black. Where some are transparent, as on a layer that was drawn on, 1 for the others. */
export function maskFrom(mask: Picture, name: string, of: PixelImage): Uint8Array {
  if (mask.width === of.width && mask.height === of.height)
    return marksIn(rasterOf(mask), mask.format === 'jpeg' ? RIPPLES : 0);
  throw new LowRankError(
    'INVALID_SHAPE',
    `${name} is ${mask.width} × ${mask.height} pixels, but its picture is ${of.width} × ${of.height}.`,
  );
}

export function transparentIn(picture: Picture): Uint8Array {
  const marks = new Uint8Array(picture.width * picture.height);
  if (depthOf(picture) === 4) for (let p = 0; p < marks.length; p++) if (picture.data[4 * p + 3] === 0) marks[p] = 1;
  return marks;
}

/** Refuses a format that cannot hold the picture, and says what one that can will lose. Call it before the work. */
export function checkFormat(picture: Picture, format: WriteImageOptions['format']): string[] {
  const warnings: string[] = [];
  if (picture.profile && !spaceOf(picture.profile))
    warnings.push('The colour profile is not for RGB or grey, and is left out, so the colours may shift.');
  if (format !== 'jpeg') return warnings;
  requireOpaque(picture);
  if (picture.bitDepth === 16) warnings.push('A JPEG holds 8 bits of the 16. Write a PNG to keep them all.');
  const chunks = picture.colourChunks ?? [];
  if (!picture.profile && chunks.length > 0 && !chunks.some((chunk) => hasSignature(chunk.subarray(4), 'sRGB')))
    warnings.push(
      'The PNG gives its gamma or primaries without a profile, and a JPEG cannot. Write a PNG if the colours shift.',
    );
  return warnings;
}

/** One channel is a third of the work, so pictures that are all grey and opaque become that. */
export function greyIfPossible(pictures: Picture[]): Picture[] {
  const isGrey = (picture: Picture): boolean => {
    const { data, white } = picture;
    if (depthOf(picture) !== 4) return false;
    for (let k = 0; k < data.length; k += 4)
      if (data[k] !== data[k + 1] || data[k] !== data[k + 2] || data[k + 3] !== white) return false;
    return true;
  };
  if (!pictures.every(isGrey)) return pictures;
  return pictures.map((picture) => ({ ...picture, data: (picture.data as Uint8Array).filter((_, k) => k % 4 === 0) }));
}
