import { inspectMatrix, type MatrixLike } from '../../core/input.js';
import type { Matrix } from '../../core/matrix.js';
import { checkOptions, flag, type Rules } from '../../core/options.js';
import { allocate, allocateColumns, allocateVector, requireRoom, scoped } from '../../wasm/arena.js';
import { fixSigns } from '../dense/rows.js';
import { load, normalize, toMatrix, toValues } from '../dense/transfer.js';
import { jacobiSvd } from '../factor/jacobi-svd.js';
import { svd as golubKahanSvd } from '../factor/svd.js';

export interface SvdOptions {
  /**
   * `golub-kahan`, the default, gives each value to a few roundings of the largest. `jacobi` is slower, and gives each
   * to a few roundings of itself when `a` is ill-conditioned only through the scales of its columns.
   */
  method?: 'golub-kahan' | 'jacobi';
  /** `false` for the values alone, which is faster. Default `true`. */
  vectors?: boolean;
}

export interface SvdResult {
  /** m × k with orthonormal columns. */
  u: Matrix;
  /** The k singular values, descending. */
  s: Float64Array;
  /** k × n with orthonormal rows. The largest entry of each is positive. */
  vt: Matrix;
}

const RULES: Rules<SvdOptions> = { method: ['golub-kahan', 'jacobi'], vectors: flag };

/**
 * The thin singular value decomposition a = u·diag(s)·vt, with k = min(m, n) values.
 *
 * @param a - m × n, of any rank.
 * @throws If a cell is missing or infinite.
 * @example
 * svd([[3, 0], [0, -4]]).s; // [4, 3]
 */
export function svd(a: MatrixLike, options?: SvdOptions & { vectors?: true }): SvdResult;
export function svd(a: MatrixLike, options: SvdOptions): Pick<SvdResult, 's'> & Partial<SvdResult>;
export function svd(a: MatrixLike, options: SvdOptions = {}): Partial<SvdResult> {
  checkOptions(options, RULES, 'svd');
  const source = inspectMatrix(a, 'a');
  const { rows: m, cols: n } = source;
  const k = Math.min(m, n);
  const { method, vectors = true } = options;
  const decompose = method === 'jacobi' ? jacobiSvd : golubKahanSvd;
  requireRoom(vectors ? 3 * m * n + 6 * k * k : 2 * m * n + k * k);

  return scoped(() => {
    const A = load(source);
    const unit = normalize(A);
    const s = allocateVector(k);
    if (!vectors) {
      decompose(A, s);
      return { s: toValues(s, unit) };
    }
    const [U, V] = [allocate(m, k), allocateColumns(n, k)];
    decompose(A, s, U, V);
    fixSigns(V.T, U.T);
    return { u: toMatrix(U), s: toValues(s, unit), vt: toMatrix(V.T) };
  });
}
