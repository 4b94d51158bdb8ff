// MATLAB's Level 5 files, which `save` writes from version 5 to version 7: tagged elements, nested in one another.

import { describe } from '../../core/errors.js';
import { cellsIn, fromCompressed, toMatrix } from '../binary/arrays.js';
import { type NumberType, type Stored, stored } from '../binary/numbers.js';
import { inflate, inflatePieces } from '../binary/unpack.js';
import { concatenate, decodeUtf8, hasSignature, viewOf } from '../bytes.js';
import { choosePart, type Part } from '../choose.js';
import { damaged, invalidFile } from '../failure.js';
import { requireBytes } from '../limits.js';
import type { Contents, Reading } from '../types.js';

const WHAT = '.mat file';
const HEADER_BYTES = 128;
const NUMBER_TYPES: Record<number, NumberType> = {
  ...{ 1: 'i1', 2: 'u1', 3: 'i2', 4: 'u2', 5: 'i4', 6: 'u4' },
  ...{ 7: 'f4', 9: 'f8', 12: 'i8', 13: 'u8' },
};
const [MATRIX, COMPRESSED] = [14, 15];
const [STRUCT, SPARSE, LAST_NUMERIC, OPAQUE] = [2, 5, 15, 17];
const OTHER_CLASSES: Record<number, string> = { 1: 'a cell array', 2: 'an array of structs', 4: 'text' };
const [LOGICAL_FLAG, COMPLEX_FLAG] = [0x200, 0x800];
const DEEPEST_STRUCT = 8;

interface Variable extends Part {
  read(): Omit<Contents, 'format'>;
}

export function readMat(bytes: Uint8Array, reading: Reading): Contents {
  const little = hasSignature(bytes, 'IM', 126);
  if (!little && !hasSignature(bytes, 'MI', 126)) {
    throw invalidFile("This is not a MATLAB file of version 5 to 7. Save it again with save('name.mat', '-v7').");
  }
  if (viewOf(bytes).getUint16(124, little) !== 0x0100) {
    throw invalidFile(
      "MATLAB's version 7.3 files are HDF5, which cannot be read. Load it in MATLAB, then save('name.mat', '-v7').",
    );
  }
  const variables: Variable[] = [];
  let unpacked = 0;
  for (const file = new Elements(bytes.subarray(HEADER_BYTES), little); !file.done; ) {
    let element = file.next();
    if (element.type === COMPRESSED) {
      const size = unpackedSize(element.bytes, little);
      unpacked += size;
      requireBytes(unpacked, 'Unpacking the file', reading);
      element = new Elements(inflate(WHAT, element.bytes, size, reading), little).next();
    }
    if (element.type !== MATRIX) throw damaged(WHAT, `an element of type ${element.type} stands for a variable`);
    for (const variable of variablesIn(new Elements(element.bytes, little), [], reading)) variables.push(variable);
  }
  return { ...choosePart(variables, 'variable', reading).read(), format: 'mat' };
}

/** An array, or the fields of a struct under names such as "Problem.A". `path` is empty at the top of the file. */
function* variablesIn(array: Elements, path: readonly string[], reading: Reading): Generator<Variable> {
  if (array.done) return;
  const [flags = 0] = array.list();
  const kind = flags & 0xff;
  const shape = kind === OPAQUE ? [] : array.list();
  const own = decodeUtf8(array.next().bytes);
  const name = path.length > 0 ? path.join('.') : own;
  // MATLAB keeps the insides of its objects in an array of bytes with no name.
  if (name === '') return;
  if (!shape.every((side) => Number.isInteger(side) && side >= 0)) throw damaged(WHAT, 'an impossible shape');

  if (kind === STRUCT && cellsIn(shape) === 1 && path.length < DEEPEST_STRUCT) {
    const [length] = array.list();
    const names = array.next().bytes;
    for (let at = 0; length > 0 && at < names.length; at += length) {
      const [field] = decodeUtf8(names.subarray(at, at + length)).split('\0');
      yield* variablesIn(array.nested(), [...(path.length > 0 ? path : [own]), field], reading);
    }
  } else if (kind < SPARSE || kind > LAST_NUMERIC || flags & COMPLEX_FLAG) {
    const holds = flags & COMPLEX_FLAG ? 'complex' : (OTHER_CLASSES[kind] ?? 'an object, such as a table');
    const read = (): never => {
      throw invalidFile(`The variable ${describe(name)} is ${holds}. Save it as a real matrix.`);
    };
    yield { name, size: 0, read };
  } else {
    const read = (): Omit<Contents, 'format'> =>
      kind === SPARSE
        ? { matrix: readSparse(array, shape, (flags & LOGICAL_FLAG) !== 0, reading) }
        : { matrix: toMatrix(array.numbers(), shape, 'first', reading), shape };
    yield { name, size: cellsIn(shape), read };
  }
}

