// Keeping the nearest few of many points, from their products with a query: ‖x − y‖² = ‖x‖² − 2x·y + ‖y‖².
// A list is `count` squared distances, ascending, with the points' numbers beside them. An empty place holds ∞.

import { addProduct, at, bytes, clipLanes, get, getIndex, laneSum, loadPair, set, setIndex } from '../access';

/** Sums of a million squares of this still fit in a single. */
const LARGEST_SINGLE: f64 = 1e15;

/** Enters a point in a list, after those that are as near, unless it is too far. Returns the list's last distance. */
function enter(point: i32, distance: f64, count: i32, picks: usize, distances: usize): f64 {
  let place = count - 1;
  if (!(distance < get(distances, place))) return get(distances, place);
  for (; place > 0 && get(distances, place - 1) > distance; place--) {
    set(distances, place, get(distances, place - 1));
    setIndex(picks, place, getIndex(picks, place - 1));
  }
  set(distances, place, distance);
  setIndex(picks, place, point);
  return get(distances, count - 1);
}

/**
 * Offers a query's list n points, but for `skip`. Most pairs fail one vector comparison with the farthest kept.
 *
 * products, squares  n each;  folded  whether a point also stands for its negative
 */
export function keepNearest(
  n: i32,
  products: usize,
  squares: usize,
  own: f64,
  folded: bool,
  skip: i32,
  count: i32,
  picks: usize,
  distances: usize,
): void {
  const end = bytes(n);
  const mask = i64x2.splat(folded ? i64.MAX_VALUE : -1);
  let bar = get(distances, count - 1);
  for (let i: usize = 0; i < end; i += 16) {
    const product = v128.and(loadPair(products, i, end), mask);
    const pair = f64x2.sub(f64x2.add(loadPair(squares, i, end), f64x2.splat(own)), f64x2.add(product, product));
    if (!v128.any_true(f64x2.lt(pair, f64x2.splat(bar)))) continue;
    const j = (i >> 3) as i32;
    if (j !== skip) bar = enter(j, f64x2.extract_lane(pair, 0), count, picks, distances);
    if (j + 1 !== skip && j + 1 < n) bar = enter(j + 1, f64x2.extract_lane(pair, 1), count, picks, distances);
  }
}

/**
 * Row i of out ← x[picks[i]] − origin in singles, and squares[i] ← its squared length.
 * Points near the origin so keep the digits in which they differ.
 *
 * x  rows of d doubles, packed;  out  m×d, packed
 */
export function gatherAround(m: i32, d: i32, picks: usize, x: usize, origin: usize, out: usize, squares: usize): void {
  const end = bytes(d);
  const bound = f64x2.splat(LARGEST_SINGLE);
  for (let i = 0; i < m; i++, out += 4 * d) {
    const row = x + end * getIndex(picks, i);
    let sum = f64x2.splat(0);
    for (let j: usize = 0; j < end; j += 16) {
      const gap = clipLanes(f64x2.sub(loadPair(row, j, end), loadPair(origin, j, end)), bound);
      const rounded = f32x4.demote_f64x2_zero(gap);
      if (j + 8 < end) v128.store64_lane(out + (j >> 1), rounded, 0);
      else v128.store32_lane(out + (j >> 1), rounded, 0);
      sum = addProduct(sum, gap, gap);
    }
    store<f32>(squares + 4 * i, laneSum(sum) as f32);
  }
}

/**
 * `keepNearest` for m queries, in singles. Query q has list `lists[q]`, and skips the point `skips[lists[q]]`.
 *
 * products  m rows of −2x·y, n each;  squares, numbers  of the n points;  own  the m queries' squares
 */
// biome-ignore format: the products, the points, the queries, the lists
export function keepNearestSingles(
  m: i32, n: i32, products: usize,
  squares: usize, numbers: usize,
  own: usize, lists: usize, skips: usize,
  count: i32, picks: usize, distances: usize,
): void {
  for (let q = 0; q < m; q++, products += 4 * n) {
    const list = getIndex(lists, q);
    const skip = getIndex(skips, list);
    const square = load<f32>(own + 4 * q) as f64;
    const kept = at(distances, list * count);
    let bar = f32x4.splat((get(kept, count - 1) - square) as f32);
    for (let j = 0; j < n; j += 4) {
      let nearer = (1 << min(n - j, 4)) - 1;
      if (j + 4 <= n)
        nearer = i32x4.bitmask(f32x4.lt(f32x4.add(v128.load(products + 4 * j), v128.load(squares + 4 * j)), bar));
      for (; nearer !== 0; nearer &= nearer - 1) {
        const p = j + ctz(nearer);
        const point = getIndex(numbers, p);
        if (point === skip) continue;
        const distance = square + ((load<f32>(products + 4 * p) + load<f32>(squares + 4 * p)) as f64);
        bar = f32x4.splat((enter(point, distance, count, picks + 4 * list * count, kept) - square) as f32);
      }
    }
  }
}

/**
 * Measures the distances in m lists again, from differences in doubles, and sorts the lists by them.
 *
 * queries, points  rows of d doubles, packed;  rows  for each list, its row of `queries`
 */
// biome-ignore format: the rows, then the lists
export function measureNearest(
  m: i32, d: i32, queries: usize, rows: usize, points: usize,
  count: i32, picks: usize, distances: usize,
): void {
  const end = bytes(d);
  for (let q = 0; q < m; q++, picks += 4 * count, distances = at(distances, count)) {
    const x = queries + end * getIndex(rows, q);
    for (let p = 0; p < count && get(distances, p) < Infinity; p++) {
      const point = getIndex(picks, p);
      let sum = f64x2.splat(0);
      for (let j: usize = 0; j < end; j += 16) {
        const gap = f64x2.sub(loadPair(x, j, end), loadPair(points + end * point, j, end));
        sum = addProduct(sum, gap, gap);
      }
      set(distances, p, Infinity);
      enter(point, min(laneSum(sum), f64.MAX_VALUE), p + 1, picks, distances);
    }
  }
}
