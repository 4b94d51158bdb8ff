import { Matrix } from '../../core/matrix.js';
import { writeNpy } from '../../io/formats/npy.js';
import { extensionOf } from '../destinations.js';
import { badUsage } from '../flags.js';
import { writeTable } from '../output.js';
import { writeBytes } from '../output-file.js';
import { depthOf, type Picture, toPng } from './picture.js';

/** A PNG, unless the extension asks for the numbers. */
export async function writePicture(path: string, picture: Picture): Promise<void> {
  const extension = extensionOf(path);
  const { width, height, data } = picture;
  if (extension === 'npy') return writeBytes(path, writeNpy(Float64Array.from(data), shapeOf(picture)));
  if (extension !== 'csv' && extension !== 'tsv') return writeBytes(path, toPng(picture));
  checkPictureFits(path, picture);
  await writeTable(path, { matrix: new Matrix(height, width, Float64Array.from(data)) });
}

/** Call it before the work, too. */
export function checkPictureFits(path: string | undefined, picture: Picture): void {
  if (path !== undefined && /^[ct]sv$/.test(extensionOf(path)) && depthOf(picture) > 1)
    throw badUsage(`${path} cannot hold a picture in colour. Write .png or .npy.`);
}

export function shapeOf(picture: Picture): number[] {
  return [picture.height, picture.width, ...(depthOf(picture) > 1 ? [depthOf(picture)] : [])];
}
