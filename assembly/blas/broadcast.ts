// A matrix against a vector. x is m×n with contiguous rows, ldx apart; v is contiguous.

import { addProduct, at, bytes, get, loadPair, set, storePair } from '../access';
import { axpy, dot, hadamard, scale } from './vector';

/** Row i is multiplied by v[i]. */
export function scaleRows(m: i32, n: i32, x: usize, ldx: i32, v: usize): void {
  for (let i = 0; i < m; i++, x = at(x, ldx)) scale(n, get(v, i), x, x);
}

/** Column j is multiplied by v[j]. */
export function scaleColumns(m: i32, n: i32, x: usize, ldx: i32, v: usize): void {
  for (let i = 0; i < m; i++, x = at(x, ldx)) hadamard(n, x, v, x);
}

/** α·v[i] is added throughout row i. */
export function shiftRows(m: i32, n: i32, x: usize, ldx: i32, alpha: f64, v: usize): void {
  const end = bytes(n);
  for (let i = 0; i < m; i++, x = at(x, ldx)) {
    const shift = f64x2.splat(alpha * get(v, i));
    for (let j: usize = 0; j < end; j += 16) storePair(x, j, end, f64x2.add(loadPair(x, j, end), shift));
  }
}

/** α·v[j] is added throughout column j. */
export function shiftColumns(m: i32, n: i32, x: usize, ldx: i32, alpha: f64, v: usize): void {
  for (let i = 0; i < m; i++, x = at(x, ldx)) axpy(n, alpha, v, x);
}

/** v[i] ← the sum of the squares of row i. */
export function rowSquares(m: i32, n: i32, x: usize, ldx: i32, v: usize): void {
  for (let i = 0; i < m; i++, x = at(x, ldx)) set(v, i, dot(n, x, x));
}

/** v[j] ← the sum of the squares of column j. */
export function columnSquares(m: i32, n: i32, x: usize, ldx: i32, v: usize): void {
  const end = bytes(n);
  memory.fill(v, 0, end);
  for (let i = 0; i < m; i++, x = at(x, ldx)) {
    for (let j: usize = 0; j < end; j += 16) {
      const xj = loadPair(x, j, end);
      storePair(v, j, end, addProduct(loadPair(v, j, end), xj, xj));
    }
  }
}

/** Entries whose sizes differ by less than this share differ by rounding alone. */
const TIE: f64 = 1e-14;

/**
 * v[i] ← the entry of largest magnitude in row i, with its sign. Here the strides are free.
 * Of entries that tie, as in ±(1, −1)/√2, the first is taken and raised to the largest, so that rounding decides nothing.
 */
export function rowPeaks(m: i32, n: i32, x: usize, xRow: i32, xCol: i32, v: usize): void {
  for (let i = 0; i < m; i++, x = at(x, xRow)) {
    let peak: f64 = 0;
    for (let j = 0; j < n; j++) if (abs(get(x, j * xCol)) > peak) peak = abs(get(x, j * xCol));
    if (peak > 0) {
      let first = x;
      while (!(abs(get(first, 0)) >= (1 - TIE) * peak)) first = at(first, xCol);
      peak = copysign(peak, get(first, 0));
      set(first, 0, peak);
    }
    set(v, i, peak);
  }
}

/** Entry (i, j) ← u[i]·v[j] times itself. Where u is v, a symmetric matrix stays exactly so. */
export function scaleByOuter(m: i32, n: i32, x: usize, ldx: i32, u: usize, v: usize): void {
  const end = bytes(n);
  for (let row = 0; row < m; row++, x = at(x, ldx)) {
    const factor = v128.load64_splat(at(u, row));
    for (let i: usize = 0; i < end; i += 16) {
      storePair(x, i, end, f64x2.mul(loadPair(x, i, end), f64x2.mul(factor, loadPair(v, i, end))));
    }
  }
}
