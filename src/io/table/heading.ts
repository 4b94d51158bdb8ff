// What stands above the data: titles, the header, and rows of groups or units around it.

import { invalidFile, plural } from '../failure.js';
import { parseNumber } from '../text/numbers.js';
import type { Reading } from '../types.js';
import { describeRow, type Field, filled, firstRows, type Grid, kindOf, type Row, usualWidth } from './grid.js';

export interface Heading {
  /** A name for each column, where "" is none; or no header at all. */
  names: string[] | undefined;
  /** How many fields a row has. */
  width: number;
  /** The `at` of the first row of data. */
  start: number;
  /** The row that the names are from. */
  header?: Row;
}

export function findHeading(grid: Grid, reading: Reading): Heading {
  if (grid.names) return { names: [...grid.names], width: grid.names.length, start: 0 };
  const rows = firstRows(below(grid, reading.skipRows ?? 0));
  if (rows.length === 0) throw invalidFile('The file has no rows of data.');
  const width = usualWidth(rows);
  const numeric = numericColumns(rows, width);

  const titles = reading.skipRows === undefined ? countWhile(rows.slice(0, -1), (row) => isTitle(row, width)) : 0;
  const { header, first } = divide(rows, titles, width, numeric, reading);
  const skipped = rows.slice(0, first).filter((row) => row !== header);
  if (skipped.length > 0) {
    const more = skipped.length > 1 ? ` and ${plural(skipped.length - 1, `more ${grid.counts}`)}` : '';
    reading.notes.push(
      `Left out ${describeRow(grid, skipped[0])}${more} above the data. To choose, set the skipRows option.`,
    );
  }
  const start = rows[first]?.at ?? Number.POSITIVE_INFINITY;
  if (reading.header === undefined && !(header && isWordy(header, numeric)) && numeric.length > 0) {
    const [row, role] = header ? [header, 'the column names'] : [rows[first], 'data'];
    reading.notes.push(`Took ${describeRow(grid, row)} as ${role}. If that is wrong, set the header option.`);
  }
  if (!header) return { names: undefined, width, start };
  const names = namesIn(header, rows.slice(first), width);
  return { names, width: names.length, start, header };
}

/** Picks the header, and the index of the first row of data. */
function divide(
  rows: readonly Row[],
  titles: number,
  width: number,
  numeric: readonly number[],
  { header, skipRows }: Reading,
): { header?: Row; first: number } {
  const hasWord = rows[titles].fields.some((field) => kindOf(field) === 'word');
  if (header === true || (header === undefined && numeric.length === 0 && hasWord)) {
    return { header: rows[titles], first: titles + 1 };
  }
  if (header === undefined) {
    const candidates = rows.slice(titles, skipRows === undefined ? -1 : titles + 1);
    const above = candidates.slice(
      0,
      countWhile(candidates, (row) => isWordy(row, numeric) || isTitle(row, width)),
    );
    const wordy = above.filter((row) => isWordy(row, numeric));
    if (wordy.length > 0) {
      // A row of groups or of units repeats itself or has gaps.
      const distinct = (row: Row): number => new Set(filled(row)).size;
      const names = wordy.reduce((best, row) => (distinct(row) > distinct(best) ? row : best));
      const next = rows.indexOf(names) + 1;
      const units = countWhile(rows.slice(next, -1), (row) => isUnits(row, numeric) || isDashes(row, rows));
      return { header: names, first: next + units };
    }
    if (namesAreNumbers(rows.slice(titles), numeric)) return { header: rows[titles], first: titles + 1 };
    // NumPy writes its header as a comment.
    const last = rows[titles - 1];
    if (last && isComment(last) && uncommented(last).length === width) return { header: last, first: titles };
  }
  // With no header below it, a row that has its full width and a number is data with gaps.
  const isData = (row: Row): boolean =>
    !isComment(row) && row.fields.length === width && row.fields.some((field) => kindOf(field) === 'number');
  return { first: countWhile(rows.slice(0, titles), (row) => !isData(row)) };
}

function* below(grid: Grid, skipRows: number): Generator<Row> {
  for (const row of grid.rows()) if (row.at > skipRows) yield row;
}

/** The columns that hold more numbers than words, judged on the later rows, which are clear of the heading. */
function numericColumns(rows: readonly Row[], width: number): number[] {
  const full = rows.filter(({ fields }) => fields.length === width);
  const later = full.slice(Math.min(full.length >> 1, 20));
  const lead = (j: number): number =>
    later.reduce((sum, { fields }) => sum + { number: 1, missing: 0, word: -1 }[kindOf(fields[j])], 0);
  return Array.from({ length: width }, (_, j) => j).filter((j) => lead(j) > 0);
}