function readSparse(array: Elements, shape: number[], logical: boolean, reading: Reading): Contents['matrix'] {
  const [indices, pointers] = [array.numbers(), array.numbers()];
  const values = logical ? array.truths(pointers.at(pointers.length - 1)) : array.numbers();
  return fromCompressed(shape, 'columns', { pointers, indices, values }, reading);
}

/** A compressed element opens with the tag of the one inside it. */
function unpackedSize(packed: Uint8Array, little: boolean): number {
  let opening: Uint8Array = new Uint8Array(0);
  for (const piece of inflatePieces(WHAT, packed)) {
    opening = concatenate([opening, piece.subarray(0, 8)]);
    if (opening.length >= 8) return 8 + viewOf(opening).getUint32(4, little);
  }
  throw damaged(WHAT, 'an empty variable');
}

/** A run of elements, each a type, a length and that many bytes. */
class Elements {
  private readonly bytes: Uint8Array;
  private readonly little: boolean;
  private offset = 0;

  constructor(bytes: Uint8Array, little: boolean) {
    this.bytes = bytes;
    this.little = little;
  }

  get done(): boolean {
    return this.offset >= this.bytes.length;
  }

  next(): { type: number; bytes: Uint8Array } {
    const { bytes, little, offset } = this;
    if (offset + 8 > bytes.length) throw damaged(WHAT, 'it ends inside a variable');
    const tag = viewOf(bytes).getUint32(offset, little);
    // Up to four bytes are packed into the tag, with their count in the upper half of the type.
    const isSmall = tag > 0xffff;
    const type = tag & 0xffff;
    const start = offset + (isSmall ? 4 : 8);
    const length = isSmall ? tag >>> 16 : viewOf(bytes).getUint32(offset + 4, little);
    if (length > (isSmall ? 4 : bytes.length - start)) throw damaged(WHAT, 'it ends inside a variable');
    this.offset += 8 + (isSmall ? 0 : type === COMPRESSED ? length : 8 * Math.ceil(length / 8));
    return { type, bytes: bytes.subarray(start, start + length) };
  }

  nested(): Elements {
    return new Elements(this.next().bytes, this.little);
  }

  numbers({ type, bytes } = this.next()): Stored {
    if (!NUMBER_TYPES[type]) throw damaged(WHAT, `an element of type ${type} stands for numbers`);
    return stored(bytes, NUMBER_TYPES[type], this.little);
  }

  /** At least `count` truth values. MATLAB writes a byte for each, and tags them as doubles. */
  truths(count: number): Stored {
    const element = this.next();
    const tagged = this.numbers(element);
    return tagged.length >= count ? tagged : stored(element.bytes, 'b1', this.little);
  }

  /** A few numbers, such as flags or a shape. */
  list(): number[] {
    const numbers = this.numbers();
    if (numbers.length > 64) throw damaged(WHAT, 'an impossible shape');
    return Array.from({ length: numbers.length }, (_, k) => numbers.at(k));
  }
}
