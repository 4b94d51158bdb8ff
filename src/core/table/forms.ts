// The forms in which programs hold a table, each read into named columns.

import { describe, describeList, LowRankError } from '../errors.js';
import { inspectMatrix, isList, type MatrixLike, type MatrixSource } from '../input.js';
import type { ColumnCells, TableCell } from './cells.js';
import type { ColumnRole } from './roles.js';

/** What is needed of an Apache Arrow table, from `apache-arrow` or Flechette. */
export interface ArrowLike {
  readonly numRows: number;
  readonly schema: { readonly fields: readonly { readonly name: string; readonly type?: unknown }[] };
  getChildAt(index: number): Iterable<unknown> | null;
}

/** What is needed of `readMatrix`'s result. */
export interface FileTableLike {
  readonly matrix: object;
  readonly columns: readonly string[] | undefined;
  readonly textColumns: readonly { name: string; values: readonly string[]; position: number }[];
}

export interface GivenColumn {
  name: string;
  cells: ColumnCells;
  /** Where the form says so. */
  role?: ColumnRole;
}

export interface GivenTable {
  rows: number;
  columns: GivenColumn[];
  /** False for a matrix, whose columns are named by their places. */
  named: boolean;
}

const ARROW = { decimal: 7, date: 8, timestamp: 10 };

/** Whether a value is a table with named columns in one of the forms here, and so no matrix. */
export function hasNamedColumns(x: unknown): boolean {
  return readerOf(x) !== undefined;
}

export function isArrow(x: unknown): x is ArrowLike {
  return isRecord(x) && typeof x.getChildAt === 'function' && isRecord(x.schema);
}

export function isFileTable(x: unknown): x is FileTableLike {
  return isRecord(x) && isRecord(x.matrix) && Array.isArray(x.textColumns);
}

/** Copies a table or matrix into columns. `name` is the argument's, for messages. */
export function readColumns(x: unknown, name: string): GivenTable {
  const table = readerOf(x)?.(x as never, name) ?? fromMatrix(inspectMatrix(x, name));
  if (table.rows === 0 || table.columns.length === 0)
    throw badShape(`${name} has no ${table.rows === 0 ? 'rows' : 'columns'}. It needs at least one cell.`);
  return { ...table, columns: withDistinctNames(table.columns) };
}

/** A column as the package holds it: one kind of hole, and packed if it is all plain numbers. */
export function packCells(values: ArrayLike<unknown>, column: string, name: string): ColumnCells {
  const packed = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const value = values[i] ?? Number.NaN;
    if (typeof value !== 'number') return Array.from(values, (cell, row) => toCell(cell, row, column, name));
    packed[i] = value;
  }
  return packed;
}

function readerOf(x: unknown): ((x: never, name: string) => GivenTable) | undefined {
  if (Array.isArray(x)) return isRecord(x[0]) ? fromRecords : undefined;
  if (!isRecord(x)) return undefined;
  if (isArrow(x)) return fromArrow;
  if (isFileTable(x)) return fromFile;
  const values = Object.values(x);
  const isShaped = 'data' in x && 'shape' in x;
  return values.length > 0 && values.every(isList) && !isShaped ? fromColumns : undefined;
}

function fromRecords(records: readonly unknown[], name: string): GivenTable {
  const values = new Map<string, unknown[]>();
  for (let i = 0; i < records.length; i++) {
    const record = records[i];
    if (!isRecord(record))
      throw badShape(`${name}[${i}] is ${describe(record)}, not a row. Each row must be an object, as the first is.`);
    for (const key of Object.keys(record)) {
      const column = values.get(key) ?? (values.set(key, new Array(records.length)).get(key) as unknown[]);
      column[i] = record[key];
    }
  }
  const columns = [...values].map(([key, column]) => ({ name: key, cells: packCells(column, key, name) }));
  return { rows: records.length, columns, named: true };
}

