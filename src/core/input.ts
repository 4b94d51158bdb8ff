import { describe, LowRankError } from './errors.js';

/** `NaN`, `null` and `undefined` mean missing. */
export type Cell = number | null | undefined;

/**
 * A matrix with one sample per row: nested arrays (plain or typed), row-major `{ data, rows, cols }`,
 * an `ndarray`, or an `ml-matrix` matrix. It is never modified.
 */
export type MatrixLike =
  | readonly ArrayLike<Cell>[]
  | { readonly data: ArrayLike<Cell>; readonly rows: number; readonly cols: number }
  | {
      readonly data: ArrayLike<Cell>;
      readonly shape: readonly number[];
      readonly stride?: readonly number[];
      readonly offset?: number;
    }
  | { readonly rows: number; readonly columns: number; get(row: number, col: number): number };

/** A caller's matrix whose shape has been checked. Its cells are checked as they are copied. */
export interface MatrixSource {
  /** The argument's name, for messages. */
  readonly name: string;
  readonly rows: number;
  readonly cols: number;
  /** The names of the columns, if they come from a table. */
  readonly columns?: readonly string[];
  /** Writes a row's cells at `target[offset]`, with NaN for the missing ones. */
  copyRow(row: number, target: Float64Array, offset: number): void;
  /** All the cells, if they already lie row after row in a typed array. */
  readonly packed?: ArrayLike<number>;
}

const FORMS = 'Pass an array of rows, { data, rows, cols } or { data, shape }.';

/** Recognises the form of a matrix argument and checks its shape, without copying it. */
export function inspectMatrix(x: unknown, name: string): MatrixSource {
  if (Array.isArray(x)) return fromRows(x, name);
  if (typeof x !== 'object' || x === null) throw badShape(`${name} is ${describe(x)}, not a matrix. ${FORMS}`);
  if (ArrayBuffer.isView(x))
    throw badShape(`${name} is a flat array, so its shape is unknown. Pass { data, rows, cols }.`);

  const { data, rows, cols, columns, shape, stride, offset, get, indptr } = x as Record<string, unknown>;
  if (indptr !== undefined)
    throw badShape(`${name} is sparse, but a dense matrix is needed here. Pass ${name}.toDense().`);
  if (typeof get === 'function' && typeof columns === 'number') {
    return fromCells(name, ...checkSides(rows, columns, name), (i, j) => get.call(x, i, j));
  }
  if (!isList(data)) throw badShape(`${name} is not a matrix. ${FORMS}`);
  if (!isList(shape)) return fromFlat(data, name, ...checkSides(rows, cols, name));
  if (shape.length !== 2)
    throw badShape(`${name}.shape has ${shape.length} axes, not 2. Reshape it to [samples, features].`);
  const sides = checkSides(shape[0], shape[1], name);
  if (stride === undefined && offset === undefined) return fromFlat(data, name, ...sides);
  return fromStrided(data, name, ...sides, stride ?? [sides[1], 1], offset ?? 0);
}

/** Refuses new rows that are not as wide as those a model was fitted on. Returns `source`. */
export function requireColumns<Source extends { name: string; cols: number }>(source: Source, cols: number): Source {
  if (source.cols === cols) return source;
  throw badShape(`${source.name} has ${source.cols} columns, but the model takes ${cols}.`);
}

/** Writes all the cells of `source` at `target[offset]`, row after row. */
export function copyCells(source: MatrixSource, target: Float64Array, offset: number): void {
  if (source.packed) target.set(source.packed, offset);
  else for (let i = 0; i < source.rows; i++) source.copyRow(i, target, offset + i * source.cols);
}

/** A stream's source that had nothing to give this time is no error. */
export function isEmptyChunk(x: unknown): boolean {
  const { rows, numRows } = (x ?? {}) as { rows?: number; numRows?: number };
  return (Array.isArray(x) ? x.length : (rows ?? numRows)) === 0;
}

/** Whether a value is a plain or typed array. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

/** How messages point at a cell, in a column that goes by its place or by its name. */
export function describeCell(name: string, row: number, col: number | string): string {
  return `${name}[${row}][${describe(col)}] (row ${row}, column ${describe(col)})`;
}

