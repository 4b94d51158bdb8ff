import { addProduct, get, set } from '../access';

/** acc + x·y in each word: one product of singles, or the exact sum of two products of 16-bit numbers. */
export function addWords<T>(acc: v128, x: v128, y: v128): v128 {
  return sizeof<T>() === 4 ? f32x4.add(acc, f32x4.mul(x, y)) : i32x4.add(acc, i32x4.dot_i16x8_s(x, y));
}

/**
 * sums ← A·B on `tiles` adjacent 4×8 tiles, in singles or 32-bit integers.
 *
 * a     a sliver of four lines from `packWords`; words ≥ 1
 * b     `tiles` slivers of eight
 * sums  four rows of 8·tiles words, `row` bytes apart
 */
function wordTiles<T>(tiles: i32, words: i32, a: usize, b: usize, sums: usize, row: usize): void {
  const aEnd = a + 16 * words;
  for (; tiles > 0; tiles--, sums += 32) {
    let c00 = i32x4.splat(0),
      c01 = c00,
      c10 = c00,
      c11 = c00,
      c20 = c00,
      c21 = c00,
      c30 = c00,
      c31 = c00;
    let p = a;
    do {
      const b0 = v128.load(b);
      const b1 = v128.load(b, 16);
      let x = v128.load32_splat(p);
      c00 = addWords<T>(c00, x, b0);
      c01 = addWords<T>(c01, x, b1);
      x = v128.load32_splat(p, 4);
      c10 = addWords<T>(c10, x, b0);
      c11 = addWords<T>(c11, x, b1);
      x = v128.load32_splat(p, 8);
      c20 = addWords<T>(c20, x, b0);
      c21 = addWords<T>(c21, x, b1);
      x = v128.load32_splat(p, 12);
      c30 = addWords<T>(c30, x, b0);
      c31 = addWords<T>(c31, x, b1);
      b += 32;
      p += 16;
    } while (p !== aEnd);
    v128.store(sums, c00);
    v128.store(sums, c01, 16);
    v128.store(sums + row, c10);
    v128.store(sums + row, c11, 16);
    v128.store(sums + 2 * row, c20);
    v128.store(sums + 2 * row, c21, 16);
    v128.store(sums + 3 * row, c30);
    v128.store(sums + 3 * row, c31, 16);
  }
}

// Exported, so that they stay out of line: V8 optimises a function only between its calls.

export function singleTiles(tiles: i32, words: i32, a: usize, b: usize, sums: usize, row: usize): void {
  wordTiles<f32>(tiles, words, a, b, sums, row);
}

export function wholeTiles(tiles: i32, words: i32, a: usize, b: usize, sums: usize, row: usize): void {
  wordTiles<i16>(tiles, words, a, b, sums, row);
}

function widenSums<T>(sums: usize): v128 {
  const pair = v128.load64_zero(sums);
  return sizeof<T>() === 4 ? f64x2.promote_low_f32x4(pair) : f64x2.convert_low_i32x4_s(pair);
}

/** c ← βc + α·sums, for n doubles. c is not read when β = 0. */
export function mergeDoubles<T>(n: i32, alpha: f64, sums: usize, beta: f64, c: usize): void {
  const a = f64x2.splat(alpha);
  const b = f64x2.splat(beta);
  const end = c + 8 * (n & ~1);
  if (beta === 0) for (; c < end; c += 16, sums += 8) v128.store(c, f64x2.mul(widenSums<T>(sums), a));
  else for (; c < end; c += 16, sums += 8) v128.store(c, addProduct(f64x2.mul(widenSums<T>(sums), a), v128.load(c), b));
  if ((n & 1) === 0) return;
  const last = alpha * f64x2.extract_lane(widenSums<T>(sums), 0);
  set(c, 0, beta === 0 ? last : last + beta * get(c, 0));
}

/** `mergeDoubles` for singles. */
export function mergeSingles(n: i32, alpha: f32, sums: usize, beta: f32, c: usize): void {
  const a = f32x4.splat(alpha);
  const b = f32x4.splat(beta);
  const end = c + 4 * (n & ~3);
  if (beta === 0) for (; c < end; c += 16, sums += 16) v128.store(c, f32x4.mul(v128.load(sums), a));
  else
    for (; c < end; c += 16, sums += 16) v128.store(c, addWords<f32>(f32x4.mul(v128.load(sums), a), v128.load(c), b));
  for (n &= 3; n > 0; n--, c += 4, sums += 4) {
    const last = alpha * load<f32>(sums);
    store<f32>(c, beta === 0 ? last : last + beta * load<f32>(c));
  }
}
