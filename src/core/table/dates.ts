// Dates as people write them. `Date.parse` is of no use: outside ISO 8601, each engine and time zone reads its own way.

import type { ColumnCells, TableCell } from './cells.js';

export const DAY = 86_400_000;

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const TIME = '(?:[T ](?<h>\\d\\d?):(?<i>\\d\\d)(?::(?<s>\\d\\d)(?<f>\\.\\d+)?)?(?<z>Z|[+-]\\d\\d:?\\d\\d)?)?';
const layout = (date: string): RegExp => new RegExp(`^\\s*${date}${TIME}\\s*$`, 'd');

/** A column keeps to one of these. Where the day and the month could be either way round, the day is first. */
const LAYOUTS = {
  'year-month-day': layout('(?<y>\\d{4})[-/.](?<m>\\d\\d?)[-/.](?<d>\\d\\d?)'),
  'day-month-year': layout('(?<d>\\d\\d?)[-/.](?<m>\\d\\d?)[-/.](?<y>\\d{4})'),
  'month-day-year': layout('(?<m>\\d\\d?)[-/.](?<d>\\d\\d?)[-/.](?<y>\\d{4})'),
  'name-day-year': layout('(?<m>[A-Za-z]{3,9})\\.? (?<d>\\d\\d?),? (?<y>\\d{4})'),
  'day-name-year': layout('(?<d>\\d\\d?)[- ](?<m>[A-Za-z]{3,9})[- ](?<y>\\d{4})'),
  'year-month': layout('(?<y>\\d{4})-(?<m>\\d\\d)'),
};
/** The same without the places of the groups, which cost more to find than the match. */
const READERS = Object.fromEntries(Object.entries(LAYOUTS).map(([name, { source }]) => [name, new RegExp(source)]));

export type DateLayout = keyof typeof LAYOUTS;
export const DATE_LAYOUTS = Object.keys(LAYOUTS) as DateLayout[];

/** The layout that reads most of these cells, and how many it reads. */
export function layoutOf(cells: ColumnCells): { layout: DateLayout; dates: number } {
  const counts = DATE_LAYOUTS.map((layout) => {
    let dates = 0;
    for (const cell of cells) dates += Number(typeof cell !== 'number' && !Number.isNaN(timeIn(cell, layout)));
    return { layout, dates };
  });
  return counts.reduce((best, next) => (next.dates > best.dates ? next : best));
}

/** A cell in milliseconds since 1970, or NaN. A time without a zone is taken as UTC, and a number as it is. */
export function timeIn(cell: TableCell, layout: DateLayout): number {
  if (cell instanceof Date || typeof cell === 'number' || typeof cell === 'bigint') return Number(cell);
  const parts = typeof cell === 'string' && (READERS[layout].exec(cell) ?? READERS['year-month-day'].exec(cell));
  if (!parts) return Number.NaN;
  const { y, m, d = 1, h = 0, i = 0, s = 0, f = 0, z } = parts.groups as Record<string, string | undefined>;
  const month = monthIn(m as string);
  const date = new Date(0);
  const midnight = date.setUTCFullYear(Number(y), month, Number(d));
  if (date.getUTCMonth() !== month || Number(h) > 24 || Number(i) > 59) return Number.NaN;
  return midnight + Math.round(1000 * (3600 * Number(h) + 60 * Number(i) + Number(s) + Number(f))) - offsetOf(z);
}

/** A time, written the way that `example` is. */
export function dateLike(time: number, example: TableCell, layout: DateLayout): TableCell {
  if (example instanceof Date) return new Date(time);
  if (typeof example !== 'string') return typeof example === 'bigint' ? BigInt(Math.round(time)) : time;
  const match = LAYOUTS[layout].exec(example) ?? LAYOUTS['year-month-day'].exec(example);
  if (!match) return new Date(time).toISOString();
  const { m, z } = match.groups as Record<string, string>;
  const local = new Date(time + offsetOf(z));
  const [y, month, d, h, i, s, f] = local.toISOString().split(/[-T:.Z]/);
  const name = MONTHS[local.getUTCMonth()].slice(0, m.length > 3 ? undefined : 3);
  const fields: Record<string, string> = { y, m: /\d/.test(m) ? month : name, d, h, i, s, f: `.${f}` };
  const places = Object.entries(match.indices?.groups ?? {}).filter(([key, place]) => place && key in fields);
  return places
    .sort(([, a], [, b]) => b[0] - a[0])
    .reduce((text, [key, [from, to]]) => {
      const field = to - from === 1 ? String(Number(fields[key])) : fields[key];
      return text.slice(0, from) + field + text.slice(to);
    }, example);
}

function monthIn(text: string): number {
  if (/\d/.test(text)) return Number(text) - 1;
  const month = MONTHS.findIndex((name) => name.toLowerCase().startsWith(text.toLowerCase()));
  return month < 0 ? Number.NaN : month;
}

function offsetOf(zone: string | undefined): number {
  if (zone === undefined || zone === 'Z') return 0;
  return 60_000 * Number(`${zone[0]}1`) * (60 * Number(zone.slice(1, 3)) + Number(zone.slice(-2)));
}
