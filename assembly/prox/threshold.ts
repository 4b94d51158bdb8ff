// Entrywise maps on runs of n contiguous elements. out may be x. NaN, a missing cell, gives 0.

import { bytes, clipLanes, knownLanes, loadPair, storePair } from '../access';

/** out ← x limited to ±t */
export function clip(n: i32, x: usize, t: f64, out: usize): void {
  const end = bytes(n);
  const bound = f64x2.splat(t);
  for (let i: usize = 0; i < end; i += 16) storePair(out, i, end, knownLanes(clipLanes(loadPair(x, i, end), bound)));
}

/** out ← x moved towards 0 by t, stopping there */
export function softThreshold(n: i32, x: usize, t: f64, out: usize): void {
  const end = bytes(n);
  const bound = f64x2.splat(t);
  for (let i: usize = 0; i < end; i += 16) {
    const value = knownLanes(loadPair(x, i, end));
    storePair(out, i, end, f64x2.sub(value, clipLanes(value, bound)));
  }
}

/** out ← x where |x| > t, else 0 */
export function hardThreshold(n: i32, x: usize, t: f64, out: usize): void {
  const end = bytes(n);
  const bound = f64x2.splat(t);
  for (let i: usize = 0; i < end; i += 16) {
    const value = loadPair(x, i, end);
    storePair(out, i, end, v128.and(value, f64x2.gt(f64x2.abs(value), bound)));
  }
}

/** out ← x moved towards 0 by t, then stretched by 1 / (1 − γ) but never past x. 0 ≤ γ < 1. */
export function firmThreshold(n: i32, x: usize, t: f64, gamma: f64, out: usize): void {
  const end = bytes(n);
  const bound = f64x2.splat(t);
  const slope = f64x2.splat(1 / (1 - gamma));
  for (let i: usize = 0; i < end; i += 16) {
    const value = knownLanes(loadPair(x, i, end));
    const stretched = f64x2.mul(f64x2.sub(value, clipLanes(value, bound)), slope);
    storePair(out, i, end, clipLanes(stretched, f64x2.abs(value)));
  }
}

/** x is limited to ±bound in place. Missing cells stay missing. */
export function limitCells(n: i32, x: usize, bound: f64): void {
  const end = bytes(n);
  const bounds = f64x2.splat(bound);
  for (let i: usize = 0; i < end; i += 16) storePair(x, i, end, clipLanes(loadPair(x, i, end), bounds));
}
