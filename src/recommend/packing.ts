// The compact forms in which a recommender is stored. Files outlive releases, so none of them may change.

import type { StoredFields } from '../core/stored.js';
import type { Cells } from '../linalg/sparse/compressed.js';

const MORE = 0x80;
const MOST_BYTES_EACH = 5;

/** Whole numbers from 0, seven bits to a byte, low bits first (LEB128). */
export function packWholes(wholes: ArrayLike<number>): Uint8Array {
  let size = wholes.length;
  for (let k = 0; k < wholes.length; k++) for (let rest = wholes[k]; rest >= MORE; rest >>>= 7) size++;
  const bytes = new Uint8Array(size);
  for (let k = 0, at = 0; k < wholes.length; k++) {
    let rest = wholes[k];
    for (; rest >= MORE; rest >>>= 7) bytes[at++] = rest | MORE;
    bytes[at++] = rest;
  }
  return bytes;
}

export function readWholes(fields: StoredFields, key: string, length: number, bound: number): Int32Array {
  const bytes = fields.bytes(key);
  const expected = `${length} packed whole numbers below ${bound}`;
  fields.require(length <= bytes.length, key, expected);
  const wholes = new Int32Array(length);
  let at = 0;
  for (let k = 0; k < length; k++) {
    let whole = 0;
    let place = 1;
    for (let used = 1; bytes[at] >= MORE && used < MOST_BYTES_EACH; used++, place *= MORE)
      whole += (bytes[at++] - MORE) * place;
    whole += bytes[at++] * place;
    if (!(whole < bound)) fields.require(false, key, expected);
    wholes[k] = whole;
  }
  fields.require(at === bytes.length, key, expected);
  return wholes;
}

export const packSingles = (values: ArrayLike<number>): Uint8Array => new Uint8Array(new Float32Array(values).buffer);

export function readSingles(fields: StoredFields, key: string, length: number): Float32Array {
  const singles = new Float32Array(fields.bytes(key, 4 * length).buffer);
  fields.require(singles.every(Number.isFinite), key, 'finite');
  return singles;
}

export type Pattern = Omit<Cells, 'data'>;

/** Where a sparse matrix has entries: the length of each row, and the gap before each entry. */
export function packPattern({ indptr, indices }: Pattern): { lengths: Uint8Array; gaps: Uint8Array } {
  const gaps = indices.slice();
  for (let i = 0; i + 1 < indptr.length; i++)
    for (let p = indptr[i] + 1; p < indptr[i + 1]; p++) gaps[p] -= indices[p - 1] + 1;
  return { lengths: packWholes(indptr.subarray(1).map((end, i) => end - indptr[i])), gaps: packWholes(gaps) };
}

export function readPattern(fields: StoredFields, rows: number, cols: number): Pattern {
  const lengths = readWholes(fields, 'lengths', rows, cols + 1);
  const total = lengths.reduce((sum, length) => sum + length, 0);
  const indices = readWholes(fields, 'gaps', total, cols);
  const indptr = new Int32Array(rows + 1);
  for (let i = 0, p = 0; i < rows; indptr[++i] = p) {
    let col = -1;
    for (const end = p + lengths[i]; p < end; p++) {
      col += indices[p] + 1;
      indices[p] = col;
    }
    if (col >= cols) fields.require(false, 'gaps', `within ${cols} columns`);
  }
  return { rows, cols, indptr, indices };
}
