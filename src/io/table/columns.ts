// Decides from their surveys which columns are numbers, and how those are written.

import { describe, describeList } from '../../core/errors.js';
import { chooseColumns } from '../choose.js';
import { ambiguousFile, invalidFile, plural } from '../failure.js';
import { type DecimalMark, unitPower } from '../text/numbers.js';
import type { Reading } from '../types.js';
import type { Grid } from './grid.js';
import type { Sighting, Survey } from './survey.js';

export interface Column {
  /** Its index among the fields of a row. */
  readonly position: number;
  readonly name: string;
  /** Whether the name is the file's, and not one made up from the position. */
  readonly named: boolean;
  readonly survey: Survey;
  /** Whether its cells cannot be written back. */
  readonly isFixed?: boolean;
}

export interface NumericColumn extends Column {
  readonly decimal: DecimalMark;
  /** The units that its numbers have, where "" is none. A number in another is a stray. */
  readonly units: readonly string[];
}

/** For a reader that judges the cells itself. A stray is then no error, and neither is a table without numbers. */
export interface Leniency {
  /** Whether a column is known to hold numbers, whatever its cells look like. */
  holdsNumbers(column: Column): boolean;
}

const IDENTIFIER = /(^|[\s_.-])(id|Id|ID)$|[a-z](Id|ID)$|^(#|[Ii]ndex|Unnamed: 0)$/;
const DATE_NAME = /(^|[\s_.-])(?<!to.)(date|datetime|timestamp|datum|fecha)([\s_.-]|$)|^day$/i;
/** A spreadsheet's count of days (1982 to 2064), 20240301, or Unix time in seconds or milliseconds. */
const DATE_NUMBER = /^([3-5]\d{4}([.,]\d+)?|(19|20)\d\d[01]\d[0-3]\d|1\d{9}(\d{3})?)$/;
const CURRENCY = /\p{Sc}/u;
const IDENTIFIERS = 'identifiers, not measurements';
/** Up to this share of a column, numbers with the other decimal mark are slips of the hand. */
const SLIPS = 0.1;

export function numericColumns(
  columns: readonly Column[],
  grid: Grid,
  reading: Reading,
  lenient?: Leniency,
): NumericColumn[] {
  const names = columns.map(({ name }) => name);
  const chosen = chooseColumns(names, reading).map((j) => columns[j]);
  const reasons = new Map<string, string[]>();
  const hasHeader = columns.some(({ named }) => named);

  const numeric = chosen.filter((column) => {
    if (column.isFixed && !reading.columns) return false;
    if (lenient?.holdsNumbers(column)) return true;
    if (lenient && reading.columns) return !isMostlyWords(column.survey);
    const reason = reading.columns ? undefined : reasonToSetAside(column, hasHeader, columns.length);
    if (reason && !reasons.has(reason)) reasons.set(reason, []);
    if (reason) reasons.get(reason)?.push(describe(column.name));
    if (reason !== undefined) return false;
    if (!lenient) refuseStrays(column, grid);
    return true;
  });
  if (numeric.length === 0 && !lenient) {
    throw invalidFile(`None of the columns (${describeList(names.map(describe), 5)}) is left with numbers in it.`);
  }
  for (const [reason, list] of lenient ? [] : reasons) {
    reading.notes.push(`Kept ${describeList(list)} out of the matrix: ${reason}. To choose, set the columns option.`);
  }
  noteUnits(numeric, reading);
  for (const { name, survey } of numeric.filter(({ survey }) => survey.tooLong))
    reading.notes.push(`Rounded ${survey.tooLong} and the like in ${describe(name)}: a number keeps 15 to 17 digits.`);
  return withDecimalMarks(numeric, grid, reading, lenient !== undefined);
}

/** Whether a column was kept out of the matrix for being identifiers. */
export const holdsIdentifiers = (column: Column): boolean => reasonToSetAside(column, true, 0) === IDENTIFIERS;

function isMostlyWords(survey: Survey): boolean {
  const { numbers, strays } = census(survey);
  return strays.reduce((sum, { count }) => sum + count, 0) > numbers;
}

/** Why a column is not part of the matrix: "" if that needs no saying, and undefined if it is part of it. */
function reasonToSetAside(
  { name, named, position, survey }: Column,
  hasHeader: boolean,
  width: number,
): string | undefined {
  const { numbers, strays } = census(survey);
  const others = strays.reduce((sum, { count }) => sum + count, 0);
  if (numbers + others === 0) {
    if (survey.missing > 0) return undefined;
    return named ? 'no values' : hasHeader || position === width - 1 ? '' : undefined;
  }
  if (numbers === 0) return '';
  if (DATE_NAME.test(name) && DATE_NUMBER.test(survey.bare?.text ?? '')) return 'dates, stored as numbers';
  if (survey.allIntegers && survey.bare) {
    const isIndex = hasHeader && !named && position === 0;
    if (isIndex || IDENTIFIER.test(name) || survey.zeroPadded || survey.tooLong) return IDENTIFIERS;
  }
  const varied = survey.vocabulary.size + survey.units.size > 5 && others > numbers / 4;
  if (others > numbers || varied) return survey.bare ? 'words among the numbers' : '';
  return undefined;
}

/** How many cells are numbers in the column's main unit, and the kinds of cell that are not. */
export function census({ bare, units, words }: Survey): { numbers: number; main: string[]; strays: Sighting[] } {
  const kinds = [...(bare ? [['', bare] as const] : []), ...units].sort((a, b) => b[1].count - a[1].count);
  // A currency sign is often left off some cells, and does not change their value. A unit may.
  const currency = kinds.find(([unit]) => CURRENCY.test(unit))?.[0];
  const commonest = kinds[0]?.[0] ?? '';
  const main = currency && (commonest === '' || commonest === currency) ? ['', currency] : [commonest];
  return {
    main,
    numbers: kinds.reduce((sum, [unit, { count }]) => sum + (main.includes(unit) ? count : 0), 0),
    strays: [...kinds.filter(([unit]) => !main.includes(unit)).map(([, seen]) => seen), ...(words ? [words] : [])],
  };
}

function refuseStrays({ name, survey }: Column, { counts }: Grid): void {
  const { numbers, strays } = census(survey);
  if (strays.length === 0) return;
  const first = strays.reduce((a, b) => (b.at < a.at ? b : a));
  const fault = first === survey.words ? 'is not a number' : 'is not in the unit of the others';
  throw ambiguousFile(
    `Column ${describe(name)} holds ${plural(numbers, 'number')}, but ${describe(first.text)} in ${counts} ${first.at} ${fault}. ` +
      'Correct it, add it to the missing option, or name the column in the exclude option.',
  );
}

function noteUnits(numeric: readonly Column[], { notes }: Reading): void {
  const withUnits = numeric.flatMap(({ name, survey }) =>
    census(survey)
      .main.filter(Boolean)
      .map((unit) => ({ name, unit })),
  );
  const [shares, others] = [true, false].map((isShare) =>
    withUnits.filter(({ unit }) => unitPower(unit) > 0 === isShare),
  );
  const list = (items: typeof withUnits): string =>
    describeList(items.map(({ name, unit }) => `${describe(name)} (${unit})`));
  if (shares.length > 0) notes.push(`Read ${list(shares)} as fractions, so 5% is 0.05.`);
  if (others.length > 0) notes.push(`Read ${list(others)} without the unit.`);
}

/** Each column's own cells settle its decimal mark. Where they cannot, the other columns do, and then the delimiter. */
function withDecimalMarks(numeric: readonly Column[], grid: Grid, reading: Reading, lenient: boolean): NumericColumn[] {
  const marksIn = (survey: Survey): Survey['marks'] => (lenient ? withoutSlips(survey) : survey.marks);
  const proven = (['.', ','] as const).filter((mark) => numeric.some(({ survey }) => marksIn(survey)[mark]));
  const place = (name: string, { text, at }: Sighting): string =>
    `${describe(text)} in ${grid.counts} ${at} of column ${describe(name)}`;
  let guessed: string | undefined;

  const markOf = ({ name, survey }: Column): DecimalMark => {
    const { '.': point, ',': comma, either } = marksIn(survey);
    if (reading.decimal) {
      const against = reading.decimal === '.' ? comma : point;
      if (!against) return reading.decimal;
      throw invalidFile(`${place(name, against)} does not fit the decimal option, which is "${reading.decimal}".`);
    }
    if (point && comma) {
      throw ambiguousFile(
        `${place(name, comma)} has a decimal comma, but ${describe(point.text)} in ${grid.counts} ${point.at} has a point. Write them alike.`,
      );
    }
    if (point || comma) return point ? '.' : ',';
    if (proven.length === 1) return proven[0];
    if (!either) return '.';
    const hasComma = either.text.includes(',');
    if (proven.length === 2 || grid.delimiter === ';' || (hasComma && grid.delimiter !== ',')) {
      throw ambiguousFile(
        `${place(name, either)} may have a decimal mark or a separator of thousands. Set the decimal option to "." or ",".`,
      );
    }
    guessed ??= `Read ${place(name, either)} with "." as the decimal mark. If that is wrong, set the decimal option.`;
    return '.';
  };

  const marked = numeric.map((column) => ({ ...column, decimal: markOf(column), units: census(column.survey).main }));
  if (guessed) reading.notes.push(guessed);
  return marked;
}

function withoutSlips({ marks }: Survey): Survey['marks'] {
  const [point, comma] = [marks['.']?.count ?? 0, marks[',']?.count ?? 0];
  if (Math.min(point, comma) > SLIPS * (point + comma)) return marks;
  return { ...marks, [point < comma ? '.' : ',']: undefined };
}
