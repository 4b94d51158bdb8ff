import type { ImageSource } from '../image.js';
import { coloursOf, type Raster, type Samples, samplesLike } from '../raster.js';
import { whiteOfRasters } from '../white-level.js';

export interface SeparatedFrame<Image> {
  /** The frame without what moves. It has every pixel, the missing ones included. */
  background: Image;
  /** The frame where its mask is set, and black elsewhere. */
  foreground: Image;
  /** A grey image: 255 on the foreground, 0 elsewhere. */
  mask: { data: Uint8Array; width: number; height: number };
}

/** The default threshold, as a share of white. */
export const THRESHOLD_SHARE = 0.08;

export const thresholdFor = (backgrounds: readonly Raster[]): number => THRESHOLD_SHARE * whiteOfRasters(backgrounds);

/** The three images of a frame, of the caller's kind. The first two take the frame's alpha. */
export function separated(
  source: ImageSource,
  frame: Raster,
  background: Samples,
  mask: Uint8Array,
): SeparatedFrame<unknown> {
  const { data, width, height, depth } = frame;
  const foreground = masked(data, depth, mask);
  if (depth > coloursOf(frame))
    for (let k = depth - 1; k < data.length; k += depth) foreground[k] = background[k] = data[k];
  return {
    background: source.wrap(background),
    foreground: source.wrap(foreground),
    mask: { data: mask, width, height },
  };
}

/** The samples of the marked pixels, with 0 for the others and for missing ones. */
function masked(data: Samples, depth: number, mask: Uint8Array): Samples {
  const kept = samplesLike(data, data.length);
  // Most of a mask is clear, so it is searched four pixels at a time.
  const words = new Int32Array(mask.buffer, 0, mask.length >> 2);
  for (let word = 0; word < words.length; word++)
    if (words[word] !== 0) copyMarked(kept, data, depth, mask, 4 * word, 4 * word + 4);
  copyMarked(kept, data, depth, mask, 4 * words.length, mask.length);
  return kept;
}

function copyMarked(kept: Samples, data: Samples, depth: number, mask: Uint8Array, from: number, to: number): void {
  for (let p = from; p < to; p++) if (mask[p]) for (let k = p * depth; k < (p + 1) * depth; k++) kept[k] = data[k] || 0;
}
