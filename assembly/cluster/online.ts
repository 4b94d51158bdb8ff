import { addProduct, at, bytes, getIndex, laneSum, loadPair, setIndex, storePair } from '../access';

/**
 * The entrywise work of one ADMM iteration of l0 elastic-net coding, on the samples that have not stopped.
 * Each takes x ← its row of `fresh` and u ← u + σ(x − y). If it goes on, y ← hard(x + u/σ, t) and its target is
 * b − u + σy. Those that go on move to the front of `live` and `targets`, in order. Returns their number.
 *
 * live            `count` row numbers in b, x, u and y, whose rows hold m contiguous elements
 * fresh, targets  count×m, packed
 */
export function advanceCodes(
  count: i32,
  m: i32,
  live: usize,
  fresh: usize,
  b: usize,
  x: usize,
  u: usize,
  y: usize,
  targets: usize,
  sigma: f64,
  t: f64,
  tolerance: f64,
): i32 {
  let kept = 0;
  for (let k = 0; k < count; k++) {
    const sample = getIndex(live, k);
    const row = bytes(sample * m);
    if (ascend(m, at(fresh, k * m), x + row, u + row, y + row, sigma) <= tolerance) continue;
    sparsify(m, b + row, x + row, u + row, y + row, at(targets, kept * m), sigma, t);
    setIndex(live, kept++, sample);
  }
  return kept;
}

/** Returns the larger of |x − y| / (1 + |y|) and |x − old x| / (1 + |old x|). */
function ascend(m: i32, fresh: usize, x: usize, u: usize, y: usize, sigma: f64): f64 {
  const end = bytes(m);
  let gaps = f64x2.splat(0),
    steps = gaps,
    codes = gaps,
    olds = gaps;
  for (let i: usize = 0; i < end; i += 16) {
    const next = loadPair(fresh, i, end),
      old = loadPair(x, i, end),
      code = loadPair(y, i, end);
    const gap = f64x2.sub(next, code),
      step = f64x2.sub(next, old);
    gaps = addProduct(gaps, gap, gap);
    steps = addProduct(steps, step, step);
    codes = addProduct(codes, code, code);
    olds = addProduct(olds, old, old);
    storePair(x, i, end, next);
    storePair(u, i, end, addProduct(loadPair(u, i, end), gap, f64x2.splat(sigma)));
  }
  return max(sqrt(laneSum(gaps)) / (1 + sqrt(laneSum(codes))), sqrt(laneSum(steps)) / (1 + sqrt(laneSum(olds))));
}

function sparsify(m: i32, b: usize, x: usize, u: usize, y: usize, target: usize, sigma: f64, t: f64): void {
  const end = bytes(m);
  const inverse = f64x2.splat(1 / sigma);
  for (let i: usize = 0; i < end; i += 16) {
    const dual = loadPair(u, i, end);
    const v = addProduct(loadPair(x, i, end), dual, inverse);
    const code = v128.and(v, f64x2.gt(f64x2.abs(v), f64x2.splat(t)));
    storePair(y, i, end, code);
    storePair(target, i, end, addProduct(f64x2.sub(loadPair(b, i, end), dual), code, f64x2.splat(sigma)));
  }
}

/** x ← 1/√x where x > floor, else 0, on n contiguous elements. */
export function invertRoots(n: i32, x: usize, floor: f64): void {
  const end = bytes(n);
  for (let i: usize = 0; i < end; i += 16) {
    const square = loadPair(x, i, end);
    const inverse = f64x2.div(f64x2.splat(1), f64x2.sqrt(square));
    storePair(x, i, end, v128.and(inverse, f64x2.gt(square, f64x2.splat(floor))));
  }
}
