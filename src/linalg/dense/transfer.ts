// The two doors of Wasm memory: a caller's matrix is copied in once, and a result is copied out once.

import { LowRankError } from '../../core/errors.js';
import { copyCells, describeCell, type MatrixSource } from '../../core/input.js';
import { Matrix } from '../../core/matrix.js';
import { allocate, scoped } from '../../wasm/arena.js';
import { engine } from '../../wasm/engine.js';
import type { View } from '../../wasm/view.js';
import { packRows } from './copy.js';
import { scale } from './entrywise.js';
import { countNonFinite, maxAbs } from './reduce.js';
import { log, pow } from './scalar.js';

/** Data whose largest magnitude is within this factor of 1 can be raised to the fourth power and summed safely. */
const SAFE_RANGE = 1e30;

/** Copies a matrix in, refusing infinite and missing cells. `wayOut` ends the message about the latter. */
export function load(
  source: MatrixSource,
  wayOut = `Fill the missing cells first, with ${source.columns ? 'fillHoles' : 'completeMatrix'}.`,
): View {
  const x = copyIn(source);
  if (countNonFinite(x) === 0) return x;
  refuseInfinite(x, source);
  const [row, col] = findCell(x, Number.isNaN);
  throw new LowRankError(
    'MISSING_VALUES',
    `${describeCell(source.name, row, source.columns?.[col] ?? col)} is missing. ${wayOut}`,
  );
}

/** Copies a matrix in, with NaN for its missing cells, refusing infinite ones. With `rows`, only those rows. */
export function loadWithMissing(source: MatrixSource, rows?: ArrayLike<number>): View {
  const x = copyIn(source, rows);
  refuseInfinite(x, source, rows);
  return x;
}

/** Copies a matrix through one buffer, `height` rows at a time, with the number of the first. Its cells may not be finite. */
export function loadBands(source: MatrixSource, height: number, visit: (band: View, top: number) => void): void {
  for (let top = 0; top < source.rows; top += height) {
    const rows = Array.from({ length: Math.min(height, source.rows - top) }, (_, i) => top + i);
    scoped(() => visit(copyIn(source, rows), top));
  }
}

/** Copies a matrix in again, over the packed view that `load` or `loadWithMissing` gave. Returns that view. */
export function reload(x: View, source: MatrixSource): View {
  copyCells(source, engine().f64, x.reshape(source.rows, source.cols).address / 8);
  return x;
}

/** Copies in a matrix that the package made itself, unchecked. */
export function fromMatrix(matrix: Matrix): View {
  return allocate(matrix.rows, matrix.cols).write(matrix.data);
}

/**
 * Brings data near overflow or underflow to about 1, exactly, and returns the unit: what 1 now stands for.
 * Ordinary data is left as it is, with a unit of 1.
 */
export function normalize(x: View): number {
  const unit = safeUnit(maxAbs(x));
  if (unit !== 1) scale(x, 1 / unit);
  return unit;
}

/** The power of two by which to divide data of this largest magnitude; 1 if there is no need. */
export function safeUnit(largest: number): number {
  if (largest === 0 || (largest < SAFE_RANGE && largest > 1 / SAFE_RANGE)) return 1;
  return pow(2, Math.max(-1022, Math.min(1022, Math.round(log(largest) / Math.LN2))));
}

/** Copies a result out, times the `unit` that `normalize` gave. */
export function toMatrix(x: View, unit = 1): Matrix {
  return new Matrix(x.rows, x.cols, toValues(x, unit));
}

/** The entries of a result, row after row, times `unit`. */
export function toValues(x: View, unit = 1): Float64Array {
  const values = scoped(() => packRows(x).read());
  if (unit === 1) return values;
  if (!Number.isFinite(maxAbs(x) * unit)) throw overflow();
  for (let k = 0; k < values.length; k++) values[k] *= unit;
  return values;
}

export function overflow(): LowRankError {
  return new LowRankError('NOT_FINITE', 'The result is too large for a double. Scale the input down.');
}

function copyIn(source: MatrixSource, rows?: ArrayLike<number>): View {
  const x = allocate(rows?.length ?? source.rows, source.cols);
  if (rows) for (let i = 0; i < x.rows; i++) source.copyRow(rows[i], engine().f64, x.address / 8 + i * x.cols);
  else copyCells(source, engine().f64, x.address / 8);
  return x;
}

function refuseInfinite(x: View, { name, columns }: MatrixSource, rows?: ArrayLike<number>): void {
  if (Number.isFinite(maxAbs(x))) return;
  const [row, col] = findCell(x, (value) => Math.abs(value) === Number.POSITIVE_INFINITY);
  const cell = describeCell(name, rows ? rows[row] : row, columns?.[col] ?? col);
  throw new LowRankError('NOT_FINITE', `${cell} is ${x.get(row, col)}. Replace it with a finite number.`);
}

function findCell(x: View, matches: (value: number) => boolean): [number, number] {
  let k = 0;
  while (!matches(x.get(Math.floor(k / x.cols), k % x.cols))) k++;
  return [Math.floor(k / x.cols), k % x.cols];
}
