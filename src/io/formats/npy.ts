import { describe } from '../../core/errors.js';
import { toMatrix } from '../binary/arrays.js';
import { isNumberType, type Stored, stored } from '../binary/numbers.js';
import { decodeUtf8, hasSignature, viewOf } from '../bytes.js';
import { damaged, invalidFile } from '../failure.js';
import type { Contents, Reading } from '../types.js';

export const NPY_SIGNATURE = '\x93NUMPY';

const NOT_REAL: Record<string, string> = {
  c: 'complex numbers. Save x.real or abs(x)',
  O: 'pickled Python objects. Save x.astype(float)',
  U: 'text. Save x.astype(float)',
  S: 'text. Save x.astype(float)',
  '[': 'records with named fields. Save numpy.lib.recfunctions.structured_to_unstructured(x)',
};

export interface NpyArray {
  /** Such as "<f8". */
  dtype: string;
  shape: number[];
  fortranOrder: boolean;
  payload: Uint8Array;
}

export function readNpy(bytes: Uint8Array, reading: Reading): Contents {
  const array = parseNpy(bytes);
  const matrix = toMatrix(valuesOf(array), array.shape, array.fortranOrder ? 'first' : 'last', reading);
  return { format: 'npy', matrix, shape: array.shape };
}

/** The header is a Python literal with three keys. */
export function parseNpy(bytes: Uint8Array): NpyArray {
  if (!hasSignature(bytes, NPY_SIGNATURE) || bytes.length < 12) throw damaged('.npy file', 'it has no header');
  const version = bytes[6];
  if (version < 1 || version > 3) throw invalidFile(`The .npy file is of version ${version}; 1 to 3 can be read.`);
  const start = version === 1 ? 10 : 12;
  const end = start + (version === 1 ? viewOf(bytes).getUint16(8, true) : viewOf(bytes).getUint32(8, true));
  const header = decodeUtf8(bytes.subarray(start, Math.min(end, 1 << 16))).replaceAll('"', "'");

  const dtype = /'descr': *(?:'([^']*)'|(\[))/.exec(header);
  const order = /'fortran_order': *(True|False)/.exec(header);
  const shape = /'shape': *\(((?: *\d{1,15}L? *,){0,64}(?: *\d{1,15}L?)? *)\)/.exec(header);
  if (!dtype || !order || !shape) throw damaged('.npy file', 'its header cannot be read');
  return {
    dtype: dtype[1] ?? dtype[2],
    shape: (shape[1].match(/\d+/g) ?? []).map(Number),
    fortranOrder: order[1] === 'True',
    payload: bytes.subarray(end),
  };
}

export const holdsNumbers = ({ dtype }: NpyArray): boolean => isNumberType(typeOf(dtype));

export function valuesOf({ dtype, payload }: NpyArray): Stored {
  const type = typeOf(dtype);
  if (isNumberType(type)) return stored(payload, type, !dtype.startsWith('>'));
  throw invalidFile(`The array holds ${NOT_REAL[type[0]] ?? `the type ${describe(dtype)}. Save x.astype(float)`}.`);
}

const typeOf = (dtype: string): string => dtype.replace(/^[<>|=]/, '');

/** The header of an array of doubles, of at least `room` bytes. */
export function npyHeader(shape: readonly number[], room = 0): Uint8Array {
  const axes = shape.length === 1 ? `${shape[0]},` : shape.join(', ');
  const dictionary = `{'descr': '<f8', 'fortran_order': False, 'shape': (${axes}), }`;
  // The data starts at a multiple of 64 bytes.
  const start = 64 * Math.ceil(Math.max(10 + dictionary.length + 1, room) / 64);
  const header = `${NPY_SIGNATURE}\x01\0\0\0${dictionary}`.padEnd(start - 1);
  const bytes = Uint8Array.from(`${header}\n`, (character) => character.charCodeAt(0));
  viewOf(bytes).setUint16(8, start - 10, true);
  return bytes;
}

/** Values as they follow that header. */
export function npyValues(data: ArrayLike<number>, header: Uint8Array = new Uint8Array()): Uint8Array {
  const bytes = new Uint8Array(header.length + 8 * data.length);
  bytes.set(header);
  const view = viewOf(bytes);
  for (let k = 0; k < data.length; k++) view.setFloat64(header.length + 8 * k, data[k], true);
  return bytes;
}

export function writeNpy(data: Float64Array, shape: readonly number[]): Uint8Array {
  return npyValues(data, npyHeader(shape));
}
