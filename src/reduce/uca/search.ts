import type { Random } from '../../core/random.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { scaleRows } from '../../linalg/dense/rows.js';
import { Subspace } from '../../linalg/spectral/subspace.js';
import { allocate, scoped, vectorOf } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import type { Covariance } from '../contrast.js';
import { type DualPoint, minimizeDual, type Problem } from './dual.js';

/** A growing subspace, and the minimum of the dual of the problem restricted to it. */
export class Search {
  readonly full: Problem<Covariance>;
  point: DualPoint;
  private readonly space: Subspace;
  private readonly eigenvectors: View;
  private readonly kept: number;

  /** A subspace that would outgrow `capacity` shrinks to the `kept` leading vectors and a few more. */
  constructor(full: Problem<Covariance>, start: View, { capacity, kept }: Room, random: Random) {
    const most = Math.min(capacity, full.A.rows);
    this.full = full;
    this.kept = kept;
    this.space = new Subspace([full.A, ...full.B], capacity, random);
    this.eigenvectors = allocate(most, most);
    this.point = this.solveWith(start, new Float64Array(full.B.length), Number.POSITIVE_INFINITY);
  }

  get small(): Problem {
    const [A, ...B] = this.space.restricted;
    return { A, B, bound: this.full.bound };
  }

  get spansEverything(): boolean {
    return this.space.spansEverything;
  }

  /** Adds the span of W and minimises again. `excess` is about how far that can move the dual's value. */
  widen(W: View, excess: number): void {
    if (this.spansEverything) return;
    const { U, multipliers } = this.point;
    this.space.makeRoom(W.cols, U.colRange(0, Math.min(this.kept, U.cols)));
    this.point = this.solveWith(W, multipliers, excess);
  }

  /** Fills `out` with the leading eigenvectors of the restricted problem, in the full space. Returns `out`. */
  ritzVectors(out: View): View {
    return multiply(out, this.space.basis, this.point.U.colRange(0, out.cols));
  }

  /** Fills `out` with (A − Σ λⱼBⱼ)·v − e·v for the leading Ritz vectors. Returns `out`. */
  residuals(out: View): View {
    const { e, U, multipliers } = this.point;
    scoped(() => scaleRows(this.ritzVectors(out).T, vectorOf(e.subarray(0, out.cols))));
    for (const [j, image] of this.space.images.entries()) {
      multiply(out, image, U.colRange(0, out.cols), j ? -multipliers[j - 1] : 1, j ? 1 : -1);
    }
    return out;
  }

  private solveWith(W: View, multipliers: Float64Array, excess: number): DualPoint {
    this.space.append(W);
    const U = this.eigenvectors.reshape(this.space.size, this.space.size).T;
    return scoped(() => minimizeDual(U, this.small, multipliers, excess, this.spansEverything));
  }
}

/** In columns. */
export interface Room {
  capacity: number;
  kept: number;
}
