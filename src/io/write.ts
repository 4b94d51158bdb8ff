import { LowRankError } from '../core/errors.js';
import { describeCell, type MatrixLike } from '../core/input.js';
import { Matrix } from '../core/matrix.js';
import { checkOptions, checkValue } from '../core/options.js';
import { isSparse, overlay } from '../core/sparse-input.js';
import { SparseMatrix } from '../core/sparse-matrix.js';
import { cellsIn } from './binary/arrays.js';
import { encodeLines } from './bytes.js';
import { defaultName } from './choose.js';
import { writeArrow } from './columnar/arrow.js';
import { newColumns } from './columnar/document.js';
import { writeParquet } from './columnar/parquet.js';
import { csvLines } from './formats/csv-write.js';
import { mtxLines } from './formats/mtx.js';
import { writeNpy } from './formats/npy.js';
import { writeXlsx } from './formats/xlsx-write.js';
import { strings } from './options.js';
import type { Field } from './table/grid.js';
import type { Table, TextColumn } from './types.js';

export const WRITE_FORMATS = ['csv', 'tsv', 'xlsx', 'json', 'jsonl', 'npy', 'mtx', 'parquet', 'arrow'] as const;
export type WriteFormat = (typeof WRITE_FORMATS)[number];

export interface WriteOptions {
  /** Default `'csv'`. */
  format?: (typeof WRITE_FORMATS)[number];
}

/** A matrix with what goes around it. What `readMatrix` returns is one. */
export interface TableLike extends Partial<Pick<Table, 'columns' | 'textColumns' | 'shape'>> {
  matrix: MatrixLike | SparseMatrix;
  /** In ratings, a cell that is not stored is missing, and not 0. */
  format?: Table['format'];
}

/**
 * Writes a matrix, or a table with names and text columns, as the contents of a file. Numbers keep all their digits.
 * In CSV and TSV, text that a spreadsheet would run as a formula gets an apostrophe in front.
 *
 * @throws If the names or text columns do not fit the matrix, or JSON or xlsx is asked to hold an infinite cell.
 * @example
 * const bytes = writeMatrix({ matrix: [[1, 2], [3, null]], columns: ['a', 'b'] });
 * new TextDecoder().decode(bytes); // 'a,b\n1,2\n3,\n'
 */
export function writeMatrix(x: MatrixLike | SparseMatrix | TableLike, options: WriteOptions = {}): Uint8Array {
  checkOptions(options, { format: WRITE_FORMATS }, 'writeMatrix');
  const { format = 'csv' } = options;
  const table: TableLike = typeof x === 'object' && x !== null && 'matrix' in x ? x : { matrix: x };
  const given = toOwnMatrix(table.matrix);
  if (format === 'mtx') return encodeLines(mtxLines(given));
  const matrix = denseOf({ matrix: given, format: table.format });
  if (format === 'npy') {
    // A result of another size may be written with the table that it came from.
    const fits = table.shape?.[0] === matrix.rows && cellsIn(table.shape) === matrix.data.length;
    return writeNpy(matrix.data, fits && table.shape ? table.shape : [matrix.rows, matrix.cols]);
  }
  if (format === 'xlsx' || format === 'json' || format === 'jsonl') refuseInfinite(matrix, format);
  return writeRecords(layOut(matrix, table), format);
}

/** Rows of numbers and text, in a format that can hold both. */
export function writeRecords(records: Records, format: Exclude<WriteFormat, 'npy' | 'mtx'>): Uint8Array {
  if (format === 'csv' || format === 'tsv') return encodeLines(csvLines(gridRows(records), format));
  if (format === 'xlsx') return writeXlsx(gridRows(records));
  if (format === 'json' || format === 'jsonl') return encodeLines(jsonLines(records, format === 'json'));
  const columns = newColumns(records.names && distinct(records.names), records.rows);
  return format === 'parquet' ? writeParquet(columns) : writeArrow(columns);
}

