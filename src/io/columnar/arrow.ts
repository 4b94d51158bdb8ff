// Arrow IPC, also called Feather: a schema, and then batches of rows with a buffer or two for every column.

import type { Batch, DataType } from '@uwdata/flechette';
import { concatenate, hasSignature } from '../bytes.js';
import { guarded } from '../failure.js';
import type { Document, Reading } from '../types.js';
import { checkLists, checkMessages } from './arrow-checks.js';
import { unpackers } from './codecs.js';
import { type ColumnFile, changedPart, columnDocument, type NewColumn } from './document.js';
import * as arrow from './libraries.js';
import * as scalars from './scalars.js';

export const ARROW_SIGNATURES = { file: 'ARROW1\0', stream: '\xff\xff\xff\xff' };

const WHAT = 'Arrow file';
const END_OF_STREAM = '\xff\xff\xff\xff\0\0\0\0';
/** Whole numbers, decimals and times come as they are stored. */
const EXACT = { useBigInt: true, useDecimalInt: true, useBigIntTimestamp: true };
const NEW_TYPES = { double: arrow.float64, int64: arrow.int64, text: arrow.utf8 };
const { Type } = arrow;

type Column = arrow.Column<unknown>;

export function openArrow(bytes: Uint8Array, reading: Reading): Document {
  const format = hasSignature(bytes, ARROW_SIGNATURES.file) ? 'file' : 'stream';
  const file = guarded(WHAT, (): ColumnFile => {
    const ending = format === 'file' ? 'ARROW1' : END_OF_STREAM;
    if (!hasSignature(bytes, ending, bytes.length - ending.length)) throw new Error('it has no end');
    const { schema, children, numRows } = decode(bytes, format, reading);
    for (const batch of children.flatMap(({ data }) => data)) checkLists(batch);
    return {
      format: 'arrow',
      what: WHAT,
      height: numRows,
      columns: schema.fields.map(({ name, type, nullable }, j) => ({
        name: name ?? '',
        scalar: scalarOf(type),
        isNullable: nullable,
        values: () => children[j].data.flatMap(valuesOf),
      })),
      write(changes, added) {
        const more = added.map(({ type, values }) => cutLike(children[0], values, NEW_TYPES[type]()));
        const columns = [...children.map((column, j) => changed(column, changes.get(j))), ...more];
        const table = new arrow.Table({ ...schema, fields: [...schema.fields, ...added.map(fieldOf)] }, columns);
        return arrow.tableToIPC(table, { format }) as Uint8Array;
      },
    };
  });
  return columnDocument(file, reading);
}

export function writeArrow(columns: readonly NewColumn[]): Uint8Array {
  const built = columns.map(({ name, type, values }): [string, Column] => [
    name,
    arrow.columnFromArray<unknown>(values, NEW_TYPES[type]()),
  ]);
  return arrow.tableToIPC(arrow.tableFromColumns(built), { format: 'file' }) as Uint8Array;
}

/** A schema in base 64, as a Parquet file holds one, with more columns. */
export function widenedSchema(encoded: string, added: readonly NewColumn[]): string {
  const { schema } = arrow.tableFromIPC(Uint8Array.from(atob(encoded), (character) => character.charCodeAt(0)));
  const table = new arrow.Table({ ...schema, fields: [...schema.fields, ...added.map(fieldOf)] }, []);
  const bytes = arrow.tableToIPC(table, { format: 'stream' }) as Uint8Array;
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
}

const fieldOf = ({ name, type }: NewColumn): ReturnType<typeof arrow.field> => arrow.field(name, NEW_TYPES[type]());

const valuesOf = (batch: Batch<unknown>): unknown[] => Array.from({ length: batch.length }, (_, i) => batch.at(i));

function decode(bytes: Uint8Array, format: 'file' | 'stream', reading: Reading): arrow.Table {
  // Flechette looks codecs up in one table, so each file puts its own there, with its own limit.
  const { zstd, lz4Frame } = unpackers(reading);
  const encode = (bytes: Uint8Array): Uint8Array => bytes;
  arrow.setCompressionCodec(arrow.CompressionType.ZSTD, { decode: zstd, encode });
  arrow.setCompressionCodec(arrow.CompressionType.LZ4_FRAME, { decode: lz4Frame, encode });
  checkMessages(bytes, format, reading);
  const messages = arrow.decodeIPC(bytes);
  // In a file, a dictionary holds for all the rows wherever it lies, and Polars puts it last.
  return arrow.createTable(format === 'file' ? { ...messages, dictsBeforeRecord: undefined } : messages, EXACT);
}

