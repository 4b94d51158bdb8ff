// From a verdict to a table with no holes.

import { describeList } from '../core/errors.js';
import { Matrix } from '../core/matrix.js';
import { type Notice, noticed } from '../core/notices.js';
import { cellAt, saysNothing } from '../core/table/cells.js';
import { valuesOf } from './findings/matrices.js';
import { estimateAt } from './findings/strays.js';
import { cellsOfRow } from './findings/sums.js';
import { likeliestLevel } from './findings/suspects.js';
import type { Estimate } from './model/calibration.js';
import type { ColumnError, FilledCell, FillHolesResult } from './results.js';
import { commonNotices, type Subject, withCells, writerOf } from './subject.js';
import { completeSums } from './sums/complete.js';

export function fillIn(subject: Subject, coverage: number, shifts: Notice[] = []): Omit<FillHolesResult, 'model'> {
  const { fit, table, places, frame } = subject;
  const { profiles } = fit.schema;
  const lower = valuesOf(subject);
  const upper = new Matrix(lower.rows, lower.cols, lower.data.slice());
  const fillable = [...profiles.keys()]
    .filter((column) => profiles[column].known > 0)
    .sort((a, b) => places[a] - places[b]);
  const writers = profiles.map(({ known }, column) => (known > 0 ? writerOf(subject, column) : undefined));
  const isHole = (row: number, column: number): boolean => {
    const values = frame.values[column];
    if (values && !Number.isNaN(values[row])) return false;
    const cell = cellAt(table.cells[places[column]], row);
    return values ? saysNothing(cell) : cell === null || (typeof cell === 'string' && cell.trim() === '');
  };

  const cells: FilledCell[] = [];
  for (let row = 0; row < table.rows; row++) {
    const holes = fillable.filter((column) => isHole(row, column));
    if (holes.length === 0) continue;
    const estimates = new Map<number, Estimate>();
    for (const column of holes)
      if (frame.values[column]) estimates.set(column, estimateAt(subject, row, column, coverage));
    if (fit.sums.length > 0) completeSums(fit.sums, fit.schema, cellsOfRow(subject, row), estimates);
    for (const column of holes) {
      const [col, estimate] = [places[column], estimates.get(column)];
      const { level = null, probability } = estimate ? { probability: coverage } : likeliestLevel(subject, row, column);
      const value = estimate ? (writers[column]?.(estimate.value) ?? null) : level;
      const [from, to] = [estimate?.lower ?? Number.NaN, estimate?.upper ?? Number.NaN];
      cells.push({ row, col, column: table.columns[col].name, value, lower: from, upper: to, probability });
      lower.data[row * lower.cols + col] = from;
      upper.data[row * lower.cols + col] = to;
    }
  }
  const notices = [...commonNotices(subject), ...shifts, ...unreadableCells(subject)];
  return {
    table: withCells(table, cells),
    lower,
    upper,
    cells,
    errors: errorsOf(subject, fillable),
    ...noticed(notices),
  };
}

function errorsOf({ fit, table, places }: Subject, columns: number[]): ColumnError[] {
  return columns.map((column) => {
    const { error, baseline } = fit.calibrations[fit.schema.profiles[column].variable] ?? { error: 0, baseline: 0 };
    return { column: table.columns[places[column]].name, error, baseline };
  });
}

function unreadableCells({ table, places, frame }: Subject): Notice[] {
  const strays = frame.strays.filter(({ kind }) => kind !== 'unknown');
  if (strays.length === 0) return [];
  const distinct = (values: number[]): number[] => [...new Set(values)].sort((a, b) => a - b);
  const [rows, columns] = [
    distinct(strays.map(({ row }) => row)),
    distinct(strays.map(({ column }) => places[column])),
  ];
  const names = describeList(columns.map((col) => table.columns[col].name));
  const what =
    strays.length === 1
      ? 'One cell holds what its column cannot, and is left as it is'
      : `${strays.length} cells hold what their columns cannot, and are left as they are`;
  return [{ code: 'UNREADABLE_CELLS', message: `${what}: in ${names}, rows ${describeList(rows)}.`, rows, columns }];
}
