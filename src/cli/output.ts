import { describe, describeList } from '../core/errors.js';
import { Matrix } from '../core/matrix.js';
import { isFormula } from '../io/text/formulas.js';
import { STYLE_EXAMPLES, styleOf } from '../io/text/number-style.js';
import type { Edits, Format } from '../io/types.js';
import { type TableLike, WRITE_FORMATS, type WriteFormat, writeMatrix } from '../io/write.js';
import { type Input, likeInput } from '../jobs/samples/open.js';
import { extensionOf } from './destinations.js';
import { writeBytes } from './output-file.js';
import { printNote } from './terminal.js';

const SIBLINGS: Partial<Record<WriteFormat, WriteFormat>> = { csv: 'tsv', tsv: 'csv', json: 'jsonl', jsonl: 'json' };

/** Writes a table in the format that the path's extension names, or else in `fallback`. */
export async function writeTable(path: string, table: TableLike, fallback: WriteFormat = 'csv'): Promise<void> {
  const format = formatNamedBy(path) ?? fallback;
  if ((format === 'npy' || format === 'mtx') && table.textColumns?.length) {
    printNote(`${path} holds the matrix alone, without ${describeList(table.textColumns.map(({ name }) => name))}.`);
  }
  noteFormulas(table, format);
  await writeBytes(path, writeMatrix(table, { format }));
}

/** Writes the input again with new values in some cells of `input.matrix`, and the others as they were typed. */
export async function writeEdited(path: string, input: Input, edits: Edits['cells']): Promise<void> {
  const { source, transposed } = input;
  const format = editedFormat(path, input.name, source.table.format);
  const cells = transposed ? edits.map(({ row, col, value }) => ({ row: col, col: row, value })) : edits;
  const rewritten = source.rewrite?.({ format, cells, styleByRow: transposed });
  if (rewritten) {
    noteFormulas(source.table, format);
    return writeBytes(path, rewritten);
  }
  await writeTable(path, likeInput(input, edited(input.matrix, edits)), format);
}

/** The format in which to write to `path` what was read from `name`. */
export function editedFormat(path: string, name: string, read: Format): WriteFormat {
  const own = WRITE_FORMATS.find((format) => format === read);
  const named = formatNamedBy(path);
  // These are of no use in a pipe, or under another extension.
  if (named === undefined) return own === undefined || ['xlsx', 'parquet', 'arrow'].includes(own) ? 'csv' : own;
  // Exports with tabs are often called .csv, and JSON Lines .json. Under the same extension they stay what they are.
  return named === extensionOf(name) && own && SIBLINGS[named] === own ? own : named;
}

function noteFormulas({ columns = [], textColumns = [] }: TableLike, format: WriteFormat): void {
  if (format !== 'csv' && format !== 'tsv') return;
  const texts = [...columns, ...textColumns.flatMap(({ name, values }) => [name, values.find(isFormula) ?? ''])];
  const formula = texts.find(isFormula);
  if (formula) printNote(formulaNote(formula));
}

export const formulaNote = (example: string): string =>
  `Put an apostrophe before text that a spreadsheet would run, such as ${describe(example)}.`;

/** A copy with the new values, each rounded as its column is. */
function edited(original: Matrix, edits: Edits['cells']): Matrix {
  const matrix = Matrix.from(original);
  const styles: ((value: number) => string)[] = [];
  for (const { row, col, value } of edits) {
    styles[col] ??= styleOf(examplesIn(original, col), '.');
    matrix.data[row * matrix.cols + col] = Number(styles[col](value));
  }
  return matrix;
}

function examplesIn({ rows, cols, data }: Matrix, col: number): string[] {
  const examples: string[] = [];
  for (let k = col; k < rows * cols && examples.length < STYLE_EXAMPLES; k += cols) {
    if (!Number.isNaN(data[k])) examples.push(String(data[k]));
  }
  return examples;
}

export const formatNamedBy = (path: string): WriteFormat | undefined =>
  WRITE_FORMATS.find((format) => format === extensionOf(path));
