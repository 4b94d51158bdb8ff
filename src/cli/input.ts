import { type Command, Option } from 'commander';
import { describe, describeList, LowRankError } from '../core/errors.js';
import { Matrix } from '../core/matrix.js';
import { count } from '../core/options.js';
import { defaultName } from '../io/choose.js';
import { plural } from '../io/failure.js';
import { requireBytes } from '../io/limits.js';
import { readRules } from '../io/options.js';
import { openSource, type Source } from '../io/read.js';
import { FORMATS, type ReadOptions, type Table } from '../io/types.js';
import { denseOf } from '../io/write.js';
import { isArray } from '../jobs/table-file.js';
import { nameOf, readBytes } from './files.js';
import { listFlag, numberFlag } from './flags.js';
import { countMissing, type Samples } from './samples.js';
import { printNote } from './terminal.js';

export interface InputFlags extends ReadOptions {
  transpose?: boolean;
}

/** A table as a command sees it: after `--transpose`, and with a name for every row and column. */
export interface Input extends Samples {
  readonly transposed: boolean;
  /** The file as it was read, before `--transpose`. */
  readonly source: Source;
}

export const TABLE_HELP = 'a table with one sample per row; "-" is standard input';

const DELIMITER_NAMES: Record<string, string> = { tab: '\t', '\\t': '\t', space: ' ' };

export function addInputFlags(command: Command): Command {
  return command
    .optionsGroup('Reading:')
    .option('--columns <names>', 'use only these columns, as in a,b,c', listFlag)
    .option('--exclude <names>', 'keep these columns out of the analysis', listFlag)
    .option('--transpose', 'each column of the file is a sample')
    .option('--sheet <name>', 'which sheet of a workbook (default: the largest)')
    .option('--variable <name>', 'which array of a .npz, .mat or JSON file (default: the largest)')
    .option('--missing <words>', 'more spellings of a missing cell, such as -999', listFlag)
    .option('--header', 'the first row names the columns')
    .option('--no-header', 'the first row is data')
    .option('--skip-rows <count>', 'pass over so many lines at the top', numberFlag(readRules.skipRows))
    .option('--delimiter <character>', 'between fields; also "tab" or "space"', (text) => DELIMITER_NAMES[text] ?? text)
    .addOption(new Option('--decimal <mark>', 'the decimal mark').choices(['.', ',']))
    .option('--encoding <name>', 'such as windows-1251 or shift_jis')
    .addOption(new Option('--format <name>', 'if the content does not tell').choices(FORMATS))
    .option('--max-bytes <count>', 'the most that the matrix may take (default: 2 GiB)', numberFlag(count));
}

/** The flags with these columns kept out of the matrix too, so that they are read as text. */
export function excluding<Flags extends InputFlags>(flags: Flags, ...columns: (string | undefined)[]): Flags {
  const named = columns.filter((name) => name !== undefined);
  return named.length === 0 || flags.transpose ? flags : { ...flags, exclude: [...(flags.exclude ?? []), ...named] };
}

/**
 * Reads a file, or standard input for "-", and prints the notes on what was assumed. Its matrix may be sparse.
 *
 * @param wanted - The columns of a model, or of another file. Where this file names its own, those are taken, in that order.
 */
export async function readSource(path: string, flags: InputFlags, wanted?: readonly string[]): Promise<Source> {
  return openBytes(path, await readBytes(path, flags), flags, wanted);
}

export function openBytes(path: string, bytes: Uint8Array, flags: InputFlags, wanted?: readonly string[]): Source {
  const options = Object.fromEntries(Object.entries(flags).filter(([key]) => key in readRules));
  const source = naming(path, () => {
    const found = openSource(bytes, options);
    if (!wanted || !differs(found.table, flags, wanted)) return found;
    return withColumns(wanted, flags, () => openSource(bytes, { ...options, columns: wanted }));
  });
  for (const note of source.table.notes) printNote(`${nameOf(path)}: ${note}`);
  return source;
}

/** With `--columns` the user has matched them, and ratings are matched label by label. */
function differs(table: Table, { transpose, columns }: InputFlags, wanted: readonly string[]): boolean {
  if (table.format === 'ratings' || (columns && !transpose)) return false;
  const names = transpose ? table.rowNames : table.columns;
  return names !== undefined && (names.length !== wanted.length || names.some((name, j) => name !== wanted[j]));
}

function withColumns(wanted: readonly string[], { transpose }: InputFlags, reopen: () => Source): Source {
  const mismatch = (advice: string): LowRankError =>
    new LowRankError('INVALID_SHAPE', `It must have ${describeList(wanted.map(describe), 5)}. ${advice}`);
  if (transpose) throw mismatch('Give those rows alone, in that order.');
  try {
    return reopen();
  } catch (error) {
    throw error instanceof LowRankError && error.code === 'INVALID_OPTION' ? mismatch(error.message) : error;
  }
}

/** Reads a dense table of finite or missing cells. */
export async function readInput(path: string, flags: InputFlags, wanted?: readonly string[]): Promise<Input> {
  const source = await readSource(path, flags, wanted);
  return naming(path, () => toInput(nameOf(path), source, flags));
}

export function toInput(name: string, source: Source, flags: InputFlags): Input {
  const { table } = source;
  const { rows, cols } = table.matrix;
  requireBytes(8 * rows * cols, `A dense ${rows} × ${cols} matrix`, flags);
  const matrix = denseOf(table);
  const ofRow = (row: number): string => table.rowNames?.[row] ?? `row ${row + 1}`;
  const ofColumn = (col: number): string => table.columns?.[col] ?? defaultName(col);
  const infinite = matrix.data.findIndex((value) => Math.abs(value) === Number.POSITIVE_INFINITY);
  if (infinite >= 0) {
    const [row, column] = [ofRow(Math.floor(infinite / cols)), ofColumn(infinite % cols)];
    throw new LowRankError(
      'NOT_FINITE',
      `The cell of ${describe(row)} under ${describe(column)} is infinite. Correct it, or add --missing inf,-inf.`,
    );
  }
  const { columns, rowNames, textColumns, notes } = table;
  const file = { name, source, notes, isArray: isArray(table.format) };
  if (!flags.transpose)
    return { ...file, transposed: false, matrix, columns, labels: textColumns, rowName: ofRow, columnName: ofColumn };
  const labels = columns ? [{ name: 'sample', values: columns, position: 0 }] : [];
  return {
    ...file,
    transposed: true,
    matrix: transpose(matrix),
    columns: rowNames,
    labels,
    rowName: ofColumn,
    columnName: ofRow,
  };
}

/** Such as "Read data.csv: 1,080 rows, 77 numeric columns, 1,396 missing cells. Not analysed: MouseID." */
export function describeInput({ name, matrix, transposed, source }: Input): string {
  const missing = countMissing(matrix);
  const facts = [plural(matrix.rows, 'row'), plural(matrix.cols, 'numeric column')];
  if (missing > 0) facts.push(plural(missing, 'missing cell'));
  const others = source.table.textColumns.map((column) => column.name);
  const aside = others.length > 0 ? ` Not analysed: ${describeList(others)}.` : '';
  return `Read ${name}${transposed ? ', transposed' : ''}: ${facts.join(', ')}.${aside}`;
}

/** Puts the file's name in front of whatever is wrong with it. */
export function naming<Result>(path: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof LowRankError)) throw error;
    throw new LowRankError(error.code, `${nameOf(path)}: ${error.message}`, { cause: error });
  }
}

export function transpose({ rows, cols, data }: Matrix): Matrix {
  return Matrix.from({ data, shape: [cols, rows], stride: [1, cols] });
}
