import { inspectMatrix, type MatrixLike } from '../../core/input.js';
import type { Matrix } from '../../core/matrix.js';
import { checkOptions, checkRank, count, finite, flag, type Rules } from '../../core/options.js';
import { allocateColumns, allocateVector, requireRoom, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { gatherRows } from '../dense/copy.js';
import { fixSigns } from '../dense/rows.js';
import { checkSquare, loadSymmetric } from '../dense/symmetric.js';
import { normalize, toMatrix, toValues } from '../dense/transfer.js';
import { eigh as leadingEigenpairs } from '../factor/eigh.js';

export interface EighOptions {
  /** `false` for the values alone, which is faster. Default `true`. */
  vectors?: boolean;
  /** Only this many of the algebraically largest eigenvalues. Default: all. */
  rank?: number;
  /** Only the eigenvalues greater than this. With `rank`, both limits hold. */
  above?: number;
}

export interface EighResult {
  /** The k eigenvalues, ascending. */
  values: Float64Array;
  /** n × k with orthonormal columns, one for each value. The largest entry of each is positive. */
  vectors: Matrix;
}

const RULES: Rules<EighOptions> = { vectors: flag, rank: count, above: finite };

/**
 * The eigenvalues and eigenvectors of a symmetric matrix: a·vectors = vectors·diag(values).
 * Each value is accurate to a few roundings of the largest in magnitude.
 *
 * @param a - n × n. Asymmetry from rounding is averaged away.
 * @throws If `a` is not square or not symmetric, or a cell is missing or infinite.
 * @example
 * eigh([[2, 1], [1, 2]]).values; // [1, 3]
 * eigh([[2, 0], [0, 5]], { rank: 1 }).vectors.toArray(); // [[0], [1]]
 */
export function eigh(a: MatrixLike, options?: EighOptions & { vectors?: true }): EighResult;
export function eigh(a: MatrixLike, options: EighOptions): Pick<EighResult, 'values'> & Partial<EighResult>;
export function eigh(a: MatrixLike, options: EighOptions = {}): Partial<EighResult> {
  checkOptions(options, RULES, 'eigh');
  const source = inspectMatrix(a, 'a');
  checkSquare(source);
  checkRank(options.rank, source);
  const n = source.rows;
  const { vectors = true, rank = n, above = Number.NEGATIVE_INFINITY } = options;
  // Every pair at once takes five n × n arrays; a few take little more than the input.
  requireRoom(vectors && rank === n && options.above === undefined ? 5 * n * n : n * (n + (vectors ? rank : 0)));

  return scoped(() => {
    const A = loadSymmetric(source);
    const unit = normalize(A);
    const s = allocateVector(rank);
    const V = vectors ? allocateColumns(n, rank) : undefined;
    const written = leadingEigenpairs(A, s, V, above / unit);
    const kept = V ? written : s.read().filter((value) => value > above / unit).length;
    const values = toValues(s.slice(0, kept), unit).reverse();
    return V ? { values, vectors: toAscendingColumns(V.colRange(0, kept), A) } : { values };
  });
}

function toAscendingColumns(V: View, spare: View): Matrix {
  const reversed = new Int32Array(V.cols).map((_, j) => V.cols - 1 - j);
  const rows = gatherRows(spare.rowRange(0, V.cols), V.T, reversed);
  fixSigns(rows);
  return toMatrix(rows.T);
}
