import { engine } from './engine.js';
import { Layout } from './layout.js';

/** A matrix of doubles. */
export class View extends Layout {
  protected within(offset: number, rows: number, cols: number, rowStride: number, colStride: number): this {
    return new View(this.address + 8 * offset, rows, cols, rowStride, colStride) as this;
  }

  /** The diagonal, as a column. */
  diagonal(): View {
    return new View(this.address, Math.min(this.rows, this.cols), 1, this.rowStride + this.colStride, 1);
  }

  /** For a vector: the entries from `from` up to `to`. */
  slice(from: number, to: number = this.size): View {
    return this.rows === 1 ? this.colRange(from, to) : this.rowRange(from, to);
  }

  /** The leading entries of a packed view under another shape, for a buffer whose contents change size. */
  reshape(rows: number, cols: number): View {
    if (!this.isPacked || rows * cols > this.size)
      throw new RangeError(`A ${this.rows} × ${this.cols} view cannot hold ${rows} × ${cols}`);
    return new View(this.address, rows, cols, cols, 1);
  }

  get(i: number, j: number): number {
    return engine().f64[this.address / 8 + i * this.rowStride + j * this.colStride];
  }

  set(i: number, j: number, value: number): void {
    engine().f64[this.address / 8 + i * this.rowStride + j * this.colStride] = value;
  }

  /** For a vector: entry k. */
  at(k: number): number {
    return engine().f64[this.address / 8 + k * this.step];
  }

  /** For a vector: sets entry k. */
  put(k: number, value: number): void {
    engine().f64[this.address / 8 + k * this.step] = value;
  }

  /** A copy of the entries, row after row. For a large strided view, `toMatrix` is faster. */
  read(): Float64Array {
    if (this.isPacked) return engine().f64.slice(this.address / 8, this.address / 8 + this.size);
    const values = new Float64Array(this.size);
    for (let i = 0, k = 0; i < this.rows; i++) for (let j = 0; j < this.cols; j++) values[k++] = this.get(i, j);
    return values;
  }

  /** Overwrites the entries, row after row. */
  write(values: ArrayLike<number>): this {
    if (values.length !== this.size)
      throw new RangeError(`${values.length} values for a ${this.rows} × ${this.cols} view`);
    if (this.isPacked) engine().f64.set(values, this.address / 8);
    else for (let i = 0, k = 0; i < this.rows; i++) for (let j = 0; j < this.cols; j++) this.set(i, j, values[k++]);
    return this;
  }
}

/** A run of 32-bit integers in Wasm memory: labels, permutations, supports. */
export class Indices {
  /** In bytes. Only `wasm/` and `linalg/` look at it. */
  readonly address: number;
  readonly length: number;

  constructor(address: number, length: number) {
    this.address = address;
    this.length = length;
  }

  slice(from: number, to: number = this.length): Indices {
    if (from < 0 || to < from || to > this.length)
      throw new RangeError(`No slice ${from} to ${to} of ${this.length} indices`);
    return new Indices(this.address + 4 * from, to - from);
  }

  at(k: number): number {
    return engine().i32[this.address / 4 + k];
  }

  put(k: number, value: number): void {
    engine().i32[this.address / 4 + k] = value;
  }

  read(): Int32Array {
    return engine().i32.slice(this.address / 4, this.address / 4 + this.length);
  }

  write(values: ArrayLike<number>): this {
    if (values.length !== this.length) throw new RangeError(`${values.length} values for ${this.length} indices`);
    engine().i32.set(values, this.address / 4);
    return this;
  }
}
