import { LowRankError } from '../../core/errors.js';
import { describeCell, isList, type MatrixLike } from '../../core/input.js';
import { Matrix } from '../../core/matrix.js';
import { checkOptions, type Rule } from '../../core/options.js';
import { encodeJpeg } from './jpeg/encode.js';
import { type ColourTags, spaceOf } from './pixels.js';
import { encodePng } from './png.js';

interface ImageDataLike {
  readonly width: number;
  readonly height: number;
  readonly data: ArrayLike<number>;
  /** An ICC profile, as `readImage` gives it. */
  readonly profile?: Uint8Array;
  /** With 16, white is 65,535, and a PNG keeps all the bits. */
  readonly bitDepth?: 8 | 16;
}

export interface WriteImageOptions {
  /** Default `png`. */
  format?: 'png' | 'jpeg';
  /** Of a JPEG, from 1 to 100. Default 95. */
  quality?: number;
}

/** One to four values a pixel, in any range. */
export interface Writable extends ColourTags, Pick<ImageDataLike, 'width' | 'height' | 'data' | 'bitDepth'> {
  readonly white: number;
}

export const jpegQuality: Rule = {
  expected: 'a whole number from 1 to 100',
  accepts: (x) => Number.isInteger(x) && (x as number) >= 1 && (x as number) <= 100,
};

/**
 * Writes a PNG or a JPEG, with the image's colour profile. Values are rounded, and held between 0 and white: 255, or
 * 65,535 for an image whose `bitDepth` is 16.
 *
 * @param image - A matrix of brightness, or four channels as in a canvas's `ImageData`.
 * @throws If a pixel is missing, `data` does not fit the width and height, or a JPEG would have to be transparent.
 * @example
 * const png = writeImage({ width: 1, height: 1, data: [255, 128, 0, 255] });
 * [...readImage(png).data]; // [255, 128, 0, 255]
 */
export function writeImage(image: MatrixLike | ImageDataLike, options?: WriteImageOptions): Uint8Array;
export function writeImage(image: MatrixLike | ImageDataLike): Uint8Array;
export function writeImage(image: MatrixLike | ImageDataLike, given?: WriteImageOptions): Uint8Array {
  // `images.map(writeImage)` passes an index.
  const options = typeof given === 'number' || given === undefined ? {} : given;
  checkOptions(options, { format: ['png', 'jpeg'], quality: jpegQuality }, 'writeImage');
  const picture = inspect(image);
  const { width, height, data } = picture;
  for (let k = 0; k < data.length; k++) {
    if (typeof data[k] === 'number' && !Number.isNaN(data[k])) continue;
    const pixel = Math.floor((k * width * height) / data.length);
    const cell = describeCell('image', Math.floor(pixel / width), pixel % width);
    throw new LowRankError('MISSING_VALUES', `${cell} has no value. Fill it first, as inpaint does.`);
  }
  return encodeImage(picture, options);
}

function inspect(image: MatrixLike | ImageDataLike): Writable {
  if (typeof image !== 'object' || image === null || !('width' in image)) {
    const { rows, cols, data } = Matrix.from(image);
    return { width: cols, height: rows, data, white: 255 };
  }
  const { width, height, data, profile, bitDepth } = image;
  if (
    ![width, height].every((side) => Number.isInteger(side) && side > 0) ||
    !isList(data) ||
    data.length !== 4 * width * height
  ) {
    throw new LowRankError('INVALID_SHAPE', `image.data must have 4 values for each of ${width} × ${height} pixels.`);
  }
  return {
    width,
    height,
    data,
    bitDepth,
    white: bitDepth === 16 ? 65_535 : 255,
    profile: profile instanceof Uint8Array ? profile : undefined,
  };
}

/** A missing value comes out black. Alpha is stored only if it is used. */
export function encodeImage(picture: Writable, { format = 'png', quality = 95 }: WriteImageOptions = {}): Uint8Array {
  const { width, height, data, white, colourChunks } = picture;
  if (format === 'jpeg') requireOpaque(picture);
  const depth = data.length / (width * height);
  // A profile is valid only on its own kind of pixels.
  const space = spaceOf(picture.profile);
  const colours = space === 'RGB ' || (depth > 2 && !(space === 'GRAY' && isGrey(picture))) ? 3 : 1;
  const profile = space === (colours === 1 ? 'GRAY' : 'RGB ') ? picture.profile : undefined;
  const sources = (depth > 2 ? [0, 1, 2] : [0, 0, 0]).slice(0, colours).concat(isOpaque(picture) ? [] : [depth - 1]);

  const top = picture.bitDepth === 16 && format === 'png' ? 65_535 : 255;
  const samples = new (top === 255 ? Uint8ClampedArray : Uint16Array)(sources.length * width * height);
  for (const [c, source] of sources.entries()) {
    for (let k = c, from = source; k < samples.length; k += sources.length, from += depth) {
      const level = data[from] * (top / white);
      samples[k] = top === 255 ? level : Math.min(Math.max(level + 0.5, 0), top);
    }
  }
  const pixels = {
    width,
    height,
    data: samples instanceof Uint16Array ? samples : new Uint8Array(samples.buffer),
    profile,
    colourChunks,
  };
  return format === 'png' ? encodePng(pixels) : encodeJpeg(pixels, quality);
}

export function requireOpaque(picture: Writable): void {
  if (!isOpaque(picture))
    throw new LowRankError(
      'INVALID_OPTION',
      'The picture has transparent pixels, which a JPEG cannot hold. Write a PNG.',
    );
}

function isOpaque({ width, height, data, white }: Writable): boolean {
  const depth = data.length / (width * height);
  for (let k = depth - 1; depth % 2 === 0 && k < data.length; k += depth) if (!(data[k] >= white)) return false;
  return true;
}

function isGrey({ width, height, data }: Writable): boolean {
  const depth = data.length / (width * height);
  for (let k = 0; k < data.length; k += depth) if (data[k] !== data[k + 1] || data[k] !== data[k + 2]) return false;
  return true;
}
