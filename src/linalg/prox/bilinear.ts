// Singular value thresholding within a few tracked directions: the step that the three solvers of Shang et al. share.

import type { Random } from '../../core/random.js';
import { allocateColumns, allocateVector, scoped, vectorOf } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { copy } from '../dense/copy.js';
import { fillGaussian } from '../dense/gaussian.js';
import { multiply } from '../dense/multiply.js';
import { scaleRows } from '../dense/rows.js';
import { orthonormalize } from '../factor/qr.js';
import { svd } from '../factor/svd.js';
import { multiplyOperand, type Operand } from '../sparse/operand.js';

/** out ← P·x, or Pᵀ·x, for a matrix that need not be formed. Returns `out`. */
export type Product = (out: View, x: View, transposed: boolean) => View;

const START_STEPS = 3;
/** A gap between singular values counts if its squared ratio is this many times the mean of the others. */
const DOMINANT = 10;

export function productWith(P: Operand): Product {
  return (out, x, transposed) => multiplyOperand(out, transposed ? P.T : P, x);
}

/** L = U·Vᵀ with orthonormal U. Its views are allocated in the current scope. */
export class BilinearFactors {
  /** The singular values of the last target within the tracked directions, before thresholding. */
  values: Float64Array = new Float64Array(0);
  /** How many of them passed the threshold. */
  rank = 0;
  /** The right singular vectors. Unlike V they never vanish, so a direction that was cut off can come back. */
  W: View;
  private readonly left: View;
  private readonly right: View;

  /** Finds `width` leading directions of the `rows` × `cols` matrix P, from a random start. L starts at 0. */
  constructor(P: Product, { rows, cols }: { rows: number; cols: number }, width: number, random: Random) {
    this.left = allocateColumns(rows, width);
    this.right = allocateColumns(cols, width);
    this.W = fillGaussian(allocateColumns(cols, width), random);
    for (let step = 0; step < START_STEPS; step++) this.step(P, Number.POSITIVE_INFINITY);
  }

  get U(): View {
    return this.left.colRange(0, this.rank);
  }

  get V(): View {
    return this.right.colRange(0, this.rank);
  }

  /** One subspace iteration on P, whose singular values are then lowered by `threshold`. P may refer to U and V. */
  step(P: Product, threshold: number): void {
    scoped(() => {
      const { W } = this;
      const width = W.cols;
      const Q = orthonormalize(P(allocateColumns(this.left.rows, width), W, false));
      const [s, R] = [allocateVector(width), allocateColumns(width, width)];
      svd(P(allocateColumns(W.rows, width), Q, true), s, W, R); // PᵀQ = W·diag(s)·Rᵀ
      this.values = s.read();
      const kept = this.values.filter((value) => value > threshold).map((value) => value - threshold);
      this.rank = kept.length;
      multiply(this.U, Q, R.colRange(0, this.rank));
      scaleRows(copy(this.V, W.colRange(0, this.rank)).T, vectorOf(kept));
    });
  }

  /** Stops tracking the directions after a dominant gap in `values`. Returns whether there is one. */
  dropAfterGap(): boolean {
    if (this.values.length < 3) return false;
    const floored = this.values.map((value) => Math.max(value / this.values[0], 1e-12));
    const gaps = floored.slice(1).map((next, i) => (floored[i] * floored[i]) / (next * next));
    const widest = Math.max(...gaps);
    const others = gaps.reduce((sum, gap) => sum + gap) - widest;
    if (!(gaps.length * widest >= DOMINANT * others)) return false;
    this.W = this.W.colRange(0, gaps.indexOf(widest) + 1);
    return true;
  }
}