/** A table's matrix with every cell spelled out. */
export function denseOf({ matrix, format }: Pick<Table, 'matrix'> & Partial<Pick<Table, 'format'>>): Matrix {
  if (matrix instanceof Matrix) return matrix;
  if (format !== 'ratings') return matrix.toDense();
  const dense = new Matrix(matrix.rows, matrix.cols);
  overlay(dense.data.fill(Number.NaN), matrix);
  return dense;
}

function toOwnMatrix(x: MatrixLike | SparseMatrix): Matrix | SparseMatrix {
  if (x instanceof Matrix || x instanceof SparseMatrix) return x;
  return isSparse(x) ? new SparseMatrix(x.rows, x.cols, x.indptr, x.indices, x.data) : Matrix.from(x);
}

export interface Records {
  names: string[] | undefined;
  rows: Iterable<Field[]>;
}

/** Puts the text columns back among the numbers. */
export function layOut(matrix: Matrix, { columns, textColumns = [] }: TableLike): Records {
  if (columns) checkValue(columns, strings, 'columns', 'writeMatrix');
  if (columns && columns.length !== matrix.cols) {
    throw new LowRankError('INVALID_SHAPE', `columns has ${columns.length} names, but the matrix has ${matrix.cols}.`);
  }
  const order: (number | TextColumn)[] = Array.from({ length: matrix.cols }, (_, j) => j);
  for (const column of textColumns.toSorted((a, b) => a.position - b.position)) {
    if (column.values?.length !== matrix.rows) {
      throw new LowRankError(
        'INVALID_SHAPE',
        `The text column "${column.name}" needs ${matrix.rows} values, one a row.`,
      );
    }
    order.splice(column.position, 0, column);
  }
  function* rows(): Generator<Field[]> {
    for (let i = 0; i < matrix.rows; i++) {
      yield order.map((column) =>
        typeof column === 'number' ? matrix.data[i * matrix.cols + column] : column.values[i],
      );
    }
  }
  const hasNames = columns || textColumns.some(({ name, position }) => name !== defaultName(position));
  const nameOf = (column: number | TextColumn, position: number): string =>
    typeof column === 'number' ? (columns?.[column] ?? defaultName(position)) : column.name;
  return { names: hasNames ? order.map(nameOf) : undefined, rows: rows() };
}

/** The header and the rows, with a missing cell left blank wherever that loses nothing. */
function* gridRows({ names, rows }: Records): Generator<Field[]> {
  if (names) yield names;
  for (const row of rows) {
    const blanked = row.map((field) => (Number.isNaN(field) ? '' : field));
    // Readers pass over a blank row, and take the blanks that end a row without a header for padding.
    yield names && blanked.some((field) => field !== '') ? blanked : row;
  }
}

/** Records if the columns have names, and arrays if not. */
function* jsonLines({ names, rows }: Records, asArray: boolean): Generator<string> {
  const keys = names && distinct(names).map((name) => `${JSON.stringify(name)}:`);
  let before = asArray ? '[\n' : '';
  for (const row of rows) {
    yield before + (keys ? `{${row.map((field, j) => keys[j] + JSON.stringify(field))}}` : JSON.stringify(row));
    before = asArray ? ',\n' : '\n';
  }
  yield asArray ? (before === '[\n' ? '[]\n' : '\n]\n') : '\n';
}

/** A record cannot have one key twice, so a second "a" becomes "a (2)". */
function distinct(names: readonly string[]): string[] {
  const used = new Set<string>();
  return names.map((name) => {
    let key = name;
    for (let copy = 2; used.has(key); copy++) key = `${name} (${copy})`;
    used.add(key);
    return key;
  });
}

function refuseInfinite({ cols, data }: Matrix, format: string): void {
  const k = data.findIndex((value) => Math.abs(value) === Number.POSITIVE_INFINITY);
  if (k < 0) return;
  const cell = describeCell('matrix', Math.floor(k / cols), k % cols);
  throw new LowRankError('NOT_FINITE', `${cell} is ${data[k]}, which .${format} cannot hold. Write CSV or .npy.`);
}
