import { allocate, allocateColumns, allocateLike, scoped } from '../../../wasm/arena.js';
import { kernels } from '../../../wasm/engine.js';
import type { SparseView } from '../../../wasm/sparse-view.js';
import { View } from '../../../wasm/view.js';
import { copy, packRows } from '../../dense/copy.js';
import { expectShape, rowPitch } from '../../dense/layout.js';
import { multiply } from '../../dense/multiply.js';
import { entriesOf } from '../../sparse/operand.js';
import { type Multiplicand, multiplyAny, Shifted, sparseNormalProduct } from '../../sparse/shifted.js';

/** A matrix known by its products with blocks of columns. Its entries are normalised: far from overflow and underflow. */
export interface Operator {
  readonly rows: number;
  readonly cols: number;
  /** Roughly what a product costs, for each vector. It only decides how often convergence is tested. */
  readonly flops?: number;
  /** Whether a product with two vectors costs about half of one with four. */
  readonly narrow?: boolean;
  /** out ← A·X. Both have contiguous columns. It runs in a scope of its own, so it may allocate. */
  apply(out: View, X: View): void;
}

/** A stored entry takes as long as this many flops of a dense product. */
const SPARSE_FLOPS = 4;

export function operatorOf(A: Multiplicand): Operator {
  const apply = (out: View, X: View): View => copy(out, thinProduct(A, X));
  return { rows: A.rows, cols: A.cols, flops: productFlops(A), apply };
}

/** AᵀA. Thin products wait on memory, so where it can it reads A once for both. */
export function normalOperatorOf(A: Multiplicand): Operator {
  if (!(A instanceof View)) return sparseNormalOperatorOf(A);
  const fuses = A.hasContiguousRows;
  const apply = (out: View, X: View): View =>
    copy(
      out,
      !fuses || (X.cols !== 2 && X.cols !== 4)
        ? thinProduct(A.T, thinProduct(A, X))
        : fusedNormalProduct(A, X.cols === 2 ? packRows(X.T).T : packRows(X)),
    );
  return { rows: A.cols, cols: A.cols, flops: 2 * productFlops(A), narrow: fuses, apply };
}

/** Four columns at a time, so that no wide block ever has the length of the long side. */
function sparseNormalOperatorOf(A: SparseView | Shifted): Operator {
  const { transposed } = A instanceof Shifted ? A.stored : A;
  const product = (X: View): View => (transposed ? thinProduct(A.T, thinProduct(A, X)) : sparseNormalProduct(A, X));
  const apply = (out: View, X: View): void => {
    for (let from = 0; from < X.cols; from += 4) {
      const to = Math.min(from + 4, X.cols);
      scoped(() => copy(out.colRange(from, to), product(X.colRange(from, to))));
    }
  };
  return { rows: A.cols, cols: A.cols, flops: 2 * productFlops(A), apply };
}

function productFlops(A: Multiplicand): number {
  return A instanceof View ? 2 * A.size : SPARSE_FLOPS * entriesOf(A instanceof Shifted ? A.stored : A).size;
}

/** A new AᵀA·X, for an X of two packed columns, or of four packed row after row. */
function fusedNormalProduct(A: View, X: View): View {
  expectShape(X, A.cols, X.cols);
  const whole = A.rows - (A.rows % 4);
  const rest = A.rowRange(whole);
  const sum = multiply(allocateLike(X), rest.T, thinProduct(rest, X));
  const image = allocate(4, 4);
  for (let i = 0; i < whole; i += 4) {
    const { address } = A.row(i);
    if (X.cols === 2) kernels().addNormalPair(A.cols, address, rowPitch(A), X.address, sum.address);
    else kernels().addNormalProduct(A.cols, address, rowPitch(A), X.address, image.address, sum.address);
  }
  return sum;
}

/** A new A·X, in the grain for which the kernels read A where it lies. */
function thinProduct(A: Multiplicand, X: View): View {
  const byRows = !(A instanceof View) || A.hasContiguousRows;
  return multiplyAny((byRows ? allocate : allocateColumns)(A.rows, X.cols), A, X);
}
