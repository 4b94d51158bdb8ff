// Parquet: groups of rows, each a compressed chunk for every column, and then a footer with the schema.

import type {
  ColumnChunk,
  ColumnMetaData,
  ConvertedType,
  FileMetaData,
  KeyValue,
  RowGroup,
  SchemaElement,
  SchemaTree,
} from 'hyparquet';
import { hasSignature } from '../bytes.js';
import { guarded } from '../failure.js';
import type { Document, Reading } from '../types.js';
import { widenedSchema } from './arrow.js';
import { type ColumnFile, changedPart, columnDocument, type NewColumn } from './document.js';
import { ByteWriter, ParquetWriter, parquetMetadata, parquetSchema } from './libraries.js';
import {
  bytesOfChunk,
  chunksOf,
  isDecimal,
  readGroup,
  STORED_PARSERS,
  scalarOf,
  startOfChunk,
} from './parquet-chunks.js';

const WHAT = 'Parquet file';
const GROUP_ROWS = 100_000;
/** Where Arrow's writers note what Parquet has no type for: categories, time zones and durations. */
const ARROW_SCHEMA = 'ARROW:schema';

const NEW_TYPES: Record<NewColumn['type'], Partial<SchemaElement>> = {
  double: { type: 'DOUBLE' },
  int64: { type: 'INT64' },
  text: { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } },
};

const elementOf = ({ name, type }: NewColumn): SchemaElement => ({
  name,
  repetition_type: 'OPTIONAL',
  ...NEW_TYPES[type],
});

export function openParquet(bytes: Uint8Array, reading: Reading): Document {
  const file = guarded(WHAT, (): ColumnFile => {
    if (!hasSignature(bytes, 'PAR1', bytes.length - 4)) throw new Error('it has no footer');
    const metadata = parquetMetadata(bytes, { parsers: STORED_PARSERS, geoparquet: false });
    const root = parquetSchema(metadata);
    const read = (group: RowGroup, column: SchemaTree): unknown[] => readGroup(bytes, root, group, column, reading);
    return {
      format: 'parquet',
      what: WHAT,
      height: metadata.row_groups.reduce((height, group) => height + Number(group.num_rows), 0),
      columns: root.children.map((column) => ({
        name: column.element.name ?? '',
        scalar: scalarOf(column),
        isNullable: column.element.repetition_type === 'OPTIONAL',
        values: () => metadata.row_groups.flatMap((group) => read(group, column)),
      })),
      write: (changes, added) => rewrite(bytes, metadata, read, changes, added),
    };
  });
  return columnDocument(file, reading);
}

export function writeParquet(columns: readonly NewColumn[]): Uint8Array {
  const schema = [{ name: 'schema', num_children: columns.length }, ...columns.map(elementOf)];
  const { file, finish } = startFile(schema);
  file.write({ columnData: columns.map(({ name, values }) => ({ name, data: values })), rowGroupSize: GROUP_ROWS });
  return finish();
}

function startFile(schema: SchemaElement[], kvMetadata?: KeyValue[]): { file: ParquetWriter; finish(): Uint8Array } {
  const writer = new ByteWriter();
  const file = new ParquetWriter({ writer, schema, kvMetadata });
  const finish = (): Uint8Array => {
    file.finish();
    return writer.getBytes();
  };
  return { file, finish };
}

/** A chunk without a change is copied byte for byte. */
function rewrite(
  bytes: Uint8Array,
  metadata: FileMetaData,
  read: (group: RowGroup, column: SchemaTree) => unknown[],
  ...[changes, added]: Parameters<ColumnFile['write']>
): Uint8Array {
  const { children } = parquetSchema(metadata);
  const [top, ...elements] = metadata.schema;
  const schema = [
    { ...top, num_children: children.length + added.length },
    ...elements.map(writable),
    ...added.map(elementOf),
  ];
  const notes = metadata.key_value_metadata?.map(({ key, value }) =>
    key === ARROW_SCHEMA && value && added.length > 0 ? { key, value: widenedSchema(value, added) } : { key, value },
  );
  const { file, finish } = startFile(schema, notes);
  const encode = (name: string, data: unknown[]): ColumnChunk[] => {
    file.write({ columnData: [{ name, data }], rowGroupSize: data.length });
    return file.row_groups.pop()?.columns ?? [];
  };
  const copy = (chunk: ColumnMetaData, { element }: SchemaTree): ColumnChunk => {
    const start = BigInt(file.writer.offset);
    file.writer.appendBytes(bytesOfChunk(bytes, chunk));
    return { file_offset: start, meta_data: movedTo(start, chunk, element) };
  };

  let first = 0;
  for (const group of metadata.row_groups.filter(({ num_rows }) => num_rows > 0)) {
    const { num_rows, total_byte_size } = group;
    const length = Number(num_rows);
    const columns = children.flatMap((column, j) => {
      const values = changedPart(changes.get(j), first, length, () => read(group, column));
      return values ? encode(column.element.name, values) : chunksOf(group, column).map((chunk) => copy(chunk, column));
    });
    for (const { name, values } of added) columns.push(...encode(name, values.slice(first, first + length)));
    file.row_groups.push({ columns, num_rows, total_byte_size });
    first += length;
  }
  file.num_rows = BigInt(first);
  return finish();
}

/** hyparquet-writer gives the width of a whole number a type that Arrow refuses, so that goes by its older name alone. */
function writable(element: SchemaElement): SchemaElement {
  const { logical_type: logical, ...rest } = element;
  if (logical?.type !== 'INTEGER') return element;
  return { ...rest, converted_type: `${logical.isSigned ? '' : 'U'}INT_${logical.bitWidth}` as ConvertedType };
}

/** Indexes and Bloom filters lie outside a chunk, and stay behind. So do bounds that would not be written back exactly. */
function movedTo(start: bigint, chunk: ColumnMetaData, element: SchemaElement): ColumnMetaData {
  const { index_page_offset, bloom_filter_offset, bloom_filter_length, statistics, ...rest } = chunk;
  const isUnsigned = element.logical_type?.type === 'INTEGER' || element.converted_type?.startsWith('UINT');
  const keepsBounds = /^(INT32|INT64|FLOAT|DOUBLE)$/.test(element.type ?? '') && !isDecimal(element) && !isUnsigned;
  return {
    ...rest,
    data_page_offset: chunk.data_page_offset - BigInt(startOfChunk(chunk)) + start,
    dictionary_page_offset: chunk.dictionary_page_offset ? start : undefined,
    statistics: keepsBounds ? statistics : statistics && { null_count: statistics.null_count },
  };
}
