import type { Random } from '../../core/random.js';
import { copy, mirrorLower } from '../../linalg/dense/copy.js';
import { setIdentity } from '../../linalg/dense/entrywise.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { scaleRows } from '../../linalg/dense/rows.js';
import { extendBasis } from '../../linalg/spectral/krylov/basis.js';
import { allocate, allocateColumns, scoped, vectorOf } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { type DualPoint, minimizeDual, type Problem } from './dual.js';

/** A growing orthonormal basis V, and the minimum of the dual of the problem restricted to it. */
export class Search {
  readonly full: Problem;
  point: DualPoint;
  private size = 0;
  private readonly columns: View;
  /** For M = A, B₁, …: the matrix, M·V and VᵀM·V. */
  private readonly matrices: { M: View; image: View; restricted: View }[];
  private readonly eigenvectors: View;
  private readonly random: Random;

  constructor(full: Problem, start: View, capacity: number, random: Random) {
    const order = full.A.rows;
    const most = Math.min(capacity, order);
    this.full = full;
    this.random = random;
    this.columns = allocateColumns(order, most);
    this.eigenvectors = allocate(most, most);
    this.matrices = [full.A, ...full.B].map((M) => ({
      M,
      image: allocateColumns(order, most),
      restricted: allocate(most, most),
    }));
    this.point = this.solveWith(start, new Float64Array(full.B.length), Number.POSITIVE_INFINITY);
  }

  get small(): Problem {
    const [A, ...B] = this.matrices.map(({ restricted }) => restricted.block(0, 0, this.size, this.size));
    return { A, B, bound: this.full.bound };
  }

  get spansEverything(): boolean {
    return this.size === this.columns.rows;
  }

  /** Adds the span of W and minimises again. `excess` is about how far that can move the dual's value. */
  widen(W: View, excess: number): void {
    if (!this.spansEverything) this.point = this.solveWith(W, this.point.multipliers, excess);
  }

  /** Fills `out` with the leading eigenvectors of the restricted problem, in the full space. Returns `out`. */
  ritzVectors(out: View): View {
    return multiply(out, this.columns.colRange(0, this.size), this.point.U.colRange(0, out.cols));
  }

  /** Fills `out` with (A − Σ λⱼBⱼ)·v − e·v for the leading Ritz vectors. Returns `out`. */
  residuals(out: View): View {
    const { e, U, multipliers } = this.point;
    scoped(() => scaleRows(this.ritzVectors(out).T, vectorOf(e.subarray(0, out.cols))));
    for (const [j, { image }] of this.matrices.entries()) {
      multiply(out, image.colRange(0, this.size), U.colRange(0, out.cols), j ? -multipliers[j - 1] : 1, j ? 1 : -1);
    }
    return out;
  }

  private solveWith(W: View, multipliers: Float64Array, excess: number): DualPoint {
    const from = this.size;
    this.size = Math.min(from + W.cols, this.columns.rows);
    if (this.spansEverything) this.becomeIdentity();
    else scoped(() => this.append(W, from));
    const U = this.eigenvectors.reshape(this.size, this.size).T;
    return scoped(() => minimizeDual(U, this.small, multipliers, excess, this.spansEverything));
  }

  private append(W: View, from: number): void {
    const basis = this.columns.colRange(0, this.size);
    const added = copy(basis.colRange(from), W);
    extendBasis(basis.colRange(0, from), added, 0, this.random);
    for (const { M, image, restricted } of this.matrices) {
      const square = restricted.block(0, 0, this.size, this.size);
      multiply(square.rowRange(from), multiply(image.colRange(from, this.size), M, added).T, basis);
      mirrorLower(square);
    }
  }

  private becomeIdentity(): void {
    setIdentity(this.columns);
    for (const { M, image, restricted } of this.matrices) copy(image, copy(restricted, M));
  }
}
