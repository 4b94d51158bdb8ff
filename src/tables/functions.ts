// The three calls. All fit the same model.

import type { MatrixLike } from '../core/input.js';
import { callRules } from '../core/iteration.js';
import { checkOptions, type Rules } from '../core/options.js';
import type { TableCell } from '../core/table/cells.js';
import { type DataTable, dataTableRules, type TableLike, toDataTable } from '../core/table/data-table.js';
import { reportOn } from './check.js';
import { refuseInfinite } from './columns/frame.js';
import { fillIn } from './fill.js';
import { COVERAGE } from './findings/finding.js';
import { fitOn, Judge, requireRoomFor } from './fit.js';
import type {
  FillHolesOptions,
  FillHolesResult,
  FindOutliersOptions,
  FindOutliersResult,
  FitTableOptions,
  TableModel,
} from './results.js';
import type { Subject } from './subject.js';
import { checkRules, fillRules, tableModel } from './table-model.js';

const fitRules: Rules<FitTableOptions> = { ...dataTableRules, quality: ['best', 'fast'], ...callRules };
export const outlierRules: Rules<FindOutliersOptions> = { ...checkRules, ...fitRules };

/**
 * Learns what each cell of a table could be, given the rest of its row, in order to check and fill other rows.
 *
 * @param table - One sample per row. Cells may be missing, and some may be wrong.
 * @throws If it is no table or matrix, a matrix has an infinite cell, or an option is unknown or out of range.
 * @example
 * const sales = Array.from({ length: 60 }, (_, i) => ({ items: 1 + (i * 7) % 23, price: 5 * (1 + (i * 7) % 23) + (i % 3) }));
 * const model = fitTable(sales);
 * model.check([{ items: 8, price: 410 }]).cells[0].reason; // 'decimal point slipped'
 */
export function fitTable(table: TableLike | MatrixLike, options: FitTableOptions = {}): TableModel {
  checkOptions(options, fitRules, 'fitTable');
  return tableModel(fitOn(readTable(table, 'table', options), options).fit);
}

/**
 * Finds the cells of a table that disagree with the rest of their row and column, says why and what they should be,
 * and mends those that it is sure of. Columns may hold numbers in any units, categories, dates, identifiers and text.
 *
 * @param x - One sample per row. Cells may be missing.
 * @throws If x is no table or matrix, a matrix has an infinite cell, or an option is unknown or out of range.
 * @example
 * const table = Array.from({ length: 40 }, (_, i) => [i, 2 * i + (i % 3), 100 - i]);
 * table[7][1] = 51;
 * const [worst] = findOutliers(table).cells;
 * [worst.row, worst.col, worst.expected, worst.reason]; // [7, 1, 15, 'two digits swapped']
 */
export function findOutliers(x: MatrixLike, options?: FindOutliersOptions): FindOutliersResult;
export function findOutliers(x: TableLike | MatrixLike, options?: FindOutliersOptions): FindOutliersResult<TableCell>;
export function findOutliers(x: unknown, options: FindOutliersOptions = {}): FindOutliersResult<TableCell> {
  checkOptions(options, outlierRules, 'findOutliers');
  const { subject, model } = fitAndJudge(readTable(x, 'x', options), options);
  return { ...reportOn(subject, options.threshold), model };
}

/**
 * Fills the holes among a table's numbers, categories and dates, with values that their columns can hold, and says how
 * far to trust each. No known cell is changed.
 *
 * @param table - One sample per row.
 * @throws If it is no table or matrix, a matrix has an infinite cell, or an option is unknown or out of range.
 * @example
 * const bills = Array.from({ length: 30 }, (_, i) => ({ net: 40 + (i * 17) % 50, tip: (i * 5) % 13 }))
 *   .map(({ net, tip }, i) => ({ net, tip, total: i === 2 ? null : net + tip }));
 * fillHoles(bills).table.toRecords()[2]; // { net: 74, tip: 10, total: 84 }
 */
export function fillHoles(table: TableLike | MatrixLike, options: FillHolesOptions = {}): FillHolesResult {
  checkOptions(options, { ...fillRules, ...fitRules }, 'fillHoles');
  const { subject, model } = fitAndJudge(readTable(table, 'table', options), options);
  return { ...fillIn(subject, options.coverage ?? COVERAGE), model };
}

function readTable(x: unknown, name: string, { columns }: FitTableOptions): DataTable {
  requireRoomFor(x, name);
  const table = toDataTable(x, name, columns);
  if (!table.named) refuseInfinite(table.cells, name);
  return table;
}

function fitAndJudge(table: DataTable, options: FitTableOptions): { subject: Subject; model: TableModel } {
  const fresh = fitOn(table, options);
  const { fit, frame } = fresh;
  const judge = new Judge(fit);
  const verdict = judge.verdictOn(frame, options.onProgress, fresh);
  return { subject: { fit, table, places: [...table.columns.keys()], frame, verdict }, model: tableModel(fit, judge) };
}
