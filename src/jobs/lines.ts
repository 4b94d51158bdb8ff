// CSV and JSON a line at a time, for the jobs that cannot wait for the rest. An error's message follows "The line".

import { invalidFile, plural } from '../io/failure.js';
import { parseRecords } from '../io/formats/csv.js';
import { findLayout } from '../io/formats/json-layout.js';
import { type Column, census } from '../io/table/columns.js';
import type { Field } from '../io/table/grid.js';
import { canonical } from '../io/text/encoding.js';
import { LONGEST_RECORD } from '../io/text/lines.js';
import type { DecimalMark } from '../io/text/numbers.js';

type Surveyed = Pick<Column, 'survey'>;

const DELIMITERS = [',', '\t', ';', '|'];

/** Whether a line is blank, or a comment. */
export const saysNothing = (line: string): boolean => /^\s*(# .*)?$/.test(line);

export function delimiterOf(line: string): string {
  const widthWith = (delimiter: string): number => line.split(delimiter).length;
  return DELIMITERS.reduce((best, next) =>
    widthWith(next) > widthWith(best) || (next === ';' && widthWith(next) > 1) ? next : best,
  );
}

export function requireFields(fields: Field[], count: number): Field[] {
  if (fields.length >= count && fields.slice(count).every((field) => field === '')) return fields;
  throw invalidFile(`has ${plural(fields.length, 'field')}, not ${count}`);
}

/** The decimal mark that the columns of numbers have shown so far. */
export function decimalOf(columns: readonly Surveyed[], delimiter?: string): DecimalMark {
  const votes = (mark: DecimalMark): number =>
    columns.reduce((sum, { survey }) => sum + (survey.marks[mark]?.count ?? 0), 0);
  return (votes(',') - votes('.') || (delimiter === ';' ? 1 : -1)) > 0 ? ',' : '.';
}

/** The first number with letters after it is more likely a slip than the column's unit. */
export function unitsOf({ survey }: Surveyed): string[] {
  const { main, numbers } = census(survey);
  return main.filter((unit) => numbers > 1 || !/^\p{L}/u.test(unit));
}

export function fieldsIn(line: string, delimiter: string): Field[] {
  try {
    return [...parseRecords([line], delimiter)][0].fields.slice();
  } catch (cause) {
    throw invalidFile('has a quote that is not closed', cause);
  }
}

/** A line of JSON, with its nested keys as the reader of files names them. */
export function recordIn(line: string): Map<string, unknown> {
  try {
    const root = [JSON.parse(line)];
    const { names, rowsOf } = findLayout(root, { notes: [] });
    const [cells] = rowsOf(root);
    return new Map((names as string[]).map((name, j) => [name.trim().normalize(), cells[j]]));
  } catch (cause) {
    throw invalidFile('is not a JSON object', cause);
  }
}

/** Each line as soon as its end has arrived. `name` is what messages call the input. */
export async function* linesOf(
  chunks: AsyncIterable<Uint8Array>,
  name: string,
  encoding = 'utf-8',
): AsyncGenerator<string> {
  const decoder = new TextDecoder(canonical(encoding));
  let [rest, afterReturn] = ['', false];
  for await (const chunk of chunks) {
    const text = decoder.decode(chunk, { stream: true });
    // A chunk may end between the two characters of one line's end.
    const lines = text.slice(Number(afterReturn && text[0] === '\n')).split(/\r\n?|\n/);
    afterReturn = text.endsWith('\r');
    lines[0] = rest + lines[0];
    rest = lines.pop() as string;
    if (rest.length > LONGEST_RECORD) throw invalidFile(`${name} has a line of more than 64 MiB.`);
    yield* lines;
  }
  yield rest + decoder.decode();
}
