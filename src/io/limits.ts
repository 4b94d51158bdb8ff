import { LowRankError } from '../core/errors.js';
import { Matrix } from '../core/matrix.js';

const DEFAULT_MAX_BYTES = 2 ** 31;

export interface Limit {
  readonly maxBytes?: number;
}

/** Refuses what would pass the limit. Call it before allocating. */
export function requireBytes(bytes: number, what: string, { maxBytes = DEFAULT_MAX_BYTES }: Limit): void {
  if (bytes <= maxBytes) return;
  const [size, limit] = [bytes, maxBytes].map(describeBytes);
  const excess = size === limit ? `more than the limit of ${limit}` : `${size}, and the limit is ${limit}`;
  throw new LowRankError(
    'TOO_LARGE',
    `${what} would take ${excess}. Use a smaller file, or raise the maxBytes option.`,
  );
}

export function allocateMatrix(rows: number, cols: number, limit: Limit): Matrix {
  requireBytes(8 * rows * cols, `A ${rows} × ${cols} matrix`, limit);
  return new Matrix(rows, cols);
}

export function describeBytes(bytes: number): string {
  const units = ['bytes', 'KiB', 'MiB', 'GiB', 'TiB'];
  const power = Math.min(Math.floor(Math.log2(bytes) / 10), units.length - 1);
  return `${Number((bytes / 1024 ** power).toPrecision(4))} ${units[power]}`;
}
