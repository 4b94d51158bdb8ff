// Pixels that were divided by 255, or by the length of their row, are still whole multiples of one step.

import { get } from '../access';
import { maxAbs } from '../blas/vector';
import { ROUNDER } from './limits';

/** An entry may lie this many ε of its size from a multiple: it has been rounded once or twice, and so has the step. */
const SLACK: f64 = 3 * f64.EPSILON;
/** Far above the rounding of a product of two counts, and far below the reciprocal of one. */
const NEARLY_WHOLE: f64 = 1e-6;

/**
 * Finds a step of which the n elements of x are whole multiples, none beyond ±most, and writes those in 16 bits.
 * Returns the step, or 0 if there is none.
 */
export function narrowMultiples(n: i32, x: usize, most: i32, out: usize): f64 {
  const largest = maxAbs(n, x);
  const top = largest > 0 ? largest : 1;
  // The largest element is `count` steps. Each element that does not fit divides the step further.
  for (let count: f64 = 1; count <= most; ) {
    const misfit = writeMultiples(n, x, top / count, out);
    if (misfit === n) return top / count;
    const finer = denominator(abs(get(x, misfit)) / (top / count), most);
    if (!(finer > 1)) break;
    count *= finer;
  }
  return 0;
}

/** Writes x / step until an element is no multiple. Returns its index, or n. */
function writeMultiples(n: i32, x: usize, step: f64, out: usize): i32 {
  const steps = f64x2.splat(step),
    inverse = f64x2.splat(1 / step),
    slack = f64x2.splat(SLACK),
    rounder = f64x2.splat(ROUNDER);
  let i = 0;
  for (; i + 2 <= n; i += 2, out += 4) {
    const pair = v128.load(x + 8 * (i as usize));
    const shifted = f64x2.add(f64x2.mul(pair, inverse), rounder);
    const miss = f64x2.abs(f64x2.sub(pair, f64x2.mul(f64x2.sub(shifted, rounder), steps)));
    if (!i64x2.all_true(f64x2.le(miss, f64x2.mul(slack, f64x2.abs(pair))))) break;
    v128.store32_lane(out, v128.shuffle<i16>(shifted, shifted, 0, 4, 0, 4, 0, 4, 0, 4), 0);
  }
  for (; i < n; i++, out += 2) {
    const value = get(x, i);
    const multiple = nearest(value / step);
    if (!(abs(value - multiple * step) <= SLACK * abs(value))) break;
    store<i16>(out, multiple as i32);
  }
  return i;
}

/** The least q with q·ratio about whole, by continued fractions; or some q above `most`. */
function denominator(ratio: f64, most: i32): f64 {
  let q: f64 = 1;
  for (let before: f64 = 0, rest = ratio; q <= most && abs(q * ratio - nearest(q * ratio)) > NEARLY_WHOLE; ) {
    rest = 1 / (rest - floor(rest));
    const next = floor(rest) * q + before;
    before = q;
    q = next;
  }
  return q;
}

/** x ← factor·x, for n numbers of 16 bits. */
export function scaleWholes(n: i32, factor: i32, x: usize): void {
  for (; n > 0; n--, x += 2) store<i16>(x, factor * load<i16>(x));
}
