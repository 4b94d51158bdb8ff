// The opinion of one component that is a subspace plus a diagonal: z = μ + σ ∘ (W·t + noise), with t and the noise
// standard normal. Its cost is linear in the columns. A category is told from t, which is normal about its level's mean.

import { addTo, at, get, getIndex, set } from '../access';
import { axpy, dot, fill, scale } from '../blas/vector';
import { NU, SCALE_SHARE, Shape, shapeAt } from './shape';
import { studentLanes } from './single';
import { sweep } from './sweep';

/** μ, σ, W (numbers × rank), then for each level its log probability, its mean of t, and the precisions about that. */
export function factorsSize(shape: usize, rank: i32): i32 {
  const s = shapeAt(shape);
  return s.numbers * (2 + rank) + s.levels * (1 + 2 * rank);
}

export function factorScratch(shape: usize, rank: i32): i32 {
  const s = shapeAt(shape);
  return 2 * rank * rank + 3 * rank + s.numbers + s.levels;
}

/** As `addMixtureOpinions`. */
// biome-ignore format: model, rows, output
export function addFactorOpinions(
  shape: usize, rank: i32, factors: usize, say: usize,
  n: i32, rows: usize, z: usize, aside: usize,
  opinions: usize, scratch: usize,
): void {
  const s = shapeAt(shape);
  const d = s.numbers;
  const loadings = at(factors, 2 * d);
  const whole = scratch;
  const covariance = at(whole, rank * rank);
  const leverages = at(covariance, rank * rank);
  const t = at(leverages, d);
  const work = at(t, rank);
  fill(rank * rank, 0, whole);
  for (let k = 0; k < rank; k++) set(whole, k * rank + k, 1);
  for (let i = 0; i < d; i++) addOuter(rank, 1, at(loadings, i * rank), whole);

  let wasComplete = false;
  for (let r = 0; r < n; r++) {
    const row = getIndex(rows, r);
    const cells = at(z, row * s.rowSize);
    const flags = aside + 4 * row * s.variables;
    let known = 0;
    let distance: f64 = 0;
    fill(rank, 0, work);
    for (let i = 0; i < d; i++) {
      if (getIndex(flags, i)) continue;
      const v = (get(cells, i) - get(factors, i)) / get(factors, d + i);
      axpy(rank, v, at(loadings, i * rank), work);
      distance += v * v;
      known++;
    }
    if (known < d || !wasComplete) posterior(d, rank, loadings, whole, flags, covariance, leverages, at(work, rank));
    wasComplete = known === d;
    for (let k = 0; k < rank; k++) set(t, k, dot(rank, at(covariance, k * rank), work));
    distance = max(distance - dot(rank, t, work), 0);

    const opinion = at(opinions, row * s.opinionSize);
    addNumbers(s, rank, factors, say, cells, flags, t, leverages, distance, known, opinion);
    addCategories(s, rank, at(loadings, d * rank), say, t, opinion, work);
    addTo(opinion, s.opinionSize - 1, get(say, s.variables + d) * Math.log((NU + distance) / (NU + known)));
  }
}

function addOuter(rank: i32, sign: f64, w: usize, lower: usize): void {
  for (let k = 0; k < rank; k++) axpy(k + 1, sign * get(w, k), w, at(lower, k * rank));
}

/** `covariance` ← that of t given the known cells, (I + Σ wwᵀ)⁻¹; `leverages` ← wᵀ·covariance·w for every cell. */
// biome-ignore format: model, row, output
function posterior(
  d: i32, rank: i32, loadings: usize, whole: usize,
  aside: usize,
  covariance: usize, leverages: usize, work: usize,
): void {
  scale(rank * rank, 1, whole, covariance);
  for (let i = 0; i < d; i++) if (getIndex(aside, i)) addOuter(rank, -1, at(loadings, i * rank), covariance);
  sweep(rank, 0, covariance, work);
  for (let k = 0; k < rank; k++) {
    for (let m = 0; m <= k; m++) {
      const entry = -get(covariance, k * rank + m);
      set(covariance, k * rank + m, entry);
      set(covariance, m * rank + k, entry);
    }
  }
  for (let i = 0; i < d; i++) {
    const w = at(loadings, i * rank);
    let sum: f64 = 0;
    for (let k = 0; k < rank; k++)
      sum += get(w, k) * (2 * dot(k, at(covariance, k * rank), w) + get(w, k) * get(covariance, k * rank + k));
    set(leverages, i, sum);
  }
}

// biome-ignore format: model, row, posterior, output
function addNumbers(
  s: Shape, rank: i32, factors: usize, say: usize,
  z: usize, aside: usize,
  t: usize, leverages: usize, distance: f64, known: i32,
  opinion: usize,
): void {
  const d = s.numbers;
  for (let i = 0; i < d; i++) {
    const sigma = get(factors, d + i);
    let mean = get(factors, i) + sigma * dot(rank, at(factors, 2 * d + i * rank), t);
    let variance = ((1 + get(leverages, i)) * (NU + distance)) / (NU + known);
    if (!getIndex(aside, i)) {
      const kept = max(1 - get(leverages, i), 1e-9);
      const residual = (get(z, i) - mean) / sigma;
      mean = get(z, i) - (sigma * residual) / kept;
      variance = (NU + max(distance - (residual * residual) / kept, 0)) / (NU + known - 1) / kept;
    }
    variance *= sigma * sigma;
    const squaredScale = SCALE_SHARE * variance + get(z, s.variables + i);
    const density = studentLanes(f32x4.splat((get(z, i) - mean) as f32), f32x4.splat(squaredScale as f32));
    addTo(opinion, i, get(say, i) * f32x4.extract_lane(density, 0));
    addTo(opinion, d + i, get(say, s.variables + i) * mean);
    addTo(opinion, 2 * d + i, get(say, s.variables + i) * sqrt(variance));
  }
}

function addCategories(s: Shape, rank: i32, levels: usize, say: usize, t: usize, opinion: usize, logs: usize): void {
  for (let j = 0; j < s.categories; j++) {
    const from = s.firstLevel(j);
    const to = s.firstLevel(j + 1);
    let best = f64.NEGATIVE_INFINITY;
    for (let l = from; l < to; l++) {
      const level = at(levels, l * (1 + 2 * rank));
      let distance: f64 = 0;
      for (let k = 0; k < rank; k++) {
        const gap = get(t, k) - get(level, 1 + k);
        distance += gap * gap * get(level, 1 + rank + k);
      }
      set(logs, l, get(level, 0) - 0.5 * (NU + rank) * Math.log(1 + distance / NU));
      best = max(best, get(logs, l));
    }
    let total: f64 = 0;
    for (let l = from; l < to; l++) {
      set(logs, l, Math.exp(get(logs, l) - best));
      total += get(logs, l);
    }
    for (let l = from; l < to; l++) addTo(opinion, 3 * s.numbers + l, (get(say, s.numbers + j) * get(logs, l)) / total);
  }
}
