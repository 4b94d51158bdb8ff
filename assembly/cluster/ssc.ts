import { at, bytes, clipLanes, laneMax, loadPair, set, setIndex, storePair } from '../access';
import { subtractRows } from '../sparse/scan';

/**
 * The entrywise step of SSC's ADMM, and the product that follows it while its result is known to be sparse:
 *
 *   U ← clip(W, t), but W on the diagonal;   C ← W − U;   out ← base − 2C·Q
 *
 * Returns the largest change in U, which is max|A − C|.
 *
 * c, u             n×n, packed; c holds W = A + U on entry
 * q, base, out     n×r, packed; out does not overlap base
 * support, values  scratch for n + 1 entries each
 */
export function sscPass(
  n: i32,
  r: i32,
  t: f64,
  c: usize,
  u: usize,
  q: usize,
  base: usize,
  out: usize,
  support: usize,
  values: usize,
): f64 {
  const end = bytes(n);
  const bound = f64x2.splat(t);
  let gap = f64x2.splat(0);
  for (let i = 0; i < n; i++, c += end, u += end) {
    // The diagonal sits out the pass as zeros, and is then put right.
    const own = load<f64>(at(c, i));
    gap = f64x2.pmax(gap, f64x2.splat(abs(own - load<f64>(at(u, i)))));
    set(c, i, 0);
    set(u, i, 0);
    let k = 0;
    for (let j: usize = 0; j < end; j += 16) {
      const w = loadPair(c, j, end);
      const dual = clipLanes(w, bound);
      const code = f64x2.sub(w, dual);
      gap = f64x2.pmax(gap, f64x2.abs(f64x2.sub(dual, loadPair(u, j, end))));
      storePair(u, j, end, dual);
      storePair(c, j, end, code);
      const used = i64x2.bitmask(f64x2.ne(w, dual));
      if (used === 0) continue;
      const twice = f64x2.add(code, code);
      setIndex(support, k, (j >> 3) as i32);
      set(values, k, f64x2.extract_lane(twice, 0));
      k += used & 1;
      setIndex(support, k, ((j >> 3) as i32) + 1);
      set(values, k, f64x2.extract_lane(twice, 1));
      k += used >> 1;
    }
    set(u, i, own);
    subtractRows(r, k, support, values, q, r, at(base, i * r), at(out, i * r));
  }
  return laneMax(gap);
}
