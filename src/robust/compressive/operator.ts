// A caller's way of measuring a matrix, made safe for the solver: it gets copies, and what it returns is checked.

import { describe, describeShape, LowRankError } from '../../core/errors.js';
import { inspectMatrix, isList, type MatrixLike } from '../../core/input.js';
import type { Matrix } from '../../core/matrix.js';
import { callback, checkValue, count, positive } from '../../core/options.js';
import type { Random } from '../../core/random.js';
import { scale } from '../../linalg/dense/entrywise.js';
import { fillGaussian } from '../../linalg/dense/gaussian.js';
import { dot, norm } from '../../linalg/dense/reduce.js';
import { load, normalize, toMatrix } from '../../linalg/dense/transfer.js';
import { allocate, allocateVector, scoped, vectorOf } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';

/** A linear map from matrices to measurements. Its functions may keep or change their argument, and may call the library. */
export interface MeasurementOperator {
  /** The shape of the matrices that it measures. */
  readonly rows: number;
  readonly cols: number;
  forward(x: Matrix): ArrayLike<number>;
  /** The transpose of `forward`: forward(x)·y equals the sum of x ∘ adjoint(y). */
  adjoint(y: Float64Array): MatrixLike;
  /** An upper bound on ‖forward(x)‖ / ‖x‖. Without it one is estimated. */
  readonly norm?: number;
}

/** An operator on packed views, with measurements as a row. Each function returns `out`. */
export interface Measuring {
  /** The number of measurements. */
  readonly length: number;
  forward(out: View, X: View): View;
  adjoint(out: View, y: View): View;
}

const POWER_STEPS = 20;
/** Power iteration approaches the norm from below, and a step that is too long diverges. */
const MARGIN = 1.05;
/** The two inner products may differ by this share: room for an operator in single precision. */
const MISMATCH = 1e-4;

export function inspectMeasuring(operator: MeasurementOperator, caller: string): void {
  for (const side of ['rows', 'cols'] as const) checkValue(operator?.[side], count, `operator.${side}`, caller);
  for (const map of ['forward', 'adjoint'] as const) checkValue(operator[map], callback, `operator.${map}`, caller);
  if (operator.norm !== undefined) checkValue(operator.norm, positive, 'operator.norm', caller);
}

/** Copies in a list of finite numbers, of the given length if there is one. */
export function loadMeasurements(values: unknown, name: string, length?: number): View {
  if (!isList(values) || values.length === 0 || values.length !== (length ?? values.length)) {
    const found = isList(values) ? `has ${values.length}` : `is ${describe(values)}`;
    throw new LowRankError(
      'INVALID_SHAPE',
      `${name} must be an array of ${length ?? 'some'} numbers, but it ${found}.`,
    );
  }
  for (let k = 0; k < values.length; k++) {
    if (Number.isFinite(values[k])) continue;
    const code = typeof values[k] === 'number' ? 'NOT_FINITE' : 'INVALID_ENTRY';
    throw new LowRankError(code, `${name}[${k}] is ${describe(values[k])}. Each measurement must be a finite number.`);
  }
  return vectorOf(values as ArrayLike<number>);
}

export function loadShaped(x: unknown, name: string, shape: { rows: number; cols: number }): View {
  const source = inspectMatrix(x, name);
  if (source.rows === shape.rows && source.cols === shape.cols) return load(source, 'Every cell must be a number.');
  throw new LowRankError(
    'INVALID_SHAPE',
    `${name} is ${describeShape(source)}, but the operator measures matrices of ${describeShape(shape)}.`,
  );
}

/** The operator divided by `gain`, which leaves it a norm of at most 1. */
export function loadCallbacks(
  operator: MeasurementOperator,
  length: number,
  random: Random,
): { A: Measuring; gain: number } {
  let gain = 1;
  const A: Measuring = {
    length,
    forward: (out, X) =>
      scoped(() =>
        scale(out, 1 / gain, loadMeasurements(operator.forward(toMatrix(X)), 'operator.forward(x)', length)),
      ),
    adjoint: (out, y) =>
      scoped(() => scale(out, 1 / gain, loadShaped(operator.adjoint(y.read()), 'operator.adjoint(y)', operator))),
  };
  scoped(() => {
    const [X, y] = [allocate(operator.rows, operator.cols), allocateVector(length)].map((v) => fillGaussian(v, random));
    const [Ax, Aty] = [allocateVector(length), allocate(X.rows, X.cols)];
    const unit = normalize(A.forward(Ax, X));
    gain = unit;
    A.adjoint(Aty, y);
    if (!(Math.abs(dot(y, Ax) - dot(X, Aty)) <= MISMATCH * (norm(Ax) + norm(Aty)))) {
      throw new LowRankError(
        'INVALID_OPTION',
        'operator.adjoint is not the transpose of operator.forward: forward(x)·y differs from x·adjoint(y).',
      );
    }
    gain = operator.norm ?? (MARGIN * unit * largestGain(A, X, y) || 1);
  });
  return { A, gain };
}

/** By power iteration from X. Both views are overwritten. */
function largestGain(A: Measuring, X: View, y: View): number {
  for (let step = 0; step < POWER_STEPS; step++) {
    A.adjoint(X, A.forward(y, X));
    scale(X, 1 / (norm(X) || 1));
  }
  return norm(A.forward(y, X));
}
