import { Matrix } from '../../core/matrix.js';
import { writeNpy } from '../../io/formats/npy.js';
import { encodeImage } from '../../io/image/write-image.js';
import { levelOf } from '../../jobs/picture-file.js';
import { extensionOf } from '../destinations.js';
import { badUsage } from '../flags.js';
import { writeTable } from '../output.js';
import { writeBytes } from '../output-file.js';
import { depthOf, type Picture } from './picture.js';

/** A PNG, unless the extension asks for a JPEG or for the numbers. */
export async function writePicture(path: string, picture: Picture): Promise<void> {
  const format = formatOf(path);
  if (format) return writeBytes(path, encodeImage(picture, { format }));
  const data = Float64Array.from(picture.data, (value) => value / levelOf(picture));
  if (extensionOf(path) === 'npy') return writeBytes(path, writeNpy(data, shapeOf(picture)));
  checkPictureFits(path, picture);
  await writeTable(path, { matrix: new Matrix(picture.height, picture.width, data) });
}

/** Nothing for a file of numbers. */
export function formatOf(path: string): 'png' | 'jpeg' | undefined {
  const extension = extensionOf(path);
  if (/^(npy|[ct]sv)$/.test(extension)) return undefined;
  return /^jpe?g$/.test(extension) ? 'jpeg' : 'png';
}

/** Call it before the work, too. */
export function checkPictureFits(path: string | undefined, picture: Picture): void {
  if (path !== undefined && /^[ct]sv$/.test(extensionOf(path)) && depthOf(picture) > 1)
    throw badUsage(`${path} cannot hold a picture in colour. Write .png or .npy.`);
}

export function shapeOf(picture: Picture): number[] {
  return [picture.height, picture.width, ...(depthOf(picture) > 1 ? [depthOf(picture)] : [])];
}
