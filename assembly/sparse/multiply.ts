// Products of a CSR matrix with a dense block whose rows are contiguous, so that a stored entry touches one run.
//
// indptr   m + 1 integers;  indices, data  indptr[m] columns and values

import { addProduct, addTo, at, bytes, get, getIndex } from '../access';

/**
 * C ← C + αA·B. Sums stay in registers, up to twelve columns at a time.
 *
 * b  a row for each column of A, n wide, ldb apart;  c  m×n with rows ldc apart; does not overlap b
 */
// biome-ignore format: one operand a line
export function sparseGather(
  m: i32, n: i32, alpha: f64,
  indptr: usize, indices: usize, data: usize,
  b: usize, ldb: i32,
  c: usize, ldc: i32,
): void {
  const pitch = bytes(ldb);
  for (let i = 0; i < m; i++, c = at(c, ldc)) {
    const from = getIndex(indptr, i);
    const count = getIndex(indptr, i + 1) - from;
    const cols = indices + 4 * from;
    const values = at(data, from);
    let j = 0;
    for (; j + 12 <= n; j += 12) inline.always(gatherRun(6, count, cols, values, at(b, j), pitch, alpha, at(c, j)));
    const pairs = (n - j) >> 1;
    if (pairs === 5) inline.always(gatherRun(5, count, cols, values, at(b, j), pitch, alpha, at(c, j)));
    else if (pairs === 4) inline.always(gatherRun(4, count, cols, values, at(b, j), pitch, alpha, at(c, j)));
    else if (pairs === 3) inline.always(gatherRun(3, count, cols, values, at(b, j), pitch, alpha, at(c, j)));
    else if (pairs === 2) inline.always(gatherRun(2, count, cols, values, at(b, j), pitch, alpha, at(c, j)));
    else if (pairs === 1) inline.always(gatherRun(1, count, cols, values, at(b, j), pitch, alpha, at(c, j)));
    if (n & 1) {
      let sum: f64 = 0;
      for (let k = 0; k < count; k++) sum += get(values, k) * get(b + pitch * getIndex(cols, k), n - 1);
      addTo(c, n - 1, alpha * sum);
    }
  }
}

/**
 * C ← C + αAᵀ·B. A row of B stays in registers, up to eight columns at a time.
 *
 * b  m×n with rows ldb apart;  c  a row for each column of A, n wide, ldc apart; does not overlap b
 */
// biome-ignore format: one operand a line
export function sparseScatter(
  m: i32, n: i32, alpha: f64,
  indptr: usize, indices: usize, data: usize,
  b: usize, ldb: i32,
  c: usize, ldc: i32,
): void {
  const pitch = bytes(ldc);
  for (let i = 0; i < m; i++, b = at(b, ldb)) {
    const from = getIndex(indptr, i);
    const count = getIndex(indptr, i + 1) - from;
    const cols = indices + 4 * from;
    const values = at(data, from);
    let j = 0;
    for (; j + 8 <= n; j += 8) inline.always(scatterRun(4, count, cols, values, at(c, j), pitch, alpha, at(b, j)));
    for (; j + 4 <= n; j += 4) inline.always(scatterRun(2, count, cols, values, at(c, j), pitch, alpha, at(b, j)));
    for (; j + 2 <= n; j += 2) inline.always(scatterRun(1, count, cols, values, at(c, j), pitch, alpha, at(b, j)));
    if (j < n) {
      const weight = alpha * get(b, j);
      for (let k = 0; k < count; k++) addTo(c + pitch * getIndex(cols, k), j, get(values, k) * weight);
    }
  }
}

/**
 * With Y = A·X + 1·startᵀ, which is never stored: out ← out + AᵀY, and totals ← totals + the column sums of Y.
 * A row of A, and the lines that it touches, come from afar for the first product and from the nearest cache for the second.
 *
 * lines  a cache line for each column of A: its row of X, and then that of `out`, 4 wide each;  start, totals  4
 */
