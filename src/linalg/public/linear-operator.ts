// A caller's operator, made safe for the solvers: it gets copies, and what it returns is checked.

import { describeShape, LowRankError } from '../../core/errors.js';
import { inspectMatrix, type MatrixLike } from '../../core/input.js';
import type { Matrix } from '../../core/matrix.js';
import { callback, checkValue, count } from '../../core/options.js';
import { Random } from '../../core/random.js';
import { allocateColumns, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { copy } from '../dense/copy.js';
import { scale } from '../dense/entrywise.js';
import { fillGaussian } from '../dense/gaussian.js';
import { dot, maxAbs, norm } from '../dense/reduce.js';
import { load, safeUnit, toMatrix } from '../dense/transfer.js';
import type { Operator } from '../spectral/krylov/operator.js';

/** A matrix A known only by its products. The functions may keep or change `x`, and may call the library. */
export interface LinearOperator {
  readonly rows: number;
  readonly cols: number;
  /** A·x, for an x with `cols` rows and any number of columns. */
  multiply(x: Matrix): MatrixLike;
  /** Aᵀ·x, for an x with `rows` rows. `truncatedSvd` needs it; `lanczos` does not. */
  multiplyTransposed?(x: Matrix): MatrixLike;
}

type Product = 'multiply' | 'multiplyTransposed';

/** yᵀ(Ax) and xᵀ(Aᵀy) may differ by this share: room for an operator in single precision. */
const MISMATCH = 1e-4;

/** An `ml-matrix` matrix has a `multiply` too, but counts its `columns`. */
export function isOperator(a: unknown): a is LinearOperator {
  return typeof a === 'object' && a !== null && 'multiply' in a && !('columns' in a || 'data' in a);
}

export function inspectOperator(a: LinearOperator, caller: string): { name: string; rows: number; cols: number } {
  checkValue(a.rows, count, 'a.rows', caller);
  checkValue(a.cols, count, 'a.cols', caller);
  return { name: 'a', rows: a.rows, cols: a.cols };
}

/**
 * A and Aᵀ on views, divided by `unit`. One random product each way finds the unit, and shows whether `transpose`
 * names the transpose of `multiply`.
 */
export function loadOperator(
  a: LinearOperator,
  transpose: Product,
  caller: string,
): { A: Operator; At: Operator; unit: number } {
  for (const product of ['multiply', transpose] as const) checkValue(a[product], callback, `a.${product}`, caller);
  return scoped(() => {
    const random = new Random();
    const [x, y] = [a.cols, a.rows].map((length) => fillGaussian(allocateColumns(length, 1), random));
    const [Ax, Aty] = [call(a, 'multiply', a.rows, x), call(a, transpose, a.cols, y)];
    const unit = safeUnit(Math.max(maxAbs(Ax), maxAbs(Aty)));
    for (const product of [Ax, Aty]) scale(product, 1 / unit);
    if (Math.abs(dot(y, Ax) - dot(x, Aty)) > MISMATCH * (norm(Ax) + norm(Aty))) throw mismatch(transpose);

    const wrap = (product: Product, rows: number, cols: number): Operator => ({
      rows,
      cols,
      apply: (out, X) => copy(out, scale(call(a, product, rows, X), 1 / unit)),
    });
    return { A: wrap('multiply', a.rows, a.cols), At: wrap(transpose, a.cols, a.rows), unit };
  });
}

function call(a: LinearOperator, product: Product, rows: number, X: View): View {
  const result = inspectMatrix(a[product]?.(toMatrix(X)), `a.${product}(x)`);
  if (result.rows === rows && result.cols === X.cols) return load(result, 'An operator must return finite numbers.');
  throw new LowRankError(
    'INVALID_SHAPE',
    `${result.name} is ${describeShape(result)}, but for an x of ${describeShape(X)} it must be ${rows} × ${X.cols}.`,
  );
}

function mismatch(transpose: Product): LowRankError {
  return transpose === 'multiply'
    ? new LowRankError('NOT_SYMMETRIC', 'a is not symmetric: yᵀ(a·x) differs from xᵀ(a·y). Use truncatedSvd instead.')
    : new LowRankError(
        'INVALID_OPTION',
        'a.multiplyTransposed is not the transpose of a.multiply: yᵀ(a·x) differs from xᵀ(aᵀ·y).',
      );
}
