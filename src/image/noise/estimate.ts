import type { Rule } from '../../core/options.js';
import { type ImageLike, type ImageSource, inspectImage } from '../image.js';
import { checkSamples, type Raster, type Reading, readingOf } from '../raster.js';
import { whiteOfRaster } from '../white-level.js';
import { SCALES } from './blocks.js';
import { measureNoise, type Noise } from './measure.js';

/** The noise of a picture, in the units of its pixels. It is plain data, and can be stored as JSON. */
export interface NoiseEstimate {
  /** The deviation of the noise in one value of a pixel, over all scales and channels. 0 if none was found. */
  sigma: number;
  /**
   * In brightness, at scales of about 1, 2, 4 and 8 pixels: the `sigma` of white noise that would be as strong there.
   * White noise has four equal numbers. A camera's is weakest at the first.
   */
  luminance: number[];
  /** The same for red against blue, and for green against the other two. Empty for a grey picture. */
  chrominance: number[][];
  /** What multiplies all of these, at ascending levels of brightness. Empty if the noise is the same at all. */
  brightness: { level: number; factor: number }[];
}

/** A picture whose samples have been checked. */
export interface Surveyed extends Reading {
  raster: Raster;
  /** Divided by `unit`. */
  white: number;
}

/** The share of all frequencies that each scale holds. */
const SHARES = [48, 12, 3, 1].map((count) => count / 64);

const isLevel = (x: unknown): boolean => Number.isFinite(x) && (x as number) >= 0;
const isSpectrum = (x: unknown): boolean => Array.isArray(x) && x.length === SCALES && x.every(isLevel);

export const noiseRule: Rule = {
  expected: 'what estimateNoise returns',
  accepts(x) {
    const { luminance, chrominance, brightness } = Object(x) as NoiseEstimate;
    if (!Array.isArray(chrominance) || !Array.isArray(brightness) || ![0, 2].includes(chrominance.length)) return false;
    const isPoint = (point: Noise['brightness'][0], k: number): boolean =>
      Number.isFinite(point?.level) && isLevel(point.factor) && !(point.level < brightness[k - 1]?.level);
    return [luminance, ...chrominance].every(isSpectrum) && brightness.every(isPoint);
  },
};

/**
 * Measures the noise of a picture, as `denoise` does when it is given no `sigma`: by scale, in brightness and in
 * colour, and as it varies with brightness. It looks at the flattest parts, and takes about as long at any size.
 *
 * @param image - A grey matrix, or pixels like `ImageData`, in any range.
 * @throws If a pixel is missing or infinite.
 * @example
 * const flat = Array.from({ length: 32 }, () => Array(32).fill(100));
 * estimateNoise(flat).sigma; // 0
 */
export function estimateNoise(image: ImageLike): NoiseEstimate {
  return estimateSurveyed(survey(inspectImage(image, 'image')));
}

export function survey(source: ImageSource): Surveyed {
  const raster = source.raster();
  checkSamples(
    raster,
    source.channels.map(({ name }) => name),
    'Fill the missing pixels first, with inpaint.',
  );
  const reading = readingOf(raster);
  return { raster, ...reading, white: whiteOfRaster(raster, reading) };
}

export function estimateSurveyed(picture: Surveyed): NoiseEstimate {
  const { raster, white, unit } = picture;
  const { scales, brightness } = measureNoise(raster, picture, white);
  const variance = scales.flat().reduce((sum, deviation, k) => sum + SHARES[k % SCALES] * deviation * deviation, 0);
  const [luminance, ...chrominance] = scales.map((own) => own.map((deviation) => deviation * unit));
  return {
    sigma: Math.sqrt(variance / scales.length) * unit,
    luminance,
    chrominance,
    brightness: brightness.map(({ level, factor }) => ({ level: level * unit, factor })),
  };
}
