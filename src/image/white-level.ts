import type { View } from '../wasm/view.js';
import { coloursOf, type Raster, type Reading } from './raster.js';

/** White in the usual ranges of pixels: fractions, 8 bits and 16 bits. */
const USUAL_LEVELS = [1, 255, 65_535];
/** The side of the tiles whose means are compared: large enough to average heavy noise away. */
const TILE = 8;
const AREA = TILE * TILE;

/**
 * The value that stands for white: the usual level that the brightest part of the image fits, or else that part's own
 * value. Missing pixels are passed over. The channels have been divided by `unit`, and so is the result.
 */
export function whiteLevel(channels: readonly View[], unit = 1): number {
  const peaks = channels.map((x) => brightestTile({ data: x.read(), width: x.cols, height: x.rows, depth: 1 }, 0));
  return whiteFor(Math.max(...peaks), unit);
}

/** `whiteLevel` of the channels that a raster will give. */
export function whiteOfRaster(raster: Raster, { channels, unit }: Reading): number {
  const peaks = Array.from({ length: channels }, (_, c) => brightestTile(raster, c));
  return whiteFor(Math.max(...peaks) / unit, unit);
}

/** The same for the brightest of several rasters. */
export function whiteOfRasters(rasters: readonly Raster[]): number {
  const peaksOf = (raster: Raster): number[] =>
    Array.from({ length: coloursOf(raster) }, (_, c) => brightestTile(raster, c));
  return whiteFor(Math.max(...rasters.flatMap(peaksOf)), 1);
}

function whiteFor(brightest: number, unit: number): number {
  const usual = USUAL_LEVELS.map((level) => level / unit);
  return usual.find((level) => brightest <= 1.5 * level && brightest > level / 8) ?? (brightest || 1);
}

function brightestTile({ data, width, height, depth }: Raster, channel: number): number {
  let brightest = 0;
  for (let top = 0; top < height; top += TILE) {
    for (let left = 0; left < width; left += TILE) {
      const [bottom, right] = [Math.min(top + TILE, height), Math.min(left + TILE, width)];
      let sum = 0;
      let known = 0;
      for (let i = top; i < bottom; i++) {
        for (let k = (i * width + left) * depth + channel; k < (i * width + right) * depth; k += depth) {
          if (Number.isNaN(data[k])) continue;
          sum += data[k] / AREA; // Exact, and safe from overflow.
          known++;
        }
      }
      if (known > 0) brightest = Math.max(brightest, Math.abs(sum / known) * AREA);
    }
  }
  return Math.min(brightest, Number.MAX_VALUE);
}
