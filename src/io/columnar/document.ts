// A file of typed columns, as rows of fields. Edits go back into the columns' own types.

import { describe } from '../../core/errors.js';
import { defaultName } from '../choose.js';
import { guarded, invalidFile } from '../failure.js';
import { requireBytes } from '../limits.js';
import type { LocatedEdit } from '../table/edits.js';
import type { Field, Row } from '../table/grid.js';
import type { Document, Format, Reading } from '../types.js';
import type { Scalar } from './scalars.js';

/** A slot, the number or string behind it, and the same again while it is decoded. */
const BYTES_PER_CELL = 24;
/** What pandas calls an index without a name. */
const PANDAS_INDEX = /^__index_level_0__$/;

export interface StoredColumn {
  name: string;
  scalar: Scalar;
  isNullable: boolean;
  /** One for each row, and null for a hole. */
  values(): unknown[];
}

/** A column that no file has had, in the plainest type that holds it. */
export type NewColumn = { name: string } & (
  | { type: 'double'; values: (number | null)[] }
  | { type: 'int64'; values: (bigint | null)[] }
  | { type: 'text'; values: (string | null)[] }
);

export interface ColumnFile {
  format: Format;
  /** Such as "Parquet file". */
  what: string;
  height: number;
  columns: readonly StoredColumn[];
  /** The file with new stored values, by column and then by row, and with more columns. */
  write(changes: ReadonlyMap<number, ReadonlyMap<number, unknown>>, added: readonly NewColumn[]): Uint8Array;
}

export function columnDocument(file: ColumnFile, reading: Reading): Document {
  const { format, what, height, columns } = file;
  requireBytes(BYTES_PER_CELL * height * columns.length, `A table of ${height} × ${columns.length}`, reading);
  const fields = guarded(what, () =>
    columns.map(({ scalar, values }) => {
      const stored = values();
      if (stored.length !== height) throw new Error(`a column has ${stored.length} of its ${height} rows`);
      return stored.map((value) => (value === null || value === undefined ? Number.NaN : scalar.read(value)));
    }),
  );
  function* rows(): Generator<Row> {
    for (let i = 0; i < height; i++) yield { at: i + 1, fields: fields.map((column) => column[i]) };
  }
  const names = columns.map(({ name }) => name.trim().normalize().replace(PANDAS_INDEX, 'index'));
  const fixed = new Set(columns.flatMap(({ scalar }, position) => (scalar.store ? [] : [position])));

  const rewrite: Document['rewrite'] = ({ format: wanted, added = [] }, edits) => {
    if (wanted !== format) return undefined;
    const changes = new Map<number, Map<number, unknown>>();
    const more = added.map(() => new Array<Field>(height).fill(''));
    for (const edit of edits) {
      const { row, position, value } = edit;
      if (position >= columns.length) more[position - columns.length][row.at - 1] = value;
      else
        changes.set(position, (changes.get(position) ?? new Map()).set(row.at - 1, toStored(edit, columns[position])));
    }
    return file.write(
      changes,
      added.map((name, k) => newColumn(name, more[k], false)),
    );
  };
  return { format, grid: { counts: 'row', rows, names, fixed }, rewrite };
}

function toStored({ row, value, text }: LocatedEdit, { name, scalar, isNullable }: StoredColumn): unknown {
  const stored = value !== '' ? scalar.store?.(value, text) : isNullable && scalar.store ? null : undefined;
  if (stored !== undefined) return stored;
  const cell = value === '' ? 'an empty cell' : describe(value);
  throw invalidFile(`The type of column ${describe(name)} cannot hold ${cell}, for row ${row.at}. Write CSV.`);
}

/** Rows of fields, turned into columns. */
export function newColumns(names: readonly string[] | undefined, rows: Iterable<readonly Field[]>): NewColumn[] {
  const columns: Field[][] = names?.map(() => []) ?? [];
  for (const row of rows) {
    while (columns.length < row.length) columns.push([]);
    for (const [j, field] of row.entries()) columns[j].push(field);
  }
  return columns.map((fields, j) => newColumn(names?.[j] ?? defaultName(j), fields, true));
}

function newColumn(name: string, fields: readonly Field[], mayBeWhole: boolean): NewColumn {
  const cells = fields.map((field) => (field === '' || Number.isNaN(field) ? null : field));
  const as = <Value>(convert: (field: Field) => Value): (Value | null)[] =>
    cells.map((cell) => (cell === null ? null : convert(cell)));
  if (cells.some((cell) => typeof cell === 'string')) return { name, type: 'text', values: as(String) };
  const isWhole = mayBeWhole && cells.every((cell) => Number.isSafeInteger(cell) && !Object.is(cell, -0));
  return isWhole ? { name, type: 'int64', values: as(BigInt) } : { name, type: 'double', values: as(Number) };
}

/** The values from row `top` on, with the changes among them, or undefined if there are none. */
export function changedPart(
  changes: ReadonlyMap<number, unknown> | undefined,
  top: number,
  length: number,
  read: () => unknown[],
): unknown[] | undefined {
  let values: unknown[] | undefined;
  for (let i = 0; changes && i < length; i++) {
    if (!changes.has(top + i)) continue;
    values ??= read();
    values[i] = changes.get(top + i);
  }
  return values;
}
