// Between an image of singles and four groups of its patches. `groups` holds the i32 positions of each group's `count`
// patches, one group after another. In y, a group's entry for a patch and a pixel is one lane of an element (see
// lanes.ts), and the two steps, in bytes, let either side be the long one.
//
// A patch is covered by runs of four pixels, so that four loads and a transposition give four elements. `runs` holds
// for each its offset in the image in bytes, the number of its first pixel, two spare words, and the weights of its four
// pixels. A run may reach past the patch's edge, with weights of 0: the image and y have room for three more pixels.

import { at, get, getIndex, set } from '../access';
import { plusProduct } from './lanes';

const RUN: usize = 32;

/** The mean of x over a block of doubles whose rows lie `pitch` apart. */
export function blockMean(rows: i32, cols: i32, x: usize, pitch: i32): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < rows; i++, x = at(x, pitch)) for (let j = 0; j < cols; j++) sum += get(x, j);
  return sum / (rows * cols);
}

/**
 * out ← a block of doubles as packed singles from −1 to 1. Returns the unit: half the block's range.
 * Its middle is taken off first, so that a large offset costs no digits.
 */
export function narrowWindow(rows: i32, cols: i32, x: usize, pitch: i32, out: usize): f64 {
  let least = v128.load64_splat(x),
    most = least;
  for (let i = 0, line = x; i < rows; i++, line = at(line, pitch)) {
    for (let j = 0; j < cols; j += 2) {
      const pair = j + 1 < cols ? v128.load(at(line, j)) : v128.load64_splat(at(line, j));
      least = f64x2.pmin(least, pair);
      most = f64x2.pmax(most, pair);
    }
  }
  const low = min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1)),
    unit = max((max(f64x2.extract_lane(most, 0), f64x2.extract_lane(most, 1)) - low) / 2, 1e-300);
  const middle = f64x2.splat(low + unit),
    scale = f64x2.splat(1 / unit);
  for (let i = 0; i < rows; i++, x = at(x, pitch), out += 4 * cols) {
    for (let j = 0; j < cols; j += 2) {
      const pair = j + 1 < cols ? v128.load(at(x, j)) : v128.load64_splat(at(x, j));
      v128.store64_lane(out + 4 * j, f32x4.demote_f64x2_zero(f64x2.mul(f64x2.sub(pair, middle), scale)), 0);
    }
  }
  return unit;
}

/** Y ← the groups, each less its mean patch and divided by its lane of `units`. A patch has `size` pixels. */
export function gatherGroups(
  count: i32,
  groups: usize,
  runCount: i32,
  runs: usize,
  size: i32,
  x: usize,
  units: usize,
  y: usize,
  patchStep: usize,
  pixelStep: usize,
): void {
  for (let i = 0; i < count; i++) {
    const x0 = x + 4 * getIndex(groups, i),
      x1 = x + 4 * getIndex(groups, count + i),
      x2 = x + 4 * getIndex(groups, 2 * count + i),
      x3 = x + 4 * getIndex(groups, 3 * count + i);
    for (let run = runs, end = runs + RUN * runCount; run < end; run += RUN) {
      const offset = load<u32>(run),
        out = y + patchStep * i + pixelStep * load<u32>(run, 4);
      const a = v128.load(x0 + offset),
        b = v128.load(x1 + offset),
        c = v128.load(x2 + offset),
        d = v128.load(x3 + offset);
      v128.store(out, lowHalves(lowPairs(a, b), lowPairs(c, d)));
      v128.store(out + pixelStep, highHalves(lowPairs(a, b), lowPairs(c, d)));
      v128.store(out + 2 * pixelStep, lowHalves(highPairs(a, b), highPairs(c, d)));
      v128.store(out + 3 * pixelStep, highHalves(highPairs(a, b), highPairs(c, d)));
    }
  }
  const scale = f32x4.div(f32x4.splat(1), v128.load(units)),
    share = f32x4.splat(1 / (count as f32));
  for (; size > 0; size--, y += pixelStep) {
    // Against the key's pixel, equal patches give exact zeros.
    const end = y + patchStep * count,
      origin = v128.load(y);
    let sum = f32x4.splat(0);
    for (let p = y; p < end; p += patchStep) sum = f32x4.add(sum, f32x4.sub(v128.load(p), origin));
    const mean = f32x4.mul(sum, share);
    for (let p = y; p < end; p += patchStep)
      v128.store(p, f32x4.mul(f32x4.sub(f32x4.sub(v128.load(p), origin), mean), scale));
  }
}

