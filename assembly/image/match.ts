// Block matching in integers, in which |a|² + |b|² − 2a·b suffers no cancellation. A word holds a pixel and the one
// below it, so one instruction takes two rows of four candidates.

import { getIndex, setIndex } from '../access';

/** With pixels within ± this, the squared distance between two 9×9 patches fits in 31 bits. */
const LEVELS: f32 = 2047;
/** The candidates that are scored at once. */
const STRIP: i32 = 32;
/** A score is a squared distance as a float of 15 bits, 10 of them for the fraction. No patch gets this one. */
const NO_PATCH: i16 = 0x7fff;

/**
 * Prepares an image for `matchPatch`.
 *
 * x      n singles from −1 to 1, in rows of `width`, and 3 more of any value
 * taps   `tapCount` pairs of i32 that cover a patch: the offset of a word in bytes, and a mask of its pixels that count
 * words  receives n words; holds 32 more after the last patch that starts among them
 * norms  receives |b|² for the patch b at each position, as i32; holds n + 32
 */
export function prepareMatching(
  n: i32,
  width: i32,
  x: usize,
  tapCount: i32,
  taps: usize,
  words: usize,
  norms: usize,
): void {
  const end = (n as usize) << 2,
    below = (width as usize) << 2;
  // Adding 1.5·2²³ rounds a single to a whole number, which it leaves in its low bits.
  const rounder = f32x4.splat(12582912);
  for (let i: usize = 0; i < end; i += 16) {
    const level = f32x4.add(f32x4.mul(v128.load(x + i), f32x4.splat(LEVELS)), rounder);
    v128.store(words + i, v128.and(level, i32x4.splat(0xffff)));
  }
  for (let i: usize = 0; i < end; i += 16)
    v128.store(words + i, v128.or(v128.load(words + i), i32x4.shl(v128.load(words + i + below), 16)));
  for (let i: usize = 0; i < end; i += 32) {
    let low = i32x4.splat(0),
      high = low;
    for (let tap = taps; tap < taps + 8 * tapCount; tap += 8) {
      const b = words + i + load<u32>(tap),
        mask = v128.load32_splat(tap, 4);
      low = i32x4.add(low, i32x4.dot_i16x8_s(v128.load(b), v128.and(v128.load(b), mask)));
      high = i32x4.add(high, i32x4.dot_i16x8_s(v128.load(b, 16), v128.and(v128.load(b, 16), mask)));
    }
    v128.store(norms + i, low);
    v128.store(norms + i, high, 16);
  }
}

/**
 * group ← the positions of the `count` patches nearest to the one at `key`, itself first and the rest in no order.
 * They are sought in the rows×cols block of positions that starts at `first`, which holds the key and at least `count`.
 * Squared distances within a thousandth of each other may count as equal.
 *
 * work  holds 8·tapCount bytes, and 2 for each position of the block with its rows padded to whole strips
 */
export function matchPatch(
  width: i32,
  tapCount: i32,
  taps: usize,
  words: usize,
  norms: usize,
  key: i32,
  first: i32,
  rows: i32,
  cols: i32,
  count: i32,
  group: usize,
  work: usize,
): void {
  const padded = (cols + STRIP - 1) & -STRIP,
    scores = work,
    keyTaps = scores + 2 * rows * padded;
  for (let t = 0; t < 2 * tapCount; t += 2) {
    setIndex(keyTaps, t, getIndex(taps, t));
    setIndex(keyTaps, t + 1, load<i32>(words + 4 * key + getIndex(taps, t)) & getIndex(taps, t + 1));
  }
  for (let r = 0, line = scores; r < rows; r++, line += 2 * padded) {
    for (let left = 0; left < cols; left += STRIP) {
      const start = 4 * (first + r * width + left);
      scoreStrip(
        keyTaps,
        keyTaps + 8 * tapCount,
        words + start,
        norms + start,
        load<i32>(norms + 4 * key),
        line + 2 * left,
      );
    }
    for (let j = cols; j < padded; j++) store<i16>(line + 2 * j, NO_PATCH);
  }
  store<i16>(scores + 2 * (((key - first) / width) * padded + ((key - first) % width)), NO_PATCH);

  // Bisection finds the bound: counting eight scores at once costs less than any branch on one.
  let low = 0,
    high = NO_PATCH as i32,
    under = 0;
  while (high - low > 1 && under < count - 1) {
    const middle = (low + high) >> 1,
      found = countUnder(scores, keyTaps, middle);
    under = found < count ? found : under;
    low = found < count ? middle : low;
    high = found < count ? high : middle;
  }
  setIndex(group, 0, key);
  for (let r = 0, strip = scores, size = 1, ties = count - 1 - under; size < count; r++) {
    for (let left = 0; left < cols; left += STRIP, strip += 2 * STRIP) {
      let taken = maskUnder(strip, low);
      for (
        let tied = ties > 0 ? maskUnder(strip, low + 1) ^ taken : 0;
        tied !== 0 && ties > 0;
        tied &= tied - 1, ties--
      )
        taken |= tied & -tied;
      for (; taken !== 0; taken &= taken - 1) setIndex(group, size++, first + r * width + left + ctz(taken));
    }
  }
}

