// The two passes of an iteration of the staged solver, on runs of n contiguous elements. NaN in X is a missing cell.

import { addProduct, bytes, clipLanes, laneMax, laneSum, loadPair, set, storePair } from '../access';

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
 * Overwrites the previous fit with the residual X − L of the new one.
 * tally receives ‖L − previous‖² and max|L − previous|.
 */
export function stagedResidual(n: i32, x: usize, low: usize, previous: usize, tally: usize): void {
  const end = bytes(n);
  let squares = f64x2.splat(0),
    largest = squares;
  for (let i: usize = 0; i < end; i += 16) {
    const l = loadPair(low, i, end);
    const change = f64x2.sub(l, loadPair(previous, i, end));
    squares = addProduct(squares, change, change);
    largest = f64x2.pmax(largest, f64x2.abs(change));
    storePair(previous, i, end, f64x2.sub(loadPair(x, i, end), l));
  }
  set(tally, 0, laneSum(squares));
  set(tally, 1, laneMax(largest));
}
