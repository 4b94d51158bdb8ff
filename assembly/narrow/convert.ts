// Between doubles and the narrow types. Each run is contiguous, and n counts its elements.

import { addProduct, get, getIndex, laneSum, set } from '../access';
import { LEAST_SINGLE, ROUNDER } from './limits';

function roundPair(pair: v128, factor: v128): v128 {
  return f32x4.demote_f64x2_zero(f64x2.mul(pair, factor));
}

function flushed(x: v128): v128 {
  return v128.andnot(x, f32x4.lt(f32x4.abs(x), f32x4.splat(LEAST_SINGLE)));
}

/** out ← factor·x in singles, with 0 for what falls below 10⁻¹⁸. */
export function narrowToSingles(n: i32, factor: f64, x: usize, out: usize): void {
  const f = f64x2.splat(factor);
  for (; n >= 4; n -= 4, x += 32, out += 16) {
    v128.store(out, flushed(v128.shuffle<f64>(roundPair(v128.load(x), f), roundPair(v128.load(x, 16), f), 0, 2)));
  }
  for (; n > 0; n--, x += 8, out += 4) v128.store32_lane(out, flushed(roundPair(v128.load64_zero(x), f)), 0);
}

/** `narrowToSingles` of x − y. Returns ‖x − y‖². */
export function narrowDifference(n: i32, factor: f64, x: usize, y: usize, out: usize): f64 {
  const f = f64x2.splat(factor);
  let squares = f64x2.splat(0);
  for (; n >= 4; n -= 4, x += 32, y += 32, out += 16) {
    const left = f64x2.sub(v128.load(x), v128.load(y));
    const right = f64x2.sub(v128.load(x, 16), v128.load(y, 16));
    squares = f64x2.add(squares, addProduct(f64x2.mul(left, left), right, right));
    v128.store(out, flushed(v128.shuffle<f64>(roundPair(left, f), roundPair(right, f), 0, 2)));
  }
  for (; n > 0; n--, x += 8, y += 8, out += 4) {
    const last = f64x2.sub(v128.load64_zero(x), v128.load64_zero(y));
    squares = addProduct(squares, last, last);
    v128.store32_lane(out, flushed(roundPair(last, f)), 0);
  }
  return laneSum(squares);
}

/** out ← factor·x, from singles. */
export function widenSingles(n: i32, factor: f64, x: usize, out: usize): void {
  const f = f64x2.splat(factor);
  for (; n >= 2; n -= 2, x += 8, out += 16) v128.store(out, f64x2.mul(f64x2.promote_low_f32x4(v128.load64_zero(x)), f));
  if (n > 0) set(out, 0, factor * load<f32>(x));
}

/** out ← x in 16 bits. Returns the largest magnitude, or −1 if an entry is not a whole number within ±32767. */
export function narrowToWholes(n: i32, x: usize, out: usize): i32 {
  const rounder = f64x2.splat(ROUNDER);
  let largest = f64x2.splat(0);
  let inexact = largest;
  for (; n >= 4; n -= 4, x += 32, out += 8) {
    const left = v128.load(x);
    const right = v128.load(x, 16);
    const low = f64x2.add(left, rounder);
    const high = f64x2.add(right, rounder);
    inexact = v128.or(
      inexact,
      v128.or(f64x2.ne(f64x2.sub(low, rounder), left), f64x2.ne(f64x2.sub(high, rounder), right)),
    );
    largest = f64x2.pmax(largest, f64x2.pmax(f64x2.abs(left), f64x2.abs(right)));
    const words = v128.shuffle<i32>(low, high, 0, 2, 4, 6);
    v128.store64_lane(out, i16x8.narrow_i32x4_s(words, words), 0);
  }
  let top = max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
  for (let i = 0; i < n; i++, out += 2) {
    const value = get(x, i);
    if (nearest(value) !== value) return -1;
    top = max(top, abs(value));
    store<i16>(out, value as i32);
  }
  return v128.any_true(inexact) || top > i16.MAX_VALUE ? -1 : (top as i32);
}

/** out ← factor·x, from 16 bits. */
export function widenWholes(n: i32, factor: f64, x: usize, out: usize): void {
  const f = f64x2.splat(factor);
  for (; n >= 4; n -= 4, x += 8, out += 32) {
    const words = v128.load16x4_s(x);
    v128.store(out, f64x2.mul(f64x2.convert_low_i32x4_s(words), f));
    v128.store(out, f64x2.mul(f64x2.convert_low_i32x4_s(v128.shuffle<i64>(words, words, 1, 1)), f), 16);
  }
  for (let i = 0; i < n; i++, x += 2) set(out, i, factor * load<i16>(x));
}

/** Takes the n numbers of `origin` from each row of the packed m×n matrix x, all in 16 bits. */
export function shiftWholes(m: i32, n: i32, x: usize, origin: usize): void {
  const end = (n as usize) << 1;
  for (; m > 0; m--, x += end) {
    let i: usize = 0;
    for (; i + 16 <= end; i += 16) v128.store(x + i, i16x8.sub(v128.load(x + i), v128.load(origin + i)));
    for (; i < end; i += 2) store<i16>(x + i, load<i16>(x + i) - load<i16>(origin + i));
  }
}

/** out ← the columns of the packed m×n matrix x that `count` ascending i32 picks name. out may overlap x from below. */
export function keepWholeColumns(m: i32, n: i32, x: usize, count: i32, picks: usize, out: usize): void {
  for (; m > 0; m--, x += (n as usize) << 1) {
    for (let j = 0; j < count; j++, out += 2) store<i16>(out, load<i16>(x + ((getIndex(picks, j) as usize) << 1)));
  }
}

/** The largest magnitude in a run of 16-bit numbers. */
export function largestWhole(n: i32, x: usize): i32 {
  let lanes = i16x8.splat(0);
  for (; n >= 8; n -= 8, x += 16) lanes = i16x8.max_u(lanes, i16x8.abs(v128.load(x)));
  lanes = i16x8.max_u(lanes, v128.shuffle<i64>(lanes, lanes, 1, 1));
  lanes = i16x8.max_u(lanes, i64x2.shr_u(lanes, 32));
  let top = max<i32>(i16x8.extract_lane_u(lanes, 0), i16x8.extract_lane_u(lanes, 1));
  for (; n > 0; n--, x += 2) top = max(top, abs<i32>(load<i16>(x)));
  return top;
}
