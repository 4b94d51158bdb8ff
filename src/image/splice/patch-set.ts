import { gatherRows } from '../../linalg/dense/copy.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { dot, sumAbs } from '../../linalg/dense/reduce.js';
import { rowSquares, shiftRows } from '../../linalg/dense/rows.js';
import type { Tails } from '../../reduce/contrast.js';
import { type Moments, mergeMoments, sumMoments } from '../../stats/covariance.js';
import { allocate, allocateLike, allocateVector, scoped, vectorOf } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';

/** Patches are summed this many at a time. */
const BLOCK = 2048;

/** The moments of a set of patches, up to the fourth that shrinkage needs, from one pass that keeps none of them. */
export class PatchSet {
  moments?: Moments;
  /** With y a patch less the origin, which is the mean of the first block: Σ ‖y‖⁴ and Σ ‖y‖²·y. */
  private fourthPowers = 0;
  private skew: Float64Array = new Float64Array(0);
  private origin?: Float64Array;

  /** Runs `produce`, which hands over patches of `length` values by naming rows of a matrix. */
  collect(length: number, produce: (add: (patches: View, picks: number[]) => void) => void): void {
    scoped(() => {
      const block = allocate(BLOCK, length);
      let held = 0;
      produce((patches, picks) => {
        for (let next = 0; next < picks.length; ) {
          const part = picks.slice(next, next + BLOCK - held);
          gatherRows(block.rowRange(held, held + part.length), patches, part);
          next += part.length;
          held = (held + part.length) % BLOCK;
          if (held === 0) scoped(() => this.absorb(block));
        }
      });
      if (held > 0) this.absorb(block.rowRange(0, held));
    });
  }

  /** With δ the mean less the origin, and S the scatter: Σ ‖y − δ‖⁴ = Σ ‖y‖⁴ − 4δᵀΣ ‖y‖²y + 4δᵀSδ + 2‖δ‖²·tr S + 3n‖δ‖⁴. */
  tails(): Tails {
    const { count, mean, scatter } = this.moments as Moments;
    const origin = this.origin ?? mean;
    return scoped(() => {
      const S = allocate(mean.length, mean.length).write(scatter);
      const delta = vectorOf(mean.map((value, j) => value - origin[j]));
      const [trace, shift] = [sumAbs(S.diagonal()), dot(delta, delta)];
      const mixed = dot(delta, multiply(allocateLike(delta), delta, S)) - dot(delta, vectorOf(this.skew));
      const central = this.fourthPowers + 4 * mixed + 2 * shift * trace + 3 * count * shift * shift;
      return { samples: count, kurtosis: (count * central) / (trace * trace) };
    });
  }

  private absorb(block: View): void {
    const part = sumMoments(block);
    this.moments = this.moments ? mergeMoments(this.moments, part) : part;
    if (!this.origin) [this.origin, this.skew] = [part.mean, new Float64Array(block.cols)];
    shiftRows(block.T, -1, vectorOf(this.origin));
    const squares = rowSquares(allocateVector(block.rows), block);
    this.fourthPowers += dot(squares, squares);
    this.skew = multiply(vectorOf(this.skew), squares, block, 1, 1).read();
  }
}
