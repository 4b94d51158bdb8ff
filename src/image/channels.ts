// The channels of an image in Wasm memory, between the caller's input and the result.

import type { Matrix } from '../core/matrix.js';
import { scale } from '../linalg/dense/entrywise.js';
import { maxAbs } from '../linalg/dense/reduce.js';
import { safeUnit, toValues } from '../linalg/dense/transfer.js';
import type { View } from '../wasm/view.js';
import type { ImageSource, PixelImage } from './image.js';

/**
 * Runs `restore`, which changes loaded channels in place, and returns them as an image like `source`.
 * It sees them divided by `unit`, as `normalize` would leave them. A grey picture that is stored as colour, as every
 * canvas stores it, is one channel: that is a third of the work, and its noise is one draw, not three.
 */
export function restoreChannels(
  source: ImageSource,
  loaded: View[],
  restore: (channels: View[], unit: number) => void,
): Matrix | PixelImage {
  const channels = loaded.slice(1).every((channel) => samePixels(channel, loaded[0])) ? loaded.slice(0, 1) : loaded;
  const unit = safeUnit(Math.max(...channels.map(maxAbs)));
  for (const channel of channels) scale(channel, 1 / unit);
  restore(channels, unit);
  return source.rebuild(loaded.map((_, c) => toValues(channels[c] ?? channels[0], unit)));
}

function samePixels(a: View, b: View): boolean {
  for (let i = 0; i < a.rows; i++)
    for (let j = 0; j < a.cols; j++) if (!Object.is(a.get(i, j), b.get(i, j))) return false;
  return true;
}
