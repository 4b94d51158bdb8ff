// The two passes over a row of a stream, under the model x = offset + Uᵀw + noise, with w ~ N(0, I).
//
// d is the number of columns, r the rank, and n = d + r: the prior on w enters as r more cells, each of which has read 0.
// basis   (1 + r) × d: the offset, and then U
// work    (2r + 4) × n + r × (r + 1), which `judgeRow` leaves for `learnRow`

import { addProduct, addTo, at, bytes, get, loadPair, set, storePair } from '../access';
import { axpy, combineTwo, dot, fill, hadamard, scale } from '../blas/vector';
import { choleskyBlock } from '../factor/cholesky';

/** A cell that is more than this many deviations off has no say in w. */
const OUTLYING: f64 = 3.5;
/** With this many cells to a coefficient, an error hardly moves its neighbours, so several can be dropped at once. */
const AMPLE: i32 = 8;
const DROPPED_WITH_WORST: f64 = 0.6;
/** For a normal z: E[z·clip(z, ±1)], and E[min(z², 4)]. They undo the bias of clipping. */
const CLIPPED_SLOPE: f64 = 0.6827;
const CLIPPED_SQUARE: f64 = 0.9205;
/** The rows over which a deviation is averaged, which leaves it within about 4%. */
const DEVIATION_ROWS: f64 = 200;

// The first rows of `work`. Then come S = U / deviation and Q, of r rows each, and the Cholesky factor.
const READING: i32 = 0;
const KEPT: i32 = 1;
const MISS: i32 = 2;
const VARIANCE: i32 = 3;
const SCALED: i32 = 4;

/**
 * Least squares on the kept cells. With L·Lᵀ their normal matrix, Q ← L⁻¹S. Leaves each cell's miss, and the variance
 * that it should have: less than 1 by its leverage if it was kept, and more if it was not.
 */
function fitKept(n: i32, r: i32, work: usize): void {
  const y = at(work, READING * n),
    kept = at(work, KEPT * n),
    miss = at(work, MISS * n),
    variance = at(work, VARIANCE * n),
    S = at(work, SCALED * n),
    Q = at(S, r * n),
    L = at(Q, r * n),
    t = at(L, r * r);
  for (let k = 0; k < r; k++) {
    hadamard(n, at(S, k * n), kept, miss);
    for (let l = 0; l <= k; l++) set(L, k * r + l, dot(n, miss, at(S, l * n)));
    set(L, k * r + k, get(L, k * r + k) * (1 + 1e-13)); // Rounding must not make it indefinite.
    set(t, k, dot(n, miss, y));
  }
  choleskyBlock(r, L, r);
  scale(n, 1, y, miss);
  fill(n, 0, variance);
  const end = bytes(n);
  for (let k = 0; k < r; k++) {
    const q = at(Q, k * n),
      inverse = 1 / get(L, k * r + k);
    scale(n, inverse, at(S, k * n), q);
    for (let l = 0; l < k; l++) axpy(n, -inverse * get(L, k * r + l), at(Q, l * n), q);
    set(t, k, inverse * (get(t, k) - dot(k, at(L, k * r), t)));
    const along = f64x2.splat(-get(t, k));
    for (let i: usize = 0; i < end; i += 16) {
      const pair = loadPair(q, i, end);
      storePair(miss, i, end, addProduct(loadPair(miss, i, end), along, pair));
      storePair(variance, i, end, addProduct(loadPair(variance, i, end), pair, pair));
    }
  }
  const one = f64x2.splat(1),
    minusTwo = f64x2.splat(-2),
    least = f64x2.splat(1e-10);
  for (let i: usize = 0; i < end; i += 16) {
    const sign = addProduct(one, minusTwo, loadPair(kept, i, end));
    storePair(variance, i, end, f64x2.pmax(addProduct(one, sign, loadPair(variance, i, end)), least));
  }
}

function squaredScore(n: i32, work: usize, j: i32): f64 {
  const miss = get(work, MISS * n + j);
  return (miss * miss) / get(work, VARIANCE * n + j);
}

/** Drops the worst cells until the rest agree, or half are gone. Then those that an error had only dragged along return. */
function fitRobustly(d: i32, r: i32, trusted: usize, count: i32, work: usize): void {
  const n = d + r,
    kept = at(work, KEPT * n),
    bound = OUTLYING * OUTLYING,
    share = count >= AMPLE * (r + 1) ? DROPPED_WITH_WORST * DROPPED_WITH_WORST : 1;
  let dropped = 0;
  while (true) {
    fitKept(n, r, work);
    let worst: f64 = 0;
    for (let j = 0; j < d; j++) {
      const square = get(kept, j) * squaredScore(n, work, j);
      if (square > worst) worst = square;
    }
    if (worst <= bound || 2 * dropped >= count) break;
    const cut = max(bound, share * worst);
    for (let j = 0; j < d; j++) {
      if (get(kept, j) === 0 || squaredScore(n, work, j) < cut) continue;
      set(kept, j, 0);
      dropped++;
    }
  }
  let returned = false;
  for (let j = 0; j < d && dropped > 1; j++) {
    if (get(kept, j) === get(trusted, j) || squaredScore(n, work, j) > bound) continue;
    set(kept, j, 1);
    returned = true;
  }
  if (returned) fitKept(n, r, work);
}

/**
 * Explains the d cells of x from those that `trusted` marks with 1, which are not NaN. Writes the fit, and each cell's
 * spread: (x − fit) / spread is its distance from what the other cells predict, in deviations of that prediction.
 * moments receives w, and then the r × r matrix E[w·wᵀ].
 */
