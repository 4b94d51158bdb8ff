import { describeShape, LowRankError } from '../../core/errors.js';
import { describeCell, type MatrixSource } from '../../core/input.js';
import { kernels } from '../../wasm/engine.js';
import type { View } from '../../wasm/view.js';
import { maxAbs } from './reduce.js';
import { load } from './transfer.js';

/** Mirror entries may differ by this share of their own scale, as they do in a computed inverse. */
const LOCAL_SHARE = 1e-8;
/** They may also differ by this many roundings of the largest entry, for each row: sums that cancel leave as much. */
const ROUNDINGS = 16;

export function checkSquare(source: { name: string; rows: number; cols: number }): void {
  if (source.rows === source.cols) return;
  throw new LowRankError('INVALID_SHAPE', `${source.name} is ${describeShape(source)}, but it must be square.`);
}

/** Copies in a symmetric matrix. Asymmetry from rounding is averaged away; any more is refused. */
export function loadSymmetric(source: MatrixSource): View {
  checkSquare(source);
  const A = load(source);
  const { name, rows: n } = source;
  // Most matrices pass without the allowance for cancellation, which costs a pass to work out.
  if (kernels().symmetrize(n, A.address, 0, LOCAL_SHARE) < 0) return A;
  const offender = kernels().symmetrize(n, A.address, ROUNDINGS * n * Number.EPSILON * maxAbs(A), LOCAL_SHARE);
  if (offender < 0) return A;
  const [i, j] = [Math.floor(offender / n), offender % n];
  throw new LowRankError(
    'NOT_SYMMETRIC',
    `${name} is not symmetric: ${describeCell(name, i, j)} is ${A.get(i, j)}, but ${name}[${j}][${i}] is ${A.get(j, i)}. ` +
      'If only one triangle is filled, mirror it; otherwise average the matrix with its transpose.',
  );
}
