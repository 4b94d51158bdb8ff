import { zeros } from '../../linalg/dense/entrywise.js';
import { allocateIndices, allocateSingles } from '../../wasm/arena.js';
import { engine, kernels } from '../../wasm/engine.js';
import type { Singles } from '../../wasm/narrow-view.js';
import type { Indices, View } from '../../wasm/view.js';
import type { PatchShape } from './matching-kernels.js';

/** The groups that are shrunk at once, one in each lane of a vector. */
export const LANES = 4;
/** The bytes of a vector. */
const ELEMENT = 16;
/** The words that describe a run of four pixels. */
const RUN = 8;
/** No group of pixels from −1 to 1 has a singular value this large. A higher cut-off could overflow a single. */
const ABOVE_ALL = 1024;

/** WNNM's reweighted shrinkage on groups of patches in windows of one width. */
export class GroupShrinker {
  /** For each lane, the positions of its group's patches, the key first. The caller fills them. */
  readonly groups: Indices[];
  private readonly size: number;
  private readonly runs: Indices;
  private readonly factors = allocateSingles(1, LANES);
  private readonly ranks = allocateIndices(LANES);
  /** The groups as tall matrices, so that their Gram matrices are the smaller ones. */
  private readonly Y: View;
  private readonly work: View;
  /** The bytes in Y from a patch to the next, and from a pixel to the next. */
  private readonly steps: [number, number];
  private cutoffs: number[] = [];

  /** Allocates in the caller's scope. @param taper - A pixel's weight on each axis, by its place from 0 to 1. */
  constructor(width: number, patch: PatchShape, groupSize: number, taper: (place: number) => number) {
    this.size = patch.rows * patch.cols;
    const positions = allocateIndices(LANES * groupSize);
    const [long, short] = [Math.max(groupSize, this.size), Math.min(groupSize, this.size)];
    // An odd number of cache lines, so that the entries of a column do not compete for a few sets.
    const pitch = 4 * (Math.ceil((short + 3) / 4) | 1);
    this.groups = Array.from({ length: LANES }, (_, lane) => positions.slice(lane * groupSize, (lane + 1) * groupSize));
    this.runs = coverWithRuns(width, patch, taper);
    this.Y = zeros(long + 3, 2 * pitch);
    this.work = zeros(long + 3 * short + 10, 2 * pitch);
    this.steps = groupSize >= this.size ? [ELEMENT * pitch, ELEMENT] : [ELEMENT, ELEMENT * pitch];
  }

  /**
   * Shrinks each lane's group about its mean patch, and gives its rank. Singular values below its cut-off are dropped.
   * A cut-off under a 1,400th of the group's norm is beyond single precision, and would remove next to nothing: then
   * nothing is removed, and the rank is −1.
   */
  shrink(pixels: Singles, cutoffs: number[]): Indices {
    const { groups, runs, size, factors, Y } = this;
    const count = groups[0].length;
    this.cutoffs = cutoffs.map((cutoff) => Math.min(cutoff, ABOVE_ALL));
    for (let lane = 0; lane < LANES; lane++) factors.set(0, lane, this.cutoffs[lane]);
    // biome-ignore format: one operand a line
    kernels().gatherGroups(
      count, groups[0].address, runs.length / RUN, runs.address, size,
      pixels.address, factors.address,
      Y.address, this.steps[0], this.steps[1],
    );
    kernels().shrinkLanes(
      Y.rows - 3,
      Math.min(count, size),
      Y.address,
      8 * Y.cols,
      this.ranks.address,
      this.work.address,
    );
    return this.ranks;
  }

  /** Adds what the last shrinkage removed from each group to its pixels of `sums`, times the group's weight. */
  tally(sums: Singles, weights: number[]): void {
    const { groups, runs, factors } = this;
    for (let lane = 0; lane < LANES; lane++)
      factors.set(0, lane, this.ranks.at(lane) < 0 ? 0 : weights[lane] * this.cutoffs[lane]);
    // biome-ignore format: one operand a line
    kernels().scatterGroups(
      groups[0].length, groups[0].address, runs.length / RUN, runs.address,
      sums.address, factors.address,
      this.Y.address, this.steps[0], this.steps[1],
    );
  }

  /** Adds the weights themselves, each at its patch's position alone. */
  vote(corners: Singles, weights: number[]): void {
    const { groups } = this;
    for (let lane = 0; lane < LANES; lane++)
      kernels().voteGroup(groups[lane].length, groups[lane].address, corners.address, weights[lane]);
  }
}

function coverWithRuns(width: number, { rows, cols }: PatchShape, taper: (place: number) => number): Indices {
  const runs = allocateIndices(RUN * rows * Math.ceil(cols / 4));
  const { i32, f32 } = engine();
  for (let i = 0, at = runs.address / 4; i < rows; i++) {
    for (let left = 0; left < cols; left += 4, at += RUN) {
      i32.set([4 * (i * width + left), i * cols + left], at);
      for (let j = left; j < left + 4; j++)
        f32[at + 4 + j - left] = j < cols ? taper((i + 0.5) / rows) * taper((j + 0.5) / cols) : 0;
    }
  }
  return runs;
}
