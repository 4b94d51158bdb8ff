// Matrix Market: a banner, comments, a line of sizes, and then one entry a line.

import { describe } from '../../core/errors.js';
import type { Matrix } from '../../core/matrix.js';
import { SparseMatrix } from '../../core/sparse-matrix.js';
import { Triplets } from '../binary/arrays.js';
import { damaged, invalidFile } from '../failure.js';
import { allocateMatrix, type Limit } from '../limits.js';
import type { TextFile } from '../text/encoding.js';
import { numberedLines } from '../text/lines.js';
import type { Contents } from '../types.js';

const WHAT = 'Matrix Market file';
const BANNER =
  /^\s*%%?MatrixMarket\s+matrix\s+(array|coordinate)\s+(real|double|(?:unsigned-)?integer|pattern|complex)\s+(general|symmetric|skew-symmetric|hermitian)\b/i;
/** What an entry is multiplied by on the other side of the diagonal. */
const MIRRORS: Record<string, number> = { general: 0, symmetric: 1, hermitian: 1, 'skew-symmetric': -1 };

interface Line {
  at: number;
  numbers: number[];
}

export function readMtx(file: TextFile, limit: Limit): Contents {
  const banner = BANNER.exec(file.opening());
  if (!banner) throw invalidFile('Line 1 is not a banner such as "%%MatrixMarket matrix coordinate real general".');
  const [layout, field, symmetry] = banner.slice(1).map((word) => word.toLowerCase());
  if (field === 'complex') throw invalidFile('The matrix is complex. Save its real part or its absolute value.');
  const mirror = MIRRORS[symmetry];

  const lines = linesOf(file);
  const sizes: Line | undefined = lines.next().value;
  if (!sizes) throw damaged(WHAT, 'it has no line of sizes');
  const [rows, cols, listed] = fieldsOf(sizes, layout === 'array' ? 2 : 3);
  if (!sizes.numbers.every((size) => Number.isSafeInteger(size) && size >= 0) || !(rows && cols)) {
    throw invalidFile(`Line ${sizes.at} must give the sizes as whole numbers, with at least one row and column.`);
  }
  if (mirror && rows !== cols) throw invalidFile(`A ${symmetry} matrix must be square, but it is ${rows} × ${cols}.`);
  const count = listed ?? (mirror ? (rows * (rows + mirror)) / 2 : rows * cols);
  if (2 * count > file.bytes.length) throw damaged(WHAT, `it is too short for ${count} entries`);

  const entries = exactly(count, lines);
  const matrix =
    layout === 'array'
      ? readArray(entries, allocateMatrix(rows, cols, limit), mirror)
      : readCoordinates(
          entries,
          new Triplets(rows, cols, (mirror ? 2 : 1) * count, limit),
          mirror,
          field === 'pattern',
        );
  return { format: 'mtx', matrix };
}

/** Column after column; of a symmetric matrix, the lower triangle alone. */
function readArray(entries: Iterable<Line>, matrix: Matrix, mirror: number): Matrix {
  const { rows, cols, data } = matrix;
  const topOf = (col: number): number => (mirror === 0 ? 0 : mirror > 0 ? col : col + 1);
  let [i, j] = [topOf(0), 0];
  for (const line of entries) {
    const [value] = fieldsOf(line, 1);
    if (mirror) data[j * cols + i] = mirror * value;
    data[i * cols + j] = value;
    if (++i === rows) i = topOf(++j);
  }
  return matrix;
}

function readCoordinates(entries: Iterable<Line>, triplets: Triplets, mirror: number, pattern: boolean): SparseMatrix {
  let side = 0;
  for (const line of entries) {
    const [i, j, value = 1] = fieldsOf(line, pattern ? 2 : 3);
    if (!triplets.holds(i - 1, j - 1)) {
      throw invalidFile(`Line ${line.at} has an entry at (${i}, ${j}), outside the matrix. Positions count from 1.`);
    }
    if (!Number.isFinite(value)) throw invalidFile(`Line ${line.at} has the value ${value}. Leave the entry out.`);
    triplets.add(i - 1, j - 1, value);
    if (!mirror || i === j) continue;
    side ||= Math.sign(i - j);
    if (side !== Math.sign(i - j)) {
      throw invalidFile(`Line ${line.at} is in the other triangle. List one triangle, or make the banner "general".`);
    }
    triplets.add(j - 1, i - 1, mirror * value);
  }
  return triplets.toMatrix();
}

function* linesOf(file: TextFile): Generator<Line, undefined> {
  for (const [text, at] of numberedLines(file.pieces())) {
    if (text !== '' && !text.startsWith('%'))
      yield { at, numbers: text.split(/\s+/).map((word) => toNumber(word, at)) };
  }
}

function toNumber(word: string, at: number): number {
  // Fortran writes 1.0D+00.
  const value = /^[-+.\d][-+.\ded]*$/i.test(word) ? Number(word.replace(/d/i, 'e')) : Number.NaN;
  if (!Number.isNaN(value) || /^[-+]?nan$/i.test(word)) return value;
  if (/^[-+]?inf(inity)?$/i.test(word)) return (word.startsWith('-') ? -1 : 1) * Number.POSITIVE_INFINITY;
  throw invalidFile(`${describe(word)} in line ${at} is not a number.`);
}

function fieldsOf({ at, numbers }: Line, count: number): number[] {
  if (numbers.length === count) return numbers;
  throw invalidFile(`Line ${at} has ${numbers.length} numbers, but the banner calls for ${count}.`);
}

function* exactly(count: number, lines: Iterable<Line>): Generator<Line> {
  let seen = 0;
  for (const line of lines) {
    if (++seen > count) throw invalidFile(`Line ${line.at} comes after all ${count} entries that the file declares.`);
    yield line;
  }
  if (seen < count) throw damaged(WHAT, `it has ${seen} of its ${count} entries`);
}

export function* mtxLines(matrix: Matrix | SparseMatrix): Generator<string> {
  const { rows, cols, data } = matrix;
  if (matrix instanceof SparseMatrix) {
    const { indptr, indices } = matrix;
    yield `%%MatrixMarket matrix coordinate real general\n${rows} ${cols} ${data.length}\n`;
    for (let i = 0; i < rows; i++) {
      for (let k = indptr[i]; k < indptr[i + 1]; k++) yield `${i + 1} ${indices[k] + 1} ${data[k]}\n`;
    }
  } else {
    yield `%%MatrixMarket matrix array real general\n${rows} ${cols}\n`;
    for (let j = 0; j < cols; j++) for (let i = 0; i < rows; i++) yield `${data[i * cols + j]}\n`;
  }
}
