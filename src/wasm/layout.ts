/**
 * A matrix in Wasm memory: an address, a shape and two strides, of which one is 1.
 * It owns nothing. Transposes and blocks are other views of the same entries, and cost no copy.
 * A vector is a view with one row or one column. The classes built on this one say what an entry is.
 */
export abstract class Layout {
  /** In bytes. Only `wasm/` and `linalg/` look at it. */
  readonly address: number;
  readonly rows: number;
  readonly cols: number;
  /** Elements from an entry to the one below it. */
  readonly rowStride: number;
  /** Elements from an entry to the one on its right. */
  readonly colStride: number;

  constructor(address: number, rows: number, cols: number, rowStride: number, colStride: number) {
    this.address = address;
    this.rows = rows;
    this.cols = cols;
    this.rowStride = rowStride;
    this.colStride = colStride;
  }

  /** Another view of the same type, which starts `offset` elements after this one. */
  protected abstract within(offset: number, rows: number, cols: number, rowStride: number, colStride: number): this;

  get size(): number {
    return this.rows * this.cols;
  }

  get T(): this {
    return this.within(0, this.cols, this.rows, this.colStride, this.rowStride);
  }

  /** This view or its transpose, whichever has at least as many rows as columns. */
  get tall(): this {
    return this.rows >= this.cols ? this : this.T;
  }

  /** Whether the entries of each row are adjacent. */
  get hasContiguousRows(): boolean {
    return this.colStride === 1 || this.cols <= 1;
  }

  /** Whether all the entries are adjacent, row after row. */
  get isPacked(): boolean {
    return this.hasContiguousRows && (this.rowStride === this.cols || this.rows <= 1);
  }

  /** For a vector: elements from one entry to the next. */
  get step(): number {
    return this.rows === 1 ? this.colStride : this.rowStride;
  }

  block(top: number, left: number, rows: number, cols: number): this {
    if (top < 0 || left < 0 || rows < 0 || cols < 0 || top + rows > this.rows || left + cols > this.cols) {
      throw new RangeError(`No ${rows} × ${cols} block at (${top}, ${left}) in a ${this.rows} × ${this.cols} view`);
    }
    return this.within(top * this.rowStride + left * this.colStride, rows, cols, this.rowStride, this.colStride);
  }

  rowRange(from: number, to: number = this.rows): this {
    return this.block(from, 0, to - from, this.cols);
  }

  colRange(from: number, to: number = this.cols): this {
    return this.block(0, from, this.rows, to - from);
  }

  row(i: number): this {
    return this.block(i, 0, 1, this.cols);
  }

  col(j: number): this {
    return this.block(0, j, this.rows, 1);
  }
}
