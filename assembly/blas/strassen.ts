// The passes of Strassen's product. Matrices have contiguous rows, ld apart.

import { at, bytes, loadPair, set, storePair } from '../access';
import { countBeyond, fill } from './vector';

/** For the m×n quarters of c, with U = C₁₁ + C₁₂:  C₁₂ ← U + C₂₂,  C₂₁ ← U + C₂₁,  C₂₂ ← U + C₂₁ + C₂₂. */
export function mixQuarters(m: i32, n: i32, c: usize, ld: i32): void {
  const end = bytes(n);
  for (let row = 0; row < m; row++, c = at(c, ld)) {
    const c12 = c + end,
      c21 = at(c, m * ld),
      c22 = c21 + end;
    for (let i: usize = 0; i < end; i += 16) {
      const u = f64x2.add(loadPair(c, i, end), loadPair(c12, i, end));
      const lower = f64x2.add(u, loadPair(c21, i, end));
      const corner = loadPair(c22, i, end);
      storePair(c12, i, end, f64x2.add(u, corner));
      storePair(c21, i, end, lower);
      storePair(c22, i, end, f64x2.add(lower, corner));
    }
  }
}

/** counts ← for each row of the m×n matrix x, the number of its entries with |x| > bound ≥ 0. */
export function countBeyondByRow(m: i32, n: i32, x: usize, ld: i32, bound: f64, counts: usize): void {
  for (let row = 0; row < m; row++) set(counts, row, countBeyond(n, at(x, row * ld), bound));
}

/** The same for each column. */
export function countBeyondByColumn(m: i32, n: i32, x: usize, ld: i32, bound: f64, counts: usize): void {
  const end = bytes(n);
  const bounds = f64x2.splat(bound),
    one = f64x2.splat(1);
  fill(n, 0, counts);
  for (; m > 0; m--, x = at(x, ld)) {
    for (let i: usize = 0; i < end; i += 16) {
      const beyond = f64x2.gt(f64x2.abs(loadPair(x, i, end)), bounds);
      storePair(counts, i, end, f64x2.add(loadPair(counts, i, end), v128.and(beyond, one)));
    }
  }
}
