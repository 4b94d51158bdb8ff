// Pictures and frames that are stored as arrays of numbers, such as `.npy`.

import { LowRankError } from '../core/errors.js';
import { Matrix } from '../core/matrix.js';
import { whiteLevel } from '../image/white-level.js';
import { invalidFile } from '../io/failure.js';
import type { Table } from '../io/types.js';
import { denseOf } from '../io/write.js';
import { fromMatrix } from '../linalg/dense/transfer.js';
import { scoped } from '../wasm/arena.js';
import type { Picture } from './picture-file.js';
import { type InputOptions, type NamedBytes, openNumbers } from './samples/open.js';

/** An array of height × width, with or without a last axis of channels. */
export function pictureOfArray(file: NamedBytes, options: InputOptions): Picture {
  const { table } = openNumbers(file, { ...options, header: false });
  if (table.textColumns.length > 0) throw invalidFile(`${file.name} holds text, and is not a picture.`);
  const { data } = denseOf(table);
  const sides = sidesOf(file.name, table, 0, 'a picture is height × width');
  return { ...sides, data, white: whiteOf(data, sides) };
}

/** The same with a first axis of frames. */
export function framesOfArray(file: NamedBytes, options: InputOptions): Picture[] {
  const { table } = openNumbers(file, options);
  const sides = sidesOf(file.name, table, 1, 'a video is frames × height × width');
  const matrix = denseOf(table);
  const white = table.format === 'y4m' ? 255 : whiteOf(matrix.row(matrix.rows >> 1), sides);
  return Array.from({ length: matrix.rows }, (_, t) => ({ ...sides, data: matrix.row(t), white }));
}

function sidesOf(name: string, { shape }: Table, from: number, rule: string): { width: number; height: number } {
  const [height, width, depth = 1, ...more] = shape.slice(from);
  if (width !== undefined && [1, 3, 4].includes(depth) && more.length === 0) return { width, height };
  throw new LowRankError(
    'INVALID_SHAPE',
    `${name} is ${shape.join(' × ')}, but ${rule}, with 3 or 4 channels last if it has colour.`,
  );
}

function whiteOf(data: Float64Array, { height }: { height: number }): number {
  return scoped(() => whiteLevel([fromMatrix(new Matrix(height, data.length / height, data))]));
}
