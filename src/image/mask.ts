import { LowRankError } from '../core/errors.js';
import { isList } from '../core/input.js';
import { type ImageLike, type ImageSource, inspectImage } from './image.js';
import { checkSamples, coloursOf, type Raster } from './raster.js';

/**
 * Marks pixels with `true` or anything but 0: as an image, as rows, or as one flat list.
 * In an image with transparent pixels, such as a canvas that was drawn on, whatever is not transparent is a mark.
 */
export type Mask = ImageLike | readonly ArrayLike<boolean>[] | ArrayLike<number | boolean>;

/** A new list with 1 for each pixel of the image that the mask marks. */
export function marksOf(mask: Mask, image: ImageSource): Uint8Array {
  const source = inspectImage(asImage(mask, image), 'mask');
  const { width, height } = image;
  if (source.width !== width || source.height !== height) {
    throw new LowRankError(
      'INVALID_SHAPE',
      `mask is ${source.width} wide and ${source.height} high, but ${image.name} is ${width} wide and ${height} high.`,
    );
  }
  const raster = source.raster();
  checkSamples(
    raster,
    source.channels.map(({ name }) => name),
    'Use 1 for a pixel to fill, and 0 for one to keep.',
  );
  return marksIn(raster);
}

/** @param black - The greatest magnitude of a colour that is no mark. */
export function marksIn(mask: Raster, black = 0): Uint8Array {
  const { data, width, height, depth } = mask;
  const marks = new Uint8Array(width * height);
  const mark = (channel: number, above: number): void => {
    for (let p = 0, k = channel; k < data.length; p++, k += depth)
      if (data[k] > above || data[k] < -above) marks[p] = 1;
  };
  if (depth > coloursOf(mask)) {
    mark(depth - 1, 0);
    if (marks.includes(0)) return marks;
    marks.fill(0);
  }
  for (let c = 0; c < coloursOf(mask); c++) mark(c, black);
  return marks;
}

/** Marks the pixels that miss a value, too. Returns `marks`. */
export function markMissingPixels(marks: Uint8Array, raster: Raster): Uint8Array {
  const { data, depth } = raster;
  for (let k = 0; k < data.length; k++)
    if (Number.isNaN(data[k]) && k % depth < coloursOf(raster)) marks[Math.floor(k / depth)] = 1;
  return marks;
}

function asImage(mask: Mask, { width, height }: ImageSource): unknown {
  const numbers = (list: unknown): unknown =>
    Array.isArray(list) ? list.map((cell) => (typeof cell === 'boolean' ? Number(cell) : cell)) : list;
  if (!isList(mask)) return mask;
  if (isList(mask[0])) return Array.from(mask, numbers);
  // As pixels, a typed array is read in place.
  return mask.length === width * height
    ? { data: numbers(mask), width, height }
    : { data: mask, rows: height, cols: width };
}
