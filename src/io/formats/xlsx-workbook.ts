// What the sheets of a workbook share: their names, the table of strings, and the styles that make a number a date.

import type { Archive } from '../binary/zip.js';
import type { Part } from '../choose.js';
import { type DateStyle, dateSerial, dateStyleOf, dateText } from './xlsx-dates.js';
import { isSet, walkXml } from './xml.js';

export const WORKBOOK_PATH = 'xl/workbook.xml';
export const WORKBOOK_LINKS_PATH = 'xl/_rels/workbook.xml.rels';
export const MOST_ROWS = 1_048_576;
export const MOST_COLUMNS = 16_384;

/** The serial number of 1 January 1970, in each of Excel's calendars. */
const UNIX_EPOCH = { 1900: 25_569, 1904: 24_107 };

export interface Workbook {
  sheets: (Part & { path: string })[];
  strings: string[];
  /** Whether it asks for its formulas to be computed when it is opened. */
  isStale: boolean;
  /** A serial number in ISO form, if the style shows it as a date or a time. */
  dateText(serial: number, style: number): string | undefined;
  /** The reverse: such text as a serial number, if the style shows one as a date. */
  dateSerial(text: string, style: number): number | undefined;
}

export function openWorkbook(archive: Archive): Workbook {
  const links = readLinks(archive);
  const pathOf = (type: string): string | undefined => links.find((link) => link.type === type)?.path;
  const sheets: Workbook['sheets'] = [];
  let [epoch, isStale] = [UNIX_EPOCH[1900], false];
  walkXml(archive, WORKBOOK_PATH, {
    open(name, attribute) {
      if (name === 'workbookPr' && isSet(attribute('date1904'))) epoch = UNIX_EPOCH[1904];
      if (name === 'calcPr') isStale = isSet(attribute('fullCalcOnLoad'));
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
    isStale,
    dateText(serial, style) {
      const shown = dateStyles[style];
      return shown && dateText(serial, shown, epoch);
    },
    dateSerial: (text, style) => dateStyles[style] && dateSerial(text, epoch),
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

function readDateStyles(archive: Archive, path: string | undefined): (DateStyle | undefined)[] {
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
  return formats.map((id) => dateStyleOf(id, codes.get(id)));
}
