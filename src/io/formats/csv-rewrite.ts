// Writes a CSV file again with new values in some of its cells, and the others as they were typed.

import { type ByteSource, concatenate, encodeLines } from '../bytes.js';
import { invalidFile } from '../failure.js';
import type { Field, Grid, Row } from '../table/grid.js';
import type { TextFile } from '../text/encoding.js';
import { hidesFormula, isFormula } from '../text/formulas.js';
import type { Editor, Target } from '../types.js';
import { csvLines } from './csv-write.js';

const [TAB, LF, CR, SPACE] = [9, 10, 13, 32];
const WINDOW_BYTES = 1 << 16;

interface ChangedRow {
  row: Row;
  /** The new text of some of its fields, by position. */
  texts: (string | undefined)[];
}

/** Hands out every row of the file, titles and all, a stretch at a time. */
function changedRows(grid: Grid): (...stretch: Parameters<Editor>) => Generator<ChangedRow> {
  const rows = grid.rows()[Symbol.iterator]();
  let next = rows.next();
  return function* (edits, through) {
    for (let k = 0; !next.done && next.value.at <= through; next = rows.next()) {
      const texts: ChangedRow['texts'] = [];
      for (; edits[k]?.row.at === next.value.at; k++) texts[edits[k].position] = edits[k].text;
      yield { row: next.value, texts };
    }
  };
}

/** With another delimiter, in UTF-8. */
export function redelimiter(grid: Grid, format: 'csv' | 'tsv', isNumber: Target['isNumber']): Editor {
  const stretch = changedRows(grid);
  function* records(rows: Iterable<ChangedRow>): Generator<Field[]> {
    for (const { row, texts } of rows) {
      const length = Math.max(row.fields.length, texts.length);
      yield Array.from({ length }, (_, position) => texts[position] ?? row.fields[position] ?? '');
    }
  }
  return (edits, through) => encodeLines(csvLines(records(stretch(edits, through)), format, isNumber));
}

