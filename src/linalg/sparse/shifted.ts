// A sparse matrix less one row vector in every row. It is dense in all but its storage.

import { allocate, allocateVector, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { SparseView } from '../../wasm/sparse-view.js';
import type { View } from '../../wasm/view.js';
import { copy } from '../dense/copy.js';
import { fill, zeros } from '../dense/entrywise.js';
import { expectShape } from '../dense/layout.js';
import { multiply } from '../dense/multiply.js';
import { forEachRowBand, multiplyOperand, multiplySparse, type Operand } from './operand.js';

/** S − 1·shiftᵀ, or its transpose if S is one. */
export class Shifted {
  readonly stored: SparseView;
  /** A row, with an entry for each value that `stored.indices` can take. */
  readonly shift: View;

  constructor(stored: SparseView, shift: View) {
    this.stored = stored;
    this.shift = shift;
  }

  get rows(): number {
    return this.stored.rows;
  }

  get cols(): number {
    return this.stored.cols;
  }

  get T(): Shifted {
    return new Shifted(this.stored.T, this.shift);
  }
}

/** All that can stand on the left of a product. */
export type Multiplicand = Operand | Shifted;

/** C ← A·B. Returns C. */
export function multiplyAny(C: View, A: Multiplicand, B: View): View {
  if (!(A instanceof Shifted)) return multiplyOperand(C, A, B);
  scoped(() => {
    const ones = fill(allocateVector(A.stored.indptr.length - 1), 1);
    const [left, right] = A.stored.transposed ? [A.shift, ones] : [ones, A.shift];
    multiply(multiplySparse(C, A.stored, B), left.T, multiply(allocateVector(B.cols), right, B), -1, 1);
  });
  return C;
}

/** A new AᵀA·X in one pass over A, which is not a transpose. X has up to four columns. */
export function sparseNormalProduct(A: SparseView | Shifted, X: View): View {
  const [S, shift] = A instanceof Shifted ? [A.stored, A.shift] : [A];
  if (S.transposed) throw new RangeError('Expected cells that are listed row by row');
  expectShape(X, S.cols, X.cols);
  const lines = zeros(S.cols, 8);
  const [tile, sum] = [lines.colRange(0, 4), lines.colRange(4)];
  scoped(() => {
    copy(tile.colRange(0, X.cols), X);
    const [start, totals] = [shift ? multiply(allocate(1, 4), shift, tile, -1) : zeros(1, 4), zeros(1, 4)];
    forEachRowBand(S, (from, to) =>
      // biome-ignore format: one operand a line
      kernels().addSparseNormal(
        to - from, S.indptr.slice(from).address, S.indices.address, S.data.address,
        lines.address, start.address, totals.address,
      ),
    );
    if (shift) multiply(sum, shift.T, totals, -1, 1);
  });
  return sum.colRange(0, X.cols);
}
