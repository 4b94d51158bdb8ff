// The JSON form of models and checkpoints. Files outlive releases, so nothing here may change what it reads or sums.

import { describe, LowRankError } from './errors.js';
import { Matrix } from './matrix.js';
import { count, type Rule, text } from './options.js';
import { SparseMatrix } from './sparse-matrix.js';

/** A model as plain JSON, for `loadModel`. Its other fields are the format's own business. */
export interface StoredModel<Format extends string = string> {
  format: Format;
  version: number;
  checksum: string;
  [field: string]: unknown;
}

/** One kind of stored model. `read` must go on reading every earlier version, which `fields.version` tells apart. */
export interface ModelKind<Format extends string, Model> {
  readonly format: Format;
  /** The version that this release writes. */
  readonly version: number;
  read(fields: StoredFields): Model;
}

export type Storable =
  | number
  | string
  | boolean
  | null
  | undefined
  | Float64Array
  | Int32Array
  | Uint8Array
  | Matrix
  | SparseMatrix
  | readonly Storable[]
  | { readonly [field: string]: Storable };

interface Shape {
  rows?: number;
  cols?: number;
}

/** No model nests deeper; the limit keeps other JSON from exhausting the stack. */
const MAX_DEPTH = 32;
/** In base64, this stays below V8's longest string. */
const MAX_BYTES = 380e6;
/** Bytes passed to `String.fromCharCode` at once. */
const CHUNK = 8192;
const TYPE_BY_WIDTH: Record<number, string> = { 1: 'uint8', 4: 'int32', 8: 'float64' };

/** The JSON form of a model's fields. Those that are `undefined` are left out. */
export function store<Format extends string>(
  { format, version }: { format: Format; version: number },
  fields: Record<string, Storable>,
): StoredModel<Format> {
  if (bytesIn(fields) > MAX_BYTES) {
    throw new LowRankError(
      'TOO_LARGE',
      `This "${format}" model holds over ${MAX_BYTES / 1e6} MB, more than fits in a JSON string. Store a smaller one.`,
    );
  }
  const contents = { format, version, ...(encode(fields) as object) };
  return { ...contents, checksum: checksumOf(contents) };
}

/**
 * Checks a stored model, or its JSON text, and hands it to the kind that its format names.
 *
 * @param beside - Fields that were kept beside a model of version 1, which had no place for them.
 */
export function restore<Kind extends ModelKind<string, unknown>>(
  json: unknown,
  kinds: readonly Kind[],
  beside: object = {},
): ReturnType<Kind['read']> {
  const parsed = parseStored(json);
  if (!isRecord(parsed) || typeof parsed.format !== 'string') {
    throw invalid(`This is not a stored model: it is ${describe(parsed)} with no "format". Pass what toJSON() gave.`);
  }
  const { checksum, ...contents } = parsed;
  const kind = kinds.find(({ format }) => format === parsed.format);
  if (!kind) {
    const known = kinds.map(({ format }) => describe(format)).join(' or ');
    throw invalid(`The model's format is ${describe(parsed.format)}, not ${known}. It may need a newer lowrank.`);
  }
  const version = new StoredFields(contents, 0).number('version', count);
  if (version > kind.version) {
    throw invalid(
      `The model is version ${version} of "${kind.format}", and this release reads up to ${kind.version}. Upgrade lowrank.`,
    );
  }
  if (checksum !== checksumOf(contents)) {
    throw invalid('The model does not match its checksum: it was cut short or altered. Load an intact copy.');
  }
  try {
    return kind.read(new StoredFields(version === 1 ? { ...beside, ...contents } : contents, version)) as ReturnType<
      Kind['read']
    >;
  } catch (cause) {
    // Fields that pass one by one may still describe something that cannot be built.
    if (!(cause instanceof LowRankError) || ['INVALID_MODEL', 'WASM_UNAVAILABLE'].includes(cause.code)) throw cause;
    throw invalid(`The model cannot be rebuilt from its fields, and may have been altered. ${cause.message}`, cause);
  }
}

