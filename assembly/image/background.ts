// The passes over a frame of video, in singles. A run of n samples has room for the next multiple of 16, which may be
// read and written. NaN is a missing sample.

/** A vote of 1 in 16 bits. Nine of them must fit. */
const FULL_VOTE: f32 = 2048;

/** out ← x, from bytes. */
export function bytesToSingles(n: i32, x: usize, out: usize): void {
  for (; n > 0; n -= 8, x += 8, out += 32) {
    const words = v128.load8x8_u(x);
    v128.store(out, f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(words)));
    v128.store(out, f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_u(words)), 16);
  }
}

/** The nearest whole numbers, for magnitudes below 2²². Adding 1.5·2²³ leaves them in the low bits. */
function rounded(x: v128): v128 {
  const rounder = f32x4.splat(12_582_912);
  return i32x4.sub(f32x4.add(x, rounder), rounder);
}

/** out ← x, rounded and held within 0 to 255. */
export function singlesToBytes(n: i32, x: usize, out: usize): void {
  for (; n > 0; n -= 8, x += 32, out += 8) {
    const words = i16x8.narrow_i32x4_s(rounded(v128.load(x)), rounded(v128.load(x, 16)));
    v128.store64_lane(out, i8x16.narrow_i16x8_u(words, words), 0);
  }
}

/**
 * Sorts each of the n columns of `count` runs that lie `pitch` samples apart, with +∞ for NaN. It is Batcher's merge
 * exchange, whose comparisons do not depend on the data, and so sort four columns at once.
 */
function sortColumns(n: i32, count: i32, x: usize, pitch: i32): void {
  const end = (n as usize) << 2,
    stride = (pitch as usize) << 2;
  for (let k = 0; k < count; k++) {
    for (let p = x + (k as usize) * stride, last = p + end; p < last; p += 16)
      v128.store(p, f32x4.pmin(f32x4.splat(f32.POSITIVE_INFINITY), v128.load(p)));
  }
  const top = count > 1 ? 1 << (31 - clz(count - 1)) : 0;
  for (let p = top; p > 0; p >>= 1) {
    for (let q = top, r = 0, d = p; d > 0; d = q - p, q >>= 1, r = p) {
      for (let k = 0; k < count - d; k++)
        if ((k & p) === r) orderRuns(x + (k as usize) * stride, x + ((k + d) as usize) * stride, end);
    }
  }
}

function orderRuns(low: usize, high: usize, end: usize): void {
  for (let i: usize = 0; i < end; i += 16) {
    const a = v128.load(low + i),
      b = v128.load(high + i);
    v128.store(low + i, f32x4.pmin(a, b));
    v128.store(high + i, f32x4.pmax(a, b));
  }
}

/**
 * The median of each sample over `count` runs that lie `pitch` apart, or NaN if it is never known, and its deviation.
 * That comes from the nearer quartile, which what passes by is less likely to have moved. The runs are destroyed.
 */
export function medianOfFrames(n: i32, count: i32, x: usize, pitch: i32, median: usize, deviation: usize): void {
  sortColumns(n, count, x, pitch);
  const stride = (pitch as usize) << 2;
  for (let i: usize = 0, end = (n as usize) << 2; i < end; i += 4) {
    let last = (count - 1) as usize;
    while (last > 0 && load<f32>(x + i + last * stride) === f32.POSITIVE_INFINITY) last--;
    const middle = load<f32>(x + i + (last >> 1) * stride) / 2 + load<f32>(x + i + ((last + 1) >> 1) * stride) / 2,
      below = middle - load<f32>(x + i + (last >> 2) * stride),
      above = load<f32>(x + i + (last - (last >> 2)) * stride) - middle,
      known = isFinite(middle);
    store<f32>(median + i, known ? middle : f32.NaN);
    store<f32>(deviation + i, known ? min<f32>(1.4826 * min(below, above), 1e30) : 0);
  }
}

/**
 * background ← gain·scene. Then the scene moves by step·(x − background), with that miss clipped to the sample's
 * deviation, and the deviation by the share `drift` towards the median miss, but not below `floor`.
 * A scene that is NaN takes the first x that comes.
 *
 * gains  12 gains and then 12 steps, for the samples in turn, over and over: a pixel has 1, 2, 3 or 4 samples
 */
