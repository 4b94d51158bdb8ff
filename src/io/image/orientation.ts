import { hasSignature, viewOf } from '../bytes.js';
import type { Pixels } from './pixels.js';

const ORIENTATION_TAG = 0x0112;

/** A camera stores the sensor's rows, and says in Exif which way up it was held. */
export function upright(stored: Pixels, exif: Uint8Array | undefined): Pixels {
  const orientation = exif ? orientationIn(exif) : 1;
  if (orientation < 2 || orientation > 8) return stored;
  const isTurned = orientation >= 5;
  const [mirrorsX, mirrorsY] = [[2, 3, 7, 8].includes(orientation), [3, 4, 6, 7].includes(orientation)];
  const [width, height] = isTurned ? [stored.height, stored.width] : [stored.width, stored.height];
  const data = stored.data.slice();
  for (let y = 0, k = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const across = isTurned ? y : x;
      const down = isTurned ? x : y;
      const from =
        (mirrorsY ? stored.height - 1 - down : down) * stored.width + (mirrorsX ? stored.width - 1 - across : across);
      for (let c = 0; c < 4; c++) data[k++] = stored.data[4 * from + c];
    }
  }
  return { ...stored, width, height, data };
}

function orientationIn(tiff: Uint8Array): number {
  if (tiff.length < 8) return 1;
  const [view, little] = [viewOf(tiff), hasSignature(tiff, 'II')];
  const directory = view.getUint32(4, little);
  if (directory + 2 > tiff.length) return 1;
  const end = Math.min(directory + 2 + 12 * view.getUint16(directory, little), tiff.length);
  for (let entry = directory + 2; entry + 12 <= end; entry += 12) {
    if (view.getUint16(entry, little) === ORIENTATION_TAG) return view.getUint16(entry + 8, little);
  }
  return 1;
}
