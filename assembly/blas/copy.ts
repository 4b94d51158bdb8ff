import { at, bytes, get, getIndex, set } from '../access';

/** Transposing works on squares of this side, whose lines stay in L1 from their first use to their last. */
const BLOCK: i32 = 8;

/** out ← x, both m×n with contiguous rows, ldx and ldo apart. They do not overlap. */
export function copyRows(m: i32, n: i32, x: usize, ldx: i32, out: usize, ldo: i32): void {
  for (let i = 0; i < m; i++, x = at(x, ldx), out = at(out, ldo)) {
    // memory.copy calls out of Wasm, which only a long row repays.
    if (n >= 32) memory.copy(out, x, bytes(n));
    else for (let j = 0; j < n; j++) set(out, j, get(x, j));
  }
}

/** out ← xᵀ. x is m×n with rows ldx apart, out n×m with rows ldo apart. They do not overlap. */
export function copyTransposed(m: i32, n: i32, x: usize, ldx: i32, out: usize, ldo: i32): void {
  for (let top = 0; top < m; top += 8 * BLOCK) {
    for (let j = 0; j < n; j += BLOCK) {
      transposeStrip(
        min(8 * BLOCK, m - top),
        min(BLOCK, n - j),
        at(x, top * ldx + j),
        ldx,
        at(out, j * ldo + top),
        ldo,
      );
    }
  }
}

function transposeStrip(m: i32, n: i32, x: usize, ldx: i32, out: usize, ldo: i32): void {
  const below = bytes(ldx),
    next = bytes(ldo);
  let i = 0;
  for (; i + 2 <= m; i += 2, x += 2 * below, out += 16) {
    for (let from = x, to = out, end = at(x, n); from < end; from += 8, to += next) {
      v128.store(to, v128.load64_lane(from + below, v128.load64_zero(from), 1));
    }
  }
  if (i < m) for (let j = 0; j < n; j++) set(out, j * ldo, get(x, j));
}

/** Copies the lower triangle of the n×n matrix a, entry (i, j) at a[i·aRow + j·aCol], onto its upper triangle. */
export function mirrorLower(n: i32, a: usize, aRow: i32, aCol: i32): void {
  for (let top = 0; top < n; top += BLOCK) {
    const bottom = min(top + BLOCK, n);
    const left = at(a, top * aRow),
      above = at(a, top * aCol);
    if (aCol === 1) copyTransposed(bottom - top, top, left, aRow, above, aRow);
    else copyTransposed(top, bottom - top, left, aCol, above, aCol);
    for (let j = top; j < bottom; j++) {
      for (let i = j + 1; i < bottom; i++) set(a, j * aRow + i * aCol, get(a, i * aRow + j * aCol));
    }
  }
}

/** Row i of out ← row picks[i] of x. out is m×n and picks holds m i32; the strides are free. */
export function gatherRows(
  m: i32,
  n: i32,
  picks: usize,
  x: usize,
  xRow: i32,
  xCol: i32,
  out: usize,
  outRow: i32,
  outCol: i32,
): void {
  if (xCol === 1 && outCol === 1 && n > 1) {
    for (let i = 0; i < m; i++) copyRows(1, n, at(x, getIndex(picks, i) * xRow), 0, at(out, i * outRow), 0);
    return;
  }
  for (let j = 0; j < n; j++, x = at(x, xCol), out = at(out, outCol)) {
    for (let i = 0; i < m; i++) set(out, i * outRow, get(x, getIndex(picks, i) * xRow));
  }
}
