// What is wrong with a table, in terms of its file: rows counted over all blocks, and named.

import type { Notice } from '../core/notices.js';
import { cellAt, labelOf, type TableCell } from '../core/table/cells.js';
import type { DataTable } from '../core/table/data-table.js';
import type { FindOutliersResult, OutlyingCell } from '../tables/results.js';
import type { Block } from './table-file.js';
import { dateStyle } from './table-writer.js';

export const KINDS = ['cell', 'row', 'repeat', 'marker', 'shift'] as const;

/** A number, or the text of anything else. */
export type Shown = number | string;

export interface Finding {
  /** A wrong cell, an odd row, a repeated row, a column's marker for "missing", or a column that has shifted. */
  kind: (typeof KINDS)[number];
  /** From 0. A finding about a column has none. */
  row?: number;
  /** The row's identifier or title. */
  name?: string;
  /** The column's place in the table, and its name. A finding about a row has neither. */
  col?: number;
  column?: string;
  value?: Shown;
  expected?: Shown;
  lower?: Shown;
  upper?: Shown;
  probability?: number;
  score?: number;
  /** Whether the written table has another value there. */
  mended: boolean;
  /** Whether `expected` is a person's own text, to be written as it stands. */
  edited?: boolean;
  reason: string;
}

export const MENDS = ['sure', 'all', 'blank', 'none'] as const;
export type Mend = (typeof MENDS)[number];

/** A block's wrong cells, worst first, and then its odd and repeated rows. */
export function findingsIn(block: Block, result: FindOutliersResult<TableCell>, mend: Mend): Finding[] {
  const { start, table, nameOf } = block;
  const odd = new Set(result.oddRows);
  const rangeOf = ranges(table);
  const isMended = ({ row, expected, mended }: OutlyingCell<TableCell>): boolean =>
    ({ sure: mended, all: shown(expected) !== undefined && !odd.has(row), blank: true, none: false })[mend];
  const ofCell = (cell: OutlyingCell<TableCell>): Finding => ({
    kind: 'cell',
    row: start + cell.row,
    name: nameOf(cell.row),
    col: cell.col,
    column: table.columns[cell.col].name,
    value: shown(cell.value),
    expected: shown(cell.expected),
    ...rangeOf(cell),
    probability: cell.probability,
    score: cell.score,
    mended: isMended(cell),
    reason: cell.reason,
  });
  const ofRow = (kind: Finding['kind'], row: number, reason: string, score?: number): Finding => ({
    kind,
    row: start + row,
    name: nameOf(row),
    score,
    mended: false,
    reason,
  });
  const repeated = result.notices.flatMap(({ code, rows = [] }: Notice) => (code === 'REPEATED_ROWS' ? rows : []));
  return [
    ...result.cells.map(ofCell),
    ...result.oddRows.map((row) => ofRow('row', row, whyOdd(table, result.scores.row(row)), result.rowScores[row])),
    ...repeated.map((row) => ofRow('repeat', row, 'repeats an earlier row')),
  ];
}

/** Names the columns that stand out most, so that the reader knows where to look. */
function whyOdd({ columns }: DataTable, scores: ArrayLike<number>): string {
  const order = [...columns.keys()].sort((a, b) => scores[b] - scores[a]);
  const worst = order.slice(0, 2).filter((col) => scores[col] > scores[order[0]] / 2);
  const where = worst.length > 0 ? `, most in ${worst.map((col) => columns[col].name).join(' and ')}` : '';
  return `an unusual row${where}`;
}

export function shown(cell: TableCell): Shown | undefined {
  if (typeof cell === 'number') return Number.isFinite(cell) ? cell : undefined;
  return cell === null ? undefined : labelOf(cell);
}

type Interval = Pick<OutlyingCell, 'col' | 'lower' | 'upper'>;

/** The ends of a cell's interval, with dates written as their column's are. A category has none. */
export function ranges(table: DataTable): (cell: Interval) => Pick<Finding, 'lower' | 'upper'> {
  const styles: ((time: number) => string)[] = [];
  return ({ col, lower, upper }) => {
    if (!Number.isFinite(lower) || !Number.isFinite(upper)) return {};
    if (table.columns[col].role !== 'date') return { lower, upper };
    styles[col] ??= dateStyle(Array.from({ length: Math.min(table.rows, 500) }, (_, i) => cellAt(table.cells[col], i)));
    return { lower: styles[col](lower), upper: styles[col](upper) };
  };
}

const URGENCY: Record<Finding['kind'], number> = { shift: 0, marker: 0, cell: 1, row: 2, repeat: 3 };

/** Whole columns first, since they explain the most; then cells and rows by their scores. */
export const worstFirst = (a: Finding, b: Finding): number =>
  URGENCY[a.kind] - URGENCY[b.kind] || (b.score ?? 0) - (a.score ?? 0);
