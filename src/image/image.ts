// Images on their way in and out. Inside the package an image is its channels: one matrix for grey, three for colour.

import { describe, LowRankError } from '../core/errors.js';
import { copyCells, inspectMatrix, isList, type MatrixLike, type MatrixSource } from '../core/input.js';
import { Matrix } from '../core/matrix.js';
import { integerRange, type Raster, type Samples } from './raster.js';

/**
 * Pixels row after row, as in `ImageData`. The length of `data` says what a pixel holds:
 * grey (1 value), grey and alpha (2), RGB (3) or RGBA (4).
 */
export interface PixelImage {
  readonly data: ArrayLike<number>;
  readonly width: number;
  readonly height: number;
}

/** A grey image as a matrix with a row per line, or pixels like `ImageData`. It is never modified. */
export type ImageLike = MatrixLike | PixelImage;

/** What comes back for an image: a `Matrix` for a matrix, and for pixels, pixels in the same type of array. */
export type SameKind<Image> = Image extends PixelImage
  ? Pick<Image, keyof Image & (keyof PixelImage | 'colorSpace' | 'pixelFormat' | 'profile' | 'bitDepth')>
  : Matrix;

/** A caller's image whose shape has been checked. */
export interface ImageSource {
  /** The argument's name, for messages. */
  readonly name: string;
  readonly height: number;
  readonly width: number;
  /** Grey alone, or red, green and blue: each height × width. Alpha is left out. */
  readonly channels: readonly MatrixSource[];
  readonly alpha?: MatrixSource;
  /** An image of the caller's kind with these channels and the caller's alpha. Integers are rounded and clamped. */
  rebuild(channels: readonly Float64Array[]): Matrix | PixelImage;
  /** The samples, which must not be changed: the caller's own array if it can serve, or else a copy in doubles. */
  raster(): Raster;
  /** An image of the caller's kind around a changed copy of `raster().data`. */
  wrap(samples: Samples): Matrix | PixelImage;
}

const FORMS = 'Pass a grey matrix, or { data, width, height } like ImageData.';
/** 2 GiB of doubles, and the result takes as much again. */
const MOST_DOUBLES = 268_435_456;
const COLOURS = ['red', 'green', 'blue'];

/** Recognises the form of an image argument and checks its shape, without copying it. */
export function inspectImage(image: unknown, name: string): ImageSource {
  if (typeof image !== 'object' || image === null)
    throw badShape(`${name} is ${describe(image)}, not an image. ${FORMS}`);
  if ('width' in image || 'height' in image) return fromPixels(image as PixelImage, name);
  const grey = inspectMatrix(image, name);
  const { rows, cols } = grey;
  const wrap = (data: Float64Array): Matrix => new Matrix(rows, cols, data);
  const raster = (): Raster => {
    const data = grey.packed instanceof Float64Array ? grey.packed : cellsOf(grey);
    return { data, width: cols, height: rows, depth: 1 };
  };
  return { name, height: rows, width: cols, channels: [grey], rebuild: ([data]) => wrap(data), raster, wrap };
}

/** Checks a list of images that must agree in size and in being grey or colour. */
export function inspectImages(images: unknown, name: string): ImageSource[] {
  if (!Array.isArray(images) || images.length === 0)
    throw badShape(`${name} must be an array of one or more images. Each is a grey matrix, or like ImageData.`);
  const sources = Array.from(images, (image, k) => inspectImage(image, `${name}[${k}]`));
  const odd = sources.find((source) => describeImage(source) !== describeImage(sources[0]));
  if (!odd) return sources;
  throw badShape(
    `${odd.name} is ${describeImage(odd)}, but ${name}[0] is ${describeImage(sources[0])}. All must be alike.`,
  );
}

export function describeImage({ width, height, channels }: ImageSource): string {
  return `${channels.length === 1 ? 'grey' : 'colour'}, ${width} wide and ${height} high`;
}

