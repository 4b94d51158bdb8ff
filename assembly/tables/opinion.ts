// A mixture's opinion of each cell: its components' findings, weighted by how well each fits the rest of the row.

import { addTo, at, get, getIndex } from '../access';
import { condition, conditionalAt, conditionalSize, findingFields } from './condition';
import { nearestPairs } from './nearest';
import { pairVectors, roundToFour, sharesOf, vectorAt } from './pairs';
import { NEVER, NU, SCALE_SHARE, Shape, shapeAt } from './shape';
import { expLanes, logLanes, maxOfFour, studentLanes, sumOfFour } from './single';

/** Rows that meet a pair while it is in the cache. */
const BAND = 8;
/** Components that all lie this far below the best, in log weight, are passed over. */
const NEGLIGIBLE: f32 = -14;

export function opinionScratch(shape: usize, k: i32): i32 {
  const s = shapeAt(shape);
  return 2 * conditionalSize(s) + ((BAND * (findingFields(s) + 1) + s.levels + 2) * roundToFour(k)) / 2;
}

/**
 * Adds the opinion of the k components in `pairs` to that of each of the n listed rows.
 *
 * heard     how many pairs of components, the nearest, each row is conditioned on
 * z         rows as `Shape.rowSize` lays them out; a cell that is set aside may hold any finite number
 * aside     integers, a row of `variables` for each: not 0 where the cell must not be used to predict others
 * say       what the opinion counts for: in each variable's density, in each number's prediction, and in the misfit
 * opinions  rows as `Shape.opinionSize` lays them out
 */
// biome-ignore format: model, rows, output
export function addMixtureOpinions(
  shape: usize, k: i32, pairs: usize, say: usize, heard: i32,
  n: i32, rows: usize, z: usize, aside: usize,
  opinions: usize, scratch: usize,
): void {
  const s = shapeAt(shape);
  const count = (k + 1) >> 1;
  const m = min(count, heard);
  const pitch = 4 * roundToFour(2 * m);
  const conditional = conditionalAt(s, scratch, pitch);
  const logs = vectorAt(scratch, conditionalSize(s));
  const chosen = logs + pitch;
  const shares = chosen + BAND * pitch;
  const findings = shares + s.levels * pitch;
  const rowBytes = findingFields(s) * pitch;
  if (m % 2) for (let b = 0; b < min(n, BAND); b++) blankLastPair(s, findings + b * rowBytes, pitch);
  memory.fill(shares, 0, s.levels * pitch);

  for (let top = 0; top < n; top += BAND) {
    const height = min(BAND, n - top);
    for (let c = 0; c < m; c++) {
      for (let b = 0; b < height; b++) {
        const row = getIndex(rows, top + b);
        const cells = at(z, row * s.rowSize);
        const flags = aside + 4 * row * s.variables;
        if (c === 0) nearestPairs(s, count, pairs, cells, flags, m, chosen + b * pitch, logs);
        const pair = vectorAt(pairs, getIndex(chosen + b * pitch, c) * pairVectors(s));
        condition(conditional, s, pair, cells, flags, findings + b * rowBytes + 8 * c);
      }
    }
    for (let b = 0; b < height; b++) {
      const row = getIndex(rows, top + b);
      const opinion = at(opinions, row * s.opinionSize);
      const flags = aside + 4 * row * s.variables;
      if (m < count || top + b === 0) gatherShares(s, k, pairs, m, chosen + b * pitch, shares, pitch);
      mix(s, pitch, findings + b * rowBytes, shares, say, at(z, row * s.rowSize), flags, opinion, logs);
    }
  }
}

/** `shares` ← each level's probabilities in the m chosen pairs, `pitch` bytes apart. */
function gatherShares(s: Shape, k: i32, pairs: usize, m: i32, chosen: usize, shares: usize, pitch: i32): void {
  let all = sharesOf(s, k, pairs);
  for (let l = s.levels; l > 0; l--, all += 4 * roundToFour(k), shares += pitch)
    for (let c = 0; c < m; c++) store<u64>(shares + 8 * c, load<u64>(all + 8 * getIndex(chosen, c)));
}