/** In the file's own bytes. Nothing else is decoded and encoded again, so nothing else can change. */
export function csvEditor(file: TextFile, grid: Grid, delimiter: string, isNumber: Target['isNumber']): Editor {
  const stretch = changedRows(grid);
  const cursor = new Cursor(file, delimiter);
  let pieces: Uint8Array[] = [];
  let copied = 0;
  const splice = (from: number, to: number, text: string): void => {
    pieces.push(file.bytes.subarray(copied, from), file.encode(text));
    copied = to;
  };
  const wouldRun = (text: string, position: number): boolean => isFormula(text) && !isNumber?.(text, position);
  const written = (text: string, row: Row, position: number, isQuoted = false): string => {
    // Between blanks, or alone on its line, an empty field would vanish.
    if (text === '') return delimiter === ' ' || row.fields.length === 1 ? 'NA' : '';
    const quote = !isQuoted && (text.includes(delimiter) || /["\n]/.test(text) || hidesFormula(text)) ? '"' : '';
    return quote + (wouldRun(text, position) ? "'" : '') + text.replaceAll('"', '""') + quote;
  };

  const editRow = ({ row, texts }: ChangedRow): void => {
    const { length } = row.fields;
    for (let position = 0; position < length; position++) {
      const [field, text] = [String(row.fields[position]), texts[position]];
      if (text === undefined && !wouldRun(field, position) && !hidesFormula(field)) continue;
      const [from, to] = cursor.find(row, position);
      const [open, old, close] = unwrap(file.decode(from, to));
      const isQuoted = open.includes('"');
      if (text === undefined ? old[0] !== field[0] : !spells(old, field)) {
        throw invalidFile(`Field ${position + 1} of line ${row.at} cannot be replaced in place. Write another format.`);
      }
      if (text !== undefined) splice(from, to, open + written(text, row, position, isQuoted) + close);
      else if (!isQuoted && hidesFormula(field)) splice(from, to, written(field, row, position));
      else if (wouldRun(field, position)) splice(from, from + file.encode(open).length, `${open}'`);
    }
    if (texts.length <= length) return;
    const [, end] = cursor.find(row, length - 1);
    splice(
      end,
      end,
      Array.from(texts.slice(length), (text = '', k) => delimiter + written(text, row, length + k)).join(''),
    );
  };

  return (edits, through) => {
    pieces = [];
    for (const changed of stretch(edits, through)) editRow(changed);
    const settled = Number.isFinite(through) ? Math.max(copied, cursor.reach(through)) : file.bytes.length;
    splice(settled, settled, '');
    return concatenate(pieces);
  };
}

/** Whether this is how the field was typed, but for its quotes and line ends. */
function spells(typed: string, field: string): boolean {
  const bare = (text: string): string => text.replace(/["\r\n]/g, '');
  return bare(typed) === bare(field);
}

/** A typed field, parted from the blanks and quotes on either side of it. */
function unwrap(typed: string): [open: string, text: string, close: string] {
  const rest = typed.trimStart().replace(/^"/, '').trimStart();
  const open = typed.slice(0, typed.length - rest.length);
  const text = open.includes('"') ? rest.trimEnd().replace(/"$/, '').trimEnd() : rest.trimEnd();
  return [open, text, rest.slice(text.length)];
}

/**
 * Walks forward through a file to the fields that the parser found. It knows nothing of quotes: the parsed fields say
 * how many delimiters they hold, so counting is enough.
 */
class Cursor {
  private readonly bytes: ByteSource;
  private readonly isBigEndian: boolean;
  private window: Uint8Array = new Uint8Array();
  private windowStart = 0;
  private readonly step: number;
  private readonly end: number;
  private readonly delimiter: string;
  private offset: number;
  private line = 1;
  private row: Row | undefined;
  private position = 0;

  constructor({ bytes, encoding, start }: TextFile, delimiter: string) {
    this.bytes = bytes;
    this.isBigEndian = encoding === 'utf-16be';
    this.step = encoding.startsWith('utf-16') ? 2 : 1;
    this.end = bytes.length - this.step + 1;
    this.delimiter = delimiter;
    this.offset = start;
  }

  /** The bytes of a field, with its quotes and padding. Fields must be asked for in the order of the file. */
  find(row: Row, position: number): [from: number, to: number] {
    if (row !== this.row) {
      this.reach(row.at);
      this.skipBlanks();
      [this.row, this.position] = [row, 0];
    }
    for (; this.position < position; this.position++) {
      this.passField(String(row.fields[this.position]));
      this.advance();
      this.skipBlanks();
    }
    const { offset: from, line } = this;
    this.passField(String(row.fields[position]));
    const to = this.offset;
    [this.offset, this.line] = [from, line];
    return [from, to];
  }

  /** Moves on to a line, unless it is there already, and gives the offset. */
  reach(line: number): number {
    while (this.line < line) this.advance();
    return this.offset;
  }

  private unitAt(offset: number): number {
    if (offset >= this.end) return LF;
    if (offset < this.windowStart || offset + this.step > this.windowStart + this.window.length) {
      [this.window, this.windowStart] = [this.bytes.subarray(offset, offset + WINDOW_BYTES), offset];
    }
    const first = this.window[offset - this.windowStart];
    if (this.step === 1) return first;
    const second = this.window[offset - this.windowStart + 1];
    return this.isBigEndian ? (first << 8) | second : (second << 8) | first;
  }

  /** Moves to the delimiter or line end that follows a field. */
  private passField(field: string): void {
    let inner = field.split(this.delimiter).length - 1;
    const lastLine = this.line + field.split('\n').length - 1;
    const isLast = this.position === (this.row?.fields.length ?? 0) - 1;
    while (this.offset < this.end) {
      const unit = this.unitAt(this.offset);
      if (isLast && this.line >= lastLine && (unit === LF || unit === CR)) return;
      const delimits = unit === this.delimiter.charCodeAt(0) || (this.delimiter === ' ' && unit === TAB);
      if (delimits && inner-- === 0) return;
      this.advance();
      if (delimits) this.skipBlanks();
    }
  }

  private skipBlanks(): void {
    while (this.delimiter === ' ' && [SPACE, TAB].includes(this.unitAt(this.offset))) this.advance();
  }

  private advance(): void {
    const unit = this.unitAt(this.offset);
    this.offset += this.step;
    if (unit === LF || (unit === CR && this.unitAt(this.offset) !== LF)) this.line++;
  }
}
