// A table's rows as the model reads them.

import { describe, LowRankError } from '../../core/errors.js';
import { describeCell } from '../../core/input.js';
import { type ColumnCells, cellAt, labelOf, numbersIn, saysNothing } from '../../core/table/cells.js';
import { season, timesIn } from './dates.js';
import { type LevelProfile, nearestSpelling, type Spelling } from './levels.js';
import { toStandard } from './numbers.js';
import { type Schema, widthOf } from './schema.js';

/** A cell that holds something which its column cannot. The model takes it as a hole, or as the level that was meant. */
export interface Stray {
  row: number;
  column: number;
  kind: 'unreadable' | 'outside' | 'unknown';
  spelling?: Spelling;
}

export interface Frame {
  rows: number;
  /** Row after row: numbers in standard units, then levels. NaN where there is nothing to go by. */
  x: Float64Array;
  /** Each column of numbers or dates in its own units, with NaN for what is neither. */
  values: (Float64Array | undefined)[];
  strays: Stray[];
}

/** `cells` are those of the schema's columns. One that is only carried along may be absent. */
export function readFrame(schema: Schema, cells: readonly (ColumnCells | undefined)[], rows: number): Frame {
  const width = widthOf(schema);
  const frame: Frame = { rows, x: new Float64Array(rows * width).fill(Number.NaN), values: [], strays: [] };
  schema.columns.forEach(({ role }, column) => {
    const [given, { category }] = [cells[column], schema.profiles[column]];
    frame.values.push(
      given && (role === 'number' || role === 'date') ? readValues(frame, schema, column, given) : undefined,
    );
    if (given && category) readLevels(frame, schema, column, given, category);
  });
  return frame;
}

function readValues({ x, rows, strays }: Frame, schema: Schema, column: number, cells: ColumnCells): Float64Array {
  const { role, min: statedMin, max: statedMax } = schema.columns[column];
  const { variable, markers, date } = schema.profiles[column];
  const values = role === 'date' ? timesIn(cells, date?.layout ?? 'year-month-day') : numbersIn(cells);
  const min = statedMin ?? date?.earliest ?? -Number.MAX_VALUE;
  const max = statedMax ?? date?.latest ?? Number.MAX_VALUE;
  const [width, number] = [widthOf(schema), schema.numbers[variable]];
  const hasSeason = variable >= 0 && schema.numbers[variable + 1]?.part === 'sine';
  for (let row = 0, at = variable; row < rows; row++, at += width) {
    const value = values[row];
    if (!(value >= min && value <= max)) {
      if (!Number.isNaN(value)) strays.push({ row, column, kind: Number.isFinite(value) ? 'outside' : 'unreadable' });
      else if (!saysNothing(cellAt(cells, row))) strays.push({ row, column, kind: 'unreadable' });
    } else if (variable >= 0 && !(markers.length > 0 && markers.includes(value))) {
      // A trend is not followed beyond the dates that showed it.
      x[at] = toStandard(number, date ? Math.min(Math.max(value, number.min), number.max) : value);
      for (let k = 1; hasSeason && k <= 2; k++)
        x[at + k] = toStandard(schema.numbers[variable + k], season(value, k - 1));
    }
  }
  return values;
}

function readLevels(frame: Frame, schema: Schema, column: number, cells: ColumnCells, { levels }: LevelProfile): void {
  const { variable } = schema.profiles[column];
  const first = schema.categories[variable - schema.numbers.length]?.firstLevel;
  const places = new Map(levels.map((level, k) => [labelOf(level), k]));
  const spellings = new Map<string, Spelling | undefined>();
  const width = widthOf(schema);
  for (let row = 0; row < frame.rows; row++) {
    const cell = cellAt(cells, row);
    if (cell === null) continue;
    const label = labelOf(cell);
    let level = places.get(label);
    if (level === undefined) {
      if (label.trim() === '') continue;
      if (!spellings.has(label)) spellings.set(label, nearestSpelling(label, levels));
      const spelling = spellings.get(label);
      frame.strays.push({ row, column, kind: 'unknown', spelling });
      level = spelling?.level;
    }
    if (variable >= 0 && level !== undefined) frame.x[row * width + variable] = first + level;
  }
}

/** A matrix is all numbers by its type, so an infinite cell is a fault of the program that made it. */
export function refuseInfinite(cells: readonly ColumnCells[], name: string): void {
  cells.forEach((column, col) => {
    const row = Math.max(column.indexOf(Number.POSITIVE_INFINITY), column.indexOf(Number.NEGATIVE_INFINITY));
    if (row < 0) return;
    const message = `${describeCell(name, row, col)} is ${describe(column[row])}. Use null if it is missing.`;
    throw new LowRankError('NOT_FINITE', message);
  });
}
