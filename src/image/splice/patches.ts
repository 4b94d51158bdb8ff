import { copy } from '../../linalg/dense/copy.js';
import { addScaled, zeros } from '../../linalg/dense/entrywise.js';
import { scaleRows } from '../../linalg/dense/rows.js';
import { rowWindows } from '../../linalg/dense/windows.js';
import { allocate, scoped, vectorOf } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';

/** Square patches at a fixed stride over an image. */
export class PatchGrid {
  /** How many patches fit down the image, and across it: both 0 if either is. */
  readonly down: number;
  readonly across: number;
  private readonly height: number;
  private readonly width: number;
  private readonly size: number;
  private readonly stride: number;

  constructor({ height, width }: { height: number; width: number }, size: number, stride: number) {
    const along = (side: number): number =>
      Math.min(height, width) < size ? 0 : Math.floor((side - size) / stride) + 1;
    this.down = along(height);
    this.across = along(width);
    this.height = height;
    this.width = width;
    this.size = size;
    this.stride = stride;
  }

  /**
   * The patches of one column of the grid, a row each, ordered by row, column and channel.
   * Once their strip of the image is packed, each is a run of it, so no patch is copied on its own.
   */
  column(pixels: View, index: number): View {
    const channels = pixels.cols / this.width;
    const left = index * this.stride * channels;
    const strip = pixels.colRange(left, left + this.size * channels);
    return rowWindows(copy(allocate(strip.rows, strip.cols), strip), this.size, this.stride);
  }

  /** From across × down values, a new image in which a pixel has the mean of the patches that cover it, or 0. */
  average(values: View): View {
    const columns = this.spread(values, this.width);
    return this.spread(copy(allocate(this.down, this.width), columns.T), this.height);
  }

  private spread(values: View, length: number): View {
    const out = zeros(length, values.cols);
    const covers = new Float64Array(length);
    for (let patch = 0; patch < values.rows; patch++) {
      for (let i = patch * this.stride; i < patch * this.stride + this.size; i++) {
        addScaled(out.row(i), 1, values.row(patch));
        covers[i]++;
      }
    }
    return scoped(() => scaleRows(out, vectorOf(covers.map((count) => 1 / Math.max(count, 1)))));
  }
}
