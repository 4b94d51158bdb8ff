// Denoising and mending a picture. A thread serves one file, which is decoded once.

import { estimateNoise, type NoiseEstimate } from '../../src/image/index.js';
import type { Quality } from '../../src/image/quality.js';
import type { Box } from '../../src/image/raster.js';
import { encodeImage } from '../../src/io/image/write-image.js';
import { denoisePicture, describeNoise, previewDenoising } from '../../src/jobs/denoise.js';
import { type Inpainted, inpaintPicture } from '../../src/jobs/inpaint.js';
import {
  checkFormat,
  depthOf,
  greyIfPossible,
  maskFrom,
  openPicture,
  type Picture,
  transparentIn,
} from '../../src/jobs/picture-file.js';
import { inFile } from '../../src/jobs/samples/open.js';
import { type Stroke, stamp } from '../pieces/strokes.js';
import { blobOf, engineOf, lastOnly, named, type OnProgress } from './support.js';

export type PictureFormat = 'png' | 'jpeg';

export interface DenoiseRequest {
  file: File;
  options: { quality: Quality; strength: number; sigma?: number };
}

export interface MendRequest {
  file: File;
  /** A picture whose marks the strokes add to, in place of the transparent pixels. */
  mask?: File;
  strokes: readonly Stroke[];
  quality: Quality;
  format: PictureFormat;
}

/** From about this many pixels, denoising repays starting more threads. */
const SHARED_FROM = 1e5;

let isWarm = false;
const pictures = lastOnly<Picture>();
const noises = lastOnly<NoiseEstimate>();
const denoisings = lastOnly<Awaited<ReturnType<typeof denoisePicture>>>();
const mendings = lastOnly<Inpainted | undefined>();

export async function readPicture(file: File): Promise<Picture> {
  const { name, bytes } = await named(file);
  return greyIfPossible([inFile(name, () => openPicture(bytes))])[0];
}

const pictureOf = (file: File): Promise<Picture> => pictures(file, () => readPicture(file));

/** As a canvas takes it. */
export function toRgba(picture: Pick<Picture, 'data' | 'width' | 'height' | 'white'>): Uint8ClampedArray<ArrayBuffer> {
  const { data, width, height, white } = picture;
  const [depth, scale] = [depthOf(picture), 255 / white];
  if (depth === 4 && data instanceof Uint8ClampedArray) return data as Uint8ClampedArray<ArrayBuffer>;
  const rgba = new Uint8ClampedArray(4 * width * height).fill(255);
  for (let p = 0; p < width * height; p++)
    for (let c = 0; c < Math.max(depth, 3); c++) rgba[4 * p + c] = scale * data[depth === 1 ? p : depth * p + c];
  return rgba;
}

const bitmapOf = (picture: Picture): Promise<ImageBitmap> =>
  createImageBitmap(new ImageData(toRgba(picture), picture.width, picture.height));

export async function showPicture(file: File): Promise<{ bitmap: ImageBitmap; notes: string[] }> {
  const picture = await pictureOf(file);
  const notes = picture.profile
    ? ['The page shows the picture without its colour profile. The download keeps it.']
    : [];
  return { bitmap: await bitmapOf(picture), notes };
}

async function denoisingOf(
  { file, options }: DenoiseRequest,
  onProgress: OnProgress,
): Promise<{ picture: Picture; denoising: Parameters<typeof previewDenoising>[2]; found: string[] }> {
  const picture = await pictureOf(file);
  const { data, width, height } = picture;
  const engine = engineOf(onProgress, width * height > SHARED_FROM);
  const measure = async (): Promise<NoiseEstimate> => estimateNoise({ data, width, height });
  const noise = options.sigma === undefined ? await noises(file, measure) : undefined;
  return { picture, denoising: { ...options, engine, noise }, found: noise ? describeNoise(noise, picture) : [] };
}

export async function denoisePart(
  request: DenoiseRequest & { box: Box },
): Promise<{ bitmap: ImageBitmap; found: string[]; seconds: number }> {
  const { picture, denoising, found } = await denoisingOf(request, () => {});
  // The first run starts the threads and compiles the kernels, and its pace would promise too long a wait.
  if (!isWarm) await previewDenoising(picture, request.box, { ...denoising, quality: 'fast' });
  isWarm = true;
  const part = await previewDenoising(picture, request.box, denoising);
  return { bitmap: await bitmapOf(part.picture), found, seconds: part.seconds };
}

export async function denoiseWhole(
  { format, ...request }: DenoiseRequest & { format: PictureFormat },
  onProgress: OnProgress,
): Promise<{ bitmap: ImageBitmap; found: string[]; warnings: string[]; encoded: Blob }> {
  const { picture, denoising, found } = await denoisingOf(request, onProgress);
  const losses = checkFormat(picture, format);
  const denoised = await denoisings(request, () => denoisePicture(picture, { ...denoising, onProgress }));
  const encoded = blobOf(encodeImage(denoised.picture, { format }));
  return { bitmap: await bitmapOf(denoised.picture), found, warnings: [...losses, ...denoised.warnings], encoded };
}

async function maskOf({ file, mask: given, strokes }: MendRequest): Promise<Uint8Array> {
  const picture = await pictureOf(file);
  const marks = given && (await named(given));
  const mask = marks
    ? maskFrom(
        inFile(marks.name, () => openPicture(marks.bytes)),
        marks.name,
        picture,
      )
    : transparentIn(picture);
  for (const stroke of strokes) stamp(mask, picture.width, stroke);
  return mask;
}

function mended({ format, ...request }: MendRequest, onProgress: OnProgress): Promise<Inpainted | undefined> {
  return mendings(request, async () => {
    const [picture, mask] = [await pictureOf(request.file), await maskOf({ ...request, format })];
    if (!mask.includes(1)) return undefined;
    // A pool would first copy the whole picture, which takes longer than a stroke does.
    const isLarge = mask.reduce((marked, mark) => marked + mark, 0) > SHARED_FROM / 10;
    return inpaintPicture(picture, {
      engine: engineOf(onProgress, isLarge),
      mask,
      quality: request.quality,
      onProgress,
    });
  });
}

/** Nothing if no pixel is marked. */
export async function mend(
  request: MendRequest,
  onProgress: OnProgress,
): Promise<{ bitmap: ImageBitmap; filled: number; warnings: string[] } | undefined> {
  const result = await mended(request, onProgress);
  if (!result) return undefined;
  const warnings = [...result.warnings, ...checkFormat(result.picture, request.format)];
  return { bitmap: await bitmapOf(result.picture), filled: result.filled, warnings };
}

export async function mendedFile(request: MendRequest, onProgress: OnProgress): Promise<Blob> {
  const picture = (await mended(request, onProgress))?.picture ?? (await pictureOf(request.file));
  return blobOf(encodeImage(picture, { format: request.format }));
}

/** White where pixels are filled, on black. */
export async function maskFile(request: MendRequest): Promise<Blob> {
  const { width, height } = await pictureOf(request.file);
  return blobOf(encodeImage({ data: await maskOf(request), width, height, white: 1 }, { format: 'png' }));
}
