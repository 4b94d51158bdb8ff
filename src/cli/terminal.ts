// Everything that the command shows goes through here, so that no control character in a file reaches the terminal.

import { once } from 'node:events';
import type { WriteStream } from 'node:tty';
import { flagFor } from './flags.js';
import { jsonPieces } from './json-text.js';
import { writeTo } from './standard-streams.js';

/** A value beside its likely range. A page draws it, and a terminal has the text. */
export interface Range {
  text: string;
  lower: number;
  upper: number;
  value: number;
}

/** One line of a table, under its keys. */
export type Row = Record<string, string | number | Range>;

const STYLES = { bold: '1', dim: '2', red: '31', yellow: '33' };
/** Controls, line separators, and the marks that reorder text on screen. */
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;
const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}！-｠]/gu;
const PIECE_LENGTH = 1 << 16;
const WIDEST_CELL = 48;
/** The last column pushes no other aside. */
const WIDEST_LAST_CELL = 160;

/** Spells out the characters that a terminal would act on, as JSON does. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** The same for the contents of a file, which keeps its tabs and line ends. */
export function printableFile(bytes: Uint8Array): string {
  return new TextDecoder()
    .decode(bytes)
    .replace(/\r\n/g, '\n')
    .replace(/[^\t\n]+/g, printable);
}

/** The answer to a command, for people or as JSON. */
export class Printer {
  private readonly stream: WriteStream;

  /** When the output file is standard output, the answer moves aside to standard error. */
  constructor({ output }: { output?: string }) {
    this.stream = output === '-' ? process.stderr : process.stdout;
  }

  line(text = ''): void {
    writeTo(this.stream, `${printable(text)}\n`);
  }

  json(value: unknown): void {
    let text = '';
    for (const piece of jsonPieces(value)) {
      text += piece;
      if (text.length < PIECE_LENGTH) continue;
      writeTo(this.stream, printable(text));
      text = '';
    }
    this.line(text);
  }

  /** Waits for a slow reader. */
  async drained(): Promise<void> {
    if (this.stream.writableNeedDrain) await once(this.stream, 'drain');
  }

  /** Aligned columns under the records' keys: text to the left, numbers to the right. */
  table(records: readonly Row[]): void {
    if (records.length === 0) return;
    const columns = Object.keys(records[0]).map((head, j, heads) => {
      const widest = j === heads.length - 1 ? WIDEST_LAST_CELL : WIDEST_CELL;
      const isNumeric = holdsNumbers(records, head);
      const cells = [head, ...records.map((record) => record[head])].map((cell) => toCell(cell, widest));
      const width = cells.reduce((most, cell) => Math.max(most, widthOf(cell)), 0);
      const gap = (cell: string): string => ' '.repeat(width - widthOf(cell));
      return cells.map((cell) => (isNumeric ? gap(cell) + cell : cell + gap(cell)));
    });
    for (const i of columns[0].keys()) {
      const line = `  ${columns.map((cells) => cells[i]).join('  ')}`.trimEnd();
      writeTo(this.stream, `${i === 0 ? paint(line, 'bold', this.stream) : line}\n`);
    }
  }
}

export const printNote = (text: string): void => printAside('note', 'dim', text);
export const printWarning = (text: string): void => printAside('warning', 'yellow', text);
export const printError = (text: string): void => printAside('error', 'red', text);

function printAside(label: string, style: keyof typeof STYLES, text: string): void {
  process.stderr.write(`${paint(`${label}:`, style, process.stderr)} ${printable(withFlags(text))}\n`);
}

/** The library's "the skipRows option" is the command's "--skip-rows". Quoted text is the user's, and stays. */
export function withFlags(message: string): string {
  const phrases = /"(?:[^"\\]|\\.)*"|\bset the (\w+) option to(?= [\w,-]+\.)|\bthe (\w+) option\b|\b(maxIterations)\b/g;
  return message.replace(phrases, (match, set, named, bare) => {
    if (set) return `add ${flagFor(set)}`;
    return (named ?? bare) ? flagFor(named ?? bare) : match;
  });
}

function paint(text: string, style: keyof typeof STYLES, stream: WriteStream): string {
  const colours = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  return colours ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
}

export function formatNumber(value: number): string {
  return String(Math.abs(value) >= 1e5 ? Math.round(value) : Number(value.toPrecision(5)));
}

/** Whether a column is to stand to the right. Numbers may come as text, to keep their digits. */
export function holdsNumbers(records: readonly Row[], head: string): boolean {
  const isNumber = (cell: Row[string]): boolean =>
    typeof cell === 'number' || (['found', 'expected', 'estimate'].includes(head) && /^-?[\d.]+$/.test(String(cell)));
  return records.some((record) => isNumber(record[head]));
}

function toCell(value: Row[string], widest: number): string {
  if (typeof value === 'number') return formatNumber(value);
  const characters = [...printable(typeof value === 'string' ? value : value.text)];
  return characters.length > widest ? `${characters.slice(0, widest - 1).join('')}…` : characters.join('');
}

function widthOf(text: string): number {
  return [...text.replace(/[\p{M}\p{Cf}]/gu, '')].length + (text.match(WIDE)?.length ?? 0);
}
