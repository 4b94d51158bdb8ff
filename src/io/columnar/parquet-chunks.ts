// From the column chunks of a Parquet file to stored values, and the types that those have.

import type { ColumnMetaData, ParquetParsers, RowGroup, SchemaElement, SchemaTree } from 'hyparquet';
import { DAY } from '../../core/table/dates.js';
import { viewOf } from '../bytes.js';
import { invalidFile } from '../failure.js';
import { type Limit, requireBytes } from '../limits.js';
import { unpackers } from './codecs.js';
import { assembleNested, DEFAULT_PARSERS, getTreePath, parquetHeader, readColumn } from './libraries.js';
import * as scalars from './scalars.js';

const PLACES: Record<string, number> = { MILLIS: 3, MICROS: 6, NANOS: 9 };
const same = <Value>(value: Value): Value => value;

/** Times stay counts of their own unit, since a `Date` would drop all below a millisecond. */
export const STORED_PARSERS: ParquetParsers = {
  ...DEFAULT_PARSERS,
  timestampFromMilliseconds: same,
  timestampFromMicroseconds: same,
  timestampFromNanoseconds: same,
  dateFromDays: same,
  jsonFromBytes: DEFAULT_PARSERS.stringFromBytes,
};

export const isFlat = ({ children, element }: SchemaTree): boolean =>
  children.length === 0 && element.repetition_type !== 'REPEATED';

export const isDecimal = ({ converted_type, logical_type }: SchemaElement): boolean =>
  converted_type === 'DECIMAL' || logical_type?.type === 'DECIMAL';

/** A type is named twice, in an old way and a new one, and a writer may use either. */
export function scalarOf(column: SchemaTree): scalars.Scalar {
  if (!isFlat(column)) return scalars.opaque;
  const { type, converted_type: old = '', logical_type: logical, precision = 0, scale = 0 } = column.element;
  const kind = logical?.type ?? old.split('_')[0];
  const places = PLACES[logical && 'unit' in logical ? logical.unit : old.split('_')[1]];
  if (kind === 'DECIMAL') return scalars.decimal(precision, scale);
  if (kind === 'DATE') return scalars.date(DAY);
  if (kind === 'TIME') return scalars.timeOfDay(places);
  if (kind === 'TIMESTAMP') return scalars.timestamp(places, logical?.type !== 'TIMESTAMP' || logical.isAdjustedToUTC);
  if (['STRING', 'UTF8', 'ENUM'].includes(kind)) return scalars.text;
  if (kind === 'FLOAT16') return scalars.double;
  if (kind === 'NULL') return scalars.opaque;
  if (logical?.type === 'INTEGER') return scalars.integer(logical.bitWidth, logical.isSigned);
  if (kind === 'INT' || kind === 'UINT') return scalars.integer(Number(old.split('_')[1]), kind === 'INT');
  if (type === 'INT32' || type === 'INT64') return scalars.integer(Number(type.slice(3)), true);
  // Spark's timestamps, which nothing is meant to write any more.
  if (type === 'INT96') return { read: scalars.timestamp(9, false).read };
  if (type === 'BOOLEAN') return scalars.truth;
  return type === 'DOUBLE' ? scalars.double : type === 'FLOAT' ? scalars.single : scalars.opaque;
}

export function bytesOfChunk(file: Uint8Array, chunk: ColumnMetaData): Uint8Array {
  const [from, size] = [startOfChunk(chunk), Number(chunk.total_compressed_size)];
  if (!(from >= 0 && size >= 0 && from + size <= file.length)) throw new Error('a column lies outside it');
  return file.subarray(from, from + size);
}

export const startOfChunk = (chunk: ColumnMetaData): number =>
  Number(chunk.dictionary_page_offset || chunk.data_page_offset);

export const chunksOf = ({ columns }: RowGroup, { element }: SchemaTree): ColumnMetaData[] =>
  columns.flatMap(({ meta_data }) => (meta_data?.path_in_schema[0] === element.name ? [meta_data] : []));

/** The values of one of the table's columns in one group of rows. A list or a record is made of several chunks. */
export function readGroup(
  file: Uint8Array,
  root: SchemaTree,
  group: RowGroup,
  column: SchemaTree,
  limit: Limit,
): unknown[] {
  const parsers = isFlat(column) ? STORED_PARSERS : DEFAULT_PARSERS;
  const { zstd, gzip, lz4Block } = unpackers(limit);
  const compressors = { ZSTD: zstd, GZIP: gzip, LZ4_RAW: lz4Block };
  const selection = {
    groupStart: 0,
    selectStart: 0,
    selectEnd: Number(group.num_rows),
    groupRows: Number(group.num_rows),
  };
  const leaves = new Map<string, unknown[]>();
  for (const chunk of chunksOf(group, column)) {
    const { codec, type, path_in_schema: pathInSchema } = chunk;
    if (!(codec in compressors) && codec !== 'SNAPPY' && codec !== 'UNCOMPRESSED')
      throw invalidFile(`The Parquet file is compressed with ${codec}. Save it with Snappy, Zstandard, LZ4 or gzip.`);
    const view = viewOf(bytesOfChunk(file, chunk));
    checkPages(view, chunk, limit);
    const schemaPath = getTreePath(root, pathInSchema);
    const own = schemaPath[schemaPath.length - 1].element;
    const isExact = isFlat(column) && isDecimal(own);
    // hyparquet would round a decimal to a double, and refuses an interval.
    const element = isExact || own.converted_type === 'INTERVAL' ? { ...own, converted_type: undefined } : own;
    const utf8 = own.converted_type === 'ENUM' || own.logical_type?.type === 'ENUM';
    const decoder = { pathInSchema, type, element, schemaPath, codec, parsers, compressors, utf8 };
    const values = readColumn({ view, offset: 0 }, selection, decoder).data.flatMap((page) =>
      Array.from<unknown>(page),
    );
    leaves.set(pathInSchema.join('.'), isExact ? values.map(toWhole) : values);
  }
  if (!isFlat(column)) assembleNested(leaves, column, parsers);
  return leaves.get(column.element.name) ?? [];
}

/** A page may declare any size, and is allocated before it is read. */
function checkPages(view: DataView, chunk: ColumnMetaData, limit: Limit): void {
  requireBytes(8 * Number(chunk.num_values), 'A column', limit);
  for (let reader = { view, offset: 0 }, values = 0; reader.offset < view.byteLength && values < chunk.num_values; ) {
    const page = parquetHeader(reader);
    requireBytes(page.uncompressed_page_size, 'Unpacking the file', limit);
    values += (page.data_page_header ?? page.data_page_header_v2)?.num_values ?? 0;
    const entries = page.dictionary_page_header?.num_values ?? 0;
    if (values > chunk.num_values || entries > 8 * page.uncompressed_page_size || !(page.compressed_page_size >= 0))
      throw new Error('a page does not fit its column');
    reader.offset += page.compressed_page_size;
  }
}

/** Bytes are a signed number with the highest first. */
function toWhole(stored: unknown): bigint | null {
  if (!(stored instanceof Uint8Array)) return stored === null || stored === undefined ? null : BigInt(stored as number);
  return BigInt.asIntN(
    8 * stored.length,
    stored.reduce((whole, byte) => (whole << 8n) | BigInt(byte), 0n),
  );
}
