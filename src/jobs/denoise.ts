// The job of denoising a picture: its noise, a part of it to judge by, and the whole as a file.

import type { DenoiseOptions } from '../image/denoise.js';
import type { PixelImage } from '../image/image.js';
import type { NoiseEstimate } from '../image/noise/estimate.js';
import { type Box, crop, widened, within } from '../image/raster.js';
import { encodeImage, type WriteImageOptions } from '../io/image/write-image.js';
import type { EngineOf } from './engine.js';
import { checkFormat, depthOf, levelOf, type Picture, rasterOf } from './picture-file.js';
import { type TimedProgress, withTimeLeft } from './time-left.js';

export interface Denoising extends Omit<DenoiseOptions, 'onProgress'> {
  engine: EngineOf<'denoise' | 'estimateNoise'>;
  /** In levels: see `levelOf`. */
  sigma?: number;
  /** With this, the result is encoded too. */
  output?: WriteImageOptions;
  /** Hears what was measured, before the long work starts. */
  onNoise?(noise: NoiseEstimate): void;
  onProgress?(progress: TimedProgress): void;
}

export interface Denoised {
  picture: Picture;
  bytes?: Uint8Array;
  /** In the units of the pixels. Absent if `sigma` was given. */
  noise?: NoiseEstimate;
  /** The root mean square of what was removed, in levels. */
  change: number;
  warnings: string[];
}

/** The pixels around a preview in which its edge finds matches. */
const MARGIN = 20;
/** Noise under this share of white is lost in rounding to 8 bits. */
const FAINT = 0.3 / 255;

export async function denoisePicture(before: Picture, denoising: Denoising): Promise<Denoised> {
  const { engine, output, onProgress } = denoising;
  const warnings = output ? checkFormat(before, output.format) : [];
  const pixels = pixelsOf(before);
  onProgress?.({ stage: 'denoise', completed: 0, total: before.width * before.height });
  const noise = await noiseOf(before, denoising);
  if (noise) denoising.onNoise?.(noise);
  const options = { ...optionsOf(before, denoising), noise, onProgress: withTimeLeft(onProgress) };
  const picture = { ...before, data: ((await engine.denoise(pixels, options)) as PixelImage).data };
  if (noise && noise.sigma < FAINT * before.white)
    warnings.push(
      'Next to no noise was found, so the picture is nearly as it was. To smooth it all the same, use the sigma option.',
    );
  return {
    picture,
    bytes: output && encodeImage(picture, output),
    noise,
    change: changeOf(before, picture) / levelOf(before),
    warnings,
  };
}

/**
 * One box of the picture, much as the whole job will leave it, and how long that job would take at the same pace.
 * Pass the `noise` back, so that it is measured once.
 */
export async function previewDenoising(
  before: Picture,
  box: Box,
  denoising: Omit<Denoising, 'output' | 'onProgress' | 'onNoise'>,
): Promise<{ picture: Picture; noise?: NoiseEstimate; seconds: number }> {
  const noise = await noiseOf(before, denoising);
  const [inside, window] = [0, MARGIN].map((margin) => widened(box, margin, before));
  const part = pixelsOf(crop(rasterOf(before), window));
  const start = performance.now();
  const denoised = (await denoising.engine.denoise(part, { ...optionsOf(before, denoising), noise })) as PixelImage;
  const pace = (performance.now() - start) / 1000 / (window.width * window.height);
  const picture = { ...before, ...pixelsOf(crop(rasterOf(denoised), within(window, inside))) };
  return { picture, noise, seconds: pace * before.width * before.height };
}

/** The noise in the user's levels. */
export function inLevels(
  { sigma, luminance, chrominance, brightness }: NoiseEstimate,
  picture: Picture,
): NoiseEstimate {
  const count = (value: number): number => value / levelOf(picture);
  return {
    sigma: count(sigma),
    luminance: luminance.map(count),
    chrominance: chrominance.map((own) => own.map(count)),
    brightness: brightness.map(({ level, factor }) => ({ level: count(level), factor })),
  };
}

/** The noise in words, a line for each thing that was found. */
export function describeNoise(noise: NoiseEstimate, picture: Picture): string[] {
  const { sigma, luminance, chrominance, brightness } = inLevels(noise, picture);
  if (sigma === 0) return ['Found no noise.'];
  const figure = (value: number): number => Number(value.toPrecision(2));
  const scales = (deviations: number[]): string => deviations.map(figure).join(', ');
  const lines = [`Found noise of ${figure(sigma)}, where white is ${picture.white / levelOf(picture)}.`];
  if (new Set(luminance).size > 1 || chrominance.length > 0) {
    const colour = luminance.map((_, k) => Math.hypot(...chrominance.map((own) => own[k])) / Math.SQRT2);
    lines.push(
      `From fine to coarse it is ${scales(luminance)}${chrominance.length > 0 ? ` in brightness, and ${scales(colour)} in colour` : ''}.`,
    );
  }
  const [least, most] = [0, -1].map((end) => brightness.sort((a, b) => a.factor - b.factor).at(end));
  if (least && most && least.factor > 0)
    lines.push(
      `It is ${figure(most.factor / least.factor)} times as strong at a brightness of ${figure(most.level)} as at ${figure(least.level)}.`,
    );
  return lines;
}

const pixelsOf = ({ data, width, height }: PixelImage): PixelImage => ({ data, width, height });

function optionsOf(picture: Picture, { sigma, strength, quality }: Denoising): DenoiseOptions {
  return { sigma: sigma && sigma * levelOf(picture), strength, quality };
}

async function noiseOf(picture: Picture, { engine, sigma, noise }: Denoising): Promise<NoiseEstimate | undefined> {
  return noise ?? (sigma === undefined ? engine.estimateNoise(pixelsOf(picture)) : undefined);
}

function changeOf(before: Picture, after: Picture): number {
  let squares = 0;
  for (let k = 0; k < before.data.length; k++)
    squares += (after.data[k] - before.data[k]) * (after.data[k] - before.data[k]);
  // Alpha is kept, and so adds nothing to the sum.
  return Math.sqrt(squares / (before.width * before.height * Math.min(depthOf(before), 3)));
}
