import { describe } from '../../core/errors.js';
import { isMissingWord, parseNumeral } from '../text/numbers.js';

/** Text without the blanks around it, or a number where the format has a type for it. */
export type Field = string | number;

export interface Row {
  /** Its line, sheet row or record in the file, from 1. */
  readonly at: number;
  readonly fields: readonly Field[];
}

/** Rows of fields, before anything is known of what they mean. CSV, spreadsheets and JSON all come down to this. */
export interface Grid {
  /** What `Row.at` counts. */
  readonly counts: 'line' | 'row' | 'record';
  /** May be called more than once. */
  rows(): Iterable<Row>;
  /** The column names, where the format keeps them apart. Every row is then data. */
  readonly names?: readonly string[];
  /** The positions of columns that cannot be written back, such as lists. They are text, whatever they look like. */
  readonly fixed?: ReadonlySet<number>;
  /** The delimiter, if there is one. It says something about the decimal mark. */
  readonly delimiter?: string;
}

export type Kind = 'number' | 'missing' | 'word';

/** What a field looks like on its own, under either decimal mark. */
export function kindOf(field: Field | undefined): Kind {
  if (typeof field === 'number') return Number.isNaN(field) ? 'missing' : 'number';
  if (field === undefined || isMissingWord(field)) return 'missing';
  return (parseNumeral(field, '.') ?? parseNumeral(field, ',')) ? 'number' : 'word';
}

export const isBlank = ({ fields }: Row): boolean => fields.every((field) => field === '');

export const filled = ({ fields }: Row): Field[] => fields.filter((field) => field !== '');

/** Such as `line 3 ("Total, 12")`. */
export function describeRow({ counts }: Grid, row: Row): string {
  return `${counts} ${row.at} (${describe(filled(row).slice(0, 20).join(', '))})`;
}

/** The first rows that are not blank: enough to tell a layout by, however wide they are. */
export function firstRows(rows: Iterable<Row>): Row[] {
  const first: Row[] = [];
  let fields = 0;
  for (const row of rows) {
    if (isBlank(row)) continue;
    first.push(row);
    fields += row.fields.length;
    if (first.length >= 200 || (first.length >= 20 && fields > 20_000)) break;
  }
  return first;
}

/** The most common number of fields among the rows that hold a number. A tie goes to the earlier. */
export function usualWidth(rows: readonly Row[]): number {
  const withNumbers = rows.filter(({ fields }) => fields.some((field) => kindOf(field) === 'number'));
  const counts = new Map<number, number>();
  for (const { fields } of withNumbers.length > 0 ? withNumbers : rows) {
    counts.set(fields.length, (counts.get(fields.length) ?? 0) + 1);
  }
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best), [0, 0])[0];
}