export function judgeRow(
  d: i32,
  r: i32,
  x: usize,
  trusted: usize,
  deviation: usize,
  basis: usize,
  fit: usize,
  spread: usize,
  moments: usize,
  work: usize,
): void {
  const n = d + r,
    S = at(work, SCALED * n),
    Q = at(S, r * n),
    L = at(Q, r * n);
  fill(n, 0, at(work, READING * n));
  fill(n, 1, at(work, KEPT * n));
  let count = 0;
  for (let j = 0; j < d; j++) {
    set(spread, j, 1 / get(deviation, j));
    if (get(trusted, j) === 0) set(work, KEPT * n + j, 0);
    else {
      set(work, READING * n + j, (get(x, j) - get(basis, j)) * get(spread, j));
      count++;
    }
  }
  for (let k = 0; k < r; k++) {
    hadamard(d, at(basis, (k + 1) * d), spread, at(S, k * n));
    for (let l = 0; l < r; l++) set(S, k * n + d + l, k === l ? 1 : 0);
  }
  fitRobustly(d, r, trusted, count, work);

  scale(d, 1, basis, fit);
  for (let k = r - 1; k >= 0; k--) {
    // Q ← L⁻ᵀQ = Cov(w)·S, whose last r columns are Cov(w) itself.
    const q = at(Q, k * n);
    for (let l = k + 1; l < r; l++) axpy(n, -get(L, l * r + k), at(Q, l * n), q);
    scale(n, 1 / get(L, k * r + k), q, q);
    set(moments, k, -get(work, MISS * n + d + k));
    axpy(d, get(moments, k), at(basis, (k + 1) * d), fit);
  }
  for (let k = 0; k < r; k++) combineTwo(r, 1, at(Q, k * n + d), get(moments, k), moments, at(moments, (k + 1) * r));
  for (let j = 0; j < d; j++) set(spread, j, get(deviation, j) * sqrt(get(work, VARIANCE * n + j)));
}

/**
 * One step of online EM for the columns that `learns` marks with 1, given their scores z and the coefficients w.
 * A score is clipped to ±1, so that an error pulls no harder than noise does. z is destroyed.
 *
 * noise      4 × d: each column's deviation, its floor, the rows that it has learnt from, and the candidate, a unit
 *            vector that turns by `turn` towards the strongest direction in the scores (Oja's rule)
 * trend      like basis: the recent steps, summed with forgetting
 * tally      receives how far this row's step goes with the trend, and the square of the scores along the candidate
 */
export function learnRow(
  d: i32,
  r: i32,
  z: usize,
  learns: usize,
  w: usize,
  memory: f64,
  turn: f64,
  noise: usize,
  basis: usize,
  trend: usize,
  tally: usize,
  work: usize,
): void {
  const n = d + r,
    floor = at(noise, d),
    seen = at(noise, 2 * d),
    candidate = at(noise, 3 * d),
    Q = at(work, (SCALED + r) * n);
  // These four take the places of what the fit no longer needs.
  const pull = at(work, READING * n),
    drag = at(work, KEPT * n),
    slope = at(work, MISS * n),
    tamed = at(work, VARIANCE * n);
  const reach = 1 + dot(r, w, w);
  for (let j = 0; j < d; j++) {
    const weight = get(learns, j),
      score = weight === 0 ? 0 : get(z, j),
      deviation = get(noise, j),
      rate = (weight * deviation) / (min(get(seen, j), memory) + reach),
      clipped = (max<f64>(-1, min(score, 1)) * sqrt(min(get(tamed, j), 1))) / CLIPPED_SLOPE;
    set(pull, j, rate * clipped);
    set(drag, j, rate * get(drag, j));
    set(slope, j, clipped);
    set(tamed, j, max<f64>(-2, min(score, 2)));
    // A young deviation moves fast, since it may be far too wide.
    const rows = min(2 + get(seen, j) / 4, DEVIATION_ROWS),
      excess = (get(tamed, j) * get(tamed, j)) / CLIPPED_SQUARE - 1;
    set(noise, j, max(deviation * (1 + (weight * excess) / (2 * rows)), get(floor, j)));
    addTo(seen, j, weight);
  }

  // Each column has one vote, so that a single sensor that runs away cannot make the whole model chase it.
  scale(d, 1, trend, z);
  for (let k = 0; k < r; k++) axpy(d, get(w, k), at(trend, (k + 1) * d), z);
  let agreement: f64 = 0;
  for (let j = 0; j < d; j++) agreement += get(slope, j) * copysign<f64>(1, get(z, j));

  const end = bytes(d),
    keep = f64x2.splat(1 - 1 / memory);
  for (let k = 0; k <= r; k++) {
    const coefficient = k === 0 ? 1 : get(w, k - 1),
      row = at(basis, k * d),
      past = at(trend, k * d),
      doubt = k === 0 ? drag : at(Q, (k - 1) * n);
    const along = f64x2.splat(coefficient),
      against = f64x2.splat(k === 0 ? 0 : -1);
    for (let i: usize = 0; i < end; i += 16) {
      const shrinking = f64x2.mul(loadPair(drag, i, end), loadPair(doubt, i, end));
      const step = addProduct(f64x2.mul(along, loadPair(pull, i, end)), against, shrinking);
      storePair(row, i, end, f64x2.add(loadPair(row, i, end), step));
      storePair(past, i, end, addProduct(step, keep, loadPair(past, i, end)));
    }
  }

  const along = dot(d, candidate, tamed);
  axpy(d, turn * along, tamed, candidate);
  scale(d, 1 / sqrt(dot(d, candidate, candidate)), candidate, candidate);
  set(tally, 0, agreement);
  set(tally, 1, along * along);
}
