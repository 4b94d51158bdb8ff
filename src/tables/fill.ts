// From a verdict to a table with no holes.

import { describeList } from '../core/errors.js';
import { Matrix } from '../core/matrix.js';
import { type Notice, noticed } from '../core/notices.js';
import { cellAt, saysNothing } from '../core/table/cells.js';
import { toStandard } from './columns/numbers.js';
import { widthOf } from './columns/schema.js';
import { valuesOf } from './findings/matrices.js';
import { estimateAt } from './findings/strays.js';
import { cellsOfRow } from './findings/sums.js';
import { likeliestLevel } from './findings/suspects.js';
import type { Estimate } from './model/calibration.js';
import type { ColumnError, FilledCell, FillHolesResult } from './results.js';
import { commonNotices, type Subject, withCells, writerOf } from './subject.js';
import { completeSums } from './sums/complete.js';

/** In deviations of the prediction. */
const WELL_BEYOND = 2;

const distinct = (values: number[]): number[] => [...new Set(values)].sort((a, b) => a - b);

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
  const notices = [...commonNotices(subject), ...shifts, ...unreadableCells(subject), ...heldAtBounds(subject, cells)];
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

/** Fills whose rows call for a value well beyond any that was seen, as when a trend goes on. */
function heldAtBounds({ fit: { schema }, table, places, verdict }: Subject, cells: FilledCell[]): Notice[] {
  const columnAt = new Map(places.map((place, column) => [place, column]));
  const held = cells.filter(({ row, col }) => {
    const column = columnAt.get(col) as number;
    const { variable } = schema.profiles[column];
    const [number, stated] = [schema.numbers[variable], schema.columns[column]];
    if (!number || number.lumps.length > 0) return false;
    const at = row * widthOf(schema) + variable;
    const [centre, reach] = [verdict.expected[at], WELL_BEYOND * verdict.deviation[at]];
    if (centre - reach > toStandard(number, number.max)) return stated.max === undefined;
    return centre + reach < toStandard(number, number.min) && stated.min === undefined;
  });
  if (held.length === 0) return [];
  const [rows, columns] = [distinct(held.map(({ row }) => row)), distinct(held.map(({ col }) => col))];
  const names = describeList(columns.map((col) => table.columns[col].name));
  const message = `Some fills of ${names} stop at the end of the range that was seen, though their rows point beyond it: rows ${describeList(rows)}. To allow more, give the column a min or max when fitting.`;
  return [{ code: 'FILLS_AT_BOUND', message, rows, columns }];
}

function unreadableCells({ table, places, frame }: Subject): Notice[] {
  const strays = frame.strays.filter(({ kind }) => kind !== 'unknown');
  if (strays.length === 0) return [];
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