/** Adds each entry of Y to its pixel of `sums`, times the pixel's weight and its lane of `factors`. A factor of 0 adds 0 to anything. */
export function scatterGroups(
  count: i32,
  groups: usize,
  runCount: i32,
  runs: usize,
  sums: usize,
  factors: usize,
  y: usize,
  patchStep: usize,
  pixelStep: usize,
): void {
  const zero = f32x4.splat(0),
    scale = v128.load(factors),
    counted = f32x4.ne(scale, zero);
  // Patch by patch: neighbours in a group overlap, and a load that follows close on such a store must wait for it.
  for (let i = 0; i < count; i++, y += patchStep) {
    const s0 = sums + 4 * getIndex(groups, i),
      s1 = sums + 4 * getIndex(groups, count + i),
      s2 = sums + 4 * getIndex(groups, 2 * count + i),
      s3 = sums + 4 * getIndex(groups, 3 * count + i);
    for (let run = runs, end = runs + RUN * runCount; run < end; run += RUN) {
      const offset = load<u32>(run),
        entry = y + pixelStep * load<u32>(run, 4),
        weights = v128.load(run, 16),
        inside = f32x4.ne(weights, zero);
      const a = v128.and(f32x4.mul(v128.load(entry), scale), counted),
        b = v128.and(f32x4.mul(v128.load(entry + pixelStep), scale), counted),
        c = v128.and(f32x4.mul(v128.load(entry + 2 * pixelStep), scale), counted),
        d = v128.and(f32x4.mul(v128.load(entry + 3 * pixelStep), scale), counted);
      addWeighted(s0 + offset, weights, v128.and(inside, lowHalves(lowPairs(a, b), lowPairs(c, d))));
      addWeighted(s1 + offset, weights, v128.and(inside, highHalves(lowPairs(a, b), lowPairs(c, d))));
      addWeighted(s2 + offset, weights, v128.and(inside, lowHalves(highPairs(a, b), highPairs(c, d))));
      addWeighted(s3 + offset, weights, v128.and(inside, highHalves(highPairs(a, b), highPairs(c, d))));
    }
  }
}

/** Adds `weight` to `votes` at the position of each patch of one group. */
export function voteGroup(count: i32, group: usize, votes: usize, weight: f32): void {
  for (let i = 0; i < count; i++) {
    const place = votes + 4 * getIndex(group, i);
    store<f32>(place, load<f32>(place) + weight);
  }
}

/** out ← out + weight·x, for n singles. Both have room for 3 more, which are 0 in x. */
export function addSpread(n: i32, weight: f32, x: usize, out: usize): void {
  const weights = f32x4.splat(weight);
  for (let i: usize = 0, end = (n as usize) << 2; i < end; i += 16) addWeighted(out + i, weights, v128.load(x + i));
}

/** A block of doubles ← itself plus `unit` times a packed one of singles. */
export function addWindow(rows: i32, cols: i32, window: usize, unit: f64, x: usize, pitch: i32): void {
  for (let i = 0; i < rows; i++, x = at(x, pitch), window += 4 * cols)
    for (let j = 0; j < cols; j++) set(x, j, get(x, j) + unit * (load<f32>(window + 4 * j) as f64));
}

/** x ← x − sums/votes, for n pixels. One with no votes stays. */
export function subtractTallies(n: i32, sums: usize, votes: usize, x: usize): void {
  for (let i = 0; i < n; i++) if (get(votes, i) > 0) set(x, i, get(x, i) - get(sums, i) / get(votes, i));
}

function addWeighted(place: usize, weights: v128, values: v128): void {
  v128.store(place, plusProduct(v128.load(place), weights, values));
}

function lowPairs(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 0, 4, 1, 5);
}

function highPairs(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 2, 6, 3, 7);
}

function lowHalves(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

function highHalves(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}