// biome-ignore format: one operand a line
export function addSparseNormal(
  m: i32, indptr: usize, indices: usize, data: usize,
  lines: usize, start: usize, totals: usize,
): void {
  for (let i = 0; i < m; i++) {
    const first = indices + 4 * getIndex(indptr, i);
    const end = indices + 4 * getIndex(indptr, i + 1);
    const values = at(data, getIndex(indptr, i));
    let left = v128.load(start), right = v128.load(start, 16);
    let p = first, q = values;
    // Two entries at a time halve the chain of additions.
    for (; p + 4 < end; p += 8, q += 16) {
      const a = v128.load64_splat(q), b = v128.load64_splat(q, 8);
      const x = lines + (load<u32>(p) << 6), y = lines + (load<u32>(p, 4) << 6);
      left = f64x2.add(left, addProduct(f64x2.mul(a, v128.load(x)), b, v128.load(y)));
      right = f64x2.add(right, addProduct(f64x2.mul(a, v128.load(x, 16)), b, v128.load(y, 16)));
    }
    if (p < end) {
      const x = lines + (load<u32>(p) << 6);
      left = addProduct(left, v128.load64_splat(q), v128.load(x));
      right = addProduct(right, v128.load64_splat(q), v128.load(x, 16));
    }
    for (p = first, q = values; p + 4 < end; p += 8, q += 16) {
      inline.always(addToLine(lines + (load<u32>(p) << 6), v128.load64_splat(q), left, right));
      inline.always(addToLine(lines + (load<u32>(p, 4) << 6), v128.load64_splat(q, 8), left, right));
    }
    if (p < end) inline.always(addToLine(lines + (load<u32>(p) << 6), v128.load64_splat(q), left, right));
    v128.store(totals, f64x2.add(v128.load(totals), left));
    v128.store(totals, f64x2.add(v128.load(totals, 16), right), 16);
  }
}

function addToLine(line: usize, value: v128, left: v128, right: v128): void {
  v128.store(line, addProduct(v128.load(line, 32), value, left), 32);
  v128.store(line, addProduct(v128.load(line, 48), value, right), 48);
}

/** c ← c + α·Σ values[k]·(row cols[k] of b), on `pairs` pairs of columns: a constant, once this is inlined. */
// biome-ignore format: one operand a line
function gatherRun(
  pairs: i32, count: i32, cols: usize, values: usize,
  b: usize, pitch: usize, alpha: f64, c: usize,
): void {
  let s0 = f64x2.splat(0), s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0;
  for (const end = cols + 4 * count; cols < end; cols += 4, values += 8) {
    const value = v128.load64_splat(values);
    const row = b + pitch * load<u32>(cols);
    s0 = addProduct(s0, value, v128.load(row));
    if (pairs > 1) s1 = addProduct(s1, value, v128.load(row, 16));
    if (pairs > 2) s2 = addProduct(s2, value, v128.load(row, 32));
    if (pairs > 3) s3 = addProduct(s3, value, v128.load(row, 48));
    if (pairs > 4) s4 = addProduct(s4, value, v128.load(row, 64));
    if (pairs > 5) s5 = addProduct(s5, value, v128.load(row, 80));
  }
  const scale = f64x2.splat(alpha);
  addPair(c, scale, s0);
  if (pairs > 1) addPair(c + 16, scale, s1);
  if (pairs > 2) addPair(c + 32, scale, s2);
  if (pairs > 3) addPair(c + 48, scale, s3);
  if (pairs > 4) addPair(c + 64, scale, s4);
  if (pairs > 5) addPair(c + 80, scale, s5);
}

/** Row cols[k] of c ← itself + values[k]·αb, on 1, 2 or 4 pairs of columns. */
// biome-ignore format: one operand a line
function scatterRun(
  pairs: i32, count: i32, cols: usize, values: usize,
  c: usize, pitch: usize, alpha: f64, b: usize,
): void {
  const scale = f64x2.splat(alpha);
  const b0 = f64x2.mul(scale, v128.load(b));
  const b1 = pairs > 1 ? f64x2.mul(scale, v128.load(b, 16)) : b0;
  const b2 = pairs > 2 ? f64x2.mul(scale, v128.load(b, 32)) : b0;
  const b3 = pairs > 2 ? f64x2.mul(scale, v128.load(b, 48)) : b0;
  for (const end = cols + 4 * count; cols < end; cols += 4, values += 8) {
    const value = v128.load64_splat(values);
    const row = c + pitch * load<u32>(cols);
    addPair(row, value, b0);
    if (pairs > 1) v128.store(row, addProduct(v128.load(row, 16), value, b1), 16);
    if (pairs > 2) v128.store(row, addProduct(v128.load(row, 32), value, b2), 32);
    if (pairs > 2) v128.store(row, addProduct(v128.load(row, 48), value, b3), 48);
  }
}

function addPair(p: usize, scale: v128, sum: v128): void {
  v128.store(p, addProduct(v128.load(p), scale, sum));
}
