import type { Matrix } from '../core/matrix.js';
import type { SparseMatrix } from '../core/sparse-matrix.js';
import type { LocatedEdit } from './table/edits.js';
import type { Grid } from './table/grid.js';

export const FORMATS = [
  'csv',
  'tsv',
  'xlsx',
  'json',
  'jsonl',
  'npy',
  'npz',
  'mat',
  'mtx',
  'ratings',
  'y4m',
  'parquet',
  'arrow',
] as const;
export type Format = (typeof FORMATS)[number];

export interface ReadOptions {
  /** Default: told from the content. */
  format?: Format;
  /** Which array of a `.npz`, `.mat` or JSON file. Default: the largest. */
  variable?: string;
  /** Which sheet of a workbook. Default: the largest. */
  sheet?: string;
  /** The columns that make up the matrix, by name and in this order. Default: all that hold numbers. */
  columns?: readonly string[];
  /** Columns to keep out of the matrix, by name. They are returned as text. */
  exclude?: readonly string[];
  /** Whether the first row names the columns. Default: told from the content. */
  header?: boolean;
  /** How many lines or sheet rows to pass over at the top. Default: those that look like titles. */
  skipRows?: number;
  /** Whether to leave out a sheet's hidden rows and columns. Default `false`. */
  skipHidden?: boolean;
  /** The character between fields; a space stands for any run of blanks. Default: told from the content. */
  delimiter?: string;
  /** The decimal mark. Default: told from the content. */
  decimal?: '.' | ',';
  /** More spellings of a missing cell, such as `'-999'` or `'<LOD'`. */
  missing?: readonly string[];
  /** A label that `TextDecoder` knows. Default: the byte-order mark's, else UTF-8, else Windows-1252. */
  encoding?: string;
  /** The most that the matrix, or anything unpacked on the way to it, may take. Default 2 GiB. */
  maxBytes?: number;
}

/** A column that is not part of the matrix. */
export interface TextColumn {
  name: string;
  /** One for each row of the matrix, without the blanks around it. */
  values: string[];
  /** Its place among all the columns of the file, from 0. */
  position: number;
}

/** What a file holds. */
export interface Table<Cells = Matrix | SparseMatrix> {
  format: Format;
  /** One sample per row, with `NaN` for a missing cell. Sparse files and ratings give a `SparseMatrix`. */
  matrix: Cells;
  /** The axes of the array as it was stored, such as [frames, height, width]. */
  shape: number[];
  /** The names of the matrix's columns, if the file has any. */
  columns: string[] | undefined;
  /** The names of its rows: the first text column that tells them all apart, if there is one. */
  rowNames: string[] | undefined;
  textColumns: TextColumn[];
  /** What was assumed or left out, in plain words. */
  notes: string[];
}

/** New values for some cells of a table's matrix. */
export interface Edits {
  /** The format to write them in. */
  format: Format;
  cells: readonly { row: number; col: number; value: number }[];
  /** Whether each row of the file is a variable, so that a cell takes its row's style and not its column's. */
  styleByRow?: boolean;
}

/** One call of a reader: the caller's options, and the notes so far. */
export interface Reading extends ReadOptions {
  readonly notes: string[];
}

/** Makes the edits of the rows up to `through`, and gives the bytes that are settled by then. Infinity ends the file. */
export type Editor = (edits: readonly LocatedEdit[], through: number) => Uint8Array;

/** How an edited file is to be written. */
export interface Target {
  format: Format;
  /** The names of new columns, whose positions follow the file's own. */
  added?: readonly string[];
  /** Whether a field is one of a column of numbers. Then "-3 kg" is no formula, and stays as it is. */
  isNumber?(field: string, position: number): boolean;
}

/** A file of rows and fields, before anything is known of what they mean. */
export interface Document {
  format: Format;
  grid: Grid;
  /** Whether the first row names the columns, where the format tells. */
  header?: boolean;
  /** The array that the file stores, if it is all numbers. */
  shape?: number[];
  /** The file with these fields replaced and all the others as they were typed, where that can be done. */
  rewrite?(target: Target, edits: readonly LocatedEdit[]): Uint8Array | undefined;
  /** The same a part at a time, for a format that need not be in memory. */
  editor?(target: Target): Editor | undefined;
}

/** What a reader finds. */
export interface Contents extends Partial<Pick<Table, 'shape' | 'columns' | 'rowNames' | 'textColumns'>> {
  format: Format;
  matrix: Matrix | SparseMatrix;
  /** The file with these cells replaced and all the others as they were typed, where that can be done. */
  rewrite?(edits: Edits): Uint8Array | undefined;
}
