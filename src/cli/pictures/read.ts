// Pictures from PNG and JPEG files, from folders of them, and from arrays.

import { join } from 'node:path';
import { LowRankError } from '../../core/errors.js';
import { Matrix } from '../../core/matrix.js';
import { whiteLevel } from '../../image/white-level.js';
import { hasSignature } from '../../io/bytes.js';
import { IMAGE_SIGNATURES } from '../../io/detect.js';
import { invalidFile, plural } from '../../io/failure.js';
import { readImage } from '../../io/image/read-image.js';
import type { ReadOptions, Table } from '../../io/types.js';
import { denseOf } from '../../io/write.js';
import { maskFrom, openPicture } from '../../jobs/picture-file.js';
import { fromMatrix } from '../../linalg/dense/transfer.js';
import { scoped } from '../../wasm/arena.js';
import { listFiles, nameOf, readBytes } from '../files.js';
import { naming, openBytes } from '../input.js';
import { ProgressBar } from '../progress.js';
import { printNote } from '../terminal.js';
import { depthOf, type Picture } from './picture.js';

export const ARRAY_HELP = 'which array of a .npz or .mat file (default: the largest)';

/**
 * A PNG or JPEG as RGBA, or an array of height × width, with or without a last axis of channels.
 * @param deep - Whether 16 bits are kept.
 */
export async function readPicture(path: string, options: ReadOptions = {}, deep = false): Promise<Picture> {
  const bytes = await readBytes(path);
  if (Object.values(IMAGE_SIGNATURES).some((signature) => hasSignature(bytes, signature)) || isPictureName(path))
    return naming(path, () => (deep ? openPicture(bytes) : { ...readImage(bytes), white: 255 }));
  const { table } = openBytes(path, bytes, { ...options, header: false });
  if (table.textColumns.length > 0) throw invalidFile(`${nameOf(path)} holds text, and is not a picture.`);
  const { data } = denseOf(table);
  const sides = sidesOf(path, table, 0, 'a picture is height × width');
  return { ...sides, data, white: whiteOf(data, sides) };
}

/** One channel is a third of the work, so pictures that are all grey and opaque become that. */
export function greyIfPossible(pictures: Picture[]): Picture[] {
  const isGrey = (picture: Picture): boolean => {
    const { data, white } = picture;
    if (depthOf(picture) !== 4) return false;
    for (let k = 0; k < data.length; k += 4)
      if (data[k] !== data[k + 1] || data[k] !== data[k + 2] || data[k + 3] !== white) return false;
    return true;
  };
  if (!pictures.every(isGrey)) return pictures;
  return pictures.map((picture) => ({ ...picture, data: (picture.data as Uint8Array).filter((_, k) => k % 4 === 0) }));
}

export async function readMask(path: string, of: Picture): Promise<Uint8Array> {
  return maskFrom(await readPicture(path, {}, true), nameOf(path), of);
}

const isPictureName = (name: string): boolean => /\.(png|jpe?g)$/i.test(name);

/** The names of a folder's pictures, with 2 before 10. */
export async function listPictures(folder: string, { recursive = false } = {}): Promise<string[]> {
  const files = await listFiles(folder, recursive);
  const names = files.filter(isPictureName).sort(new Intl.Collator('en', { numeric: true }).compare);
  if (names.length === 0) throw invalidFile(`${folder} holds no PNG or JPEG pictures.`);
  const other = files.filter((name) => !isPictureName(name));
  if (other.length > 0)
    printNote(`${folder}: Left out ${plural(other.length, 'file')}, such as ${other[0]}: not PNG or JPEG.`);
  return names;
}

/** Reads a folder's pictures in turn, and keeps what `take` makes of each. */
export async function readEach<Taken>(
  folder: string,
  names: readonly string[],
  take: (picture: Picture, index: number) => Taken | Promise<Taken>,
): Promise<Taken[]> {
  const bar = new ProgressBar();
  const taken: Taken[] = [];
  try {
    for (const [index, name] of names.entries()) {
      taken.push(await take(await readPicture(join(folder, name)), index));
      bar.show({ stage: 'reading', completed: index + 1, total: names.length });
    }
  } finally {
    bar.clear();
  }
  return taken;
}

/** An array of frames × height × width, with or without a last axis of channels. */
export function decodeFrames(path: string, bytes: Uint8Array, options: ReadOptions): Picture[] {
  const { table } = openBytes(path, bytes, options);
  const sides = sidesOf(path, table, 1, 'a video is frames × height × width');
  const matrix = denseOf(table);
  const white = table.format === 'y4m' ? 255 : whiteOf(matrix.row(matrix.rows >> 1), sides);
  return Array.from({ length: matrix.rows }, (_, t) => ({ ...sides, data: matrix.row(t), white }));
}

function sidesOf(path: string, { shape }: Table, from: number, rule: string): { width: number; height: number } {
  const [height, width, depth = 1, ...more] = shape.slice(from);
  if (width !== undefined && [1, 3, 4].includes(depth) && more.length === 0) return { width, height };
  throw new LowRankError(
    'INVALID_SHAPE',
    `${nameOf(path)} is ${shape.join(' × ')}, but ${rule}, with 3 or 4 channels last if it has colour.`,
  );
}

function whiteOf(data: Float64Array, { height }: { height: number }): number {
  return scoped(() => whiteLevel([fromMatrix(new Matrix(height, data.length / height, data))]));
}
