// Fits to the known cells of a matrix, which are listed row by row.
//
// indptr   m + 1 integers;  indices, data  the columns and values that they point into
// offsets  whether the first entry of each factor row is an offset: the cell is then u₀ + v₀ + Σ uₖvₖ, from k = 1

import { at, bytes, get, getIndex, loadPair, set, setIndex, storePair, subtractProduct } from '../access';
import { stridedTiles } from '../blas/tile';
import { axpy, dot, fill } from '../blas/vector';

/** Cells gathered at a time: their factor rows stay in the first-level cache. */
const PANEL = 64;
/** Keeps normal equations positive definite in spite of rounding. */
const INFLATION = 1 + 1e-14;

/** The number of elements of scratch that `fitRows` needs. */
export function fitRowsScratch(k: i32): i32 {
  return (k + 4) * (k + 4 + PANEL);
}

/**
 * A ridge regression for each row: u ← argmin Σ (cell − fit)² + Σ penaltyₖ·uₖ².
 * The cells ride along as one more column of the design, so that the Gram matrix holds the right-hand side too.
 *
 * right      a packed row of k for each column
 * penalties  m×k, packed, above 0; overwritten with the reciprocal diagonal of each row's normal equations
 * left       m×k, packed; receives the solutions
 */
export function fitRows(
  m: i32,
  k: i32,
  indptr: usize,
  indices: usize,
  data: usize,
  right: usize,
  offsets: bool,
  penalties: usize,
  left: usize,
  scratch: usize,
): void {
  const width = (k + 4) & ~3;
  const end = bytes(k);
  const normal = scratch;
  const panel = at(normal, width * width);
  const moments = at(normal, k * width);
  fill(width * PANEL, 0, panel);
  for (let i = 0; i < m; i++, left += end, penalties += end) {
    fill(width * width, 0, normal);
    for (let p = getIndex(indptr, i), to = getIndex(indptr, i + 1); p < to; ) {
      const count = min(to - p, PANEL);
      for (let line = panel, last = p + count; p < last; p++, line += bytes(width)) {
        const v = right + end * getIndex(indices, p);
        for (let c: usize = 0; c < end; c += 16) storePair(line, c, end, loadPair(v, c, end));
        set(line, k, get(data, p) - (offsets ? get(v, 0) : 0));
        if (offsets) set(line, 0, 1);
      }
      for (let c = 0; c < width; c += 4)
        stridedTiles(c / 4 + 1, count, 1, at(panel, c), 1, width, panel, width, 4, 1, at(normal, c * width), width);
    }
    for (let c = 0; c < k; c++) {
      const diagonal = get(normal, c * (width + 1)) * INFLATION + get(penalties, c);
      set(normal, c * (width + 1), diagonal);
      set(penalties, c, 1 / diagonal);
    }
    // Eliminating from the last unknown up keeps every pivot row contiguous.
    for (let c = k - 1; c >= 0; c--) {
      const line = at(normal, c * width);
      const inverse = get(line, c) > 0 ? 1 / get(line, c) : 0;
      set(line, c, inverse);
      subtractOuter(c, inverse, line, normal, width);
      axpy(c, -inverse * get(moments, c), line, moments);
    }
    for (let c = 0, line = normal; c < k; c++, line += bytes(width))
      set(left, c, (get(moments, c) - dot(c, line, left)) * get(line, c));
  }
}

/**
 * out ← data − fit, at each known cell.
 *
 * left, right  a row of k for each row and for each column, ldl and ldr apart
 */
export function misfitCells(
  m: i32,
  k: i32,
  indptr: usize,
  indices: usize,
  data: usize,
  left: usize,
  ldl: i32,
  right: usize,
  ldr: i32,
  offsets: bool,
  out: usize,
): void {
  const first = i32(offsets);
  for (let i = 0; i < m; i++, left = at(left, ldl)) {
    for (let p = getIndex(indptr, i), to = getIndex(indptr, i + 1); p < to; p++) {
      const v = at(right, ldr * getIndex(indices, p));
      const fit = dot(k - first, at(left, first), at(v, first)) + (offsets ? get(left, 0) + get(v, 0) : 0);
      set(out, p, get(data, p) - fit);
    }
  }
}

/**
 * Fills the holes h of a centred row with their Gaussian expectation −P[h,h]⁻¹·P[h,·]·row,
 * and adds their covariance P[h,h]⁻¹ to the lower triangle of `doubt`. Goodnight's sweep operator gives both.
 *
 * row               d cells, NaN where missing
 * precision, doubt  d×d, packed
 * scratch           (d + 3)² elements
 */
export function expectHoles(d: i32, row: usize, precision: usize, doubt: usize, scratch: usize): void {
  const holes = scratch;
  const pivots = at(holes, d);
  const system = at(pivots, d + 2);
  let h = 0;
  for (let j = 0; j < d; j++) {
    setIndex(holes, h, j);
    h += i32(isNaN(get(row, j)));
  }
  for (let a = 0; a < h; a++) set(row, getIndex(holes, a), 0);
  const width = (h + 2) & ~1;
  const last = at(system, h * width);
  fill(width * width, 0, system);
  for (let a = 0; a < h; a++) {
    const line = at(precision, d * getIndex(holes, a));
    for (let b = 0; b <= a; b++) set(system, a * width + b, get(line, getIndex(holes, b)));
    set(last, a, -dot(d, line, row));
  }
  for (let a = 0; a < h; a++) {
    // Line a of the symmetric system lies along row a up to the diagonal, and down column a from there.
    const line = at(system, a * width);
    for (let b = 0; b < a; b += 2) v128.store(at(pivots, b), v128.load(at(line, b)));
    for (let b = a, p = at(line, a); b < width; b++, p += bytes(width)) set(pivots, b, load<f64>(p));
    const inverse = 1 / get(pivots, a);
    subtractOuter(h + 1, inverse, pivots, system, width);
    const scale = f64x2.splat(inverse);
    for (let b = 0; b < a; b += 2) v128.store(at(line, b), f64x2.mul(v128.load(at(pivots, b)), scale));
    for (let b = a, p = at(line, a); b <= h; b++, p += bytes(width)) store<f64>(p, get(pivots, b) * inverse);
    set(line, a, -inverse);
  }
  for (let a = 0; a < h; a++) {
    const j = getIndex(holes, a);
    const line = at(doubt, j * d);
    set(row, j, get(last, a));
    for (let b = 0; b <= a; b++)
      set(line, getIndex(holes, b), get(line, getIndex(holes, b)) - get(system, a * width + b));
  }
}

/**
 * The lower triangle of the n×n matrix a ← a − α·x·xᵀ, two rows at a time. The rows lie lda apart.
 * Both are read up to the next even order, and x must be finite. Entries just above the diagonal may change.
 */
function subtractOuter(n: i32, alpha: f64, x: usize, a: usize, lda: i32): void {
  for (let i = 0; i < n; i += 2, a += bytes(2 * lda)) {
    const upper = f64x2.splat(alpha * get(x, i));
    const lower = f64x2.splat(i + 1 < n ? alpha * get(x, i + 1) : 0);
    const below = at(a, lda);
    for (let j: usize = 0, end = bytes(i); j <= end; j += 16) {
      const pair = v128.load(x + j);
      v128.store(a + j, subtractProduct(v128.load(a + j), upper, pair));
      v128.store(below + j, subtractProduct(v128.load(below + j), lower, pair));
    }
  }
}
