// Proximal maps of penalties on singular values, from a full SVD. Inside a solver's loop, use `SingularValueShrinker`.

import { allocateColumns, allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { multiply } from '../dense/multiply.js';
import { scaleRows } from '../dense/rows.js';
import { svd } from '../factor/svd.js';

/** Replaces singular values, largest first, with their shrunken values, in place. Those it sets to 0 must come last. */
export type Shrink = (values: Float64Array) => void;

/** out ← U·diag(shrink(s))·Vᵀ, where A = U·diag(s)·Vᵀ. `out` may be A. Returns the rank of `out`. */
export function mapSingularValues(out: View, A: View, shrink: Shrink): number {
  return scoped(() => {
    const k = A.tall.cols;
    const [s, U, V] = [allocateVector(k), allocateColumns(A.rows, k), allocateColumns(A.cols, k)];
    svd(A, s, U, V);
    const values = s.read();
    shrink(values);
    const rank = values.findLastIndex((value) => value > 0) + 1;
    multiply(out, U.colRange(0, rank), scaleRows(V.colRange(0, rank).T, s.write(values).slice(0, rank)));
    return rank;
  });
}

/**
 * The proximal map of Σ wᵢ·sᵢ on descending values, in place: the nearest descending, non-negative sequence to s − w.
 * Runs that would rise are pooled to their mean; with weights that never fall there are none.
 */
export function shrinkByWeights(values: Float64Array, weights: ArrayLike<number>): void {
  const pools: { start: number; sum: number; mean: number }[] = [];
  for (let i = 0; i < values.length; i++) {
    const gap = values[i] - weights[i];
    const pool = { start: i, sum: gap, mean: gap };
    for (let last = pools.at(-1); last && last.mean < pool.mean; last = pools.at(-1)) {
      pools.pop();
      pool.start = last.start;
      pool.sum += last.sum;
      pool.mean = pool.sum / (i + 1 - pool.start);
    }
    pools.push(pool);
  }
  for (const [k, { start, mean }] of pools.entries()) values.fill(Math.max(mean, 0), start, pools[k + 1]?.start);
}

/**
 * Reweighted shrinkage (Gu et al.), in place: each s becomes the largest d with d = s − c/d, the limit of weighting
 * every value by its own inverse. There is none below the cutoff 2√c, so those become 0.
 */
export function shrinkReweighted(values: Float64Array, c: number): void {
  for (let i = 0; i < values.length; i++) {
    const discriminant = values[i] * values[i] - 4 * c;
    values[i] = discriminant >= 0 ? (values[i] + Math.sqrt(discriminant)) / 2 : 0;
  }
}

/**
 * The difference-of-convex descent on a concave penalty, in place: d ← max(s − slope(d), 0) until it settles.
 * It ends at the local minimum next to `start`, which counts as 0 past its end and may be `values` itself.
 */
export function shrinkByTangents(values: Float64Array, start: ArrayLike<number>, slope: (d: number) => number): void {
  values.forEach((s, i) => {
    let d = i < start.length ? start[i] : 0;
    for (let step = 0, moved = s; step < 100 && moved > 1e-14 * s; step++) {
      const next = Math.max(s - slope(d), 0);
      moved = Math.abs(next - d);
      d = next;
    }
    values[i] = d;
  });
}
