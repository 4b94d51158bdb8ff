// A column of dates. To the model it is a time and a season, which help to predict other cells and take no blame.

import type { ColumnCells, TableCell } from '../../core/table/cells.js';
import { DAY, type DateLayout, dateLike, timeIn } from '../../core/table/dates.js';
import { quantileOf } from './numbers.js';

export const YEAR = 365.2425 * DAY;

export interface DateProfile {
  layout: DateLayout;
  /** A date as the column writes them, for repairs and fills to follow. */
  example: TableCell;
  /** A date outside these is wrong. They leave ample room, because tomorrow's rows have later dates. */
  earliest: number;
  latest: number;
}

export function timesIn(cells: ColumnCells, layout: DateLayout): Float64Array {
  return Float64Array.from(cells as ArrayLike<TableCell>, (cell) => timeIn(cell, layout));
}

export function profileDates(sorted: Float64Array, example: TableCell, layout: DateLayout): DateProfile {
  const tail = sorted.length < 5 ? 0 : Math.max(0.01, 1 / (sorted.length - 1));
  const [first, last] = [quantileOf(sorted, tail), quantileOf(sorted, 1 - tail)];
  const room = Math.max(last - first, 25 * YEAR);
  // No date of the user's is kept, only its form.
  return {
    layout,
    example: dateLike(Date.UTC(2000, 9, 10, 10), example, layout),
    earliest: first - room,
    latest: last + room,
  };
}

/** Like the sine of the time of year, a quarter of a year ahead for each `phase`: two parabolas, which every engine rounds alike. */
export function season(time: number, phase: number): number {
  const turns = time / YEAR + phase / 4;
  const t = 2 * (turns - Math.floor(turns)) - 1;
  return -4 * t * (1 - Math.abs(t));
}

/** The one time from `min` to `max` whose year differs from this one's in a single digit, or in two that are swapped. */
export function withYearMended(time: number, min: number, max: number): number | undefined {
  const year = String(new Date(time).getUTCFullYear()).padStart(4, '0');
  const changed = [...year].flatMap((_, k) => [
    ...[...'0123456789'].map((digit) => year.slice(0, k) + digit + year.slice(k + 1)),
    year.slice(0, k) + year.slice(k + 1, k + 2) + year[k] + year.slice(k + 2),
  ]);
  const times = [...new Set(changed)].map((typed) => new Date(time).setUTCFullYear(Number(typed)));
  const fitting = times.filter((candidate) => candidate >= min && candidate <= max);
  return fitting.length === 1 ? fitting[0] : undefined;
}