export function followScene(
  n: i32,
  x: usize,
  gains: usize,
  drift: f32,
  floor: f32,
  scene: usize,
  deviation: usize,
  background: usize,
): void {
  const floors = f32x4.splat(floor),
    drifts = f32x4.splat(drift),
    quartile = f32x4.splat(0.6745),
    sign = f32x4.splat(-0);
  for (let i: usize = 0, turn: usize = 0, end = (n as usize) << 2; i < end; i += 16) {
    const seen = v128.load(x + i),
      held = v128.load(scene + i),
      base = v128.bitselect(held, seen, f32x4.eq(held, held)),
      fit = f32x4.mul(base, v128.load(gains + turn)),
      bound = f32x4.pmax(floors, v128.load(deviation + i)),
      miss = f32x4.sub(seen, fit),
      known = f32x4.eq(miss, miss),
      tamed = v128.and(f32x4.pmin(f32x4.pmax(miss, f32x4.neg(bound)), bound), known),
      towards = v128.and(f32x4.sub(f32x4.abs(miss), f32x4.mul(quartile, bound)), sign);
    v128.store(background + i, v128.and(fit, f32x4.eq(fit, fit)));
    v128.store(scene + i, f32x4.add(base, f32x4.mul(tamed, v128.load(gains + turn, 48))));
    v128.store(deviation + i, f32x4.add(bound, v128.and(v128.or(f32x4.mul(bound, drifts), towards), known)));
    turn = turn === 32 ? 0 : turn + 16;
  }
}

/** |x − background|, or −1 where x is missing. */
function differences(x: usize, background: usize): v128 {
  return f32x4.pmax(f32x4.splat(-1), f32x4.abs(f32x4.sub(v128.load(x), v128.load(background))));
}

/** The largest difference of a colour, for four pixels of `depth` samples. Alpha does not count. */
function largestDifferences(depth: i32, x: usize, background: usize): v128 {
  const a = differences(x, background);
  if (depth === 1) return a;
  if (depth === 2) return v128.shuffle<f32>(a, differences(x + 16, background + 16), 0, 2, 4, 6);
  const step = (depth as usize) << 2,
    b = differences(x + step, background + step),
    c = differences(x + 2 * step, background + 2 * step),
    d = differences(x + 3 * step, background + 3 * step),
    front = v128.shuffle<f32>(a, b, 0, 4, 1, 5),
    back = v128.shuffle<f32>(c, d, 0, 4, 1, 5),
    blue = v128.shuffle<f64>(v128.shuffle<f32>(a, b, 2, 6, 3, 7), v128.shuffle<f32>(c, d, 2, 6, 3, 7), 0, 2);
  return f32x4.pmax(f32x4.pmax(v128.shuffle<f64>(front, back, 0, 2), v128.shuffle<f64>(front, back, 1, 3)), blue);
}

/** Each pixel's vote, in 16 bits: from −1 on the background to 1 at twice the threshold from it, and 0 if it is missing. */
export function castVotes(pixels: i32, depth: i32, x: usize, background: usize, threshold: f32, votes: usize): void {
  const full = f32x4.splat(FULL_VOTE),
    gain = f32x4.splat(min<f32>(FULL_VOTE / threshold, f32.MAX_VALUE)),
    step = (depth as usize) << 4;
  for (; pixels > 0; pixels -= 4, x += step, background += step, votes += 8) {
    const difference = inline.always(largestDifferences(depth, x, background));
    const vote = f32x4.pmin(full, f32x4.sub(f32x4.mul(difference, gain), full));
    const whole = v128.and(rounded(vote), f32x4.ge(difference, f32x4.splat(0)));
    v128.store64_lane(votes, i16x8.narrow_i32x4_s(whole, whole), 0);
  }
}

/**
 * mask ← 255 where the votes of a pixel's 3 × 3 neighbourhood add up to more than 0, and else 0. The edges repeat.
 * sums has room for width + 18 votes.
 */
export function countVotes(width: i32, height: i32, votes: usize, mask: usize, sums: usize): void {
  const line = (width as usize) << 1;
  for (let row = 0; row < height; row++, votes += line, mask += width as usize) {
    const above = row > 0 ? votes - line : votes,
      below = row < height - 1 ? votes + line : votes;
    for (let i: usize = 0; i < line; i += 16)
      v128.store(sums + i, i16x8.add(i16x8.add(v128.load(above + i), v128.load(votes + i)), v128.load(below + i)), 2);
    store<i16>(sums, load<i16>(sums, 2));
    store<i16>(sums + line, load<i16>(sums + line), 2);
    for (let i: usize = 0; i < line; i += 16) {
      const total = i16x8.add(i16x8.add(v128.load(sums + i), v128.load(sums + i, 2)), v128.load(sums + i, 4));
      const marked = i16x8.gt_s(total, i16x8.splat(0));
      v128.store64_lane(mask + (i >> 1), i8x16.narrow_i16x8_s(marked, marked), 0);
    }
  }
}
