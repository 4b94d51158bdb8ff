import { LowRankError } from '../../core/errors.js';
import { inspectMatrix, type MatrixLike } from '../../core/input.js';
import type { Matrix } from '../../core/matrix.js';
import { scoped } from '../../wasm/arena.js';
import { scale } from '../dense/entrywise.js';
import { loadSymmetric } from '../dense/symmetric.js';
import { safeUnit, toMatrix } from '../dense/transfer.js';
import { cholesky as factorCholesky } from '../factor/cholesky.js';

/**
 * The lower triangular l with a = l·lᵀ and a positive diagonal.
 *
 * @param a - n × n, symmetric and positive definite.
 * @throws `NOT_SYMMETRIC`, or `NOT_POSITIVE_DEFINITE` with the order of the first leading block that is not.
 * @example
 * cholesky([[4, 2], [2, 10]]).toArray(); // [[2, 0], [1, 3]]
 */
export function cholesky(a: MatrixLike): Matrix {
  const source = inspectMatrix(a, 'a');
  return scoped(() => {
    const A = loadSymmetric(source);
    let largest = 0;
    for (let i = 0; i < A.rows; i++) largest = Math.max(largest, A.get(i, i));
    // No sum here exceeds the diagonal, so only underflow needs a rescaling.
    const unit = largest < 1 ? safeUnit(Math.sqrt(largest)) : 1;
    if (unit !== 1) scale(scale(A, 1 / unit), 1 / unit);

    const order = factorCholesky(A) + 1;
    if (order > A.rows) return toMatrix(A, unit);
    throw new LowRankError(
      'NOT_POSITIVE_DEFINITE',
      `a is not positive definite: its leading ${order} × ${order} block is not. ` +
        'If it is only semidefinite, add a little to its diagonal; otherwise use solve or eigh.',
    );
  });
}
