// The passes of an iteration of the staged solver, on runs of n contiguous elements. NaN in X is a missing cell.

import { addProduct, bytes, clipLanes, laneMax, laneSum, loadPair, set, storePair } from '../access';
import { LEAST_SINGLE } from '../narrow/limits';

/**
 * Turns the residual R into the next target L + E, in place, and returns ‖E‖².
 * E is R clipped to ±level or, if `reject`, R with its entries beyond level set to 0.
 */
export function stagedTarget(n: i32, low: usize, residual: usize, level: f64, reject: bool): f64 {
  const end = bytes(n);
  const bound = f64x2.splat(level);
  const limit = f64x2.splat(reject ? level : f64.POSITIVE_INFINITY);
  let squares = f64x2.splat(0);
  for (let i: usize = 0; i < end; i += 16) {
    const r = loadPair(residual, i, end);
    const step = v128.and(clipLanes(r, bound), f64x2.le(f64x2.abs(r), limit));
    squares = addProduct(squares, step, step);
    storePair(residual, i, end, f64x2.add(loadPair(low, i, end), step));
  }
  return laneSum(squares);
}

/**
 * residual ← factor·(X − L) in singles, with room for an even number of them.
 * tally receives ‖L − previous‖² and max|L − previous|.
 */
export function stagedResidual(
  n: i32,
  x: usize,
  low: usize,
  previous: usize,
  factor: f64,
  residual: usize,
  tally: usize,
): void {
  const end = bytes(n);
  const factors = f64x2.splat(factor);
  let squares = f64x2.splat(0),
    largest = squares;
  for (let i: usize = 0; i < end; i += 16, residual += 8) {
    const l = loadPair(low, i, end);
    const change = f64x2.sub(l, loadPair(previous, i, end));
    squares = addProduct(squares, change, change);
    largest = f64x2.pmax(largest, f64x2.abs(change));
    v128.store64_lane(residual, f32x4.demote_f64x2_zero(f64x2.mul(factors, f64x2.sub(loadPair(x, i, end), l))), 0);
  }
  set(tally, 0, laneSum(squares));
  set(tally, 1, laneMax(largest));
}

/** Singles whose squares are summed before the sum moves to a double. */
const CHUNK: usize = 1024;

/** Turns a residual in singles into the E of `stagedTarget`, in place, and returns ‖E‖². n is a multiple of 4. */
export function stagedTame(n: i32, residual: usize, level: f32, reject: bool): f64 {
  const high = f32x4.splat(level),
    low = f32x4.neg(high),
    least = f32x4.splat(LEAST_SINGLE);
  const limit = f32x4.splat(reject ? level : f32.POSITIVE_INFINITY);
  let total: f64 = 0;
  for (const end = residual + 4 * (n as usize); residual < end; ) {
    let squares = f32x4.splat(0);
    for (const stop = residual + min<usize>(4 * CHUNK, end - residual); residual < stop; residual += 16) {
      const r = v128.load(residual);
      const size = f32x4.abs(r);
      const step = v128.and(
        f32x4.pmin(high, f32x4.pmax(low, r)),
        v128.and(f32x4.le(size, limit), f32x4.ge(size, least)),
      );
      squares = f32x4.add(squares, f32x4.mul(step, step));
      v128.store(residual, step);
    }
    squares = f32x4.add(squares, v128.shuffle<i64>(squares, squares, 1, 1));
    total += laneSum(f64x2.promote_low_f32x4(squares));
  }
  return total;
}
