import { describeShape, LowRankError } from '../../core/errors.js';
import { type Cell, inspectMatrix, isList, type MatrixLike, type MatrixSource } from '../../core/input.js';
import type { Matrix } from '../../core/matrix.js';
import { checkOptions, type Rules, share } from '../../core/options.js';
import { allocate, requireRoom, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { countNonFinite } from '../dense/reduce.js';
import { checkSquare } from '../dense/symmetric.js';
import { load, normalize, overflow, toMatrix, toValues } from '../dense/transfer.js';
import { leastSquares } from '../factor/least-squares.js';
import { solveSquare } from '../factor/lu.js';

export interface LstsqOptions {
  /** Singular values up to this share of the largest count as 0. Default max(m, n)·ε. */
  tolerance?: number;
}

const LSTSQ_RULES: Rules<LstsqOptions> = { tolerance: share };

/**
 * The x with a·x = b, by LU with partial pivoting. Rows and columns are balanced first, so mixed units do no harm.
 *
 * @param a - n × n.
 * @param b - n × k, or a flat vector of n, which gives a flat vector back.
 * @throws `SINGULAR` if a is singular, or so nearly singular that no digit of x could be trusted.
 * @example
 * Array.from(solve([[2, 1], [0, 4]], [4, 8])); // [1, 2]
 */
export function solve(a: MatrixLike, b: MatrixLike): Matrix;
export function solve(a: MatrixLike, b: ArrayLike<number>): Float64Array;
export function solve(a: MatrixLike, b: MatrixLike | ArrayLike<number>): Matrix | Float64Array {
  const left = inspectMatrix(a, 'a');
  checkSquare(left);
  const right = inspectRightSide(b, left);
  requireRoom(left.rows * (2 * left.cols + right.cols));
  return scoped(() => {
    const [A, X] = [load(left), load(right)];
    const condition = solveSquare(X, A);
    if (condition * Number.EPSILON < 1) return toSolution(X, b, 1);
    const how = Number.isFinite(condition)
      ? ` to working precision (condition number ${condition.toExponential(0)})`
      : '';
    throw new LowRankError('SINGULAR', `a is singular${how}. Use lstsq for the shortest least-squares solution.`);
  });
}

/**
 * The x that minimises ‖a·x − b‖. Where many do, because a is wide or its rank is deficient, the shortest.
 *
 * @param a - m × n, of any shape and rank.
 * @param b - m × k, or a flat vector of m, which gives a flat vector back.
 * @returns n × k.
 * @example
 * Array.from(lstsq([[1, 1], [1, 1]], [1, 3]), Math.round); // [1, 1]
 */
export function lstsq(a: MatrixLike, b: MatrixLike, options?: LstsqOptions): Matrix;
export function lstsq(a: MatrixLike, b: ArrayLike<number>, options?: LstsqOptions): Float64Array;
export function lstsq(
  a: MatrixLike,
  b: MatrixLike | ArrayLike<number>,
  options: LstsqOptions = {},
): Matrix | Float64Array {
  checkOptions(options, LSTSQ_RULES, 'lstsq');
  const left = inspectMatrix(a, 'a');
  const right = inspectRightSide(b, left);
  requireRoom(2 * left.rows * (left.cols + right.cols) + left.cols * right.cols);
  return scoped(() => {
    const [A, B] = [load(left), load(right)];
    const unit = normalize(B) / normalize(A);
    return toSolution(leastSquares(allocate(A.cols, B.cols), A, B, options.tolerance), b, unit);
  });
}

function isFlat(b: unknown): b is ArrayLike<Cell> {
  return isList(b) && !isList(b[0]);
}

function inspectRightSide(b: unknown, a: MatrixSource): MatrixSource {
  const source = inspectMatrix(isFlat(b) ? { data: b, rows: b.length, cols: 1 } : b, 'b');
  if (source.rows === a.rows) return source;
  throw new LowRankError(
    'INVALID_SHAPE',
    `a is ${describeShape(a)} and b is ${describeShape(source)}, but b needs a row for each row of a.`,
  );
}

function toSolution(X: View, b: unknown, unit: number): Matrix | Float64Array {
  if (countNonFinite(X) > 0) throw overflow();
  return isFlat(b) ? toValues(X, unit) : toMatrix(X, unit);
}
