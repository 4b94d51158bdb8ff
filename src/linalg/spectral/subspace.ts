// The search space of Davidson's methods: an orthonormal basis V that grows, with symmetric matrices restricted to it.

import type { Random } from '../../core/random.js';
import { allocate, allocateColumns, scoped } from '../../wasm/arena.js';
import { View } from '../../wasm/view.js';
import { copy, mirrorLower } from '../dense/copy.js';
import { fill, setIdentity, zeros } from '../dense/entrywise.js';
import { multiply, multiplySymmetric } from '../dense/multiply.js';
import { orthonormalize } from '../factor/qr.js';
import { extendBasis, rotateBasis } from './krylov/basis.js';
import type { Operator } from './krylov/operator.js';

/** A restart also keeps this many of the best vectors of the step before. */
export const REMEMBERED = 4;

export class Subspace {
  size = 0;
  private readonly columns: View;
  /** For each matrix M: M·V and VᵀM·V. */
  private readonly matrices: { M: View | Operator; image: View; restricted: View }[];
  /** In the coordinates of V. */
  private readonly earlier: View;
  private readonly random: Random;

  constructor(matrices: readonly (View | Operator)[], capacity: number, random: Random) {
    const order = matrices[0].rows;
    const most = Math.min(capacity, order);
    this.random = random;
    this.columns = allocateColumns(order, most);
    this.earlier = zeros(most, REMEMBERED);
    this.matrices = matrices.map((M) => ({ M, image: allocateColumns(order, most), restricted: allocate(most, most) }));
  }

  get basis(): View {
    return this.columns.colRange(0, this.size);
  }

  get images(): View[] {
    return this.matrices.map(({ image }) => image.colRange(0, this.size));
  }

  get restricted(): View[] {
    return this.matrices.map(({ restricted }) => restricted.block(0, 0, this.size, this.size));
  }

  get spansEverything(): boolean {
    return this.size === this.columns.rows;
  }

  /** Adds the span of W. */
  append(W: View): void {
    const from = this.size;
    this.size = Math.min(from + W.cols, this.columns.rows);
    scoped(() => (this.spansEverything ? this.becomeIdentity() : this.extend(W, from)));
  }

  /**
   * Leaves room for `count` more columns. If there is none, it shrinks to the span of `best`, given in its own
   * coordinates, and of a few of the call before's, from column `first` on. With them a restart loses little
   * (Stathopoulos and Saad, 1998).
   */
  makeRoom(count: number, best: View, first = 0): void {
    const { columns, earlier } = this;
    scoped(() => {
      let latest = best.colRange(first, Math.min(first + REMEMBERED, best.cols));
      if (this.size + count > columns.cols && columns.cols < columns.rows) {
        const Y = allocateColumns(this.size, best.cols + REMEMBERED);
        copy(Y.colRange(0, best.cols), best);
        copy(Y.colRange(best.cols), earlier.rowRange(0, this.size));
        this.shrink(orthonormalize(Y));
        latest = multiply(allocate(Y.cols, latest.cols), Y.T, latest);
      }
      copy(fill(earlier, 0).block(0, 0, latest.rows, latest.cols), latest);
    });
  }

  private shrink(Y: View): void {
    for (const vectors of [this.basis, ...this.images]) rotateBasis(vectors, Y);
    for (const square of this.restricted) {
      const half = multiply(allocate(Y.rows, Y.cols), square, Y);
      multiplySymmetric(square.block(0, 0, Y.cols, Y.cols), Y.T, half);
    }
    this.size = Y.cols;
  }

  private extend(W: View, from: number): void {
    const { basis, images, restricted } = this;
    const added = copy(basis.colRange(from), W);
    extendBasis(basis.colRange(0, from), added, 0, this.random);
    for (const [j, { M }] of this.matrices.entries()) {
      multiply(restricted[j].rowRange(from), applyMatrix(images[j].colRange(from), M, added).T, basis);
      mirrorLower(restricted[j]);
    }
  }

  private becomeIdentity(): void {
    setIdentity(this.columns);
    for (const { M, image, restricted } of this.matrices)
      copy(restricted, M instanceof View ? copy(image, M) : applyMatrix(image, M, this.columns));
  }
}

/** out ← M·X, with contiguous columns in both. Returns `out`. */
export function applyMatrix(out: View, M: View | Operator, X: View): View {
  if (M instanceof View) return multiply(out, M, X);
  scoped(() => M.apply(out, X));
  return out;
}
