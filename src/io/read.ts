import { describe, LowRankError } from '../core/errors.js';
import type { Matrix } from '../core/matrix.js';
import { checkOptions } from '../core/options.js';
import type { SparseMatrix } from '../core/sparse-matrix.js';
import { gunzip } from './binary/unpack.js';
import { Archive } from './binary/zip.js';
import { allOf, type ByteSource, type Bytes, hasSignature, toBytes } from './bytes.js';
import { openArrow } from './columnar/arrow.js';
import { openParquet } from './columnar/parquet.js';
import { archiveFormat, binaryFormat, textFormat } from './detect.js';
import { invalidFile } from './failure.js';
import { csvGrid, openCsv } from './formats/csv.js';
import { openJson } from './formats/json.js';
import { readMat } from './formats/mat.js';
import { readMtx } from './formats/mtx.js';
import { readNpy } from './formats/npy.js';
import { readNpz } from './formats/npz.js';
import { looksLikeRatings, readRatings } from './formats/ratings.js';
import { openXlsx } from './formats/xlsx.js';
import { readY4m } from './formats/y4m.js';
import { readRules } from './options.js';
import { selectFromArray } from './select.js';
import { locateEdits } from './table/edits.js';
import { numberTest } from './table/strays.js';
import { tabulate } from './table/tabulate.js';
import { TextFile } from './text/encoding.js';
import type { Contents, Document, Format, Reading, ReadOptions, Table } from './types.js';

/** The last signature is MATLAB's, which ends here. */
const SIGNATURE_BYTES = 128;

const BINARY_READERS = { npy: readNpy, mat: readMat, y4m: readY4m, parquet: openParquet, arrow: openArrow };

type DenseFormat = Exclude<Format, 'npz' | 'mat' | 'mtx' | 'ratings'>;

/**
 * Reads a table or an array from the contents of a file: CSV, TSV, `.xlsx`, JSON, JSON Lines, Parquet, Arrow,
 * NumPy, MATLAB, Matrix Market, ratings or Y4M video, gzipped or not. The format and its dialect are told from the content.
 *
 * @param contents - The file's bytes, or its text. Not a path.
 * @returns The numbers as `matrix`, beside the names, the text columns, and `notes` on what was assumed.
 * @throws If the file is damaged, passes `maxBytes`, or can be read in more than one way.
 * @example
 * const { matrix, columns, rowNames } = readMatrix('name;height;weight\nAda;1,62;54\nBo;1,80;n/a');
 * [matrix.get(0, 0), columns, rowNames]; // [1.62, ['height', 'weight'], ['Ada', 'Bo']]
 */
export function readMatrix(contents: Bytes | string, options: ReadOptions & { format: DenseFormat }): Table<Matrix>;
export function readMatrix(contents: Bytes | string, options: ReadOptions & { format: 'ratings' }): Table<SparseMatrix>;
export function readMatrix(contents: Bytes | string, options?: ReadOptions): Table;
export function readMatrix(contents: Bytes | string, options: ReadOptions = {}): Table {
  return openSource(contents, options).table;
}

/** A table, with the means to change cells in the file that it came from. */
export interface Source {
  table: Table;
  rewrite: Contents['rewrite'];
}

export function openSource(contents: Bytes | string, options: ReadOptions): Source {
  checkOptions(options, readRules, 'readMatrix');
  const notes: string[] = [];
  const found =
    typeof contents === 'string'
      ? readFile(encodeText(contents), { ...options, encoding: 'utf-8', notes }, toContents)
      : readFile(toBytes(contents, 'readMatrix'), { ...options, notes }, toContents);
  const { format, matrix, shape = [matrix.rows, matrix.cols], columns, rowNames, textColumns = [], rewrite } = found;
  return { table: { format, matrix, shape, columns, rowNames, textColumns, notes }, rewrite };
}

function toContents(found: Document | Contents, reading: Reading): Contents {
  if (!('grid' in found)) return found.format === 'ratings' ? found : selectFromArray(found, reading);
  const { format, grid, header = reading.header, shape } = found;
  const table = tabulate(grid, { ...reading, header });
  const { matrix, textColumns } = table.contents;
  return {
    ...table.contents,
    format,
    shape: textColumns.length === 0 && matrix.rows === shape?.[0] ? shape : undefined,
    rewrite: (edits) =>
      found.rewrite?.({ format: edits.format, isNumber: numberTest(table.numeric) }, [...locateEdits(table, edits)]),
  };
}

/** Tells a file's format, and hands `interpret` its rows of fields or its array. Only CSV is read piece by piece. */
export function readFile<Result>(
  packed: ByteSource,
  reading: Reading,
  interpret: (found: Document | Contents, reading: Reading) => Result,
): Result {
  const bytes = hasSignature(packed.subarray(0, 2), '\x1f\x8b') ? gunzip(allOf(packed), reading) : packed;
  if (bytes.length === 0) throw invalidFile('The file is empty.');
  const binary = binaryFormat(bytes.subarray(0, SIGNATURE_BYTES));
  const format = reading.format ?? binary;
  if (format && format in BINARY_READERS)
    return interpret(BINARY_READERS[format as keyof typeof BINARY_READERS](allOf(bytes), reading), reading);
  if (format === 'xlsx' || format === 'npz' || format === 'zip') {
    const archive = new Archive(allOf(bytes), reading);
    const isWorkbook = (format === 'zip' ? archiveFormat(archive) : format) === 'xlsx';
    return interpret(isWorkbook ? openXlsx(archive, reading) : readNpz(archive, reading), reading);
  }
  if (binary) throw invalidFile(`The file is not ${format}, but ${binary}. Leave out the format option.`);
  const file = new TextFile(bytes, reading);
  try {
    return interpret(readText(file, reading), reading);
  } catch (error) {
    if (!(file.isGuess && error instanceof LowRankError)) throw error;
    // In the code pages of East Asia, half of a character may be a backslash or a bar.
    const advice = 'The file is not UTF-8, so the cause may be its code page: set the encoding option.';
    throw new LowRankError(error.code, `${error.message} ${advice}`, { cause: error });
  }
}

function readText(file: TextFile, reading: Reading): Document | Contents {
  const format = reading.format ?? textFormat(file.opening());
  if (format === 'json' || format === 'jsonl') return openJson(file, reading);
  if (format === 'mtx') return readMtx(file, reading);
  const grid = csvGrid(file, reading);
  const isOpen = !reading.format && !reading.columns && !reading.exclude;
  const isRatings = format === 'ratings' || (isOpen && looksLikeRatings(grid, reading));
  return isRatings ? readRatings(grid, reading) : openCsv(file, grid);
}

function encodeText(text: string): Uint8Array {
  if (text.length > 1000 || !/^[^\r\n]*\.[a-z]{3,5}$/i.test(text)) return new TextEncoder().encode(text);
  throw new LowRankError(
    'INVALID_FILE',
    `readMatrix takes the contents of a file, but ${describe(text)} looks like a path. Pass readFileSync(path).`,
  );
}
