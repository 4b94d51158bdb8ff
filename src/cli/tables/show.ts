// Findings and fills as lines of a table, and as JSON.

import type { TableColumn } from '../../jobs/columns.js';
import type { Fill } from '../../jobs/fill.js';
import type { Finding, Shown } from '../../jobs/findings.js';
import { rowLabel } from '../../jobs/row-names.js';
import type { TableFile } from '../../jobs/table-file.js';
import { telling } from '../../jobs/words.js';
import type { Range, Row } from '../terminal.js';

type Entry = Finding | Fill;

function rangeOf({ lower, upper }: Entry, write: (value?: Shown) => string, marked?: Shown): string | Range {
  if (lower === undefined) return '';
  const text = write(lower) === write(upper) ? write(lower) : `${write(lower)} to ${write(upper)}`;
  const isDrawn = typeof lower === 'number' && typeof upper === 'number' && typeof marked === 'number';
  return isDrawn ? { text, lower, upper, value: marked } : text;
}

function placeOf({ row, name, column = '' }: Entry, isNamed: boolean): Row {
  return { row: row === undefined ? 'all' : row + 1, ...(isNamed && { name: name ?? '' }), column };
}

const hasNames = (entries: readonly Entry[]): boolean => entries.some(({ name }) => name !== undefined);

/** @param mends - Whether to say which of them are mended. */
export function tabulateFindings(findings: readonly Finding[], mends: boolean): Row[] {
  const isNamed = hasNames(findings);
  return findings.map((finding) => {
    const { value, expected, mended, reason } = finding;
    const write = telling(value, expected);
    return {
      ...placeOf(finding, isNamed),
      found: write(value),
      expected: write(expected),
      likely: rangeOf(finding, write, value),
      ...(mends && { mended: mended ? 'yes' : 'no' }),
      why: reason,
    };
  });
}

export function tabulateFills(fills: readonly Fill[], intervals: boolean): Row[] {
  const isNamed = hasNames(fills);
  return fills.map((fill) => {
    const write = telling(fill.lower, fill.upper);
    const likely = rangeOf(fill, write) || `${Math.round(100 * fill.probability)}% sure`;
    return { ...placeOf(fill, isNamed), estimate: write(fill.value), ...(intervals && { likely }) };
  });
}

/** Such as `row 8 (Ada), weight: 672, expected 67.2: decimal point slipped`. */
export function describeFinding({ row, name, column, value, expected, kind, reason }: Finding): string {
  const write = telling(value, expected);
  const place = [row !== undefined && `row ${row + 1}${name ? ` (${name})` : ''}`, column].filter(Boolean).join(', ');
  const values = kind === 'cell' && `${write(value)}${expected === undefined ? '' : `, expected ${write(expected)}`}`;
  return [place, values, reason].filter(Boolean).join(': ');
}

/** `col` counts the columns of numbers, as `columns` lists them. Any other column has none. */
export function toJson(entry: Entry, columns: readonly TableColumn[]): object {
  const { row, name, col, column, ...rest } = entry;
  const place = { row, col: col === undefined ? undefined : columns[col].numeric?.col };
  return { ...place, rowName: row === undefined ? undefined : rowLabel(row, name), columnName: column, ...rest };
}

/** The fields that every result about a table has. Numbers go under `cells`, and all else under `others`. */
export function tableJson({ sheet, columns }: TableFile, entries: readonly Entry[]): object {
  const isNumber = (entry: Entry): boolean =>
    typeof entry.value === 'number' &&
    (!('kind' in entry) || (entry.kind === 'cell' && typeof entry.expected === 'number'));
  return {
    rows: sheet.height,
    cols: sheet.numeric.length,
    columns: sheet.numeric.map(({ name }) => name),
    roles: Object.fromEntries(columns.map(({ name, role }) => [name, role])),
    cells: entries.filter(isNumber).map((entry) => toJson(entry, columns)),
    others: entries.filter((entry) => !isNumber(entry)).map((entry) => toJson(entry, columns)),
  };
}
