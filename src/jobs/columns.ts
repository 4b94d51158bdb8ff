// The columns of a file as the library is to see them: each with a role, and a way to read its fields.

import { describe, describeList, LowRankError } from '../core/errors.js';
import { type ColumnCells, cellAt, type TableCell } from '../core/table/cells.js';
import { type DataColumn, DataTable } from '../core/table/data-table.js';
import { packCells } from '../core/table/forms.js';
import { type ColumnRole, namesIdentifier, roleOf } from '../core/table/roles.js';
import { defaultName } from '../io/choose.js';
import { type Column, holdsIdentifiers, type NumericColumn } from '../io/table/columns.js';
import type { Field, Row } from '../io/table/grid.js';
import { numberOrStray } from '../io/table/strays.js';
import { toText } from '../io/table/tabulate.js';
import { isMissingWord } from '../io/text/numbers.js';

export interface TableColumn extends Column {
  readonly role: ColumnRole;
  /** How its numbers are written, and its place in `readMatrix`'s matrix, if it has one. */
  readonly numeric?: NumericColumn & { readonly col: number };
  /** A model expects it, but the user has left it out. It reads as holes. */
  readonly withheld?: boolean;
}

/** What the whole file says about holes. */
export interface Holes {
  /** The user's own spellings. */
  isStated(field: Field): boolean;
  /** Whether the columns of numbers spell a hole this way. */
  isUsual(text: string): boolean;
}

/** Holes among numbers, and more often a level among words. */
const LEVEL = /^(none|nil)$/i;
/** Digits that a number would lose. */
const CODE = /^(0\d+|\d{16,})$/;
/** Decimals, after too few digits for a code. */
const MEASURE = /^-?\d{1,4}[.,]\d+$/;

export const isModelled = ({ role, withheld }: Pick<TableColumn, 'role' | 'withheld'>): boolean =>
  role !== 'id' && role !== 'text' && !withheld;

export function toTable(columns: readonly TableColumn[], rows: readonly Row[], holes: Holes): DataTable {
  return new DataTable(
    columns.map(({ name, role }) => ({ name, role })),
    columns.map((column) => cellsOf(column, rows, holes)),
  );
}

function cellsOf(
  { name, role, position, numeric, withheld }: TableColumn,
  rows: readonly Row[],
  holes: Holes,
): ColumnCells {
  const read = ({ fields }: Row): TableCell => {
    const field = fields[position] ?? '';
    if (withheld || holes.isStated(field)) return null;
    if (role === 'number' && numeric) return numberOrStray(field, numeric);
    const text = toText(field);
    const isWord = role === 'id' || role === 'text' || (LEVEL.test(text) && !holes.isUsual(text));
    return text === '' || (!isWord && isMissingWord(text)) ? null : text;
  };
  return packCells(rows.map(read), name, 'the table');
}

/** The role that the library would give to these rows of a column, unless the file's reader has seen better. */
export function tellRole(column: Omit<TableColumn, 'role'>, rows: readonly Row[], holes: Holes): ColumnRole {
  const { name, position, numeric } = column;
  const cells = cellsOf({ ...column, role: numeric ? 'number' : 'category' }, rows, holes);
  const asTyped = ({ fields }: Row, i: number): TableCell => {
    const field = fields[position];
    return typeof field === 'string' && CODE.test(field) ? field : cellAt(cells, i);
  };
  const role = roleOf(name, rows.map(asTyped));
  // The library sees 1, 2, 3 and takes them to number the rows, but whoever typed 1.0, 2.0, 3.0 was measuring.
  const isMeasured = ({ fields }: Row, i: number): boolean =>
    typeof cellAt(cells, i) !== 'number' || MEASURE.test(String(fields[position]));
  if (role === 'id' && numeric && !namesIdentifier(name) && rows.every(isMeasured)) return 'number';
  if (numeric || role !== 'number') return role;
  return holdsIdentifiers(column) ? 'id' : 'text';
}

/** The model's column for each of the file's: by name, or by place if either has no names. Refuses a file that lacks one. */
export function matchColumns(names: readonly string[], model: readonly DataColumn[]): (DataColumn | undefined)[] {
  const isMadeUp = (name: string, j: number): boolean => name === defaultName(j) || name === String(j);
  const byPlace = names.every(isMadeUp) || model.every(({ name }, j) => isMadeUp(name, j));
  if (byPlace && names.length === model.length) return [...model];
  const byName = new Map(model.map((column) => [column.name.trim().normalize(), column]));
  const matches = names.map((name) => byName.get(name));
  const lacking = model.filter((column) => isModelled(column) && !matches.includes(column)).map(({ name }) => name);
  if (lacking.length === 0) return matches;
  const list = (items: readonly string[]): string => describeList(items.map(describe));
  const extra = names.filter((_, j) => !matches[j]);
  throw new LowRankError(
    'INVALID_SHAPE',
    `The model was fitted on other columns. The table lacks ${list(lacking)}${extra.length > 0 ? `, and has ${list(extra)} instead` : ''}. Use the same names; a column may be empty.`,
  );
}