export const isComment = ({ fields }: Row): boolean => /^(#(?![\w/]+[!?]?$).|#$|\/\/|```)/.test(String(fields[0]));

/** A comment, or a title or a "key, value" pair that leaves most of a row empty. */
function isTitle(row: Row, width: number): boolean {
  const fields = filled(row);
  if (isComment(row)) return row.fields[0] !== '#' || row.fields.length !== width;
  if (kindOf(fields[0]) !== 'word') return false;
  if (row.fields[0] === '') return fields.length === 1 && width > 2;
  // R leaves out the name of its first column, so two names may head three columns.
  if (row.fields.length === 2 && width === 3) return kindOf(fields[1]) !== 'word';
  return fields.length <= 2 && fields.length < width;
}

function tally({ fields }: Row, numeric: readonly number[], kind: string): number {
  return numeric.filter((j) => kindOf(fields[j]) === kind).length;
}

function isWordy(row: Row, numeric: readonly number[]): boolean {
  return tally(row, numeric, 'word') > tally(row, numeric, 'number');
}

/** Words above the numbers, with no sample's name beside them. */
function isUnits(row: Row, numeric: readonly number[]): boolean {
  const words = tally(row, numeric, 'word');
  const named = row.fields.filter((field) => kindOf(field) === 'word').length > words;
  return tally(row, numeric, 'number') === 0 && words > (named ? 1 : 0);
}

/** A rule under the header, or "-" for each unit. Where other rows have dashes too, it is a sample with no values. */
function isDashes(row: Row, rows: readonly Row[]): boolean {
  const isDash = (field: Field): boolean => /^[-–—=]+$/.test(String(field));
  return filled(row).every(isDash) && !rows.some((other) => other.at > row.at && other.fields.some(isDash));
}

/** Whether the first row is years, wavelengths or the 0, 1, 2 … that pandas writes, and unlike the rows below it. */
function namesAreNumbers([first, ...rest]: readonly Row[], numeric: readonly number[]): boolean {
  const toNumber = (field: Field): number =>
    typeof field === 'number' ? field : parseNumber(field, field.includes(',') ? ',' : '.');
  const columns = numeric.filter((j) => kindOf(first.fields[j]) === 'number');
  const numbersIn = ({ fields }: Row): number[] => columns.map((j) => toNumber(fields[j] ?? ''));
  const stepsOf = (values: number[]): number[] => values.slice(1).map((value, k) => value - values[k]);
  const isOrdered = (values: number[]): boolean =>
    values.length > 1 && [1, -1].some((sign) => stepsOf(values).every((step) => sign * step > 0));
  const isYears = (values: number[]): boolean =>
    isOrdered(values) && values.every((value) => Number.isInteger(value) && value >= 1800 && value <= 2200);
  const isEven = (values: number[]): boolean =>
    values.length > 2 &&
    isOrdered(values) &&
    stepsOf(values).every((step, _, [one]) => Math.abs(step / one - 1) < 0.01);

  const [top, others] = [numbersIn(first), rest.map(numbersIn)];
  if (others.length === 0 || !isOrdered(top)) return false;
  if (first.fields[0] === '' && rest.every(({ fields }) => fields[0] !== '') && !others.some(isOrdered)) return true;
  if (isYears(top)) return !others.some(isYears);
  if (!isEven(top) || others.some(isEven)) return false;
  if (first.fields.some((field) => kindOf(field) === 'word')) return top.length > 3;
  return top.every((value, j) => value === j) && others.flat().some((value) => value % 1);
}

function uncommented({ fields }: Row): Field[] {
  const first = String(fields[0]).replace(/^# */, '');
  return first === '' ? fields.slice(1) : [first, ...fields.slice(1)];
}

function namesIn(header: Row, data: readonly Row[], width: number): string[] {
  const commented = isComment(header) && uncommented(header).length === width;
  const names = (commented ? uncommented(header) : header.fields).map((field) => String(field).normalize());
  const rowNames = new Set(data.map(({ fields }) => fields[0]));
  const lastIsUsed = data.some(({ fields }) => fields[width - 1]);
  const asInR = names.length === width - 1 && width > 2 && lastIsUsed && rowNames.size === data.length;
  return asInR ? ['', ...names] : names;
}

function countWhile(rows: readonly Row[], holds: (row: Row) => boolean): number {
  const index = rows.findIndex((row) => !holds(row));
  return index < 0 ? rows.length : index;
}
