import Papa from 'papaparse';
import { describe } from '../../core/errors.js';
import { ambiguousFile, invalidFile } from '../failure.js';
import { firstRows, type Grid, kindOf, type Row, usualWidth } from '../table/grid.js';
import { isComment } from '../table/heading.js';
import type { TextFile } from '../text/encoding.js';
import { LONGEST_RECORD, wholeLines } from '../text/lines.js';
import { isMissingWord, isPlain } from '../text/numbers.js';
import type { Document, Editor, Reading, Target } from '../types.js';
import { csvEditor, redelimiter } from './csv-rewrite.js';

/** In order of preference: a tab is rarely part of a field, and a comma often is. */
const DELIMITERS = ['\t', ';', '|', ','];
/** Excel's way of declaring the delimiter, on a line of its own. */
const DECLARATION = /^"?sep=(.)"?[\r\n]/i;

export interface CsvGrid extends Grid {
  readonly delimiter: string;
}

export function openCsv(file: TextFile, grid: CsvGrid): Document {
  const format = grid.delimiter === '\t' ? 'tsv' : 'csv';
  const editor = ({ format: wanted, isNumber }: Target): Editor | undefined => {
    if (wanted !== 'csv' && wanted !== 'tsv') return undefined;
    return wanted === format ? csvEditor(file, grid, grid.delimiter, isNumber) : redelimiter(grid, wanted, isNumber);
  };
  return { format, grid, editor, rewrite: (target, edits) => editor(target)?.(edits, Number.POSITIVE_INFINITY) };
}

export function csvGrid(file: TextFile, reading: Reading): CsvGrid {
  const declared = DECLARATION.exec(file.opening())?.[1];
  const delimiter = reading.delimiter ?? declared ?? usualDelimiter(file, reading) ?? guessDelimiter(file);
  function* rows(): Generator<Row> {
    for (const row of parseRecords(file.pieces(), delimiter)) if (row.at > 1 || !declared) yield row;
  }
  return { counts: 'line', delimiter, rows };
}

function usualDelimiter(file: TextFile, { format }: Reading): string | undefined {
  if (format === 'tsv') return '\t';
  // As in the larger MovieLens sets.
  return format === 'ratings' && /^[^:\n]+::[^:\n]+::/.test(file.opening()) ? '::' : undefined;
}

/** The delimiter that gives rows of one width, with the most numbers in them. */
function guessDelimiter(file: TextFile): string {
  if (isColumnOfDecimalCommas(file)) return ';';
  const scoreOf = (delimiter: string): number => {
    const all = firstRows(parseRecords(firstPieces(file), delimiter, { lenient: true }));
    const rows = all.slice(Math.min(all.length >> 1, 20));
    const width = usualWidth(rows);
    const even = rows.filter(({ fields }) => fields.length === width);
    if (width < 2) return 0;
    const kinds = even.flatMap(({ fields }) => fields.slice(0, 200).map(kindOf));
    const [numbers, words] = ['number', 'word'].map((kind) => kinds.filter((other) => other === kind).length);
    return (even.length / rows.length) * (0.001 + numbers / (numbers + words || 1));
  };
  const scores = DELIMITERS.map(scoreOf);
  const best = Math.max(...scores);
  // Blanks also stand inside names and dates, so they delimit only where nothing else comes near.
  const blanks = scoreOf(' ');
  if (blanks > 0.01 && blanks > best && (best < 0.01 || blanks > 1)) return ' ';
  // Decimal commas split into numbers too, so a rarer delimiter wins even with a lower score.
  return best === 0 ? ',' : DELIMITERS[scores.findIndex((score) => score > best / 4)];
}

/** One name above lines such as "1,5". If every line has its comma, they may as well be a title and two columns. */
function isColumnOfDecimalCommas(file: TextFile): boolean {
  const [first, ...rest] = firstRows(parseRecords(firstPieces(file), ';', { lenient: true }));
  if (!first || isComment(first) || rest.some(({ fields }) => fields.length > 1)) return false;
  const [name, texts] = [first.fields.join(), rest.map(({ fields }) => String(fields[0]))];
  const withComma = rest.filter((_, k) => texts[k].includes(','));
  if (name.includes(',') || withComma.length === 0) return false;
  if (!texts.every((text) => isPlain(text, ',') || isMissingWord(text))) return false;
  if (withComma.length < rest.length) return true;
  throw ambiguousFile(
    `${describe(texts[0])} in line ${rest[0].at} may be one number or two. Set the delimiter option to ";" for one, or "," for two.`,
  );
}

/** Whole lines from the top of the file: twenty or more, unless they are very long. */
function* firstPieces(file: TextFile): Generator<string> {
  let [text, lines] = ['', 0];
  for (const piece of file.pieces()) {
    if (lines > 40 || (lines > 4 && text.length > 1 << 20) || text.length > LONGEST_RECORD) {
      return yield text.slice(0, Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1);
    }
    text += piece;
    lines += piece.match(/\r\n?|\n/g)?.length ?? 0;
  }
  yield text;
}

/** Feeds Papa Parse a piece at a time, and numbers its records by the line on which they start. */
export function* parseRecords(pieces: Iterable<string>, delimiter: string, { lenient = false } = {}): Generator<Row> {
  const parser = new Papa.Parser({ delimiter, newline: '\n' });
  const tidy = tidier(delimiter);
  let at = 1;
  let unfinished = '';

  function* parse(text: string, more: boolean): Generator<Row> {
    const { data, errors, meta }: Papa.ParseResult<string[]> = parser.parse(text, 0, more);
    const broken = lenient ? undefined : errors[0]?.row;
    const hasQuotes = text.includes('"');
    for (const [index, fields] of data.entries()) {
      if (index === broken) throw unclosedQuote(at);
      const row = { at: at++, fields };
      for (let j = 0; j < fields.length; j++) {
        if (hasQuotes && fields[j].includes('\n')) at += fields[j].split('\n').length - 1;
        fields[j] = fields[j].trim();
      }
      yield row;
    }
    unfinished = text.slice(meta.cursor);
    if (unfinished.length > LONGEST_RECORD && !lenient) throw unclosedQuote(at);
  }

  let fresh = '';
  for (const lines of wholeLines(pieces)) {
    fresh += tidy(lines);
    // Waiting for as much again keeps the time linear when one record spans many pieces.
    if (fresh.length < unfinished.length) continue;
    yield* parse(unfinished + fresh, true);
    fresh = '';
  }
  yield* parse(unfinished + fresh, false);
}

function unclosedQuote(line: number): Error {
  return invalidFile(
    `Line ${line} has a quote that is not closed at the end of its field. Close it, or double a quote that is part of the text.`,
  );
}

/** Papa Parse takes a quote only right after a delimiter, and a delimiter only as one fixed string. */
function tidier(delimiter: string): (lines: string) => string {
  if (delimiter === ' ') return (lines) => lines.replace(/[ \t]+/g, ' ').replace(/^ | $/gm, '');
  const padding = new RegExp(`(^|\\u{${delimiter.charCodeAt(0).toString(16)}}) +"(?!")`, 'gmu');
  return (lines) => (lines.includes(' "') ? lines.replace(padding, '$1"') : lines);
}
