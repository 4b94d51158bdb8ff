// What k-means does with the products of points and centres, which GEMM supplies: ‖x − c‖² = ‖x‖² − 2x·c + ‖c‖².

import {
  addProduct,
  addTo,
  at,
  bytes,
  EPSILON,
  get,
  getIndex,
  laneSum,
  loadPair,
  set,
  setIndex,
  storePair,
} from '../access';

/** A squared distance that comes from products is good to this share of the squares that went into it. */
const BLUR: f64 = 256 * EPSILON;

/**
 * Gives each of n picked points its nearest centre, the first on a tie, its squared distance from that, and a lower
 * bound on how much further the next centre is. Two points share a vector, so the search has no branch to mispredict.
 *
 * products  k×n, packed: −2c·x;  centreSquares  k;  picks  n places in pointSquares, labels, distances and leads
 */
// biome-ignore format: inputs, then outputs
export function nearestCentres(
  n: i32, k: i32, picks: usize, products: usize, centreSquares: usize, pointSquares: usize,
  labels: usize, distances: usize, leads: usize,
): void {
  const zero = f64x2.splat(0);
  for (let i = 0; i < n; i += 2) {
    // An odd last point shares its vector with itself.
    const other = min(i + 1, n - 1);
    let least = f64x2.splat(f64.MAX_VALUE);
    let next = least;
    let nearest = i64x2.splat(0);
    for (let j = 0, row = products; j < k; j++, row = at(row, n)) {
      const score = f64x2.add(loadTwo(row, i, other), v128.load64_splat(at(centreSquares, j)));
      nearest = v128.bitselect(i64x2.splat(j), nearest, f64x2.lt(score, least));
      next = f64x2.pmin(next, f64x2.pmax(least, score));
      least = f64x2.pmin(least, score);
    }
    const first = getIndex(picks, i);
    const second = getIndex(picks, other);
    const squares = loadTwo(pointSquares, first, second);
    least = f64x2.pmax(f64x2.add(least, squares), zero);
    const blur = f64x2.mul(f64x2.splat(BLUR), f64x2.add(squares, least));
    next = f64x2.pmax(f64x2.sub(f64x2.add(next, squares), blur), zero);
    setIndex(labels, first, i32x4.extract_lane(nearest, 0));
    setIndex(labels, second, i32x4.extract_lane(nearest, 2));
    storeTwo(distances, first, second, least);
    storeTwo(leads, first, second, f64x2.sub(f64x2.sqrt(next), f64x2.sqrt(f64x2.add(least, blur))));
  }
}

function loadTwo(p: usize, first: i32, second: i32): v128 {
  return v128.load64_lane(at(p, second), v128.load64_zero(at(p, first)), 1);
}

function storeTwo(p: usize, first: i32, second: i32, pair: v128): void {
  v128.store64_lane(at(p, first), pair, 0);
  v128.store64_lane(at(p, second), pair, 1);
}

/** leads[i] ← leads[i] − losses[labels[i]], for n points. Lists those that have no lead left, and returns their number. */
export function spendLeads(n: i32, labels: usize, losses: usize, leads: usize, picks: usize): i32 {
  let count = 0;
  for (let i = 0; i < n; i++) {
    const lead = get(leads, i) - get(losses, getIndex(labels, i));
    set(leads, i, lead);
    setIndex(picks, count, i);
    count += i32(lead <= 0);
  }
  return count;
}

/**
 * Among the points from `from` up to `to`, takes each whose label is not the one `counted` out of that cluster, unless
 * it is −1, and puts it into its own. Updates `counted`, `masses` and `sizes`, and lists what is to be added to the sums.
 * Returns the length of the lists.
 *
 * picks, targets, amounts  room for two entries a point
 */
// biome-ignore format: inputs, what is updated, and the lists
export function listMoves(
  from: i32, to: i32, labels: usize, weights: usize,
  counted: usize, masses: usize, sizes: usize,
  picks: usize, targets: usize, amounts: usize,
): i32 {
  let count = 0;
  for (let i = from; i < to; i++) {
    if (getIndex(labels, i) === getIndex(counted, i)) continue;
    for (let sign = getIndex(counted, i) < 0 ? 1 : -1; sign <= 1; sign += 2, count++) {
      const cluster = getIndex(sign < 0 ? counted : labels, i);
      const amount = sign * get(weights, i);
      addTo(masses, cluster, amount);
      setIndex(sizes, cluster, getIndex(sizes, cluster) + sign);
      setIndex(picks, count, i);
      setIndex(targets, count, cluster);
      set(amounts, count, amount);
    }
    setIndex(counted, i, getIndex(labels, i));
  }
  return count;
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
