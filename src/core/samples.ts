// The door for whatever takes samples: a matrix as it is, or the numeric columns of a table, with their names.

import { describe, describeList, LowRankError } from './errors.js';
import { describeCell, inspectMatrix, type MatrixLike, type MatrixSource, requireColumns } from './input.js';
import type { Notice } from './notices.js';
import { type ColumnCells, cellAt, numberIn, numbersIn, saysNothing } from './table/cells.js';
import { columnsOf, DataTable, type TableLike } from './table/data-table.js';
import { distinctNames, type FileTableLike, type GivenColumn, hasNamedColumns, isFileTable } from './table/forms.js';
import { roleOf } from './table/roles.js';

/** One sample per row: a matrix, or a table, whose numeric columns are used. */
export type SamplesLike = MatrixLike | TableLike;

/** What was fitted on a table knows its columns by name. */
export interface Named {
  /** The columns that were used, in order, if the samples were a table. A table of new rows is matched to them. */
  readonly columns?: readonly string[];
}

export interface SampleSource extends MatrixSource {
  /** What the caller should know of how the table was read. */
  readonly notices: readonly Notice[];
}

/** The columns that a model takes. */
export interface Features extends Named {
  readonly cols: number;
}

/**
 * `inspectMatrix` for an argument that holds samples. Pass `fitted` for a model's new rows: where both sides have
 * names they are matched by name, in any order and among other columns, and otherwise by place.
 */
export function inspectSamples(x: unknown, name: string, fitted?: Features): SampleSource {
  const source = readSamples(x, name, fitted?.columns);
  return fitted ? requireColumns(source, fitted.cols) : source;
}

/** Likewise, without a check of the width. */
export function readSamples(x: unknown, name: string, wanted?: readonly string[]): SampleSource {
  if (!(x instanceof DataTable || hasNamedColumns(x))) return { ...inspectMatrix(x, name), notices: [] };
  return (isFileTable(x) && fromFile(x, name, wanted)) || fromTable(x, name, wanted);
}

/** To spread into a result or a model: a matrix adds no field. */
export function namesOf({ columns }: Named): Named {
  return columns ? { columns } : {};
}

/** The reader has already told numbers from text, so its matrix is used in place, unless other columns are wanted. */
function fromFile(file: FileTableLike, name: string, wanted?: readonly string[]): SampleSource | undefined {
  const source = inspectMatrix(file.matrix, name);
  if (!file.columns) return { ...source, notices: [] };
  const columns = distinctNames(file.columns);
  requireColumns(source, columns.length);
  return !wanted || sameNames(columns, wanted) ? { ...source, columns, notices: [] } : undefined;
}

export function sameNames(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((name, j) => name === b[j]);
}

function fromTable(x: unknown, name: string, wanted?: readonly string[]): SampleSource {
  const { rows, columns, named } = columnsOf(x, name);
  const { used, notices } =
    wanted && named ? { used: pick(columns, wanted, name), notices: [] } : numericColumns(columns, name);
  const values = used.map((column) => numbersOf(column, name));
  const copyRow = (i: number, target: Float64Array, offset: number): void => {
    for (let j = 0; j < values.length; j++) target[offset + j] = values[j][i];
  };
  const names = named ? used.map((column) => column.name) : undefined;
  return { name, rows, cols: used.length, columns: names, copyRow, notices };
}

function pick(columns: GivenColumn[], wanted: readonly string[], name: string): GivenColumn[] {
  const byName = new Map(columns.map((column) => [column.name, column]));
  const lacking = wanted.filter((column) => !byName.has(column));
  if (lacking.length === 0) return wanted.map((column) => byName.get(column) as GivenColumn);
  for (const column of wanted) byName.delete(column);
  const others = byName.size > 0 ? `, and has ${quoted([...byName.keys()])}` : '';
  throw new LowRankError(
    'INVALID_SHAPE',
    `${name} lacks the ${lacking.length > 1 ? 'columns' : 'column'} ${quoted(lacking)}${others}. Columns are matched by name.`,
  );
}

/** Numbers that were only guessed to be identifiers are left out with a notice, since the guess changes the answer. */
function numericColumns(columns: GivenColumn[], name: string): { used: GivenColumn[]; notices: Notice[] } {
  const roles = columns.map((column) => column.role ?? roleOf(column.name, column.cells));
  const used = columns.filter((_, j) => roles[j] === 'number');
  const wayOut = (column: string): string =>
    `To use a column, pass DataTable.from(${name}, { columns: { ${describe(column)}: { role: "number" } } }).`;
  if (used.length === 0) {
    const found = describeList(columns.map((column, j) => `${describe(column.name)} is ${roles[j]}`));
    throw new LowRankError('INVALID_SHAPE', `${name} has no column of numbers: ${found}. ${wayOut(columns[0].name)}`);
  }
  const names = columns
    .filter(({ role, cells }, j) => !role && roles[j] === 'id' && startsWithNumber(cells))
    .map((column) => column.name);
  if (names.length === 0) return { used, notices: [] };
  const message = `Left out ${quoted(names)}, whose numbers look like identifiers. ${wayOut(names[0])}`;
  return { used, notices: [{ code: 'SKIPPED_COLUMNS', message, names }] };
}

function startsWithNumber(cells: ColumnCells): boolean {
  let row = 0;
  while (row < cells.length - 1 && saysNothing(cellAt(cells, row))) row++;
  return !Number.isNaN(numberIn(cells[row]));
}

/** A word for "missing" is a hole. Any other is a slip, which must not pass for one. */
function numbersOf({ name: column, cells }: GivenColumn, name: string): Float64Array {
  const values = numbersIn(cells);
  const row =
    values === cells ? -1 : values.findIndex((value, i) => Number.isNaN(value) && !saysNothing(cellAt(cells, i)));
  if (row < 0) return values;
  throw new LowRankError(
    'INVALID_ENTRY',
    `${describeCell(name, row, column)} is ${describe(cells[row])}, not a number. Correct it, or use null if it is missing.`,
  );
}

const quoted = (names: readonly string[]): string => describeList(names.map(describe));
