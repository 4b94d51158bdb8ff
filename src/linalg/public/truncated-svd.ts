import type { MatrixLike } from '../../core/input.js';
import { type Convergence, type IterationOptions, iterationRules } from '../../core/iteration.js';
import type { Matrix } from '../../core/matrix.js';
import { checkOptions, checkRank, checkValue, count, type Rules } from '../../core/options.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { allocateColumns, allocateVector, requireRoom, scoped } from '../../wasm/arena.js';
import { fixSigns } from '../dense/rows.js';
import { normalize, toMatrix, toValues } from '../dense/transfer.js';
import { entriesOf, inspectOperand, loadOperand, operandSize } from '../sparse/operand.js';
import { golubKahan } from '../spectral/krylov/golub-kahan.js';
import type { KrylovOutcome } from '../spectral/krylov/restart.js';
import type { Triplets } from '../spectral/partial-svd.js';
import { truncatedSvd as leadingTriplets } from '../spectral/truncated-svd.js';
import { inspectOperator, isOperator, type LinearOperator, loadOperator } from './linear-operator.js';

export interface TruncatedSvdOptions extends IterationOptions {
  /** `direct` decomposes the whole matrix. Default `lanczos`, which does so only where that is cheaper. */
  method?: 'lanczos' | 'direct';
  /** How many singular triplets to find. */
  rank: number;
}

export interface TruncatedSvdResult extends Convergence {
  /** m × rank, with orthonormal columns. */
  u: Matrix;
  /** The `rank` largest singular values, descending. */
  s: Float64Array;
  /** rank × n, with orthonormal rows whose largest entries are positive. */
  vt: Matrix;
  /** `direct` if the short side was small enough to decompose whole. */
  method: 'lanczos' | 'direct';
}

const CALLER = 'truncatedSvd';
const RULES: Rules<TruncatedSvdOptions> = { method: ['lanczos', 'direct'], rank: count, ...iterationRules };

/**
 * The largest singular values and their vectors: u·diag(s)·vt is the best approximation of a of that rank.
 * A matrix with a short side is decomposed directly, any other by restarted block Lanczos: on aᵀa while that is
 * exact enough, and otherwise by Golub–Kahan bidiagonalisation.
 * Each triplet's residual is within `tolerance` (default 1e-10) of its own value, or down to the rounding of the
 * largest, so small values keep their digits. After `maxIterations` restarts (default 1000), `converged` is false.
 *
 * @param a - m × n: dense, sparse, or an operator with `multiplyTransposed`. It is not centred.
 * @throws If a cell is missing or infinite, or `rank` exceeds the short side.
 * @example
 * truncatedSvd([[2, 0, 1, 0], [0, 3, 0, 4]], { rank: 1 }).s[0].toFixed(6); // '5.000000'
 */
export function truncatedSvd(
  a: MatrixLike | SparseMatrix | LinearOperator,
  options: TruncatedSvdOptions,
): TruncatedSvdResult {
  checkOptions(options, RULES, CALLER);
  checkValue(options?.rank, count, 'rank', CALLER);

  if (isOperator(a)) {
    return decompose(inspectOperator(a, CALLER), options.rank, 0, (out) => {
      const { A, At, unit } = loadOperator(a, 'multiplyTransposed', CALLER);
      const outcome = golubKahan(out, A, At, options);
      fixSigns(out.V.T, out.U.T);
      return { unit, ...outcome };
    });
  }
  const source = inspectOperand(a, 'a');
  return decompose(source, options.rank, operandSize(source), (out) => {
    const A = loadOperand(source);
    return { unit: normalize(entriesOf(A)), ...leadingTriplets(out, A, options) };
  });
}

function decompose(
  shape: { name: string; rows: number; cols: number },
  rank: number,
  inputSize: number,
  solve: (out: Triplets) => KrylovOutcome & { unit: number },
): TruncatedSvdResult {
  checkRank(rank, shape);
  requireRoom(inputSize + 2 * rank * (shape.rows + shape.cols));
  return scoped(() => {
    const [U, s, V] = [allocateColumns(shape.rows, rank), allocateVector(rank), allocateColumns(shape.cols, rank)];
    const { unit, ...outcome } = solve({ U, s, V });
    return { u: toMatrix(U), s: toValues(s, unit), vt: toMatrix(V.T), ...outcome };
  });
}