/** The fields of a stored model. Each reader checks type and size; a `rule` applies to every number it reads. */
export class StoredFields {
  readonly version: number;
  private readonly fields: Record<string, unknown>;
  private readonly path: string;

  constructor(fields: object, version: number, path = '') {
    this.fields = fields as Record<string, unknown>;
    this.version = version;
    this.path = path;
  }

  has(key: string): boolean {
    return this.fields[key] !== undefined;
  }

  /** Refuses the model unless `holds`: for what the readers cannot know, such as the range of an index. */
  require(holds: boolean, key: string, expected: string): void {
    if (!holds) throw invalid(`The model's "${this.path}${key}" must be ${expected}. Load an intact copy.`);
  }

  number(key: string, rule?: Rule): number {
    const value = this.fields[key];
    this.require(typeof value === 'number' || isRecord(value), key, 'a number');
    return this.check(typeof value === 'number' ? [value] : this.doubles(key, 1), key, rule)[0];
  }

  /** A string, flag or other plain JSON value that satisfies `rule`. */
  value<Value>(key: string, rule: readonly Value[] | Rule): Value {
    return this.check([this.fields[key] as Value], key, rule as Rule)[0];
  }

  doubles(key: string, length?: number, rule?: Rule): Float64Array {
    return this.check(new Float64Array(this.buffer(key, 'float64', 8, length)), key, rule);
  }

  integers(key: string, length?: number, rule?: Rule): Int32Array {
    return this.check(new Int32Array(this.buffer(key, 'int32', 4, length)), key, rule);
  }

  bytes(key: string, length?: number): Uint8Array {
    return new Uint8Array(this.buffer(key, 'uint8', 1, length));
  }

  /** A matrix with the given sides, where they are given. */
  matrix(key: string, shape: Shape = {}, rule?: Rule): Matrix {
    const [rows, cols] = this.sides(key, shape);
    return new Matrix(rows, cols, this.doubles(key, rows * cols, rule));
  }

  sparse(key: string, shape: Shape = {}): SparseMatrix {
    const [rows, cols] = this.sides(key, shape);
    const parts = this.group(key);
    const [indptr, indices, data] = [parts.integers('indptr'), parts.integers('indices'), parts.doubles('data')];
    try {
      return new SparseMatrix(rows, cols, indptr, indices, data);
    } catch (cause) {
      throw invalid(`The model's "${this.path}${key}" is not a valid sparse matrix. Load an intact copy.`, cause);
    }
  }

  /** The names of a model's `cols` columns, if it was fitted on a table. */
  names(cols: number): { columns?: string[] } {
    if (!this.has('columns')) return {};
    const columns = this.list('columns', (items, key) => items.value<string>(key, text));
    this.require(columns.length === cols && new Set(columns).size === cols, 'columns', `${cols} different names`);
    return { columns };
  }

  /** The fields of a nested object. */
  group(key: string): StoredFields {
    this.require(isRecord(this.fields[key]), key, 'an object');
    return new StoredFields(this.fields[key] as object, this.version, `${this.path}${key}.`);
  }

  /** Reads each item of an array: `list('views', (items, key) => items.matrix(key))`. */
  list<Item>(key: string, read: (items: StoredFields, key: string) => Item): Item[] {
    const items = this.fields[key] as unknown[];
    this.require(Array.isArray(items), key, 'an array');
    const fields = new StoredFields(items, this.version, `${this.path}${key}.`);
    return items.map((_, index) => read(fields, String(index)));
  }

  private sides(key: string, shape: Shape): number[] {
    return (['rows', 'cols'] as const).map((side) => {
      const found = this.group(key).number(side);
      const fits = Number.isSafeInteger(found) && found >= 0 && found === (shape[side] ?? found);
      this.require(fits, `${key}.${side}`, String(shape[side] ?? 'a whole number'));
      return found;
    });
  }

