// The list of findings as a file, and the same list read back as findings to leave alone.

import { describe } from '../core/errors.js';
import type { ByteSource } from '../io/bytes.js';
import { invalidFile } from '../io/failure.js';
import { readFile } from '../io/read.js';
import { type Field, isBlank } from '../io/table/grid.js';
import { toText } from '../io/table/tabulate.js';
import { parseNumber } from '../io/text/numbers.js';
import type { Contents, Document } from '../io/types.js';
import { type Finding, KINDS, type Shown } from './findings.js';
import { ListWriter } from './list-writer.js';
import type { Destination } from './table-writer.js';

// biome-ignore format: a header
const HEADS = ['kind', 'row', 'name', 'column', 'found', 'expected', 'lower', 'upper', 'probability', 'score', 'mended', 'reason'] as const;

function toFields(finding: Finding): Field[] {
  const { kind, row, name, column, value, expected, lower, upper, probability, score, mended, reason } = finding;
  const figures = [probability, score].map((figure) => figure && Number(figure.toFixed(3)));
  const verdict = finding.edited ? 'edited' : mended ? 'yes' : 'no';
  const place = [row === undefined ? undefined : row + 1, name, column];
  return [kind, ...place, value, expected, lower, upper, ...figures, verdict, reason].map((field) => field ?? '');
}

export class FindingsWriter {
  private readonly list: ListWriter;

  constructor(destination: Destination) {
    this.list = new ListWriter([...HEADS], destination);
  }

  write(findings: readonly Finding[]): Promise<void> {
    return this.list.write(findings.map(toFields));
  }

  end(): Promise<void> {
    return this.list.end();
  }
}

/** A line of a list, as text. */
export type Entry = Record<(typeof HEADS)[number], string> & { at: number };

/** Reads what `FindingsWriter` wrote, also after a spreadsheet has saved it again. */
export function readEntries(bytes: ByteSource): Entry[] {
  const isEmpty = bytes.length < 8 && /^\s*(\[\])?\s*$/.test(new TextDecoder().decode(bytes.subarray(0, 8)));
  return isEmpty ? [] : readFile(bytes, { notes: [], exclude: [] }, entriesIn);
}

function entriesIn(found: Document | Contents): Entry[] {
  const rows = 'grid' in found ? [...found.grid.rows()].filter((row) => !isBlank(row)) : [];
  const headsIn = (fields: readonly Field[] = []): string[] => fields.map((field) => String(field).toLowerCase());
  const names = 'grid' in found ? found.grid.names : undefined;
  const top = names ? -1 : rows.findIndex(({ fields }) => headsIn(fields).includes('column'));
  const heads = headsIn(names ?? rows[top]?.fields);
  if (!heads.includes('column') || !(heads.includes('row') || heads.includes('name'))) {
    throw invalidFile(
      'This is not a list of findings. It needs "column", and "row" or "name", as the findings option writes.',
    );
  }
  return rows.slice(top + 1).map(({ at, fields }) => {
    const entry = Object.fromEntries(HEADS.map((head) => [head, toText(fields[heads.indexOf(head)] ?? '')]));
    const kind = entry.kind.toLowerCase() || (entry.column ? 'cell' : 'row');
    if (!KINDS.some((known) => known === kind))
      throw invalidFile(`Entry ${at} is of the kind ${describe(entry.kind)}, but the kinds are ${KINDS.join(', ')}.`);
    return { ...entry, kind, at } as Entry;
  });
}

/**
 * Findings that a person has looked at. One is known again by its column, its value and its row's name, so the list
 * outlives sorting and new rows; only a row without a name goes by its number.
 */
export class Accepted {
  private readonly values = new Map<string, string[]>();

  constructor(bytes: ByteSource) {
    for (const { kind, row, name, column, found } of readEntries(bytes)) {
      const key = JSON.stringify([kind, name ? `name ${plain(name)}` : row && `row ${row}`, plain(column)]);
      this.values.set(key, [...(this.values.get(key) ?? []), found]);
    }
  }

  has({ kind, row, name, column, value }: Finding): boolean {
    const places = [name && `name ${plain(name)}`, row === undefined ? '' : `row ${row + 1}`];
    return places.some((place) =>
      this.values.get(JSON.stringify([kind, place, plain(column ?? '')]))?.some((text) => spells(text, value)),
    );
  }
}

/** Without the apostrophe that keeps text from running, and the zeros that a spreadsheet drops. */
const plain = (text: string): string => text.replace(/^'|^0+(?=\d+$)/, '');

/** A list that states no value accepts any. A spreadsheet keeps 15 digits, and may write a decimal comma. */
export function spells(text: string, value: Shown | undefined): boolean {
  if (text === '' || typeof value !== 'number') return text === '' || plain(text) === plain(String(value ?? ''));
  return Math.abs(parseNumber(text.replace(',', '.'), '.') - value) <= 1e-14 * Math.abs(value);
}
