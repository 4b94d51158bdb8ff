// Keeping the nearest few of many points, from their products with a query: ‖x − y‖² = ‖x‖² − 2x·y + ‖y‖².
// A list is `count` squared distances, ascending, with the points' numbers beside them. An empty place holds ∞.

import { bytes, get, getIndex, loadPair, set, setIndex } from '../access';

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
