// From moments to a mixture. In component c the numbers are Student about μ_c + Σ B[level], with B common to all,
// and each category is drawn from the component's own probabilities.

import { at, bytes, get, getIndex, set } from '../access';
import { axpy, dot, fill, scale } from '../blas/vector';
import { addScatter, countsIn, momentsSize } from './moments';
import { NEVER, Shape, shapeAt } from './shape';
import { sweep } from './sweep';

/** A level's shift is drawn towards 0 as by this many rows. */
const SHIFT_PRIOR: f64 = 1;

export function fitScratch(shape: usize): i32 {
  const p = shapeAt(shape).coordinates;
  return 2 * p * p + 2 * p;
}

/**
 * From the moments of k groups: `shifts` ← B (shifting × numbers), and `pooled` ← the lower triangle of the
 * covariance that is left within the groups, with its diagonal raised by the share `ridge` and then by `floor`.
 */
// biome-ignore format: input, settings, output
export function poolMoments(
  shape: usize, k: i32, moments: usize,
  ridge: f64, floor: f64,
  shifts: usize, pooled: usize, scratch: usize,
): void {
  const s = shapeAt(shape);
  const d = s.numbers;
  const p = s.coordinates;
  let freedom: f64 = s.categories > 0 ? -0.5 * s.shifting : 0;
  fill(p * p, 0, scratch);
  for (let c = 0; c < k; c++) {
    const group = at(moments, c * momentsSize(shape));
    const count = get(countsIn(s, group), 0);
    if (count < 1) continue;
    addScatter(s, group, scratch);
    freedom += count - 1;
  }
  for (let i = d; i < p; i++) set(scratch, i * p + i, get(scratch, i * p + i) + SHIFT_PRIOR);
  sweep(p, d, scratch, at(scratch, p * p));
  for (let i = d; i < p; i++) memory.copy(at(shifts, (i - d) * d), at(scratch, i * p), bytes(d));
  for (let i = 0; i < d; i++) {
    scale(i + 1, 1 / max(freedom, 1), at(scratch, i * p), at(pooled, i * d));
    set(pooled, i * d + i, max(get(pooled, i * d + i), 0) * (1 + ridge) + floor);
  }
}

/** mean ← a group's mean of the numbers, less its rows' shifts. */
function unshiftedMean(s: Shape, moments: usize, shifts: usize, mean: usize): void {
  const d = s.numbers;
  const totals = at(moments, s.coordinates * (s.coordinates + 1));
  const inverse = 1 / get(totals, s.coordinates);
  scale(d, inverse, totals, mean);
  for (let l = 0; l < s.shifting; l++) axpy(d, -inverse * get(totals, d + l), at(shifts, l * d), mean);
}

/**
 * weights ← 1 for a row of z whose squared distance from its group's mean, under `pooled`, is within `reach`,
 * and reach / distance beyond. `pooled` is overwritten. No group is empty. `means` is scratch of k × numbers.
 */
// biome-ignore format: rows, model, output
export function tameRows(
  shape: usize, n: i32, z: usize, labels: usize,
  k: i32, moments: usize, shifts: usize, pooled: usize, reach: f64,
  weights: usize, means: usize, scratch: usize,
): void {
  const s = shapeAt(shape);
  const d = s.numbers;
  sweep(d, 0, pooled, scratch);
  for (let c = 0; c < k; c++) unshiftedMean(s, at(moments, c * momentsSize(shape)), shifts, at(means, c * d));
  for (let r = 0; r < n; r++, z = at(z, s.variables)) {
    scale(d, 1, z, scratch);
    axpy(d, -1, at(means, getIndex(labels, r) * d), scratch);
    for (let j = d; j < s.variables; j++) {
      const level = get(z, j) as i32;
      if (level < s.shifting) axpy(d, -1, at(shifts, level * d), scratch);
    }
    let distance: f64 = 0;
    for (let i = 0; i < d; i++) {
      const v = get(scratch, i);
      distance -= v * (2 * dot(i, at(pooled, i * d), scratch) + v * get(pooled, i * d + i));
    }
    set(weights, r, distance > reach ? max(reach / distance, 0.01) : 1);
  }
}

/** The lower triangle of `residual` ← the scatter of a group's numbers less their shifts: S_zz − BᵀU − UᵀB, U = S_ez − ½S_ee·B. */
function residualScatter(s: Shape, moments: usize, shifts: usize, residual: usize, scatter: usize, u: usize): void {
  const d = s.numbers;
  const p = s.coordinates;
  fill(p * p, 0, scatter);
  addScatter(s, moments, scatter);
  for (let i = 0; i < d; i++) memory.copy(at(residual, i * d), at(scatter, i * p), bytes(i + 1));
  for (let l = d; l < p; l++) {
    if (get(scatter, l * p + l) < 1e-9) continue;
    const b = at(shifts, (l - d) * d);
    scale(d, 1, at(scatter, l * p), u);
    for (let m = d; m < p; m++) axpy(d, -0.5 * get(scatter, max(l, m) * p + min(l, m)), at(shifts, (m - d) * d), u);
    for (let i = 0; i < d; i++) {
      axpy(i + 1, -get(b, i), u, at(residual, i * d));
      axpy(i + 1, -get(u, i), b, at(residual, i * d));
    }
  }
}

/** Each level's share of a group, with `priors` added to the counts. */
function levelShares(s: Shape, counts: usize, priors: usize, shares: usize): void {
  for (let j = 0; j < s.categories; j++) {
    const from = s.firstLevel(j);
    const to = s.firstLevel(j + 1);
    let total: f64 = 0;
    for (let l = from; l < to; l++) total += get(counts, 1 + l) + get(priors, l);
    for (let l = from; l < to; l++) set(shares, l, (get(counts, 1 + l) + get(priors, l)) / total);
  }
}

/**
 * `components` ← one for each of k groups, as `Shape.componentSize` lays it out. A covariance is drawn towards
 * `pooled` as by `pull` rows. An empty group gets no weight.
 */
// biome-ignore format: input, settings, output
export function fitComponents(
  shape: usize, k: i32, moments: usize, shifts: usize, pooled: usize,
  pull: f64, priors: usize,
  components: usize, scratch: usize,
): void {
  const s = shapeAt(shape);
  const d = s.numbers;
  const scatter = at(scratch, d * d);
  const column = at(scatter, s.coordinates * s.coordinates);
  for (let c = 0; c < k; c++, moments = at(moments, momentsSize(shape)), components = at(components, s.componentSize)) {
    const count = get(countsIn(s, moments), 0);
    const mean = at(components, 1);
    fill(d, 0, mean);
    fill(d * d, 0, scratch);
    if (count >= 1) {
      unshiftedMean(s, moments, shifts, mean);
      residualScatter(s, moments, shifts, scratch, scatter, column);
    }
    levelShares(s, countsIn(s, moments), priors, at(mean, d));
    // A new row lies further from the group's mean than the group's own rows do, by 1 + 1/count.
    const factor = (1 + 1 / max(count, 1)) / (max(count, 1) - 1 + pull);
    for (let i = 0; i < d; i++) {
      const line = at(scratch, i * d);
      axpy(i + 1, pull, at(pooled, i * d), line);
      scale(i + 1, factor, line, line);
    }
    const logDeterminant = sweep(d, 0, scratch, column);
    set(components, 0, count >= 1 ? Math.log(count) - 0.5 * logDeterminant : NEVER);
    const precision = at(mean, d + s.levels);
    for (let i = 0; i < d; i++) scale(i + 1, -1, at(scratch, i * d), at(precision, (i * (i + 1)) / 2));
  }
}
