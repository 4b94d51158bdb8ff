import { allocateIndices } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { Singles } from '../../wasm/narrow-view.js';
import type { Indices } from '../../wasm/view.js';

export interface PatchShape {
  readonly rows: number;
  readonly cols: number;
}

/** The kernel scores this many candidates at once, and so reads up to this many words past the last. */
const STRIP = 32;
/** Larger patches would overflow the kernel's scores. */
const MOST_PATCH = 81;

/** Finds similar patches in a window. A patch's position is that of its top left pixel: row · width + column. */
export class PatchMatcher {
  private readonly guide: Singles;
  private readonly patch: PatchShape;
  private readonly radius: number;
  private readonly taps: Indices;
  private readonly words: Indices;
  private readonly norms: Indices;
  private readonly work: Indices;

  /** Allocates in the caller's scope. Matches lie at most `radius` pixels from their key, on each axis. */
  constructor(guide: Singles, patch: PatchShape, radius: number) {
    if (patch.rows * patch.cols > MOST_PATCH) throw new RangeError('Too large to match');
    const [width, reach] = [guide.cols, 2 * radius + 1];
    const taps: number[] = [];
    for (let i = 0; i < patch.rows; i += 2)
      for (let j = 0; j < patch.cols; j++) taps.push(4 * (i * width + j), i + 1 < patch.rows ? -1 : 0xffff);

    this.guide = guide;
    this.patch = patch;
    this.radius = radius;
    this.taps = allocateIndices(taps.length).write(taps);
    this.words = allocateIndices(guide.size + (patch.rows + 1) * width + STRIP);
    this.norms = allocateIndices(guide.size + STRIP);
    this.work = allocateIndices(taps.length + (reach * STRIP * Math.ceil(reach / STRIP)) / 2);
    // biome-ignore format: one operand a line
    kernels().prepareMatching(
      guide.size, width, guide.address,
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
    if (group.length > rows * cols)
      throw new RangeError(`Cannot match a group of ${group.length} among ${rows} × ${cols} patches`);
    // biome-ignore format: one operand a line
    kernels().matchPatch(
      guide.cols, taps.length / 2, taps.address, this.words.address, this.norms.address,
      row * guide.cols + col, top * guide.cols + left, rows, cols,
      group.length, group.address, work.address,
    );
  }
}
