// Task inputs and results as runs of doubles in shared memory, because a busy thread cannot receive a message.
// Each value is a tag and then its contents. Numbers keep their bits.

import { Matrix } from '../../core/matrix.js';
import { SparseMatrix } from '../../core/sparse-matrix.js';
import { allocateBytes } from '../../wasm/arena.js';
import { engine } from '../../wasm/engine.js';
import { Singles, Wholes } from '../../wasm/narrow-view.js';
import { SparseView } from '../../wasm/sparse-view.js';
import { Indices, View } from '../../wasm/view.js';

enum Tag {
  Number,
  Constant,
  String,
  View,
  List,
  Record,
  Typed,
}

const CONSTANTS = [undefined, null, false, true];
const PROTOTYPES = [Object, Indices, Singles, Wholes, SparseView, Matrix, SparseMatrix].map(
  ({ prototype }) => prototype,
);
// biome-ignore format: a table
const ARRAYS = [
  Float64Array, Float32Array, Int32Array, Uint32Array, Int16Array, Uint16Array, Int8Array, Uint8Array, Uint8ClampedArray,
];

type TypedArray = InstanceType<(typeof ARRAYS)[number]>;

/** A value that is ready to be written. Throws a TypeError for what a task may not hold. */
export class Draft {
  private readonly head: number[] = [];
  /** Typed arrays follow the head, each at its offset in elements. */
  private readonly arrays: [TypedArray, number][] = [];
  private tail = 0;

  constructor(value: unknown) {
    this.add(value);
  }

  /** Writes the value on the stack, and returns its place, in elements. */
  write(): number {
    const { head } = this;
    const place = allocateBytes(8 * (1 + head.length + this.tail)) / 8;
    const { f64 } = engine();
    f64[place] = head.length;
    f64.set(head, place + 1);
    for (const [array, offset] of this.arrays) {
      const Type = array.constructor as Float64ArrayConstructor;
      new Type(f64.buffer, 8 * (place + 1 + head.length + offset), array.length).set(array);
    }
    return place;
  }

  private add(value: unknown): void {
    const { head } = this;
    if (typeof value === 'number') head.push(Tag.Number, value);
    else if (value instanceof View)
      head.push(Tag.View, value.address, value.rows, value.cols, value.rowStride, value.colStride);
    else if (CONSTANTS.includes(value as null)) head.push(Tag.Constant, CONSTANTS.indexOf(value as null));
    else if (typeof value === 'string') {
      head.push(Tag.String, value.length);
      for (let k = 0; k < value.length; k++) head.push(value.charCodeAt(k));
    } else if (Array.isArray(value)) {
      head.push(Tag.List, value.length);
      for (const item of value) this.add(item);
    } else if (ArrayBuffer.isView(value)) {
      head.push(Tag.Typed, placeIn(ARRAYS, value.constructor), this.tail, (value as TypedArray).length);
      this.arrays.push([value as TypedArray, this.tail]);
      this.tail += Math.ceil(value.byteLength / 8);
    } else {
      head.push(Tag.Record, placeIn(PROTOTYPES, Object.getPrototypeOf(value)));
      this.add(Object.entries(value as object));
    }
  }
}

/** The value written at `place`. Its typed arrays are copies if `own`, and otherwise last only as long as the place. */
export function readValue(place: number, own: boolean): unknown {
  const { f64 } = engine();
  const tail = place + 1 + f64[place];
  let at = place + 1;
  const next = (): number => f64[at++];
  // Whole numbers as integers, so that a view has the layout that compiled code has seen.
  const nextCount = (): number => next() | 0;
  const read = (): unknown => {
    switch (next() as Tag) {
      case Tag.Number:
        return next();
      case Tag.Constant:
        return CONSTANTS[next()];
      case Tag.View:
        return new View(next(), nextCount(), nextCount(), nextCount(), nextCount());
      case Tag.String: {
        let text = '';
        for (let left = next(); left > 0; left--) text += String.fromCharCode(next());
        return text;
      }
      case Tag.List: {
        const items: unknown[] = [];
        for (let left = next(); left > 0; left--) items.push(read());
        return items;
      }
      case Tag.Typed: {
        const Type = ARRAYS[next()] as Float64ArrayConstructor;
        const array = new Type(f64.buffer, 8 * (tail + next()), next());
        return own ? array.slice() : array;
      }
      case Tag.Record:
        return Object.assign(Object.create(PROTOTYPES[next()]), Object.fromEntries(read() as [string, unknown][]));
    }
  };
  return read();
}

function placeIn(table: readonly unknown[], kind: unknown): number {
  if (!table.includes(kind)) throw new TypeError('A task holds a value that cannot go to another thread');
  return table.indexOf(kind);
}
