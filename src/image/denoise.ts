import { LowRankError } from '../core/errors.js';
import { checkOptions, nonNegative } from '../core/options.js';
import { scoped } from '../wasm/arena.js';
import { denoiseTile, type Tile } from './denoising/tile.js';
import { type ImageLike, inspectImage, type SameKind } from './image.js';
import { estimateSurveyed, type NoiseEstimate, noiseRule, type Surveyed, survey } from './noise/estimate.js';
import { type Noise, whiteNoise } from './noise/measure.js';
import { type RestoreOptions, reportPixels, restoreRules } from './quality.js';
import { boxOf, crop, cutEvenly, paste, type Raster, widened, within } from './raster.js';

export interface DenoiseOptions extends RestoreOptions {
  /** Takes the noise to be white, with this deviation in the units of the pixels. Default: the noise is measured. */
  sigma?: number;
  /** What `estimateNoise` found: in the whole picture when this is a part of it, or in another from the same camera. */
  noise?: NoiseEstimate;
  /** Multiplies the noise, measured or given. Below 1 keeps more grain and detail. Default 1. */
  strength?: number;
}

/** A call of `denoise`, as tiles that know nothing of each other. */
export interface Denoising<Image> {
  tiles: number;
  pixels: number;
  cut(index: number): Tile;
  merge(denoised: Raster, index: number): void;
  finish(): SameKind<Image>;
}

/** A picture is denoised in tiles of at most this side, each with a margin in which its edge finds matches. */
const [TILE, MARGIN] = [768, 20];
/** Noise of this many times white drowns every group. More would change nothing, but could overflow. */
const DROWNING = 1000;

/**
 * Removes the noise from a grey or colour picture: white noise, or the coarser and coloured noise of a camera. Similar
 * patches are gathered into matrices, which are of low rank but for the noise.
 *
 * @param image - A grey matrix, or pixels like `ImageData`, in any range. Alpha is kept.
 * @returns An image of the same kind.
 * @throws If a pixel is missing or infinite, or an option is unknown or out of range.
 * @example
 * const noisy = Array.from({ length: 32 }, (_, i) => Array.from({ length: 32 }, (_, j) => 100 + ((i * i + 7 * j * j) % 5) - 2));
 * Math.round(denoise(noisy, { sigma: 5 }).get(16, 16)); // 100
 */
export function denoise<Image extends ImageLike>(image: Image, options: DenoiseOptions = {}): SameKind<Image> {
  const { tiles, pixels, cut, merge, finish } = planDenoising(image, options);
  const report = reportPixels('denoise', pixels, options);
  // One scope for all the tiles, so that they share one engine.
  scoped(() => {
    for (let index = 0; index < tiles; index++)
      merge(
        denoiseTile(cut(index), (share) => report((index + share) / tiles)),
        index,
      );
  });
  report(1);
  return finish();
}

export function planDenoising<Image extends ImageLike>(image: Image, options: DenoiseOptions): Denoising<Image> {
  checkOptions(options, { sigma: nonNegative, noise: noiseRule, strength: nonNegative, ...restoreRules }, 'denoise');
  if (options.sigma !== undefined && options.noise !== undefined)
    throw new LowRankError('INVALID_OPTION', 'denoise was given both sigma and noise. Pass one of them.');
  const source = inspectImage(image, 'image');
  const picture = survey(source);
  const { raster, ...settings } = {
    ...picture,
    noise: noiseFor(picture, options),
    quality: options.quality ?? 'balanced',
  };
  const cores = cutEvenly(boxOf(raster), TILE);
  const result = crop(raster, boxOf(raster));
  return {
    tiles: Math.max(...settings.noise.scales.flat()) > 0 ? cores.length : 0,
    pixels: raster.width * raster.height,
    cut(index) {
      const box = widened(cores[index], MARGIN, raster);
      return { ...settings, pixels: crop(raster, box), core: within(box, cores[index]) };
    },
    merge: (denoised, index) => paste(result, denoised, cores[index]),
    finish: () => source.wrap(result.data) as SameKind<Image>,
  };
}

function noiseFor(picture: Surveyed, { sigma, noise, strength = 1 }: DenoiseOptions): Noise {
  const { channels, unit, white } = picture;
  const scaled = (deviation: number): number => Math.min((strength * deviation) / unit, DROWNING * white);
  if (sigma !== undefined) return whiteNoise(scaled(sigma), channels);
  const { luminance, chrominance, brightness } = noise ?? estimateSurveyed(picture);
  // The luminance of a colour picture is √3 times its grey, and so is the noise that a grey one would have there.
  const ratio = Math.sqrt(channels / (1 + chrominance.length));
  return {
    scales: Array.from({ length: channels }, (_, c) =>
      luminance.map((own, k) => scaled(c === 0 ? ratio * own : (chrominance[c - 1]?.[k] ?? 0))),
    ),
    brightness: brightness.map(({ level, factor }) => ({ level: level / unit, factor })),
  };
}
