// Pictures from PNG and JPEG files, from folders of them, and from arrays.

import { join } from 'node:path';
import { hasSignature } from '../../io/bytes.js';
import { IMAGE_SIGNATURES } from '../../io/detect.js';
import { invalidFile, plural } from '../../io/failure.js';
import { readImage } from '../../io/image/read-image.js';
import type { ReadOptions } from '../../io/types.js';
import { pictureOfArray } from '../../jobs/picture-array.js';
import { maskFrom, openPicture } from '../../jobs/picture-file.js';
import { listFiles, nameOf, readBytes } from '../files.js';
import { naming, noting } from '../input.js';
import { ProgressBar } from '../progress.js';
import { printNote } from '../terminal.js';
import type { Picture } from './picture.js';

export const ARRAY_HELP = 'which array of a .npz or .mat file (default: the largest)';

/**
 * A PNG or JPEG as RGBA, or an array of height × width, with or without a last axis of channels.
 * @param deep - Whether 16 bits are kept.
 */
export async function readPicture(path: string, options: ReadOptions = {}, deep = false): Promise<Picture> {
  const bytes = await readBytes(path);
  if (Object.values(IMAGE_SIGNATURES).some((signature) => hasSignature(bytes, signature)) || isPictureName(path))
    return naming(path, () => (deep ? openPicture(bytes) : { ...readImage(bytes), white: 255 }));
  return pictureOfArray({ name: nameOf(path), bytes }, noting(options));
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