type NumberArray = ArrayLike<number> & { subarray(from: number, to: number): ArrayLike<number> };

function isNumberArray(list: ArrayLike<unknown>): list is NumberArray {
  return ArrayBuffer.isView(list) && typeof list[0] === 'number';
}

function fromRows(x: unknown[], name: string): MatrixSource {
  const rowAt = (i: number): ArrayLike<unknown> => {
    const row = x[i];
    if (isList(row)) return row;
    throw badShape(`${name}[${i}] is ${describe(row)}, not a row. Each row must be an array of numbers.`);
  };
  const [rows, cols] = checkSides(x.length, x.length && rowAt(0).length, name);
  for (let i = 1; i < rows; i++) {
    const { length } = rowAt(i);
    if (length === cols) continue;
    throw badShape(`Row ${i} of ${name} has ${length} cells, but row 0 has ${cols}. Use null for a missing cell.`);
  }
  const copyRow = (i: number, target: Float64Array, offset: number): void => {
    const row = rowAt(i);
    if (isNumberArray(row)) target.set(row, offset);
    else for (let j = 0; j < cols; j++) target[offset + j] = toNumber(row[j], name, i, j);
  };
  return { name, rows, cols, copyRow };
}

function fromFlat(data: ArrayLike<unknown>, name: string, rows: number, cols: number): MatrixSource {
  if (data.length !== rows * cols) {
    throw badShape(`${name}.data has ${data.length} cells, but ${rows} × ${cols} needs ${rows * cols}.`);
  }
  if (!isNumberArray(data)) return fromCells(name, rows, cols, (i, j) => data[i * cols + j]);
  const copyRow = (i: number, target: Float64Array, offset: number): void =>
    target.set(data.subarray(i * cols, (i + 1) * cols), offset);
  return { name, rows, cols, copyRow, packed: data };
}

function fromStrided(
  data: ArrayLike<unknown>,
  name: string,
  rows: number,
  cols: number,
  stride: unknown,
  offset: unknown,
): MatrixSource {
  const layout = isList(stride) && stride.length === 2 ? [stride[0], stride[1], offset] : [undefined];
  if (!layout.every(Number.isInteger))
    throw badShape(`${name}.stride must be two integers, and ${name}.offset an integer.`);
  const [down, across, first] = layout as number[];
  const reach = (pick: (a: number, b: number) => number): number =>
    first + pick(0, (rows - 1) * down) + pick(0, (cols - 1) * across);
  if (reach(Math.min) < 0 || reach(Math.max) >= data.length) {
    throw badShape(`The shape, stride and offset of ${name} reach outside its data, which has ${data.length} cells.`);
  }
  return fromCells(name, rows, cols, (i, j) => data[first + i * down + j * across]);
}

function fromCells(
  name: string,
  rows: number,
  cols: number,
  cell: (row: number, col: number) => unknown,
): MatrixSource {
  const copyRow = (i: number, target: Float64Array, offset: number): void => {
    for (let j = 0; j < cols; j++) target[offset + j] = toNumber(cell(i, j), name, i, j);
  };
  return { name, rows, cols, copyRow };
}

function toNumber(cell: unknown, name: string, row: number, col: number): number {
  if (typeof cell === 'number') return cell;
  if (cell === null || cell === undefined) return Number.NaN;
  throw new LowRankError(
    'INVALID_ENTRY',
    `${describeCell(name, row, col)} is ${describe(cell)}, not a number. Convert it, or use null if it is missing.`,
  );
}

function checkSides(rows: unknown, cols: unknown, name: string): [number, number] {
  const isCount = (side: unknown): side is number => Number.isInteger(side) && (side as number) >= 0;
  if (!isCount(rows) || !isCount(cols)) {
    throw badShape(
      `${name} has ${describe(rows)} rows and ${describe(cols)} columns, but both must be whole numbers. ${FORMS}`,
    );
  }
  if (rows === 0 || cols === 0)
    throw badShape(`${name} has no ${rows === 0 ? 'rows' : 'columns'}. It needs at least one cell.`);
  return [rows, cols];
}

function badShape(message: string): LowRankError {
  return new LowRankError('INVALID_SHAPE', message);
}
