import { LowRankError } from '../core/errors.js';
import { isList } from '../core/input.js';
import { load } from '../linalg/dense/transfer.js';
import { scoped } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import { type ImageLike, type ImageSource, inspectImage } from './image.js';

/**
 * Marks pixels with `true` or anything but 0: as an image, as rows, or as one flat list.
 * In an image with transparent pixels, such as a canvas that was drawn on, whatever is not transparent is a mark.
 */
export type Mask = ImageLike | readonly ArrayLike<boolean>[] | ArrayLike<number | boolean>;

/** Makes the marked pixels missing, in every channel. */
export function eraseMarked(channels: View[], mask: Mask, image: ImageSource): void {
  const source = inspectImage(asImage(mask, image), 'mask');
  const { width, height } = image;
  if (source.width !== width || source.height !== height) {
    throw new LowRankError(
      'INVALID_SHAPE',
      `mask is ${source.width} wide and ${source.height} high, but ${image.name} is ${width} wide and ${height} high.`,
    );
  }
  scoped(() => {
    const wayOut = 'Use 1 for a pixel to fill, and 0 for one to keep.';
    const alpha = source.alpha && load(source.alpha, wayOut);
    const layers = alpha?.read().includes(0) ? [alpha] : source.channels.map((layer) => load(layer, wayOut));
    for (const layer of layers) {
      for (let i = 0; i < height; i++)
        for (let j = 0; j < width; j++)
          if (layer.get(i, j) !== 0) for (const channel of channels) channel.set(i, j, Number.NaN);
    }
  });
}

function asImage(mask: Mask, { width, height }: ImageSource): unknown {
  const numbers = (list: unknown): unknown =>
    Array.isArray(list) ? list.map((cell) => (typeof cell === 'boolean' ? Number(cell) : cell)) : list;
  if (!isList(mask)) return mask;
  return isList(mask[0]) ? Array.from(mask, numbers) : { data: numbers(mask), rows: height, cols: width };
}
