// What the sheets of a workbook share: their names, the table of strings, and the styles that make a number a date.

import type { Archive } from '../binary/zip.js';
import type { Part } from '../choose.js';
import { walkXml } from './xml.js';

export const WORKBOOK_PATH = 'xl/workbook.xml';
export const WORKBOOK_LINKS_PATH = 'xl/_rels/workbook.xml.rels';
export const MOST_ROWS = 1_048_576;
export const MOST_COLUMNS = 16_384;

const DAY_MS = 86_400_000;
/** The serial number of 1 January 1970, in each of Excel's calendars. */
const UNIX_EPOCH = { 1900: 25_569, 1904: 24_107 };
const BUILT_IN_DATES = [
  [14, 22],
  [27, 36],
  [45, 47],
  [50, 58],
];

export interface Workbook {
  sheets: (Part & { path: string })[];
  strings: string[];
  /** A serial number in ISO form, if the style shows it as a date or a time. */
  dateText(serial: number, style: number): string | undefined;
  /** The reverse: such text as a serial number, if the style shows one as a date. */
  dateSerial(text: string, style: number): number | undefined;
}

export function openWorkbook(archive: Archive): Workbook {
  const links = readLinks(archive);
  const pathOf = (type: string): string | undefined => links.find((link) => link.type === type)?.path;
  const sheets: Workbook['sheets'] = [];
  let epoch = UNIX_EPOCH[1900];
  walkXml(archive, WORKBOOK_PATH, {
    open(name, attribute) {
      if (name === 'workbookPr' && /^(1|true)$/.test(attribute('date1904') ?? '')) epoch = UNIX_EPOCH[1904];
      const link = name === 'sheet' && links.find(({ id, type }) => id === attribute('id') && type === 'worksheet');
      if (!link) return;
      const isHidden = /hidden/i.test(attribute('state') ?? '');
      const size = isHidden ? 0 : (archive.sizes.get(link.path) ?? 0);
      sheets.push({ name: attribute('name') ?? '', path: link.path, size });
    },
  });
  const dateStyles = readDateStyles(archive, pathOf('styles'));
  return {
    sheets,
    strings: readStrings(archive, pathOf('sharedStrings')),
    dateText: (serial, style) => (dateStyles[style] ? toIso(serial, epoch) : undefined),
    dateSerial: (text, style) => (dateStyles[style] ? fromIso(text, epoch) : undefined),
  };
}

/** Gathers the runs of one string, without the phonetic guides that Japanese text carries. */
export class RichText {
  private text = '';
  private inGuide = false;

  open(name: string): void {
    if (name === 'rPh') this.inGuide = true;
  }

  close(name: string, text: string): void {
    if (name === 'rPh') this.inGuide = false;
    if (name === 't' && !this.inGuide) this.text += text;
  }

  take(): string {
    const { text } = this;
    this.text = '';
    return text.replace(/_x([\dA-F]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16))).trim();
  }
}

function readLinks(archive: Archive): { id?: string; type?: string; path: string }[] {
  const links: ReturnType<typeof readLinks> = [];
  walkXml(archive, WORKBOOK_LINKS_PATH, {
    open(name, attribute) {
      if (name !== 'Relationship') return;
      const target = attribute('Target') ?? '';
      const path = target.startsWith('/') ? target.slice(1) : `xl/${target}`;
      if (archive.sizes.has(path)) links.push({ id: attribute('Id'), type: attribute('Type')?.split('/').pop(), path });
    },
  });
  return links;
}

function readStrings(archive: Archive, path: string | undefined): string[] {
  if (!path) return [];
  const strings: string[] = [];
  const rich = new RichText();
  walkXml(archive, path, {
    open: (name) => rich.open(name),
    close: (name, text) => (name === 'si' ? strings.push(rich.take()) : rich.close(name, text)),
  });
  return strings;
}

function readDateStyles(archive: Archive, path: string | undefined): boolean[] {
  if (!path) return [];
  const codes = new Map<number, string>();
  const formats: number[] = [];
  let section = '';
  walkXml(archive, path, {
    open(name, attribute) {
      if (['numFmts', 'cellStyleXfs', 'cellXfs', 'dxfs'].includes(name)) section = name;
      const id = Number(attribute('numFmtId'));
      if (name === 'numFmt' && section === 'numFmts') codes.set(id, attribute('formatCode') ?? '');
      if (name === 'xf' && section === 'cellXfs') formats.push(id);
    },
  });
  return formats.map((id) => {
    const code = codes.get(id);
    if (code === undefined) return BUILT_IN_DATES.some(([first, last]) => id >= first && id <= last);
    // Quoted and escaped text, padding, colours and locales hold letters that mean nothing.
    const pattern = code.slice(0, 255).replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|General/gi, '');
    return /[ymdhs]/i.test(pattern) && !/[0#?]/.test(pattern.replace(/s\]?\.0+/gi, 's'));
  });
}

function fromIso(text: string, epoch: number): number | undefined {
  const [, day, time = '00:00:00'] = /^(\d{4}-\d\d-\d\d)?\s?(\d\d:\d\d:\d\d)?$/.exec(text) ?? [];
  const serial = Date.parse(`${day ?? '1970-01-01'}T${time}Z`) / DAY_MS + (day ? epoch : 0);
  return Number.isNaN(serial) || !(day || text === time) ? undefined : serial;
}

function toIso(serial: number, epoch: number): string {
  const date = new Date(1000 * Math.round(((serial - epoch) * DAY_MS) / 1000));
  if (Number.isNaN(date.getTime())) return '########';
  const [day, time] = date.toISOString().slice(0, -5).split('T');
  return serial >= 0 && serial < 1 ? time : Number.isInteger(serial) ? day : `${day} ${time}`;
}
