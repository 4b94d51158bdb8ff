// A workbook stores dates, times and durations as counts of days. Only a cell's style says that it is one.

import { DAY } from '../../core/table/dates.js';

/** How a style shows a count of days. */
export interface DateStyle {
  /** Whether hours run on past 24. */
  isDuration: boolean;
  /** The digits after the seconds. */
  places: number;
}

const BUILT_IN_DATES = [
  [14, 22],
  [27, 36],
  [45, 45],
  [50, 58],
];
const BUILT_IN_CODES: Record<number, string> = { 46: '[h]:mm:ss', 47: 'mm:ss.0' };

export function dateStyleOf(id: number, code: string | undefined = BUILT_IN_CODES[id]): DateStyle | undefined {
  if (code === undefined)
    return BUILT_IN_DATES.some(([first, last]) => id >= first && id <= last)
      ? { isDuration: false, places: 0 }
      : undefined;
  // Quoted and escaped text, padding, colours and locales hold letters that mean nothing.
  const pattern = code.slice(0, 255).replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|General/gi, '');
  if (!/[ymdhs]/i.test(pattern) || /[0#?]/.test(pattern.replace(/s\]?\.0+/gi, 's'))) return undefined;
  return { isDuration: pattern.includes('['), places: Math.min(/s\]?\.(0+)/i.exec(pattern)?.[1].length ?? 0, 3) };
}

/** In ISO form, or as hours, minutes and seconds. @param epoch - The count of 1 January 1970. */
export function dateText(serial: number, { isDuration, places }: DateStyle, epoch: number): string {
  const tick = [1000, 100, 10, 1][places];
  const time = tick * Math.round(((isDuration ? Math.abs(serial) : serial - epoch) * DAY) / tick);
  const date = new Date(time);
  if (Number.isNaN(date.getTime())) return '########';
  const [day, clock] = date
    .toISOString()
    .slice(0, places === 0 ? -5 : places - 4)
    .split('T');
  if (isDuration)
    return `${serial < 0 ? '-' : ''}${String(Math.floor(time / 3_600_000)).padStart(2, '0')}${clock.slice(2)}`;
  return serial >= 0 && serial < 1 ? clock : Number.isInteger(serial) && places === 0 ? day : `${day} ${clock}`;
}

/** The reverse, or undefined for other text. */
export function dateSerial(text: string, epoch: number): number | undefined {
  const parts = /^(\d{4}-\d\d-\d\d)?\s?(?:(-?)(\d+):(\d\d):(\d\d(?:\.\d+)?))?$/.exec(text);
  if (!parts || text.trim() === '') return undefined;
  const [, day, minus, hours = 0, minutes = 0, seconds = 0] = parts;
  const clock = (3600 * Number(hours) + 60 * Number(minutes) + Number(seconds)) / 86_400;
  const serial = (day ? Date.parse(`${day}T00:00:00Z`) / DAY + epoch : 0) + (minus ? -clock : clock);
  return Number.isNaN(serial) ? undefined : serial;
}