function scalarOf(type: DataType): scalars.Scalar {
  switch (type.typeId) {
    case Type.Int:
      return scalars.integer(type.bitWidth, type.signed);
    case Type.Duration:
      return scalars.integer(64, true);
    case Type.Float:
      return type.precision === 1 ? scalars.single : scalars.double;
    case Type.Decimal:
      return scalars.decimal(type.precision, type.scale);
    case Type.Bool:
      return scalars.truth;
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Utf8View:
      return scalars.text;
    case Type.Date:
      return scalars.date(1);
    case Type.Timestamp:
      return scalars.timestamp(3 * type.unit, Boolean(type.timezone));
    case Type.Time:
      return scalars.timeOfDay(3 * type.unit);
    case Type.Dictionary:
      return scalarOf(type.dictionary);
    default:
      return scalars.opaque;
  }
}

/** All the columns of a table are cut into batches at the same rows. */
function mapBatches(column: Column, map: (batch: Batch<unknown>, top: number) => Batch<unknown>): Batch<unknown>[] {
  return column.data.map((batch, k) => map(batch, column.offsets[k]));
}

function cutLike(model: Column, values: readonly unknown[], type: DataType): Column {
  const batches = mapBatches(model, ({ length }, top) => batchOf(values.slice(top, top + length), type));
  return new arrow.Column(batches, type);
}

function changed(column: Column, changes: ReadonlyMap<number, unknown> | undefined): Column {
  const { type } = column;
  // A stream may replace its dictionary on the way, and only one is written.
  if (type.typeId === Type.Dictionary && (changes || dictionariesOf(column).length > 1))
    return changedLevels(column, type, changes ?? new Map());
  if (!changes) return column;
  const batches = mapBatches(column, (batch, top) => {
    const values = changedPart(changes, top, batch.length, () => valuesOf(batch));
    return values ? batchOf(values, type) : batch;
  });
  return new arrow.Column(batches, type);
}

type DictionaryBatch = Batch<unknown> & { dictionary: Column; setDictionary(levels: Column): Batch<unknown> };

const dictionariesOf = ({ data }: Column): Column[] => [
  ...new Set(data.map((batch) => (batch as DictionaryBatch).dictionary)),
];

/** The levels keep their order, used or not, and a new one comes last. */
function changedLevels(
  column: Column,
  type: Extract<DataType, { dictionary: DataType }>,
  changes: ReadonlyMap<number, unknown>,
): Column {
  const levels = new Set([...dictionariesOf(column).flatMap((each) => [...each]), ...changes.values()]);
  levels.delete(null);
  const keys = new Map([...levels].map((level, key) => [level, key]));
  const dictionary = new arrow.Column([batchOf([...levels], type.dictionary)], type.dictionary);
  const batches = mapBatches(column, (batch, top) => {
    const values = changedPart(changes, top, batch.length, () => valuesOf(batch)) ?? valuesOf(batch);
    const numbered = batchOf(
      values.map((level) => keys.get(level) ?? null),
      type.indices,
    );
    return (construct(type, numbered) as DictionaryBatch).setDictionary(dictionary);
  });
  return new arrow.Column(batches, type);
}

function construct(type: DataType, parts: object): Batch<unknown> {
  const Kind = arrow.batchType(type, EXACT) as new (parts: object) => Batch<unknown>;
  return new Kind({ ...parts, type });
}

function batchOf(values: readonly unknown[], type: DataType): Batch<unknown> {
  if (type.typeId === Type.Utf8View) return viewsOf(values as (string | null)[], type);
  const [built] = arrow.columnFromArray(values.length > 0 ? [...values] : [null], type, EXACT).data;
  return values.length > 0 ? built : construct(type, { ...built, length: 0, nullCount: 0 });
}

/** Polars' strings, which Flechette cannot build. Each has 16 bytes: its length, and then itself, or its start and place. */
function viewsOf(texts: readonly (string | null)[], type: DataType): Batch<unknown> {
  const values = new Uint8Array(16 * texts.length);
  const words = new Int32Array(values.buffer);
  const long: Uint8Array[] = [];
  let offset = 0;
  for (const [i, text] of texts.entries()) {
    const bytes = new TextEncoder().encode(text ?? '');
    words[4 * i] = bytes.length;
    values.set(bytes.subarray(0, bytes.length > 12 ? 4 : 12), 16 * i + 4);
    if (bytes.length <= 12) continue;
    words[4 * i + 3] = offset;
    offset += bytes.length;
    long.push(bytes);
  }
  const holes = batchOf(
    texts.map((text) => (text === null ? null : 0)),
    arrow.float64(),
  );
  return construct(type, { ...holes, values, data: long.length > 0 ? [concatenate(long)] : [] });
}
