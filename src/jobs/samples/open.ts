// From the bytes of a file to a matrix of samples, with a name for every row and column.

import { describe, describeList, LowRankError } from '../../core/errors.js';
import type { Matrix } from '../../core/matrix.js';
import { sameNames } from '../../core/samples.js';
import { SparseMatrix } from '../../core/sparse-matrix.js';
import { distinctNames } from '../../core/table/forms.js';
import { defaultName } from '../../io/choose.js';
import { plural } from '../../io/failure.js';
import { requireBytes } from '../../io/limits.js';
import { readRules } from '../../io/options.js';
import { openSource, type Source } from '../../io/read.js';
import type { ReadOptions, Table } from '../../io/types.js';
import { denseOf, type TableLike } from '../../io/write.js';
import { asSparseMatrix, transposeCells } from '../../linalg/sparse/compressed.js';
import { isArray } from '../table-file.js';
import { countMissing, type Samples, transpose } from './samples.js';

export interface NamedBytes {
  /** What messages call the file. */
  name: string;
  bytes: Uint8Array;
}

export interface Noting {
  /** Hears each assumption as it is made, after the name of its file, and so before any error that it explains. */
  onNote?(note: string): void;
}

export interface InputOptions extends ReadOptions, Noting {
  /** Each column of the file is a sample. */
  transpose?: boolean;
}

/** The samples of one file. */
export interface Input<Cells extends Matrix | SparseMatrix = Matrix> extends Samples<Cells> {
  readonly transposed: boolean;
  /** The file as it was read, before it was transposed. */
  readonly source: Source;
}

/**
 * Reads a dense table of finite or missing cells.
 *
 * @param wanted - The columns of a model, or of another file. Where this file names its own, those are taken, in that order.
 */
export function openInput(file: NamedBytes, options: InputOptions, wanted?: readonly string[]): Input {
  const source = openNumbers(file, options, wanted);
  return inFile(file.name, () => toInput(file.name, source, options));
}

/** Likewise, for a method that counts as 0 what a sparse file does not store. Such a file stays sparse. */
export function openZeroFilled(
  file: NamedBytes,
  options: InputOptions,
  wanted?: readonly string[],
): Input<Matrix | SparseMatrix> {
  const source = openNumbers(file, options, wanted);
  const { matrix, format } = source.table;
  if (!(matrix instanceof SparseMatrix) || format === 'ratings')
    return inFile(file.name, () => toInput(file.name, source, options));
  return named(file.name, source, options.transpose ? asSparseMatrix(transposeCells(matrix)) : matrix, options);
}

/** Likewise, but the matrix is left as the file has it, and may be sparse. */
export function openNumbers({ name, bytes }: NamedBytes, options: InputOptions, wanted?: readonly string[]): Source {
  const reading = Object.fromEntries(Object.entries(options).filter(([key]) => key in readRules));
  const source = inFile(name, () => {
    const found = openSource(bytes, reading);
    if (!wanted || !differs(found.table, options, wanted)) return found;
    return withColumns(wanted, options, () => openSource(bytes, { ...reading, columns: wanted }));
  });
  for (const note of source.table.notes) options.onNote?.(`${name}: ${note}`);
  return source;
}

/** The options with these columns kept out of the matrix too, so that they are read as text. */
export function excluding<Options extends InputOptions>(options: Options, ...columns: (string | undefined)[]): Options {
  const named = columns.filter((name) => name !== undefined);
  if (named.length === 0 || options.transpose) return options;
  return { ...options, exclude: [...(options.exclude ?? []), ...named] };
}

/** With `columns` the user has matched them, and ratings are matched label by label. */
function differs(table: Table, { transpose, columns }: InputOptions, wanted: readonly string[]): boolean {
  if (table.format === 'ratings' || (columns && !transpose)) return false;
  const names = transpose ? table.rowNames : table.columns;
  return names !== undefined && !sameNames(distinctNames(names), distinctNames(wanted));
}

