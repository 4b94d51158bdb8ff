import { packedSize } from '../../linalg/dense/layout.js';
import { allocateIndices, allocateVector } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { Indices, View } from '../../wasm/view.js';

export interface PatchShape {
  readonly rows: number;
  readonly cols: number;
}

/** The kernel scores this many candidates at once, and so reads up to this many words past the last. */
const STRIP = 32;
/** Larger patches would overflow the kernel's scores, and larger images its positions. */
const [MOST_PATCH, MOST_PIXELS] = [81, 1_048_576];

/** Finds similar patches in a small, packed image. A patch's position is that of its top left pixel: row · width + column. */
export class PatchMatcher {
  private readonly guide: View;
  private readonly patch: PatchShape;
  private readonly radius: number;
  private readonly taps: Indices;
  private readonly words: Indices;
  private readonly norms: Indices;
  private readonly work: View;

  /** Allocates in the caller's scope. Matches lie at most `radius` pixels from their key, on each axis. */
  constructor(guide: View, patch: PatchShape, radius: number, largestGroup: number) {
    if (patch.rows * patch.cols > MOST_PATCH || guide.size > MOST_PIXELS) throw new RangeError('Too large to match');
    const width = guide.cols;
    const taps: number[] = [];
    for (let i = 0; i < patch.rows; i += 2)
      for (let j = 0; j < patch.cols; j++) taps.push(4 * (i * width + j), i + 1 < patch.rows ? -1 : 0xffff);

    this.guide = guide;
    this.patch = patch;
    this.radius = radius;
    this.taps = allocateIndices(taps.length).write(taps);
    this.words = allocateIndices(guide.size + (patch.rows + 1) * width + STRIP).slice(width);
    this.norms = allocateIndices(guide.size + STRIP);
    this.work = allocateVector(2 * STRIP + taps.length + 2 * largestGroup);
    // biome-ignore format: one operand a line
    kernels().prepareMatching(
      packedSize(guide), width, guide.address,
      taps.length / 2, this.taps.address,
      this.words.address, this.norms.address,
    );
  }

  /** group ← the positions of the patches nearest to the one at (row, col), itself first. */
  match(group: Indices, row: number, col: number): void {
    const { guide, patch, radius, taps, work } = this;
    const [top, left] = [Math.max(row - radius, 0), Math.max(col - radius, 0)];
    const rows = Math.min(row + radius, guide.rows - patch.rows) + 1 - top;
    const cols = Math.min(col + radius, guide.cols - patch.cols) + 1 - left;
    if (group.length > rows * cols || 2 * STRIP + taps.length + 2 * group.length > work.size)
      throw new RangeError(`Cannot match a group of ${group.length} among ${rows} × ${cols} patches`);
    // biome-ignore format: one operand a line
    kernels().matchPatch(
      guide.cols, taps.length / 2, taps.address, this.words.address, this.norms.address,
      row * guide.cols + col, top * guide.cols + left, rows, cols,
      group.length, group.address, work.address,
    );
  }
}
