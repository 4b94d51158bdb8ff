import { describe, describeList, LowRankError } from '../errors.js';
import type { MatrixLike } from '../input.js';
import { Matrix } from '../matrix.js';
import { checkOptions, finite, positive, type Rule, type Rules, suggest } from '../options.js';
import { type ColumnCells, cellAt, numbersIn, type TableCell } from './cells.js';
import { type ArrowLike, type FileTableLike, type GivenTable, readColumns } from './forms.js';
import { type ColumnRole, ROLES, roleOf } from './roles.js';

/** What you know about a column. Whatever is left out is told from the cells. */
export interface ColumnOptions {
  role?: ColumnRole;
  /** A number below this is wrong, and none is written. */
  min?: number;
  /** Likewise above. */
  max?: number;
  /** Written numbers are multiples of this: 1 for whole numbers, 0.01 for money. */
  step?: number;
}

export interface DataColumn extends Readonly<ColumnOptions> {
  readonly name: string;
  readonly role: ColumnRole;
}

export interface DataTableOptions {
  /** By column name. A matrix's columns are named `'0'`, `'1'` and so on. */
  columns?: Readonly<Record<string, ColumnOptions>>;
}

/** A table with named columns: an array of objects, an object of columns, an Arrow table, or `readMatrix`'s result. */
export type TableLike =
  | DataTable
  | readonly object[]
  | { readonly [column: string]: ArrayLike<TableCell | undefined> }
  | ArrowLike
  | FileTableLike;

const byName: Rule = {
  expected: 'an object with an entry for each column',
  accepts: (x) => describe(x) === 'an object',
};
export const dataTableRules: Rules<DataTableOptions> = { columns: byName };
const columnRules: Rules<ColumnOptions> = { role: ROLES, min: finite, max: finite, step: positive };

/**
 * Named columns, each with a role. Cells keep their types: numbers, strings, booleans, BigInts and dates.
 *
 * @example
 * const table = DataTable.from({ id: [7, 8, 9], mass: [3.5, null, 4.1] });
 * table.columns.map(({ role }) => role); // ['id', 'number']
 * table.toRecords()[1]; // { id: 8, mass: null }
 */
export class DataTable {
  readonly rows: number;
  readonly columns: readonly DataColumn[];
  /** @internal Each column's cells. Tables share them, so they are never modified. */
  readonly cells: readonly ColumnCells[];
  /** @internal False if it was made from a matrix, so that its columns go by their places. */
  readonly named: boolean;

  /** @internal */
  constructor(columns: readonly DataColumn[], cells: readonly ColumnCells[], named = true) {
    if (!Array.isArray(columns) || !Array.isArray(cells))
      throw new LowRankError('INVALID_SHAPE', 'To make a table, use DataTable.from.');
    this.rows = cells[0]?.length ?? 0;
    this.columns = columns;
    this.cells = cells;
    this.named = named;
  }

  /**
   * Copies any accepted form of table, and gives each column a role. Every column of a matrix is a number.
   *
   * @throws If the rows or columns are uneven, a cell is an object, or `columns` names one that is not there.
   */
  static from(table: TableLike | MatrixLike, options: DataTableOptions = {}): DataTable {
    checkOptions(options, dataTableRules, 'DataTable.from');
    return toDataTable(table, 'table', options.columns);
  }

  /** The rows as objects, with `null` for a hole. */
  toRecords(): Record<string, TableCell>[] {
    const copyOf = (cell: TableCell): TableCell => (cell instanceof Date ? new Date(cell) : cell);
    return Array.from({ length: this.rows }, (_, i) =>
      Object.fromEntries(this.columns.map(({ name }, j) => [name, copyOf(cellAt(this.cells[j], i))])),
    );
  }

  /** The columns whose role is `number`, with NaN for a hole and for a cell that is no number. */
  toMatrix(): Matrix {
    const numeric = this.cells.filter((_, j) => this.columns[j].role === 'number').map(numbersIn);
    const matrix = new Matrix(this.rows, numeric.length);
    numeric.forEach((values, j) => {
      for (let i = 0; i < this.rows; i++) matrix.data[i * numeric.length + j] = values[i];
    });
    return matrix;
  }
}

/** The columns of any table or matrix, before roles are told. `name` is the argument's, for messages. */
export function columnsOf(x: unknown, name: string): GivenTable {
  if (!(x instanceof DataTable)) return readColumns(x, name);
  return { rows: x.rows, named: x.named, columns: x.columns.map((column, j) => ({ ...column, cells: x.cells[j] })) };
}

/** `DataTable.from`, for a function's argument. */
export function toDataTable(x: unknown, name: string, options: DataTableOptions['columns'] = {}): DataTable {
  const given = columnsOf(x, name);
  const names = given.columns.map((column) => column.name);
  for (const [key, stated] of Object.entries(options)) checkColumnOptions(key, stated, names, name);
  const columns = given.columns.map(({ cells, ...column }): DataColumn => {
    const stated = Object.entries((Object.hasOwn(options, column.name) && options[column.name]) || {});
    const merged = { ...column, ...Object.fromEntries(stated.filter(([, value]) => value !== undefined)) };
    const bounded = stated.some(([key, value]) => key !== 'role' && value !== undefined);
    return { ...merged, role: merged.role ?? (bounded ? 'number' : roleOf(column.name, cells)) };
  });
  const cells = given.columns.map((column) => column.cells);
  return new DataTable(columns, cells, given.named);
}

function checkColumnOptions(column: string, options: ColumnOptions, names: string[], name: string): void {
  if (!names.includes(column)) {
    throw new LowRankError(
      'INVALID_OPTION',
      `columns names ${describe(column)}, which ${name} lacks.${suggest(column, names)} Its columns are ${describeList(names.map(describe))}.`,
    );
  }
  checkOptions(options, columnRules, `column ${describe(column)}`);
  if ((options?.min ?? Number.NEGATIVE_INFINITY) > (options?.max ?? Number.POSITIVE_INFINITY))
    throw new LowRankError('INVALID_OPTION', `min is above max in column ${describe(column)}. Swap them.`);
}
