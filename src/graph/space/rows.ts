// Samples of any form as rows of numbers: the numeric columns, and then a column of 0 or 1 for each level of a category.

import { describe, LowRankError } from '../../core/errors.js';
import { type MatrixSource, requireColumns } from '../../core/input.js';
import { type Named, readSamples, type SampleSource, type SamplesLike } from '../../core/samples.js';
import { isSparse, type SparseLike, type SparseSource } from '../../core/sparse-input.js';
import { SparseMatrix } from '../../core/sparse-matrix.js';
import { type ColumnCells, cellAt, labelOf } from '../../core/table/cells.js';
import { columnsOf, DataTable } from '../../core/table/data-table.js';
import { type GivenColumn, hasNamedColumns, isFileTable } from '../../core/table/forms.js';
import { roleOf } from '../../core/table/roles.js';
import { type Cells, pickRows as pickCells } from '../../linalg/sparse/compressed.js';
import { inspectOperand } from '../../linalg/sparse/operand.js';

/** A matrix, dense or sparse, or a table. */
export type RowsLike = SamplesLike | SparseLike;

/** `columns` names the numeric columns and then the categories. */
export interface Schema extends Named {
  readonly numbers: number;
  /** For each category. */
  readonly levels: readonly (readonly string[])[];
}

export interface Rows extends SampleSource {
  readonly schema: Schema;
  /** The same cells, if they were given so. */
  readonly sparse?: SparseSource & Cells;
}

/** A category's rarer levels are equally far from all of these. */
const MOST_LEVELS = 32;
const [HOLE, RARE] = [-1, -2];

/** Pass `fitted` for a model's new rows. */
export function readRows(x: unknown, name: string, fitted?: Schema): Rows {
  const { categories, hasNumbers } = fitted ? wantedCategories(x, name, fitted) : findCategories(x, name);
  const numbers: Omit<Rows, 'schema'> = hasNumbers
    ? readNumericRows(x, name, fitted?.columns?.slice(0, fitted.numbers))
    : { name, rows: categories[0].cells.length, cols: 0, copyRow: () => {}, notices: [] };
  if (fitted) requireColumns(numbers, fitted.numbers);
  if (categories.length === 0) return withSchema(numbers);

  const levels = fitted?.levels ?? categories.map(({ cells }) => commonestLevels(cells));
  const codes = categories.map(({ cells }, c) => codesOf(cells, levels[c]));
  const names = numbers.columns ?? Array.from({ length: numbers.cols }, (_, j) => String(j));
  const schema = { columns: [...names, ...categories.map((column) => column.name)], numbers: numbers.cols, levels };
  const copyRow = (i: number, target: Float64Array, offset: number): void => {
    numbers.copyRow(i, target, offset);
    for (let c = 0, at = offset + numbers.cols; c < codes.length; at += levels[c++].length) {
      target.fill(codes[c][i] === HOLE ? Number.NaN : 0, at, at + levels[c].length);
      if (codes[c][i] >= 0) target[at + codes[c][i]] = 1;
    }
  };
  const owners = ownersOf(schema);
  const columns = owners.map((owner) => schema.columns[owner]);
  return { name, rows: numbers.rows, cols: owners.length, columns, copyRow, notices: numbers.notices, schema };
}

/** `readSamples`, which also spells out the rows of a sparse matrix as they are asked for. */
export function readNumericRows(x: unknown, name: string, wanted?: readonly string[]): Rows {
  if (!isSparse(x)) return withSchema(readSamples(x, name, wanted));
  const given = inspectOperand(x, name) as SparseSource;
  const sparse = { name, ...new SparseMatrix(given.rows, given.cols, given.indptr, given.indices, given.data) };
  const { rows, cols, indptr, indices, data } = sparse;
  const copyRow: MatrixSource['copyRow'] = (i, target, offset) => {
    target.fill(0, offset, offset + cols);
    for (let p = indptr[i]; p < indptr[i + 1]; p++) target[offset + indices[p]] = data[p];
  };
  return withSchema({ name, rows, cols, copyRow, sparse, notices: [] });
}

function withSchema(numbers: Omit<Rows, 'schema'>): Rows {
  return { ...numbers, schema: { columns: numbers.columns, numbers: numbers.cols, levels: [] } };
}

/** Some of the rows, which have been checked. */
export function pickRows(rows: Rows, picks: Int32Array): Rows {
  const copyRow: MatrixSource['copyRow'] = (i, target, offset) => rows.copyRow(picks[i], target, offset);
  const sparse = rows.sparse && { name: rows.name, ...pickCells(rows.sparse, picks) };
  return { ...rows, rows: picks.length, copyRow, packed: undefined, sparse };
}

/** For each column of the rows, the column of the schema that it comes from. */
export function ownersOf({ numbers, levels }: Schema): number[] {
  return [...new Array(numbers).keys(), ...levels.flatMap((names, c) => names.map(() => numbers + c))];
}

interface Categories {
  categories: GivenColumn[];
  hasNumbers: boolean;
}

const NONE: Categories = { categories: [], hasNumbers: true };

function mayHoldText(x: unknown): boolean {
  return !isSparse(x) && (x instanceof DataTable || (isFileTable(x) ? x.textColumns.length > 0 : hasNamedColumns(x)));
}

function findCategories(x: unknown, name: string): Categories {
  if (!mayHoldText(x)) return NONE;
  const { columns } = columnsOf(x, name);
  const roles = columns.map((column) => column.role ?? roleOf(column.name, column.cells));
  const categories = columns.filter(({ cells }, j) => roles[j] === 'category' && commonestLevels(cells).length > 1);
  return categories.length > 0 ? { categories, hasNumbers: roles.includes('number') } : NONE;
}

function wantedCategories(x: unknown, name: string, { columns = [], numbers }: Schema): Categories {
  if (columns.length <= numbers) return NONE;
  const given = mayHoldText(x) || isFileTable(x) ? columnsOf(x, name).columns : [];
  const categories = columns.slice(numbers).map((wanted) => {
    const column = given.find((other) => other.name === wanted);
    if (column) return column;
    throw new LowRankError(
      'INVALID_SHAPE',
      `${name} lacks the column ${describe(wanted)}, a category that the model uses. Pass a table: columns are matched by name.`,
    );
  });
  return { categories, hasNumbers: numbers > 0 };
}

/** In an order that does not depend on that of the rows. */
function commonestLevels(cells: ColumnCells): string[] {
  const counts = new Map<string, number>();
  for (let i = 0; i < cells.length; i++) {
    const cell = cellAt(cells, i);
    if (cell !== null) counts.set(labelOf(cell), (counts.get(labelOf(cell)) ?? 0) + 1);
  }
  const ranked = [...counts].sort(([a, m], [b, n]) => n - m || (a < b ? -1 : 1));
  return ranked.slice(0, MOST_LEVELS).map(([level]) => level);
}

function codesOf(cells: ColumnCells, levels: readonly string[]): Int8Array {
  const places = new Map(levels.map((level, place) => [level, place]));
  return new Int8Array(cells.length).map((_, i) => {
    const cell = cellAt(cells, i);
    return cell === null ? HOLE : (places.get(labelOf(cell)) ?? RARE);
  });
}
