import type { MatrixLike } from '../../core/input.js';
import { type Convergence, type IterationOptions, iterationRules } from '../../core/iteration.js';
import type { Matrix } from '../../core/matrix.js';
import { checkOptions, checkRank, checkValue, count, type Rules } from '../../core/options.js';
import { isSparse } from '../../core/sparse-input.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { allocateColumns, allocateVector, requireRoom, scoped } from '../../wasm/arena.js';
import { gatherRows } from '../dense/copy.js';
import { scale } from '../dense/entrywise.js';
import { checkSquare, loadSymmetric } from '../dense/symmetric.js';
import { normalize, toMatrix, toValues } from '../dense/transfer.js';
import { entriesOf, inspectOperand, type OperandSource } from '../sparse/operand.js';
import { loadSparseSymmetric } from '../sparse/symmetric.js';
import { lanczos as largestEigenpairs } from '../spectral/krylov/lanczos.js';
import { type Operator, operatorOf } from '../spectral/krylov/operator.js';
import { basisSize } from '../spectral/krylov/restart.js';
import { inspectOperator, isOperator, type LinearOperator, loadOperator } from './linear-operator.js';

export interface LanczosOptions extends IterationOptions {
  /** `direct` decomposes the whole matrix. Default `lanczos`, which does so only where that is cheaper. */
  method?: 'lanczos' | 'direct';
  /** How many eigenpairs to find. */
  rank: number;
  /** Which end of the spectrum, by signed value: −5 is smaller than 1. Default `largest`. */
  which?: 'largest' | 'smallest';
}

export interface LanczosResult extends Convergence {
  /** `rank` eigenvalues, ascending. */
  values: Float64Array;
  /** n × rank, with orthonormal columns: column j belongs to `values[j]`. */
  vectors: Matrix;
  /** `direct` if the matrix was small enough to decompose whole. */
  method: 'lanczos' | 'direct';
}

const RULES: Rules<LanczosOptions> = {
  method: ['lanczos', 'direct'],
  rank: count,
  which: ['largest', 'smallest'],
  ...iterationRules,
};

/**
 * A few eigenpairs from one end of the spectrum of a symmetric matrix, by block Lanczos with thick restarts.
 * Every copy of a repeated eigenvalue is found. It stops when each pair has ‖a·v − λv‖ ≤ tolerance·‖a‖₂
 * (default 1e-10), or after `maxIterations` restarts (default 1000) with `converged: false`.
 *
 * @param a - n × n and symmetric: dense, sparse, or an operator.
 * @throws If a is not square and symmetric, a cell is missing or infinite, or `rank` exceeds n.
 * @example
 * lanczos([[2, 0, 0], [0, -5, 0], [0, 0, 1]], { rank: 1 }).vectors.toArray(); // [[1], [0], [0]]
 */
export function lanczos(a: MatrixLike | SparseMatrix | LinearOperator, options: LanczosOptions): LanczosResult {
  checkOptions(options, RULES, 'lanczos');
  checkValue(options?.rank, count, 'rank', 'lanczos');
  const { rank, which = 'largest' } = options;
  const source = isOperator(a) ? inspectOperator(a, 'lanczos') : inspectOperand(a, 'a');
  checkSquare(source);
  checkRank(rank, source);
  requireRoom(source.rows * Math.min(source.rows, rank + basisSize(rank)));

  return scoped(() => {
    const { A, unit } = isOperator(a) ? loadOperator(a, 'multiply', 'lanczos') : loadMatrix(source as OperandSource);
    const [values, vectors] = [allocateVector(rank), allocateColumns(A.rows, rank)];
    if (which === 'smallest') {
      const outcome = largestEigenpairs(negated(A), values, vectors, options);
      return { values: toValues(scale(values, -1), unit), vectors: toMatrix(vectors), ...outcome };
    }
    const outcome = largestEigenpairs(A, values, vectors, options);
    const backwards = Array.from({ length: rank }, (_, j) => rank - 1 - j);
    const ascending = gatherRows(allocateColumns(A.rows, rank).T, vectors.T, backwards).T;
    return { values: toValues(values, unit).reverse(), vectors: toMatrix(ascending), ...outcome };
  });
}

function loadMatrix(source: OperandSource): { A: Operator; unit: number } {
  const A = isSparse(source) ? loadSparseSymmetric(source) : loadSymmetric(source);
  return { A: operatorOf(A), unit: normalize(entriesOf(A)) };
}

function negated(A: Operator): Operator {
  return {
    ...A,
    apply: (out, X) => {
      A.apply(out, X);
      scale(out, -1);
    },
  };
}
