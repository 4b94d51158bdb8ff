import { join } from 'node:path';
import { Matrix } from '../../core/matrix.js';
import { writeNpy } from '../../io/formats/npy.js';
import { extensionOf, isFolderOfFrames } from '../destinations.js';
import { makeFolder } from '../files.js';
import { badUsage } from '../flags.js';
import { writeTable } from '../output.js';
import { writeBytes } from '../output-file.js';
import { depthOf, type Picture, toGrey, toPng } from './picture.js';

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

/** A folder of PNGs with these names, one array, grey Y4M (also for "-"), or as .png the middle frame alone. */
export async function writeFrames(path: string, frames: readonly Picture[], names: readonly string[]): Promise<void> {
  const extension = extensionOf(path);
  if (isFolderOfFrames(path)) {
    await makeFolder(path);
    for (const [t, frame] of frames.entries()) await writeBytes(join(path, names[t]), toPng(frame));
  } else if (extension === 'npy') {
    const stack = new Matrix(frames.length, frames[0].data.length);
    for (const [t, { data }] of frames.entries()) stack.row(t).set(data);
    await writeBytes(path, writeNpy(stack.data, [frames.length, ...shapeOf(frames[0])]));
  } else {
    await writeBytes(path, extension === 'png' ? toPng(frames[frames.length >> 1]) : toY4m(frames));
  }
}

function shapeOf(picture: Picture): number[] {
  return [picture.height, picture.width, ...(depthOf(picture) > 1 ? [depthOf(picture)] : [])];
}

function toY4m(frames: readonly Picture[]): Uint8Array {
  const [{ width, height }] = frames;
  const planes = frames
    .map(toGrey)
    .flatMap(({ data, white }) => [
      Buffer.from('FRAME\n'),
      new Uint8Array(Uint8ClampedArray.from(data, (value) => (255 * value) / white).buffer),
    ]);
  return Buffer.concat([
    Buffer.from(`YUV4MPEG2 W${width} H${height} F25:1 Ip A1:1 Cmono XCOLORRANGE=FULL\n`),
    ...planes,
  ]);
}
