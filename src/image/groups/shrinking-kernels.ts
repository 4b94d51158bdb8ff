import { zeros } from '../../linalg/dense/entrywise.js';
import { expectShape, packedSize } from '../../linalg/dense/layout.js';
import { allocateIndices, allocateVector } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { Indices, View } from '../../wasm/view.js';
import type { PatchShape } from './matching-kernels.js';

/** The groups that are shrunk at once, one in each lane of a vector. */
export const LANES = 4;
/** The bytes of a vector. */
const ELEMENT = 16;

/**
 * WNNM's reweighted shrinkage on groups of patches. What it removes goes to tallies: two entries for each pixel,
 * the sum over the patches that cover it and their number.
 */
export class GroupShrinker {
  /** For each lane, the positions of its group's patches, the key first. The caller fills them. */
  readonly groups: Indices[];
  private readonly width: number;
  private readonly offsets: Indices;
  private readonly cutoffs = allocateVector(LANES);
  private readonly ranks = allocateIndices(LANES);
  /** The groups as tall matrices, so that their Gram matrices are the smaller ones. */
  private readonly Y: View;
  private readonly work: View;

  /** For images of the given width. Allocates in the caller's scope. */
  constructor(width: number, patch: PatchShape, groupSize: number) {
    const pixels = patch.rows * patch.cols;
    const offsets = Array.from({ length: pixels }, (_, p) => Math.floor(p / patch.cols) * width + (p % patch.cols));
    const positions = allocateIndices(LANES * groupSize);
    const [long, short] = [Math.max(groupSize, pixels), Math.min(groupSize, pixels)];
    // An odd number of cache lines, so that the entries of a column do not compete for a few sets.
    const pitch = 4 * (Math.ceil((short + 3) / 4) | 1);
    this.groups = Array.from({ length: LANES }, (_, lane) => positions.slice(lane * groupSize, (lane + 1) * groupSize));
    this.width = width;
    this.offsets = allocateIndices(pixels).write(offsets);
    this.Y = zeros(long + 1, 2 * pitch);
    this.work = zeros(long + 3 * short + 10, 2 * pitch);
  }

  /** The mean of a packed `x` over a group's key patch. */
  meanOverKey(x: View, group: Indices): number {
    expectShape(x, packedSize(x) / this.width, this.width);
    return kernels().patchMean(this.offsets.length, this.offsets.address, x.address + 8 * group.at(0));
  }

  /**
   * Shrinks each lane's group of `image` about its mean patch, and tallies the first `lanes` of them. Singular values
   * below a group's cut-off are dropped. A cut-off under a 1,400th of the group's norm is beyond single precision;
   * it would remove next to nothing, and that group is not tallied.
   */
  shrink(tallies: View, image: View, cutoffOf: (group: Indices) => number, lanes: number): void {
    const { groups, offsets, cutoffs, Y } = this;
    const [count, size, pitch] = [groups[0].length, offsets.length, 8 * Y.cols];
    const [patchStep, pixelStep] = count >= size ? [pitch, ELEMENT] : [ELEMENT, pitch];
    expectShape(tallies, packedSize(image) / this.width, 2 * this.width);
    cutoffs.write(groups.map(cutoffOf));
    // biome-ignore format: one operand a line
    kernels().gatherGroups(
      count, groups[0].address, size, offsets.address,
      image.address, cutoffs.address,
      Y.address, patchStep, pixelStep,
    );
    kernels().shrinkLanes(Y.rows - 1, Math.min(count, size), Y.address, pitch, this.ranks.address, this.work.address);
    for (let lane = 0; lane < lanes; lane++) {
      if (this.ranks.at(lane) < 0) continue;
      // biome-ignore format: one operand a line
      kernels().scatterGroup(
        count, groups[lane].address, size, offsets.address,
        tallies.address, cutoffs.at(lane),
        Y.address + 4 * lane, patchStep, pixelStep,
      );
    }
  }
}

/** image ← image less the mean of what the groups removed from each pixel. */
export function subtractTallies(image: View, tallies: View): void {
  expectShape(tallies, image.rows, 2 * image.cols);
  kernels().subtractTallies(packedSize(tallies) / 2, tallies.address, image.reshape(1, image.size).address);
}