/** The scores of the 32 patches from `words` on. Each tap up to `end` is an offset and that word of the key. */
function scoreStrip(tap: usize, end: usize, words: usize, norms: usize, keyNorm: i32, scores: usize): void {
  let s0 = i32x4.splat(0),
    s1 = s0,
    s2 = s0,
    s3 = s0,
    s4 = s0,
    s5 = s0,
    s6 = s0,
    s7 = s0;
  do {
    const b = words + load<u32>(tap),
      a = v128.load32_splat(tap, 4);
    s0 = i32x4.add(s0, i32x4.dot_i16x8_s(a, v128.load(b)));
    s1 = i32x4.add(s1, i32x4.dot_i16x8_s(a, v128.load(b, 16)));
    s2 = i32x4.add(s2, i32x4.dot_i16x8_s(a, v128.load(b, 32)));
    s3 = i32x4.add(s3, i32x4.dot_i16x8_s(a, v128.load(b, 48)));
    s4 = i32x4.add(s4, i32x4.dot_i16x8_s(a, v128.load(b, 64)));
    s5 = i32x4.add(s5, i32x4.dot_i16x8_s(a, v128.load(b, 80)));
    s6 = i32x4.add(s6, i32x4.dot_i16x8_s(a, v128.load(b, 96)));
    s7 = i32x4.add(s7, i32x4.dot_i16x8_s(a, v128.load(b, 112)));
    tap += 8;
  } while (tap < end);
  const base = i32x4.splat(keyNorm + 1);
  v128.store(scores, inline.always(toScores(s0, s1, norms, base)));
  v128.store(scores, inline.always(toScores(s2, s3, norms + 32, base)), 16);
  v128.store(scores, inline.always(toScores(s4, s5, norms + 64, base)), 32);
  v128.store(scores, inline.always(toScores(s6, s7, norms + 96, base)), 48);
}

/** Eight scores, from the products a·b. `base` is |a|² + 1, so that the least exponent is 0. */
function toScores(low: v128, high: v128, norms: usize, base: v128): v128 {
  const one = f32x4.splat(1);
  low = f32x4.convert_i32x4_s(i32x4.sub(i32x4.add(base, v128.load(norms)), i32x4.add(low, low)));
  high = f32x4.convert_i32x4_s(i32x4.sub(i32x4.add(base, v128.load(norms, 16)), i32x4.add(high, high)));
  return i16x8.narrow_i32x4_s(i32x4.shr_u(i32x4.sub(low, one), 13), i32x4.shr_u(i32x4.sub(high, one), 13));
}

function countUnder(scores: usize, end: usize, bound: i32): i32 {
  const bounds = i16x8.splat(bound as i16);
  let sum = i16x8.splat(0);
  for (; scores < end; scores += 2 * STRIP) {
    const low = i16x8.add(i16x8.gt_s(bounds, v128.load(scores)), i16x8.gt_s(bounds, v128.load(scores, 16))),
      high = i16x8.add(i16x8.gt_s(bounds, v128.load(scores, 32)), i16x8.gt_s(bounds, v128.load(scores, 48)));
    sum = i16x8.sub(sum, i16x8.add(low, high));
  }
  sum = i32x4.extadd_pairwise_i16x8_s(sum);
  return (
    i32x4.extract_lane(sum, 0) + i32x4.extract_lane(sum, 1) + i32x4.extract_lane(sum, 2) + i32x4.extract_lane(sum, 3)
  );
}

/** A bit for each score of a strip that is under the bound. */
function maskUnder(strip: usize, bound: i32): i32 {
  const bounds = i16x8.splat(bound as i16);
  const low = i8x16.narrow_i16x8_s(i16x8.gt_s(bounds, v128.load(strip)), i16x8.gt_s(bounds, v128.load(strip, 16))),
    high = i8x16.narrow_i16x8_s(i16x8.gt_s(bounds, v128.load(strip, 32)), i16x8.gt_s(bounds, v128.load(strip, 48)));
  return i8x16.bitmask(low) | (i8x16.bitmask(high) << 16);
}