/** The lanes that no pair writes get no weight. */
function blankLastPair(s: Shape, findings: usize, pitch: i32): void {
  for (let field = 0; field < findingFields(s); field++) {
    const category = field - 2 - 3 * s.numbers;
    const isWeight = field === 0 || (category >= 0 && category < 2 * s.categories && category % 2 === 0);
    v128.store64_lane(findings + (field + 1) * pitch - 8, f32x4.splat(isWeight ? (NEVER as f32) : 1), 0);
  }
}

/** logs ← weight − ½(ν + dims)·log(1 + distance/ν), the log density of a Student. Returns the largest, in all lanes. */
function logDensities(pitch: i32, weights: usize, distances: usize, dims: i32, logs: usize): v128 {
  const power = f32x4.splat(((NU + dims) / 2) as f32);
  let best = f32x4.splat(f32.NEGATIVE_INFINITY);
  for (let c = 0; c < pitch; c += 16) {
    const distance = f32x4.pmax(f32x4.splat(0), v128.load(distances + c));
    const base = f32x4.add(f32x4.splat(1), f32x4.mul(distance, f32x4.splat((1 / NU) as f32)));
    const value = f32x4.sub(v128.load(weights + c), f32x4.mul(power, inline.always(logLanes(base))));
    v128.store(logs + c, value);
    best = f32x4.pmax(best, value);
  }
  return maxOfFour(best);
}

// biome-ignore format: findings, row, output
function mix(
  s: Shape, pitch: i32, findings: usize, shares: usize, say: usize,
  z: usize, aside: usize,
  opinion: usize, logs: usize,
): void {
  const d = s.numbers;
  let known = 0;
  for (let i = 0; i < d; i++) known += getIndex(aside, i) ? 0 : 1;
  for (let i = 0; i < d; i++) {
    if (get(say, i) > 0 || get(say, s.variables + i) > 0)
      mixNumber(s, i, pitch, findings, say, z, getIndex(aside, i) !== 0, known, opinion, logs);
  }
  for (let j = 0; j < s.categories; j++) {
    if (get(say, d + j) > 0) mixCategory(s, j, pitch, findings, shares, get(say, d + j), known, opinion, logs);
  }

  const best = logDensities(pitch, findings, findings + pitch, known, logs);
  let total = f32x4.splat(0);
  let distance = total;
  for (let c = 0; c < pitch; c += 16) {
    const w = expLanes(f32x4.sub(v128.load(logs + c), best));
    total = f32x4.add(total, w);
    distance = f32x4.add(distance, f32x4.mul(w, v128.load(findings + pitch + c)));
  }
  const misfit = (NU + max(sumOfFour(distance), 0) / sumOfFour(total)) / (NU + known);
  addTo(opinion, s.opinionSize - 1, get(say, s.variables + d) * Math.log(misfit));
}

