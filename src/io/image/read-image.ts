import { Matrix } from '../../core/matrix.js';
import { checkOptions, count, flag } from '../../core/options.js';
import { type Bytes, hasSignature, toBytes } from '../bytes.js';
import { IMAGE_SIGNATURES } from '../detect.js';
import { invalidFile } from '../failure.js';
import type { Limit } from '../limits.js';
import { decodeJpeg } from './jpeg/decode.js';
import { type DeepImage, type Pixels, type RgbaImage, spaceOf } from './pixels.js';
import { decodePng } from './png.js';

export interface ReadImageOptions {
  /** Give a `Matrix` of brightness from 0 to 255. Sixteen bits are kept, as fractions. */
  gray?: boolean;
  /** The most that decoding may take. Default 2 GiB. */
  maxBytes?: number;
}

/**
 * Reads a PNG or a JPEG, the right way up.
 *
 * @returns Pixels laid out as in a canvas's `ImageData`, with the file's colour profile; or with `gray` a `Matrix`.
 * With `deep`, a file of 16 bits gives a `DeepImage`.
 * @throws If the file is neither, is damaged, or passes `maxBytes`.
 * @example
 * const png = writeImage([[0, 255], [128, 64]]);
 * readImage(png, { gray: true }).toArray(); // [[0, 255], [128, 64]]
 */
export function readImage(contents: Bytes, options: ReadImageOptions & { gray: true }): Matrix;
export function readImage(
  contents: Bytes,
  options: ReadImageOptions & { gray?: false; deep: boolean },
): RgbaImage | DeepImage;
export function readImage(contents: Bytes, options?: ReadImageOptions & { gray?: false }): RgbaImage;
export function readImage(contents: Bytes, options?: ReadImageOptions): Matrix | RgbaImage;
export function readImage(
  contents: Bytes,
  options: ReadImageOptions & { deep?: boolean } = {},
): Matrix | RgbaImage | DeepImage {
  checkOptions(options, { gray: flag, deep: flag, maxBytes: count }, 'readImage');
  const { width, height, data, profile } = decodeImage(toBytes(contents, 'readImage'), options);
  const unit = data instanceof Uint16Array ? 257 : 1;
  if (!options.gray) {
    const image = { width, height, ...(spaceOf(profile) && { profile }) };
    if (unit === 1) return { ...image, data: new Uint8ClampedArray(data.buffer as ArrayBuffer) };
    if (options.deep) return { ...image, data: data as DeepImage['data'], bitDepth: 16 };
    const rgba = new Uint8ClampedArray(data.length);
    for (let k = 0; k < data.length; k++) rgba[k] = data[k] / unit;
    return { ...image, data: rgba };
  }
  const grey = new Matrix(height, width);
  // Rec. 601's weights, in whole numbers so that a grey pixel keeps its value exactly.
  for (let k = 0; k < grey.data.length; k++) {
    grey.data[k] = (299 * data[4 * k] + 587 * data[4 * k + 1] + 114 * data[4 * k + 2]) / (1000 * unit);
  }
  return grey;
}

export function decodeImage(bytes: Uint8Array, limit: Limit): Pixels {
  if (hasSignature(bytes, IMAGE_SIGNATURES.png)) return decodePng(bytes, limit);
  if (hasSignature(bytes, IMAGE_SIGNATURES.jpeg)) return decodeJpeg(bytes, limit);
  throw invalidFile('The file is neither a PNG nor a JPEG. Convert it to PNG.');
}
