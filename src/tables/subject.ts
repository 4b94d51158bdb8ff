// A table that a fit is applied to: its columns matched to the fit's, and its cells read and judged.

import { describe, describeList, LowRankError } from '../core/errors.js';
import { requireColumns } from '../core/input.js';
import type { Notice } from '../core/notices.js';
import { type ColumnCells, cellAt, numberIn, type TableCell } from '../core/table/cells.js';
import { columnsOf, DataTable } from '../core/table/data-table.js';
import { dateLike } from '../core/table/dates.js';
import { type Frame, readFrame, refuseInfinite } from './columns/frame.js';
import type { TableFit } from './fit.js';
import type { Verdict } from './model/verdict.js';

export interface Subject {
  fit: TableFit;
  table: DataTable;
  /** For each of the fit's columns, its place in the table; −1 for one that is only carried along, and absent. */
  places: number[];
  frame: Frame;
  verdict: Verdict;
}

/** New rows, with the roles that the fit gave their columns. */
export function matchRows(fit: TableFit, rows: unknown, name: string): Omit<Subject, 'verdict'> {
  const { schema } = fit;
  const given = columnsOf(rows, name);
  const byName = given.named && fit.named;
  if (!byName) requireColumns({ name, cols: given.columns.length }, schema.columns.length);
  const names = new Map(given.columns.map((column, place) => [column.name, place]));
  const places = schema.columns.map((column, j) => (byName ? (names.get(column.name) ?? -1) : j));
  const columns = given.columns.map(({ name, role }) => ({ name, role: role ?? 'text' }));
  places.forEach((place, j) => {
    if (place >= 0)
      columns[place] = given.named && !byName ? { ...schema.columns[j], name: columns[place].name } : schema.columns[j];
  });

  const lacking = schema.columns.filter(({ role }, j) => places[j] < 0 && role !== 'id' && role !== 'text');
  if (lacking.length > 0) {
    const list = (items: readonly { name: string }[]): string => describeList(items.map((item) => describe(item.name)));
    const extra = columns.filter((_, place) => !places.includes(place));
    throw new LowRankError(
      'INVALID_SHAPE',
      `The model was fitted on other columns: ${name} lacks ${list(lacking)}${extra.length > 0 ? `, and has ${list(extra)} instead` : ''}. Use the same names, with null for a missing cell.`,
    );
  }
  const table = new DataTable(
    columns,
    given.columns.map(({ cells }) => cells),
    given.named,
  );
  if (!table.named) refuseInfinite(table.cells, name);
  return {
    fit,
    table,
    places,
    frame: readFrame(
      schema,
      places.map((place) => table.cells[place]),
      table.rows,
    ),
  };
}

export function nameOf({ table, places }: Pick<Subject, 'table' | 'places'>, column: number): string {
  const { name } = table.columns[places[column]];
  return /^\d+$/.test(name) && !table.named ? `column ${name}` : name;
}

/** Turns a number or time into a cell of the kind that its column holds: a string among strings, a BigInt among BigInts. */
export function writerOf({ fit, table, places }: Subject, column: number): (value: number) => TableCell {
  const cells = table.cells[places[column]];
  const { date } = fit.schema.profiles[column];
  if (date) return (time) => dateLike(time, date.example, date.layout);
  if (cells instanceof Float64Array) return (value) => value;
  const kind = cells.find((cell) => typeof cell === 'number') ?? cells.find((cell) => !Number.isNaN(numberIn(cell)));
  if (typeof kind === 'string') return String;
  return (value) => (typeof kind === 'bigint' ? BigInt(Math.round(value)) : value);
}

/** The table with some cells replaced. Columns that do not change are shared with it. */
export function withCells(
  table: DataTable,
  edits: Iterable<{ row: number; col: number; value: TableCell }>,
): DataTable {
  const cells = [...table.cells] as (Float64Array | TableCell[])[];
  const unpacked = (column: ColumnCells): TableCell[] =>
    Array.from({ length: column.length }, (_, i) => cellAt(column, i));
  for (const { row, col, value } of edits) {
    if (cells[col] === table.cells[col]) cells[col] = cells[col].slice();
    if (cells[col] instanceof Float64Array && typeof value !== 'number') cells[col] = unpacked(cells[col]);
    (cells[col] as TableCell[])[row] = value;
  }
  return new DataTable(table.columns, cells, table.named);
}

/** What checking and filling both have to say of the table as a whole. */
export function commonNotices(subject: Subject): Notice[] {
  const { fit, table, places, frame } = subject;
  const { columns, profiles } = fit.schema;
  const notices: Notice[] = [];
  const list = (cols: number[]): string => describeList(cols.map((col) => table.columns[col].name));
  const empty = places.filter(
    (_, j) => profiles[j].known === 0 && (columns[j].role === 'number' || columns[j].role === 'date'),
  );
  if (empty.length > 0)
    notices.push({
      code: 'EMPTY_COLUMNS',
      message: `These columns have no known cells, and so no predictions: ${list(empty)}.`,
      columns: empty,
    });
  if (fit.rows < 10) notices.push({ code: 'FEW_ROWS', message: `With only ${fit.rows} rows, the scores are rough.` });
  const extra =
    table.columns.length > places.filter((place) => place >= 0).length
      ? [...table.columns.keys()].filter((place) => !places.includes(place))
      : [];
  if (extra.length > 0)
    notices.push({
      code: 'UNKNOWN_COLUMNS',
      message: `The model does not know these columns, and leaves them as they are: ${list(extra)}.`,
      columns: extra,
    });
  if (profiles.every(({ known }, j) => known === 0 && !empty.includes(places[j])))
    notices.push({
      code: 'NOTHING_TO_MODEL',
      message: 'Every column holds identifiers or free text, so no cell is judged or filled.',
    });

  profiles.forEach(({ markers }, j) => {
    for (const value of markers) {
      const values = frame.values[j] as Float64Array;
      const rows = [...values.keys()].filter((row) => values[row] === value);
      if (rows.length > 0) notices.push(markerNotice(nameOf(subject, j), places[j], value, rows));
    }
  });
  return notices;
}

export function markerNotice(name: string, col: number, value: number, rows: number[]): Notice {
  const where = `${rows.length} ${rows.length === 1 ? 'row' : 'rows'}`;
  const message = `In ${name}, ${value} stands far from all other values in ${where}, and may mean "missing". Those cells predict nothing and are left as they are. If they are holes, make them null.`;
  return { code: 'MISSING_MARKER', message, rows, columns: [col], value };
}
