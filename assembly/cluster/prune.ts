import { at, get, getIndex, set, setIndex } from '../access';

/** Stands for a coefficient that has a negative price but that the fit does not want. */
const TOKEN: f64 = 1e-12;

/** The minimiser of (L/2)(z − v)² + l1·|z| + price·[z ≠ 0]. */
function prox(v: f64, l1: f64, price: f64, curvature: f64): f64 {
  const u = abs(v) - l1 / curvature;
  if (u > 0 && 0.5 * curvature * u * u > price) return copysign(u, v);
  return price < 0 ? TOKEN : 0;
}

/**
 * Proximal gradient steps on z·G·z − 2b·z + l1·‖z‖₁ + Σ price·[z ≠ 0], for atoms no longer than 1.
 * A step that involves t entries descends if L ≥ 2t, so L rises from `curvature` where it must.
 * An entry at 0 whose price exceeds `reach` cannot come back, and is taken off the three lists.
 * Stops after `steps`, or once no entry moves by more than `tolerance`. Returns the length of the lists.
 *
 * members, code, prices  m each;  gram  symmetric, rows ld apart;  b  an entry for each of its rows
 * scratch                m + 2 elements; the first two receive the steps taken and the largest move in the last
 */
export function pruneCode(
  m: i32,
  members: usize,
  code: usize,
  prices: usize,
  gram: usize,
  ld: i32,
  b: usize,
  l1: f64,
  curvature: f64,
  reach: f64,
  steps: i32,
  tolerance: f64,
  scratch: usize,
): i32 {
  const slopes = at(scratch, 2);
  let taken = 0;
  let move: f64 = 0;
  while (taken < steps) {
    for (let p = 0; p < m; p++) set(slopes, p, -2 * get(b, getIndex(members, p)));
    for (let q = 0; q < m; q++) {
      const twice = 2 * get(code, q);
      if (twice === 0) continue;
      const row = at(gram, ld * getIndex(members, q));
      for (let p = 0; p < m; p++) set(slopes, p, get(slopes, p) + twice * get(row, getIndex(members, p)));
    }
    while (curvature < 2 * m) {
      let needed: f64 = 0;
      for (let p = 0; p < m; p++) {
        if (get(code, p) !== 0 || prox(-get(slopes, p) / curvature, l1, get(prices, p), curvature) !== 0) needed += 2;
      }
      if (needed <= curvature) break;
      curvature = min(2 * curvature, needed);
    }

    let kept = 0;
    move = 0;
    for (let p = 0; p < m; p++) {
      const price = get(prices, p);
      const next = prox(get(code, p) - get(slopes, p) / curvature, l1, price, curvature);
      move = max(move, abs(next - get(code, p)));
      if (next === 0 && price > reach) continue;
      setIndex(members, kept, getIndex(members, p));
      set(prices, kept, price);
      set(code, kept++, next);
    }
    m = kept;
    taken++;
    if (move <= tolerance) break;
  }
  set(scratch, 0, taken);
  set(scratch, 1, move);
  return m;
}