function fromColumns(x: Record<string, ArrayLike<unknown>>, name: string): GivenTable {
  const columns = Object.entries(x).map(([key, values]) => ({ name: key, cells: packCells(values, key, name) }));
  const rows = columns[0].cells.length;
  const uneven = columns.filter(({ cells }) => cells.length !== rows);
  if (uneven.length > 0) {
    const lengths = describeList(uneven.map((column) => `${describe(column.name)} has ${column.cells.length}`));
    throw badShape(
      `Column ${describe(columns[0].name)} of ${name} has ${rows} cells, but ${lengths}. Use null for a missing cell.`,
    );
  }
  return { rows, columns, named: true };
}

function fromArrow(x: ArrowLike, name: string): GivenTable {
  const columns = x.schema.fields.map((field, j) => {
    const { typeId, scale = 0 } = (field.type ?? {}) as { typeId?: number; scale?: number };
    const values = Array.from(x.getChildAt(j) ?? [], (value) => {
      if (value === null || value === undefined) return null;
      if (typeId === ARROW.date || typeId === ARROW.timestamp) return new Date(Number(value));
      // `apache-arrow` gives a decimal as its digits without the point.
      return typeId === ARROW.decimal && typeof value !== 'number' ? Number(`${value}e${-scale}`) : value;
    });
    return { name: field.name, cells: packCells(values, field.name, name) };
  });
  return { rows: x.numRows, columns, named: true };
}

function fromFile({ matrix, columns: names, textColumns }: FileTableLike, name: string): GivenTable {
  const { rows, columns: numeric } = fromMatrix(inspectMatrix(matrix as MatrixLike, `${name}.matrix`));
  if (!names && textColumns.length === 0) return { rows, columns: numeric, named: false };
  const columns: GivenColumn[] = numeric.map(({ cells }, j) => ({ name: names?.[j] ?? String(j), cells }));
  for (const text of textColumns.toSorted((a, b) => a.position - b.position))
    columns.splice(text.position, 0, { name: text.name, cells: packCells(text.values, text.name, name) });
  return { rows, columns, named: true };
}

function fromMatrix(source: MatrixSource): GivenTable {
  const { rows, cols } = source;
  const [row, all] = [new Float64Array(cols), new Float64Array(rows * cols)];
  for (let i = 0; i < rows; i++) {
    source.copyRow(i, row, 0);
    for (let j = 0; j < cols; j++) all[j * rows + i] = row[j];
  }
  const column = (j: number): GivenColumn => ({
    name: String(j),
    cells: all.subarray(j * rows, (j + 1) * rows),
    role: 'number',
  });
  return { rows, columns: Array.from(row, (_, j) => column(j)), named: false };
}

/** A file may repeat a heading, which a record cannot: the second "mass" becomes "mass (2)". */
export function withDistinctNames<Column extends { name: string }>(columns: Column[]): Column[] {
  const taken = new Set<string>();
  return columns.map((column) => {
    let name = column.name;
    for (let copy = 2; taken.has(name); copy++) name = `${column.name} (${copy})`;
    taken.add(name);
    return name === column.name ? column : { ...column, name };
  });
}

export function distinctNames(names: readonly string[]): string[] {
  return withDistinctNames(names.map((name) => ({ name }))).map(({ name }) => name);
}

function toCell(value: unknown, row: number, column: string, name: string): TableCell {
  if (value === undefined || value === null || value === '' || Number.isNaN(value)) return null;
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? null : new Date(value);
  if (['number', 'string', 'boolean', 'bigint'].includes(typeof value)) return value as TableCell;
  throw new LowRankError(
    'INVALID_ENTRY',
    `Row ${row} of column ${describe(column)} in ${name} is ${describe(value)}. A cell must be a number, string, boolean, BigInt, Date or null: flatten the column, or leave it out.`,
  );
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return describe(value) === 'an object' && !(value instanceof Date);
}

function badShape(message: string): LowRankError {
  return new LowRankError('INVALID_SHAPE', message);
}
