// The forces of UMAP (McInnes, Healy and Melville, 2018), for a likeness of 1 / (1 + a·d²), which needs no powers.

import { addProduct, bytes, clipLanes, get, getIndex, laneSum } from '../access';

/** With this `a`, the curve is nearest to UMAP's for its default least distance of 0.1. */
const STEEPNESS: f64 = 1.6;
/** Pushes for each pull. */
const REPULSIONS: i32 = 5;
/** No step is longer than this times the rate, along any axis. */
const LONGEST: f64 = 4;

function squaredGap(x: usize, y: usize, end: usize): f64 {
  let sum = f64x2.splat(0);
  for (let c: usize = 0; c < end; c += 16) {
    const gap = f64x2.sub(v128.load(x + c), v128.load(y + c));
    sum = addProduct(sum, gap, gap);
  }
  return laneSum(sum);
}

/** x moves away from y by `force` times their gap, and if `mutual`, y from x. */
function move(x: usize, y: usize, end: usize, force: f64, rate: f64, mutual: bool): void {
  for (let c: usize = 0; c < end; c += 16) {
    const here = v128.load(x + c);
    const there = v128.load(y + c);
    const pull = f64x2.mul(f64x2.sub(here, there), f64x2.splat(force));
    const step = f64x2.mul(clipLanes(pull, f64x2.splat(LONGEST)), f64x2.splat(rate));
    v128.store(x + c, f64x2.add(here, step));
    if (mutual) v128.store(y + c, f64x2.sub(there, step));
  }
}

/**
 * One epoch of stochastic descent. An edge of weight w ≤ 1 pulls in that share of the epochs, and each pull is followed
 * by pushes from random nodes.
 *
 * places  n×width, packed, with an even width;  indptr, indices, weights  the graph, in CSR;  seed  below 2⁵³
 */
// biome-ignore format: the places, the graph, the schedule
export function layoutEpoch(
  n: i32, width: i32, places: usize,
  indptr: usize, indices: usize, weights: usize,
  epoch: i32, rate: f64, seed: f64,
): void {
  const end = bytes(width);
  let state = (seed as u64) | 1;
  for (let i = 0; i < n; i++) {
    const x = places + end * i;
    for (let p = getIndex(indptr, i), last = getIndex(indptr, i + 1); p < last; p++) {
      const weight = get(weights, p);
      if (floor(weight * (epoch + 1)) === floor(weight * epoch)) continue;
      const y = places + end * getIndex(indices, p);
      inline.always(move(x, y, end, (-2 * STEEPNESS) / (1 + STEEPNESS * inline.always(squaredGap(x, y, end))), rate, true));
      for (let push = 0; push < REPULSIONS; push++) {
        // Marsaglia's xorshift, whose high half is scaled to the nodes.
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        const other = places + end * ((((state >> 32) * (n as u64)) >> 32) as usize);
        const square = inline.always(squaredGap(x, other, end));
        inline.always(move(x, other, end, 2 / ((0.001 + square) * (1 + STEEPNESS * square)), rate, false));
      }
    }
  }
}
