// What k-means does with the products of points and centres, which GEMM supplies: ‖x − c‖² = ‖x‖² − 2x·c + ‖c‖².

import { addProduct, at, bytes, get, getIndex, laneSum, loadPair, set, setIndex, storePair } from '../access';

/**
 * Labels each point with its nearest centre, the first on a tie, and returns how many labels changed.
 * Two points share a vector, so the search has no branch to mispredict.
 *
 * products  k×n, packed: −2c·x;  centreSquares  k;  pointSquares, distances  n;  labels  n integers
 */
export function nearestCentres(
  n: i32,
  k: i32,
  products: usize,
  centreSquares: usize,
  pointSquares: usize,
  labels: usize,
  distances: usize,
): i32 {
  let changed = 0;
  for (let i = 0; i < n; i += 2) {
    // An odd last point shares its vector with itself.
    const second = min(i + 1, n - 1);
    let least = f64x2.splat(Infinity);
    let nearest = i64x2.splat(0);
    for (let j = 0, row = products; j < k; j++, row = at(row, n)) {
      const pair = v128.load64_lane(at(row, second), v128.load64_zero(at(row, i)), 1);
      const score = f64x2.add(pair, v128.load64_splat(at(centreSquares, j)));
      nearest = v128.bitselect(i64x2.splat(j), nearest, f64x2.lt(score, least));
      least = f64x2.pmin(least, score);
    }
    for (let point = i; point <= second; point++) {
      const label = point === i ? i32x4.extract_lane(nearest, 0) : i32x4.extract_lane(nearest, 2);
      const score = point === i ? f64x2.extract_lane(least, 0) : f64x2.extract_lane(least, 1);
      changed += i32(label !== getIndex(labels, point));
      setIndex(labels, point, label);
      set(distances, point, max(score + get(pointSquares, point), 0));
    }
  }
  return changed;
}

/**
 * The squared distances to the nearest centre if one more were added, and their weighted sum.
 *
 * products  n: −2c·x on entry, the new distances on return;  pointSquares, distances, weights  n
 */
export function distancesWithCentre(
  n: i32,
  centreSquare: f64,
  products: usize,
  pointSquares: usize,
  distances: usize,
  weights: usize,
): f64 {
  const end = bytes(n);
  const zero = f64x2.splat(0);
  let sum = zero;
  for (let i: usize = 0; i < end; i += 16) {
    const squares = f64x2.add(loadPair(pointSquares, i, end), f64x2.splat(centreSquare));
    const toCentre = f64x2.pmax(f64x2.add(loadPair(products, i, end), squares), zero);
    const least = f64x2.pmin(toCentre, loadPair(distances, i, end));
    storePair(products, i, end, least);
    sum = addProduct(sum, least, loadPair(weights, i, end));
  }
  return laneSum(sum);
}

/** out ← the running sum of distances ∘ weights, each of n elements. */
export function cumulativeMass(n: i32, distances: usize, weights: usize, out: usize): void {
  let sum: f64 = 0;
  for (let i = 0; i < n; i++) {
    sum += get(distances, i) * get(weights, i);
    set(out, i, sum);
  }
}