  private check<Values extends Iterable<unknown>>(values: Values, key: string, rule?: Rule): Values {
    if (!rule) return values;
    const expected = 'accepts' in rule ? rule.expected : `one of ${rule.map(describe).join(', ')}`;
    for (const value of values) {
      this.require('accepts' in rule ? rule.accepts(value) : rule.some((choice) => choice === value), key, expected);
    }
    return values;
  }

  private buffer(key: string, type: string, width: number, length?: number): ArrayBuffer {
    const buffer = fromBase64(this.group(key).fields[type]);
    const found = (buffer?.byteLength ?? Number.NaN) / width;
    const expected = `${length ?? 'a run of'} ${type} values in base64`;
    this.require(Number.isInteger(found) && found === (length ?? found), key, expected);
    return buffer as ArrayBuffer;
  }
}

function bytesIn(value: Storable): number {
  if (typeof value !== 'object' || value === null) return 0;
  if (ArrayBuffer.isView(value)) return value.byteLength;
  return Object.values(value).reduce((sum: number, field) => sum + bytesIn(field), 0);
}

/** Typed arrays become little-endian base64, as do the numbers that JSON cannot write. */
function encode(value: Storable): unknown {
  if (typeof value === 'number' && (!Number.isFinite(value) || Object.is(value, -0)))
    return encode(Float64Array.of(value));
  if (typeof value !== 'object' || value === null) return value ?? null;
  if (value instanceof Matrix) return { rows: value.rows, cols: value.cols, float64: toBase64(value.data) };
  if (ArrayBuffer.isView(value)) return { [TYPE_BY_WIDTH[value.BYTES_PER_ELEMENT]]: toBase64(value) };
  if (Array.isArray(value)) return value.map(encode);
  const given = Object.entries(value).filter(([, field]) => field !== undefined);
  return Object.fromEntries(given.map(([key, field]) => [key, encode(field)]));
}

/** 32-bit FNV-1a over the UTF-16 units of the compact JSON with sorted keys. It catches accidents, not forgery. */
function checksumOf(contents: object): string {
  const text = canonical(contents, 0);
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, '0');
}

function canonical(value: unknown, depth: number): string {
  if (depth > MAX_DEPTH || typeof value === 'bigint') throw invalid('The model is not JSON that toJSON() gave.');
  if (Array.isArray(value)) return `[${value.map((item) => canonical(item, depth + 1)).join()}]`;
  if (!isRecord(value)) return JSON.stringify(value) ?? 'null';
  const keys = Object.keys(value).sort();
  return `{${keys.map((key) => `${JSON.stringify(key)}:${canonical(value[key], depth + 1)}`).join()}}`;
}

function toBase64({ buffer, byteOffset, byteLength }: ArrayBufferView): string {
  const bytes = new Uint8Array(buffer, byteOffset, byteLength);
  let binary = '';
  for (let i = 0; i < byteLength; i += CHUNK)
    binary += Reflect.apply(String.fromCharCode, null, bytes.subarray(i, i + CHUNK));
  return btoa(binary);
}

function fromBase64(text: unknown): ArrayBuffer | undefined {
  if (typeof text !== 'string') return undefined;
  let binary: string;
  try {
    binary = atob(text);
  } catch {
    return undefined;
  }
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < binary.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes.buffer;
}

/** Parses a model that is still text. */
export function parseStored(json: unknown): unknown {
  if (typeof json !== 'string') return json;
  try {
    return JSON.parse(json.replace(/^\uFEFF/, ''));
  } catch (cause) {
    throw invalid('The model is not valid JSON, and may have been cut short. Pass the whole text of the file.', cause);
  }
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return describe(value) === 'an object';
}

function invalid(message: string, cause?: unknown): LowRankError {
  return new LowRankError('INVALID_MODEL', message, cause === undefined ? undefined : { cause });
}
