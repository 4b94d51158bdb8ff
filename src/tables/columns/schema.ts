// How a table's columns become the model's variables: numbers first, then categories.

import { isRounding } from '../../core/rounding.js';
import { type ColumnCells, cellAt, numbersIn, type TableCell } from '../../core/table/cells.js';
import type { DataColumn, DataTable } from '../../core/table/data-table.js';
import { DAY, layoutOf } from '../../core/table/dates.js';
import { type DateProfile, profileDates, season, timesIn, YEAR } from './dates.js';
import { type LevelProfile, profileLevels } from './levels.js';
import { isState, looksLikeMarker, markersOf } from './markers.js';
import { type NumberProfile, profileNumbers, quantileOf, STRAIGHT, sortedKnown, tally } from './numbers.js';

export interface NumberVariable extends NumberProfile {
  /** The column that it comes from. */
  column: number;
  part: 'number' | 'time' | 'sine' | 'cosine';
}

export interface CategoryVariable {
  column: number;
  /** Its levels are `firstLevel` onwards, counted through all the categories. */
  firstLevel: number;
  counts: Int32Array;
}

/** What the model knows of a column. */
export interface ColumnProfile {
  /** Its variable, or −1 if it has none: it is carried along, empty or constant. */
  variable: number;
  /** The one value of a constant column, else NaN. */
  constant: number;
  /** How many cells were known. */
  known: number;
  /** Values that stand for "missing". */
  markers: Float64Array;
  category?: LevelProfile;
  date?: DateProfile;
}

export interface Variables {
  numbers: NumberVariable[];
  categories: CategoryVariable[];
  /** All the categories' levels, and those among them that shift the numbers' means, which come first. */
  levels: number;
  shifting: number;
}

export interface Schema extends Variables {
  columns: readonly DataColumn[];
  profiles: ColumnProfile[];
}

/** A category with more levels than this does not shift means. It speaks through the mixtures' weights alone. */
const MOST_SHIFTING_LEVELS = 16;
const MOST_SHIFTS = 64;

export const widthOf = ({ numbers, categories }: Variables): number => numbers.length + categories.length;

/** Numbers are described by the rows of `sample`. Levels are counted in all rows, or a rare one would pass for a slip. */
export function describeColumns(table: DataTable, sample: Int32Array): Schema {
  const numbers: NumberVariable[] = [];
  const sampled = (values: Float64Array): Float64Array =>
    sample.length < values.length ? Float64Array.from(sample, (row) => values[row]) : values;
  const values = table.cells.map((cells, j) =>
    table.columns[j].role === 'number' ? sampled(numbersIn(cells)) : undefined,
  );
  const numeric = values.filter((column) => column !== undefined);
  const profiles = table.columns.map((column, j): ColumnProfile => {
    const blank = { variable: -1, constant: Number.NaN, known: 0, markers: new Float64Array(0) };
    if (column.role === 'date') return { ...blank, ...describeDates(table.cells[j], j, numbers) };
    if (column.role === 'number')
      return { ...blank, ...describeNumbers(values[j] as Float64Array, column, j, numeric, numbers) };
    if (column.role !== 'category') return blank;
    const category = profileLevels(table.cells[j]);
    return { ...blank, category, known: category.counts.reduce((a, b) => a + b, 0) };
  });
  return withCategories(table.columns, profiles, numbers);
}

/** Completes a schema with its categories' variables, fewest levels first. */
export function withCategories(
  columns: readonly DataColumn[],
  profiles: ColumnProfile[],
  numbers: NumberVariable[],
): Schema {
  const found = profiles.flatMap(({ category }, column) =>
    category && category.counts.length > 1 ? [{ column, counts: category.counts }] : [],
  );
  let [levels, shifting] = [0, 0];
  const categories = found
    .sort((a, b) => a.counts.length - b.counts.length)
    .map(({ column, counts }, j) => {
      profiles[column].variable = numbers.length + j;
      levels += counts.length;
      if (counts.length <= MOST_SHIFTING_LEVELS && levels <= MOST_SHIFTS) shifting = levels;
      return { column, counts, firstLevel: levels - counts.length };
    });
  return { columns, profiles, numbers, categories, levels, shifting };
}

function describeNumbers(
  values: Float64Array,
  stated: DataColumn,
  column: number,
  others: readonly Float64Array[],
  numbers: NumberVariable[],
): Partial<ColumnProfile> {
  const { min = Number.NEGATIVE_INFINITY, max = Number.POSITIVE_INFINITY } = stated;
  let sorted = sortedKnown(values);
  if (sorted[0] < min || sorted[sorted.length - 1] > max) sorted = sorted.filter((x) => x >= min && x <= max);
  let counted = tally(sorted);
  const markers = markersOf(sorted, counted).filter((x) => looksLikeMarker(x) || !isState(x, values, others));
  if (markers.length > 0) {
    sorted = sorted.filter((x) => !markers.includes(x));
    counted = tally(sorted);
  }
  const profile = { known: sorted.length, markers: Float64Array.from(markers) };
  if (sorted.length === 0) return profile;
  // One or two cells apart from the rest are no grounds for a scale.
  const constant = sorted[sorted.length >> 1];
  const exceptions = sorted.reduce((count, x) => count + Number(!isRounding(x - constant, constant)), 0);
  if (exceptions <= (sorted.length >= 20 ? 2 : 0)) return { ...profile, constant };
  return {
    ...profile,
    variable: numbers.push({ ...profileNumbers(sorted, counted, stated), column, part: 'number' }) - 1,
  };
}

function describeDates(cells: ColumnCells, column: number, numbers: NumberVariable[]): Partial<ColumnProfile> {
  const stride = Math.ceil(cells.length / 256);
  const { layout } = layoutOf(
    Array.from({ length: Math.ceil(cells.length / stride) }, (_, k) => cellAt(cells, k * stride)),
  );
  const times = timesIn(cells, layout);
  const all = sortedKnown(times);
  if (all.length === 0) return {};
  const example: TableCell = cells[times.findIndex(Number.isFinite)];
  const date = profileDates(all, example, layout);
  const sorted = all.filter((time) => time >= date.earliest && time <= date.latest);
  const counted = tally(sorted);
  if (counted.distinct.length === 1) return { date, known: sorted.length, constant: sorted[0] };

  const step =
    [DAY, 60_000, 1000].find((unit) => counted.distinct.every((time) => (time - sorted[0]) % unit === 0)) ?? 1;
  const profile = profileNumbers(sorted, counted, { step: sorted[0] % step === 0 ? step : 1000 });
  const variable = numbers.push({ ...profile, bend: STRAIGHT, column, part: 'time' }) - 1;
  const sines = sorted.map((time) => season(time, 0)).sort();
  if (
    sorted.length >= 100 &&
    sorted[sorted.length - 1] - sorted[0] > 0.9 * YEAR &&
    quantileOf(sines, 0.75) - quantileOf(sines, 0.25) > 0.5
  ) {
    const wave = {
      centre: 0,
      spread: 0.7,
      bend: STRAIGHT,
      resolution: 0.02,
      step: 0,
      min: -1,
      max: 1,
    };
    const lumps = new Float64Array(0);
    for (const part of ['sine', 'cosine'] as const)
      numbers.push({ ...wave, lumps, lumpShares: lumps, discrete: false, column, part });
  }
  return { date, known: sorted.length, variable };
}