function fromPixels(image: PixelImage, name: string): ImageSource {
  const { data, width, height } = image;
  if (!isList(data)) throw badShape(`${name} has no data. ${FORMS} Read a canvas with getImageData.`);
  if (![width, height].every((side) => Number.isInteger(side) && side > 0)) {
    throw badShape(
      `${name} is ${describe(width)} wide and ${describe(height)} high, but both must be whole numbers above 0.`,
    );
  }
  const depth = data.length / (width * height);
  if (![1, 2, 3, 4].includes(depth)) {
    throw badShape(
      `${name}.data has ${data.length} values, but ${width} × ${height} pixels need ${width * height} times 1 (grey), 2 (grey and alpha), 3 (RGB) or 4 (RGBA).`,
    );
  }
  const names = depth < 3 ? [name] : COLOURS.map((colour) => `${name}.${colour}`);
  const layer = (label: string, offset: number): MatrixSource =>
    inspectMatrix({ data, shape: [height, width], stride: [width * depth, depth], offset }, label);
  const channels = names.map(layer);
  const alpha = depth > names.length ? layer(`${name}.alpha`, names.length) : undefined;
  const isTyped = ArrayBuffer.isView(data) && typeof data[0] === 'number';
  const converted = (): Samples => {
    const samples = allocateDoubles(data.length, name);
    for (const [c, layer] of (alpha ? [...channels, alpha] : channels).entries())
      for (const [p, value] of cellsOf(layer).entries()) samples[p * depth + c] = value;
    return samples;
  };
  const listed = (samples: Samples): number[] =>
    Array.from(data, (own, k) => (k % depth < names.length ? samples[k] : own));
  return {
    name,
    height,
    width,
    channels,
    alpha,
    rebuild: (values) => withData(image, interleave(data, depth, values)),
    raster: () => ({ data: isTyped ? (data as unknown as Samples) : converted(), width, height, depth }),
    wrap: (samples) => withData(image, isTyped ? samples : listed(samples)),
  };
}

function cellsOf(source: MatrixSource): Float64Array {
  const cells = allocateDoubles(source.rows * source.cols, source.name);
  copyCells(source, cells, 0);
  return cells;
}

function allocateDoubles(count: number, name: string): Float64Array {
  if (count <= MOST_DOUBLES) return new Float64Array(count);
  throw new LowRankError(
    'TOO_LARGE',
    `${name} would take ${Math.ceil(count / 131_072)} MiB as doubles. Pass { data, width, height } with a typed array, which is read in place.`,
  );
}

/** A copy of `original` in the same type of array, with its leading channels replaced. */
function interleave(original: ArrayLike<number>, depth: number, channels: readonly Float64Array[]): ArrayLike<number> {
  // Not original.slice(), which copies nothing of a Node Buffer.
  const data = Array.isArray(original) ? original.slice() : Uint8Array.prototype.slice.call(original);
  const range = integerRange(original);
  channels.forEach((values, offset) => {
    for (let k = 0; k < values.length; k++)
      data[k * depth + offset] = range ? Math.min(Math.max(Math.round(values[k]), range[0]), range[1]) : values[k];
  });
  return data;
}

/** What `readImage` tells `writeImage`. */
interface FileTags {
  profile?: Uint8Array;
  bitDepth?: number;
}

/** A canvas takes only a true `ImageData`, so one that came in as that goes out as that. */
function withData(image: PixelImage, data: ArrayLike<number>): PixelImage {
  const { width, height, colorSpace, pixelFormat, profile, bitDepth } = image as PixelImage &
    ImageDataSettings &
    FileTags;
  const format = { ...(colorSpace && { colorSpace }), ...(pixelFormat && { pixelFormat }) };
  if (typeof ImageData === 'function' && image instanceof ImageData)
    return new ImageData(data as ImageDataArray, width, height, format);
  return { data, width, height, ...format, ...(profile && { profile }), ...(bitDepth && { bitDepth }) };
}

function badShape(message: string): LowRankError {
  return new LowRankError('INVALID_SHAPE', message);
}
