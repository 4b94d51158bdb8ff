// Arguments and results on their way between threads. postMessage keeps neither classes nor methods; this restores both.

import { type ErrorCode, LowRankError } from '../core/errors.js';
import type { MatrixLike } from '../core/input.js';
import { Matrix } from '../core/matrix.js';
import { SparseMatrix } from '../core/sparse-matrix.js';
import { DataTable } from '../core/table/data-table.js';
import { type ArrowLike, type GivenTable, isArrow, readColumns } from '../core/table/forms.js';
import { isOperator } from '../linalg/public/linear-operator.js';
import { loadModel } from '../load-model.js';

type Fields = Record<string, unknown>;

const CLASSES = { Matrix, SparseMatrix, DataTable };
type ClassName = keyof typeof CLASSES;
const CLASS_NAMES = Object.keys(CLASSES) as ClassName[];

/** Every object that is not an array or a date travels as one of these. */
type Packed =
  | { kind: 'object' | 'Arrow' | ClassName; fields: Fields }
  | { kind: 'model'; fields: Fields; methods: string[]; hidden: string[]; getters: string[]; stored: unknown }
  | { kind: 'LowRankError'; code: ErrorCode; message: string }
  | { kind: 'Error'; error: Error };

/** What the library may read from a matrix or an image. A caller's class may have them as getters. */
const DATA_FIELDS = ['data', 'rows', 'cols', 'shape', 'stride', 'offset', 'width', 'height'];
/** A buffer of more bytes than this is moved to the other thread. Moving many small ones is slower than copying. */
const MOVED_ABOVE = 65_536;

export class Parcel {
  readonly contents: unknown;
  private readonly moved = new Set<ArrayBuffer>();
  /** The function that is being called. Absent for a result, which is given away rather than copied. */
  private readonly callee?: string;

  /** A copy, so that the caller may go on to change the originals. */
  static ofArguments(args: unknown[], callee: string): Parcel {
    return new Parcel(args, callee);
  }

  static ofResult(result: unknown): Parcel {
    return new Parcel(result);
  }

  private constructor(value: unknown, callee?: string) {
    this.callee = callee;
    this.contents = this.pack(value);
  }

  /** For the transfer list of `postMessage`. */
  get buffers(): ArrayBuffer[] {
    return [...this.moved];
  }

  private pack(value: unknown): unknown {
    if (isPrimitive(value)) return value;
    if (typeof value !== 'object') throw this.unsendable(typeof value);
    if (value instanceof Date) return new Date(value);
    if (Array.isArray(value)) return value.every(isPrimitive) ? value.slice() : value.map((item) => this.pack(item));
    return ArrayBuffer.isView(value) ? this.packArray(value) : this.packObject(value as Fields);
  }

  private packArray(array: ArrayBufferView): ArrayBufferView {
    // Not array.slice(), which copies nothing of a Node Buffer.
    const own = this.callee && 'length' in array ? Uint8Array.prototype.slice.call(array) : array;
    if ((own !== array || !this.callee) && own.byteLength > MOVED_ABOVE) this.moved.add(own.buffer as ArrayBuffer);
    return own;
  }

  private packObject(value: Fields): Packed {
    if (value instanceof LowRankError) return { kind: 'LowRankError', code: value.code, message: value.message };
    if (value instanceof Error) return { kind: 'Error', error: value };
    const kind = CLASS_NAMES.find((name) => value instanceof CLASSES[name]);
    if (kind) return { kind, fields: this.packFields(value, Object.keys(value)) };
    // Only Arrow's own classes can read its buffers, so its cells are read on this side.
    if (isArrow(value))
      return { kind: 'Arrow', fields: this.packFields(readColumns(value, 'the table'), ['rows', 'columns']) };
    if (typeof value.format === 'string' && typeof value.toJSON === 'function') return this.packModel(value);
    if (typeof value.get === 'function' && typeof value.columns === 'number')
      return this.packObject(Matrix.from(value as unknown as MatrixLike) as unknown as Fields);
    if (isOperator(value)) throw this.unsendable('function');
    const keys =
      'data' in value
        ? [...Object.keys(value), ...DATA_FIELDS].filter((key) => key in value && typeof value[key] !== 'function')
        : Object.keys(value);
    return { kind: 'object', fields: this.packFields(value, [...new Set(keys)]) };
  }

  /** A model's data travels as it is, and its methods by name, with the stored form that will bring them back. */
  private packModel(model: Fields): Packed {
    const properties = Object.getOwnPropertyDescriptors(model);
    const keys = Object.keys(properties);
    const getters = keys.filter((key) => properties[key].get);
    const methods = keys.filter((key) => typeof properties[key].value === 'function');
    const hidden = methods.filter((key) => !properties[key].enumerable);
    const data = keys.filter((key) => !getters.includes(key) && !methods.includes(key));
    const stored = (model.toJSON as () => unknown)();
    return { kind: 'model', fields: this.packFields(model, data), methods, hidden, getters, stored };
  }

  private unsendable(type: string): LowRankError {
    return new LowRankError(
      'INVALID_OPTION',
      `An argument of ${this.callee} holds a ${type}, which cannot go to another thread. Pass data, or call ${this.callee} without the pool.`,
    );
  }

  private packFields(value: object, keys: string[]): Fields {
    return Object.fromEntries(keys.map((key) => [key, this.pack((value as Fields)[key])]));
  }
}

/** The value that a parcel's contents stand for. */
export function unpack(contents: unknown): unknown {
  if (isPrimitive(contents) || ArrayBuffer.isView(contents) || contents instanceof Date) return contents;
  if (Array.isArray(contents)) return contents.every(isPrimitive) ? contents : contents.map(unpack);
  const packed = contents as Packed;
  if (packed.kind === 'Error') return packed.error;
  if (packed.kind === 'LowRankError') return new LowRankError(packed.code, packed.message);
  const { fields } = packed;
  for (const key of Object.keys(fields)) fields[key] = unpack(fields[key]);
  if (packed.kind === 'model') return withMethods(packed);
  if (packed.kind === 'object') return fields;
  if (packed.kind === 'Arrow') return asArrow(fields as unknown as GivenTable);
  return Object.assign(Object.create(CLASSES[packed.kind].prototype), fields);
}

function asArrow({ rows, columns }: GivenTable): ArrowLike {
  return { numRows: rows, schema: { fields: columns }, getChildAt: (j) => columns[j].cells };
}

/** The stored form is read only if a method is used. */
function withMethods({ fields, methods, hidden, getters, stored }: Extract<Packed, { kind: 'model' }>): Fields {
  let loaded: unknown;
  const member = (name: string): unknown => {
    loaded ??= loadModel(stored);
    return (loaded as Fields)[name];
  };
  for (const name of methods)
    fields[name] = (...args: unknown[]) => Reflect.apply(member(name) as () => void, loaded, args);
  for (const name of hidden) Object.defineProperty(fields, name, { enumerable: false });
  for (const name of getters) Object.defineProperty(fields, name, { enumerable: true, get: () => member(name) });
  return fields;
}

function isPrimitive(value: unknown): boolean {
  return value === null || (typeof value !== 'object' && typeof value !== 'function' && typeof value !== 'symbol');
}