// biome-ignore format: findings, row, output
function mixNumber(
  s: Shape, i: i32, pitch: i32, findings: usize, say: usize,
  z: usize, isAside: bool, known: i32,
  opinion: usize, logs: usize,
): void {
  const dims = isAside ? known : known - 1;
  const rests = findings + (2 + 3 * i) * pitch;
  const best = logDensities(pitch, findings, rests, dims, logs);
  const value = f32x4.splat(get(z, i) as f32);
  const rounding = f32x4.splat((get(z, s.variables + i) + 1e-16) as f32);
  const perDimension = f32x4.splat((1 / (NU + dims)) as f32);
  const zero = f32x4.splat(0);
  // Moments are taken about the first mean that counts: singles cannot hold a small variance beside a large mean.
  let origin = zero;
  let total = zero;
  let density = zero;
  let first = zero;
  let second = zero;
  let started = false;
  for (let c = 0; c < pitch; c += 16) {
    const log = f32x4.sub(v128.load(logs + c), best);
    if (!v128.any_true(f32x4.gt(log, f32x4.splat(NEGLIGIBLE)))) continue;
    const mean = v128.load(rests + pitch + c);
    const narrow = v128.load(rests + 2 * pitch + c);
    if (!started) origin = maxOfFour(v128.bitselect(mean, f32x4.splat(-f32.MAX_VALUE), f32x4.eq(log, maxOfFour(log))));
    started = true;
    // Leaving a known cell out also takes its share of the determinant out of the weight.
    const share = inline.always(expLanes(log));
    const w = isAside ? share : f32x4.mul(share, f32x4.sqrt(narrow));
    const widening = f32x4.mul(f32x4.add(f32x4.splat(NU as f32), f32x4.pmax(zero, v128.load(rests + c))), perDimension);
    const variance = f32x4.mul(narrow, widening);
    const scale = f32x4.add(f32x4.mul(variance, f32x4.splat(SCALE_SHARE as f32)), rounding);
    const offset = f32x4.sub(mean, origin);
    total = f32x4.add(total, w);
    density = f32x4.add(density, f32x4.mul(w, inline.always(studentLanes(f32x4.sub(value, mean), scale))));
    first = f32x4.add(first, f32x4.mul(w, offset));
    second = f32x4.add(second, f32x4.mul(w, f32x4.add(variance, f32x4.mul(offset, offset))));
  }
  const inverse = 1 / sumOfFour(total);
  const shift = sumOfFour(first) * inverse;
  const weight = get(say, s.variables + i);
  addTo(opinion, i, get(say, i) * sumOfFour(density) * inverse);
  addTo(opinion, s.numbers + i, weight * (f32x4.extract_lane(origin, 0) + shift));
  addTo(opinion, 2 * s.numbers + i, weight * sqrt(max(sumOfFour(second) * inverse - shift * shift, 1e-16)));
}

/** Bayes's rule over components and levels together. The findings of the category's levels are overwritten. */
// biome-ignore format: findings, row, output
function mixCategory(
  s: Shape, j: i32, pitch: i32, findings: usize, shares: usize, say: f64,
  known: i32,
  opinion: usize, logs: usize,
): void {
  const from = s.firstLevel(j);
  const to = s.firstLevel(j + 1);
  const weights = findings + (2 + 3 * s.numbers + 2 * j) * pitch;
  const byLevel = findings + (2 + 3 * s.numbers + 2 * s.categories) * pitch;
  const shifts = from < s.shifting;
  let best = f32x4.splat(f32.NEGATIVE_INFINITY);
  if (shifts) {
    for (let l = from; l < to; l++)
      best = f32x4.pmax(best, logDensities(pitch, weights, byLevel + l * pitch, known, byLevel + l * pitch));
    for (let l = from; l < to; l++) exponentiate(pitch, byLevel + l * pitch, best);
  } else exponentiate(pitch, logs, logDensities(pitch, weights, weights + pitch, known, logs));

  let total: f64 = 0;
  for (let l = from; l < to; l++) total += dotLanes(pitch, shifts ? byLevel + l * pitch : logs, shares + l * pitch);
  for (let l = from; l < to; l++) {
    const mass = dotLanes(pitch, shifts ? byLevel + l * pitch : logs, shares + l * pitch);
    addTo(opinion, 3 * s.numbers + l, (say * mass) / total);
  }
}

function exponentiate(pitch: i32, logs: usize, best: v128): void {
  for (let c = 0; c < pitch; c += 16)
    v128.store(logs + c, inline.always(expLanes(f32x4.sub(v128.load(logs + c), best))));
}

function dotLanes(pitch: i32, x: usize, y: usize): f64 {
  let sum = f32x4.splat(0);
  for (let c = 0; c < pitch; c += 16) sum = f32x4.add(sum, f32x4.mul(v128.load(x + c), v128.load(y + c)));
  return sumOfFour(sum);
}
