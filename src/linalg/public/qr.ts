import { inspectMatrix, type MatrixLike } from '../../core/input.js';
import type { Matrix } from '../../core/matrix.js';
import { checkOptions, flag, type Rules } from '../../core/options.js';
import { allocateIndices, allocateVector, requireRoom, scoped } from '../../wasm/arena.js';
import { cloneColumns, copy } from '../dense/copy.js';
import { mapVector, zeroBelowDiagonal } from '../dense/entrywise.js';
import { scaleRows } from '../dense/rows.js';
import { load, normalize, toMatrix } from '../dense/transfer.js';
import { factorPivotedQr, factorQr, formQ } from '../factor/qr.js';

export interface QrOptions {
  /** Take the longest remaining column at each step, so that the diagonal of `r` descends and shows the rank. Default false. */
  pivoting?: boolean;
}

export interface QrResult {
  /** m × k with orthonormal columns, where k = min(m, n). */
  q: Matrix;
  /** k × n, upper triangular, with no negative entry on its diagonal. */
  r: Matrix;
  /** Column j of q·r is column `permutation[j]` of a. Without pivoting, that is column j. */
  permutation: Int32Array;
}

const RULES: Rules<QrOptions> = { pivoting: flag };

/**
 * The thin QR factorisation a = q·r, by Householder reflections. `q` is orthonormal even if the columns of a are dependent.
 *
 * @param a - m × n, of any shape.
 * @throws If a cell is missing or infinite.
 * @example
 * qr([[3], [4]]).r.toArray(); // [[5]]
 */
export function qr(a: MatrixLike, options: QrOptions = {}): QrResult {
  checkOptions(options, RULES, 'qr');
  const source = inspectMatrix(a, 'a');
  const { rows: m, cols: n } = source;
  const k = Math.min(m, n);
  requireRoom(2 * m * n);

  return scoped(() => {
    // Once its columns are copied, the input's block lays each result out in rows.
    const rows = load(source);
    const unit = normalize(rows);
    const A = cloneColumns(rows);
    const [tau, order] = [allocateVector(k), allocateIndices(n)];
    for (let j = 0; j < n; j++) order.put(j, j);
    if (options.pivoting) factorPivotedQr(A, tau, order);
    else factorQr(A, tau);

    const signs = mapVector(allocateVector(k), (_, i) => (A.get(i, i) < 0 ? -1 : 1));
    const R = scaleRows(copy(rows.reshape(k, n), A.rowRange(0, k)), signs);
    const r = toMatrix(zeroBelowDiagonal(R), unit);
    const Q = scaleRows(formQ(A.colRange(0, k), tau).T, signs).T;
    return { q: toMatrix(copy(rows.reshape(m, k), Q)), r, permutation: order.read() };
  });
}
