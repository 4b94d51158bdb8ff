// Views of fewer bits an entry, and so more entries to a vector. linalg/narrow converts and multiplies them.

import { engine } from './engine.js';
import { Layout } from './layout.js';

/** A matrix of 32-bit floats, for searches whose findings are checked or finished in doubles. */
export class Singles extends Layout {
  /** Keeps the compiler from taking one type of view for another. */
  declare private readonly singles: never;

  protected within(offset: number, rows: number, cols: number, rowStride: number, colStride: number): this {
    return new Singles(this.address + 4 * offset, rows, cols, rowStride, colStride) as this;
  }

  get(i: number, j: number): number {
    return engine().f32[this.address / 4 + i * this.rowStride + j * this.colStride];
  }

  set(i: number, j: number, value: number): void {
    engine().f32[this.address / 4 + i * this.rowStride + j * this.colStride] = value;
  }
}

/** A matrix of 16-bit whole numbers, whose products are exact. */
export class Wholes extends Layout {
  /** No entry has a greater magnitude. It decides how many products can be summed in 32 bits. */
  readonly largest: number;

  constructor(address: number, rows: number, cols: number, rowStride: number, colStride: number, largest: number) {
    super(address, rows, cols, rowStride, colStride);
    this.largest = largest;
  }

  protected within(offset: number, rows: number, cols: number, rowStride: number, colStride: number): this {
    return new Wholes(this.address + 2 * offset, rows, cols, rowStride, colStride, this.largest) as this;
  }

  /** The same entries, now that their bound is known. */
  boundedBy(largest: number): Wholes {
    return new Wholes(this.address, this.rows, this.cols, this.rowStride, this.colStride, largest);
  }

  get(i: number, j: number): number {
    return engine().i16[this.address / 2 + i * this.rowStride + j * this.colStride];
  }

  set(i: number, j: number, value: number): void {
    engine().i16[this.address / 2 + i * this.rowStride + j * this.colStride] = value;
  }
}