function withColumns(wanted: readonly string[], { transpose }: InputOptions, reopen: () => Source): Source {
  const mismatch = (advice: string): LowRankError =>
    new LowRankError('INVALID_SHAPE', `It must have ${describeList(wanted.map(describe), 5)}. ${advice}`);
  if (transpose) throw mismatch('Give those rows alone, in that order.');
  try {
    return reopen();
  } catch (error) {
    throw error instanceof LowRankError && error.code === 'INVALID_OPTION' ? mismatch(error.message) : error;
  }
}

export function toInput(name: string, source: Source, options: InputOptions): Input {
  const { table } = source;
  const { rows, cols } = table.matrix;
  requireBytes(8 * rows * cols, `A dense ${rows} × ${cols} matrix`, options);
  const matrix = denseOf(table);
  const infinite = matrix.data.findIndex((value) => Math.abs(value) === Number.POSITIVE_INFINITY);
  if (infinite >= 0) {
    const { rowName, columnName } = named(name, source, matrix, {});
    const [row, column] = [rowName(Math.floor(infinite / cols)), columnName(infinite % cols)];
    throw new LowRankError(
      'NOT_FINITE',
      `The cell of ${describe(row)} under ${describe(column)} is infinite. Correct it, or set the missing option to inf,-inf.`,
    );
  }
  return named(name, source, options.transpose ? transpose(matrix) : matrix, options);
}

/** Gives the file's names and text to its matrix, which has already been transposed if the options say so. */
function named<Cells extends Matrix | SparseMatrix>(
  name: string,
  source: Source,
  matrix: Cells,
  options: InputOptions,
): Input<Cells> {
  const { columns, rowNames, textColumns, notes, format } = source.table;
  const ofRow = (row: number): string => rowNames?.[row] ?? `row ${row + 1}`;
  const ofColumn = (col: number): string => columns?.[col] ?? defaultName(col);
  const file = { name, source, matrix, notes, isArray: isArray(format) };
  if (!options.transpose)
    return { ...file, transposed: false, columns, labels: textColumns, rowName: ofRow, columnName: ofColumn };
  const labels = columns ? [{ name: 'sample', values: columns, position: 0 }] : [];
  return { ...file, transposed: true, columns: rowNames, labels, rowName: ofColumn, columnName: ofRow };
}

/** A matrix shaped like `input.matrix`, with the input's names, text and orientation. */
export function likeInput({ source, transposed }: Input, matrix: Matrix): TableLike {
  return { ...source.table, matrix: transposed ? transpose(matrix) : matrix };
}

/** Such as "Read data.csv: 1,080 rows, 77 numeric columns, 1,396 missing cells. Not analysed: MouseID." */
export function describeInput(
  { name, matrix, transposed, source }: Input<Matrix | SparseMatrix>,
  categories: readonly string[] = [],
): string {
  const missing = countMissing(matrix);
  const facts = [plural(matrix.rows, 'row'), plural(matrix.cols, 'numeric column')];
  if (missing > 0) facts.push(plural(missing, 'missing cell'));
  if (matrix instanceof SparseMatrix) facts.push(plural(matrix.data.length, 'stored cell'));
  const others = source.table.textColumns.map((column) => column.name).filter((other) => !categories.includes(other));
  const counted =
    categories.length > 0
      ? ` Counted as ${categories.length > 1 ? 'categories' : 'a category'}: ${describeList(categories)}.`
      : '';
  const aside = others.length > 0 ? ` Not analysed: ${describeList(others)}.` : '';
  return `Read ${name}${transposed ? ', transposed' : ''}: ${facts.join(', ')}.${counted}${aside}`;
}

/** Puts the file's name in front of whatever is wrong with it. */
export function inFile<Result>(name: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof LowRankError)) throw error;
    throw new LowRankError(error.code, `${name}: ${error.message}`, { cause: error });
  }
}
