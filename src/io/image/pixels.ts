import { hasSignature } from '../bytes.js';

/** Red, green, blue and alpha for each pixel, row after row, as in a canvas's `ImageData`. */
export interface RgbaImage {
  width: number;
  height: number;
  data: Uint8ClampedArray<ArrayBuffer>;
  /** The file's ICC profile, if it has one: what colours the numbers stand for. */
  profile?: Uint8Array;
}

/** The same with 16 bits a value, so that white is 65,535. */
export interface DeepImage extends Omit<RgbaImage, 'data'> {
  data: Uint16Array<ArrayBuffer>;
  bitDepth: 16;
}

/** What a file says of its colours. */
export interface ColourTags {
  profile?: Uint8Array;
  /** A PNG may give a gamma, primaries or the name of a standard, in place of a profile. Each is a whole chunk. */
  colourChunks?: Uint8Array[];
}

/** Pixels at the depth of their file. A decoder gives four values for each, and an encoder takes one to four. */
export interface Pixels extends ColourTags {
  width: number;
  height: number;
  data: Uint8Array | Uint16Array;
}

/** The kind of pixels that a profile describes. It is void with any other kind. */
export function spaceOf(profile: Uint8Array | undefined): 'GRAY' | 'RGB ' | undefined {
  return (['GRAY', 'RGB '] as const).find((space) => profile && hasSignature(profile.subarray(16), space));
}
