// A large matrix of singles times a few columns. Each of its entries is used too few times to repay packing, so the lanes
// run along its grain: four of its lines meet two of the columns, in eight registers. Strides count singles.

import { element } from './pack';
import { addWords } from './tile';

function addSingles(acc: v128, x: v128, y: v128): v128 {
  return addWords<f32>(acc, x, y);
}

/** The sums of the lanes of a, b, c and d. */
function laneSums(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = f32x4.add(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
  const cd = f32x4.add(v128.shuffle<f32>(c, d, 0, 4, 1, 5), v128.shuffle<f32>(c, d, 2, 6, 3, 7));
  return f32x4.add(v128.shuffle<f64>(ab, cd, 0, 2), v128.shuffle<f64>(ab, cd, 1, 3));
}

/** The last `left` < 4 singles of a line, and zeros. */
function loadTail(p: usize, left: i32): v128 {
  if (left === 1) return v128.load32_zero(p);
  return left === 2 ? v128.load64_zero(p) : v128.load32_lane(p + 8, v128.load64_zero(p), 2);
}

/**
 * sums ← A·V, by dot products.
 *
 * a     m×k with rows lda apart
 * v     k×w with columns ldv apart, each followed by zeros up to a multiple of 4; w is even
 * sums  m×w with columns lds apart, each with room for a multiple of 4
 */
// biome-ignore format: one operand a line
export function thinByRows(
  m: i32, w: i32, k: i32,
  a: usize, lda: i32,
  v: usize, ldv: i32,
  sums: usize, lds: i32,
): void {
  const end = element<f32>(0, k & ~3);
  for (let i = 0; i < m; i += 4) {
    // Rows past the last repeat it.
    const a0 = element<f32>(a, i * lda),
      a1 = element<f32>(a, min(i + 1, m - 1) * lda),
      a2 = element<f32>(a, min(i + 2, m - 1) * lda),
      a3 = element<f32>(a, min(i + 3, m - 1) * lda);
    for (let j = 0; j < w; j += 2) {
      const left = element<f32>(v, j * ldv),
        right = element<f32>(left, ldv);
      let l0 = f32x4.splat(0),
        l1 = l0,
        l2 = l0,
        l3 = l0,
        r0 = l0,
        r1 = l0,
        r2 = l0,
        r3 = l0;
      if ((k & 3) !== 0) {
        const l = v128.load(left + end),
          r = v128.load(right + end);
        let x = inline.always(loadTail(a0 + end, k & 3));
        l0 = f32x4.mul(x, l);
        r0 = f32x4.mul(x, r);
        x = inline.always(loadTail(a1 + end, k & 3));
        l1 = f32x4.mul(x, l);
        r1 = f32x4.mul(x, r);
        x = inline.always(loadTail(a2 + end, k & 3));
        l2 = f32x4.mul(x, l);
        r2 = f32x4.mul(x, r);
        x = inline.always(loadTail(a3 + end, k & 3));
        l3 = f32x4.mul(x, l);
        r3 = f32x4.mul(x, r);
      }
      for (let p: usize = 0; p < end; p += 16) {
        const l = v128.load(left + p),
          r = v128.load(right + p);
        let x = v128.load(a0 + p);
        l0 = addSingles(l0, x, l);
        r0 = addSingles(r0, x, r);
        x = v128.load(a1 + p);
        l1 = addSingles(l1, x, l);
        r1 = addSingles(r1, x, r);
        x = v128.load(a2 + p);
        l2 = addSingles(l2, x, l);
        r2 = addSingles(r2, x, r);
        x = v128.load(a3 + p);
        l3 = addSingles(l3, x, l);
        r3 = addSingles(r3, x, r);
      }
      const out = element<f32>(sums, j * lds + i);
      v128.store(out, inline.always(laneSums(l0, l1, l2, l3)));
      v128.store(element<f32>(out, lds), inline.always(laneSums(r0, r1, r2, r3)));
    }
  }
}

/** sums ← sums + A·V, as `thinByRows` but for an A whose columns lie lda apart. */
// biome-ignore format: one operand a line
export function thinByColumns(
  m: i32, w: i32, k: i32,
  a: usize, lda: i32,
  v: usize, ldv: i32,
  sums: usize, lds: i32,
): void {
  const end = element<f32>(0, m & ~3);
  for (let p = 0; p < k; p += 4) {
    // Columns past the last repeat it, and meet the zeros of V.
    const a0 = element<f32>(a, p * lda),
      a1 = element<f32>(a, min(p + 1, k - 1) * lda),
      a2 = element<f32>(a, min(p + 2, k - 1) * lda),
      a3 = element<f32>(a, min(p + 3, k - 1) * lda);
    for (let j = 0; j < w; j += 2) {
      const first = element<f32>(v, j * ldv + p),
        second = element<f32>(first, ldv);
      const l0 = v128.load32_splat(first),
        l1 = v128.load32_splat(first, 4),
        l2 = v128.load32_splat(first, 8),
        l3 = v128.load32_splat(first, 12),
        r0 = v128.load32_splat(second),
        r1 = v128.load32_splat(second, 4),
        r2 = v128.load32_splat(second, 8),
        r3 = v128.load32_splat(second, 12);
      const left = element<f32>(sums, j * lds),
        right = element<f32>(left, lds);
      for (let i: usize = 0; i < end; i += 16) {
        let x = v128.load(a0 + i);
        let l = addSingles(v128.load(left + i), x, l0);
        let r = addSingles(v128.load(right + i), x, r0);
        x = v128.load(a1 + i);
        l = addSingles(l, x, l1);
        r = addSingles(r, x, r1);
        x = v128.load(a2 + i);
        l = addSingles(l, x, l2);
        r = addSingles(r, x, r2);
        x = v128.load(a3 + i);
        v128.store(left + i, addSingles(l, x, l3));
        v128.store(right + i, addSingles(r, x, r3));
      }
      for (let i = end; i < element<f32>(0, m); i += 4) {
        inline.always(addFour(left + i, first, a0 + i, a1 + i, a2 + i, a3 + i));
        inline.always(addFour(right + i, second, a0 + i, a1 + i, a2 + i, a3 + i));
      }
    }
  }
}

/** One entry of `thinByColumns`, with the same roundings. */
function addFour(sum: usize, v: usize, a0: usize, a1: usize, a2: usize, a3: usize): void {
  const half = load<f32>(sum) + load<f32>(a0) * load<f32>(v) + load<f32>(a1) * load<f32>(v, 4);
  store<f32>(sum, half + load<f32>(a2) * load<f32>(v, 8) + load<f32>(a3) * load<f32>(v, 12));
}
