import { describeShape, LowRankError } from '../../core/errors.js';
import type { MatrixLike } from '../../core/input.js';
import type { Matrix } from '../../core/matrix.js';
import { isSparse } from '../../core/sparse-input.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { allocate, hasRoom, requireRoom, scoped } from '../../wasm/arena.js';
import { SparseView } from '../../wasm/sparse-view.js';
import type { View } from '../../wasm/view.js';
import { countNonFinite } from '../dense/reduce.js';
import { multiplyLarge } from '../dense/strassen.js';
import { overflow, toMatrix } from '../dense/transfer.js';
import { toWholes } from '../narrow/convert.js';
import { multiplyWholes } from '../narrow/multiply.js';
import {
  densify,
  inspectOperand,
  loadOperand,
  multiplyOperand,
  multiplySparse,
  operandSize,
} from '../sparse/operand.js';

/** With a shorter side, converting whole numbers costs what their product saves. */
const LEAST_WHOLE_SIDE = 32;

/**
 * The matrix product a·b. Either factor may be sparse; if both are, b is made dense first.
 *
 * @param a - m × k.
 * @param b - k × n.
 * @returns m × n, dense.
 * @throws If the inner sizes differ, a cell is missing or infinite, or the product overflows.
 * @example
 * matmul([[1, 2], [3, 4]], [[5], [6]]).toArray(); // [[17], [39]]
 */
export function matmul(a: MatrixLike | SparseMatrix, b: MatrixLike | SparseMatrix): Matrix {
  const [left, right] = [inspectOperand(a, 'a'), inspectOperand(b, 'b')];
  if (left.cols !== right.rows) {
    throw new LowRankError(
      'INVALID_SHAPE',
      `a is ${describeShape(left)} and b is ${describeShape(right)}, but b needs a row for each column of a.`,
    );
  }
  const densified = isSparse(left) && isSparse(right) ? right.rows * right.cols : 0;
  requireRoom(operandSize(left) + operandSize(right) + densified + left.rows * right.cols);
  return scoped(() => {
    const [A, B] = [loadOperand(left), loadOperand(right)];
    const product = allocate(A.rows, B.cols);
    if (!(A instanceof SparseView || B instanceof SparseView)) multiplyDense(product, A, B);
    else if (!(B instanceof SparseView)) multiplyOperand(product, A, B);
    else if (A instanceof SparseView) multiplySparse(product, A, densify(allocate(B.rows, B.cols), B));
    else multiplySparse(product.T, B.T, A.T);
    if (countNonFinite(product) > 0) throw overflow();
    return toMatrix(product);
  });
}

function multiplyDense(C: View, A: View, B: View): View {
  const tried = Math.min(A.rows, A.cols, B.cols) >= LEAST_WHOLE_SIDE && hasRoom((A.size + B.size) / 2);
  return scoped(() => {
    const left = tried ? toWholes(A) : undefined;
    const right = left && toWholes(B);
    return left && right ? multiplyWholes(C, left, right) : multiplyLarge(C, A, B);
  });
}
