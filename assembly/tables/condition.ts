// What a pair of components says of each cell of a row, given the others.
//
// With g = Mv and q the diagonal of M, number j has mean z_j − g_j/q_j and variance 1/q_j, and the rest of the row has
// the distance vᵀg − g_j²/q_j. Cells that are set aside are first eliminated from M, by the sweep operator confined
// to their rows. A category that is set aside counts as Gaussian indicators, each with its probability as its variance.
//
// The findings are singles, one lane a component, in fields that lie `pitch` bytes apart:
//   the log weight and the distance of the whole row;
//   for each number, the distance of the rest, its mean and its variance;
//   for each category, the log weight and the distance without it;
//   for each shifting level, the distance if it were the row's.

import { addProduct, get, getIndex, setIndex, subtractProduct } from '../access';
import { pairHead, roundToFour, vectorAt } from './pairs';
import { Shape } from './shape';
import { logLanes } from './single';

export function findingFields(s: Shape): i32 {
  return 2 + 3 * s.numbers + 2 * s.categories + s.shifting;
}

/** One row against one pair. It lives at the start of its own scratch. */
@unmanaged
export class Conditional {
  /** The coordinates, rounded up to four. */
  width: i32 = 0;
  /** How many coordinates have been eliminated. */
  gone: i32 = 0;
  pitch: i32 = 0;
  matrix: usize = 0;
  /** Two vectors: the log weight and the distance. */
  totals: usize = 0;
  v: usize = 0;
  g: usize = 0;
  q: usize = 0;
  /** For each eliminated coordinate: its row of the factor, 1/pivot, and its index. */
  panel: usize = 0;
  inverses: usize = 0;
  order: usize = 0;
}

const HEADER: i32 = 4;

/** In vectors. */
export function conditionalSize(s: Shape): i32 {
  const width = roundToFour(s.coordinates);
  return HEADER + 2 + (5 + width) * width;
}

export function conditionalAt(s: Shape, scratch: usize, pitch: i32): Conditional {
  const c = changetype<Conditional>(scratch);
  c.width = roundToFour(s.coordinates);
  c.pitch = pitch;
  c.totals = vectorAt(scratch, HEADER);
  c.v = vectorAt(c.totals, 2);
  c.g = vectorAt(c.v, c.width);
  c.q = vectorAt(c.g, c.width);
  c.inverses = vectorAt(c.q, c.width);
  c.order = vectorAt(c.inverses, c.width);
  c.panel = vectorAt(c.order, c.width);
  return c;
}

function vector(p: usize, i: i32): v128 {
  return v128.load(vectorAt(p, i));
}

function putVector(p: usize, i: i32, value: v128): void {
  v128.store(vectorAt(p, i), value);
}

function record(findings: usize, pitch: i32, field: i32, value: v128): void {
  v128.store64_lane(findings + field * pitch, f32x4.demote_f64x2_zero(value), 0);
}

/** out ← start + Σ factors[i]·rows[i], over `count` rows of `width` vectors. `start` may be `out`. */
function combineRows(width: i32, count: i32, factors: usize, rows: usize, start: usize, out: usize): void {
  const pitch = (width as usize) << 4;
  const end = vectorAt(factors, count);
  for (let k: usize = 0; k < pitch; k += 64) {
    let a = v128.load(start + k);
    let b = v128.load(start + k, 16);
    let c = v128.load(start + k, 32);
    let d = v128.load(start + k, 48);
    for (let factor = factors, row = rows + k; factor < end; factor += 16, row += pitch) {
      const f = v128.load(factor);
      a = addProduct(a, f, v128.load(row));
      b = addProduct(b, f, v128.load(row, 16));
      c = addProduct(c, f, v128.load(row, 32));
      d = addProduct(d, f, v128.load(row, 48));
    }
    v128.store(out + k, a);
    v128.store(out + k, b, 16);
    v128.store(out + k, c, 32);
    v128.store(out + k, d, 48);
  }
}

/** Forms g, q, the distance and the weight, with 0 in v for all that is set aside. */
function begin(c: Conditional, s: Shape, pair: usize, z: usize, aside: usize): void {
  const d = s.numbers;
  const width = c.width;
  const v = c.v;
  const g = c.g;
  const q = c.q;
  const diagonal = vectorAt(pair, pairHead(s));
  c.matrix = vectorAt(diagonal, width);
  c.gone = 0;
  for (let i = 0; i < d; i++)
    putVector(v, i, getIndex(aside, i) ? f64x2.splat(0) : f64x2.sub(f64x2.splat(get(z, i)), vector(pair, 1 + i)));
  for (let k = 0; k < width; k++) {
    putVector(g, k, f64x2.splat(0));
    putVector(q, k, vector(diagonal, k));
  }
  let weight = vector(pair, 0);
  for (let j = d; j < s.variables; j++) {
    if (getIndex(aside, j)) continue;
    const level = get(z, j) as i32;
    weight = f64x2.add(weight, vector(pair, 1 + d + s.levels + level));
    if (level >= s.shifting) continue;
    const row = vectorAt(c.matrix, (d + level) * width);
    for (let k = 0; k < width; k++) putVector(g, k, f64x2.add(vector(g, k), vector(row, k)));
  }
  combineRows(width, d, v, c.matrix, g, g);
  let distance = f64x2.splat(0);
  for (let i = 0; i < d; i++) distance = addProduct(distance, vector(v, i), vector(g, i));
  for (let j = d; j < s.variables; j++) {
    if (!getIndex(aside, j) && get(z, j) < s.shifting)
      distance = f64x2.add(distance, vector(g, d + (get(z, j) as i32)));
  }
  putVector(c.totals, 0, weight);
  putVector(c.totals, 1, distance);
}

/** out ← row `a` of M, with the eliminations so far applied. */
function reducedRow(c: Conditional, a: i32, out: usize): void {
  for (let t = 0; t < c.gone; t++)
    putVector(c.v, t, f64x2.neg(f64x2.mul(vector(c.panel, t * c.width + a), vector(c.inverses, t))));
  combineRows(c.width, c.gone, c.v, c.panel, vectorAt(c.matrix, a * c.width), out);
}

/**
 * Integrates coordinate `a` out, under a prior of this precision (0 for a number) about 0.
 * From then on, g holds its mean and q its variance, negated.
 */
function eliminate(c: Conditional, a: i32, prior: v128, isLevel: bool): void {
  const width = c.width;
  const g = c.g;
  const q = c.q;
  const row = vectorAt(c.panel, c.gone * width);
  const original = vectorAt(c.matrix, a * width);
  reducedRow(c, a, row);
  for (let t = 0; t < c.gone; t++) {
    // Where M had the eliminated coordinates, the panel builds up the factor's inverse.
    const earlier = getIndex(c.order, t);
    putVector(row, earlier, f64x2.sub(vector(row, earlier), vector(original, earlier)));
    putVector(c.panel, t * width + a, f64x2.splat(0));
  }
  const pivot = f64x2.pmax(f64x2.add(vector(row, a), prior), f64x2.splat(1e-12));
  const inverse = f64x2.div(f64x2.splat(1), pivot);
  const step = f64x2.mul(vector(g, a), inverse);
  const volume = f32x4.demote_f64x2_zero(isLevel ? f64x2.mul(prior, inverse) : inverse);
  putVector(c.totals, 0, addProduct(vector(c.totals, 0), f64x2.splat(0.5), f64x2.promote_low_f32x4(logLanes(volume))));
  putVector(c.totals, 1, subtractProduct(vector(c.totals, 1), step, vector(g, a)));
  putVector(row, a, f64x2.splat(1));
  putVector(g, a, f64x2.splat(0));
  putVector(q, a, f64x2.splat(0));
  for (let k = 0; k < width; k++) {
    const w = vector(row, k);
    putVector(g, k, subtractProduct(vector(g, k), w, step));
    putVector(q, k, subtractProduct(vector(q, k), f64x2.mul(w, w), inverse));
  }
  putVector(c.inverses, c.gone, inverse);
  setIndex(c.order, c.gone++, a);
}

/** Records the distance at each level of category j. `level` is the one that v holds, or −1 for none. */
function recordCategory(c: Conditional, s: Shape, pair: usize, j: i32, level: i32, findings: usize): void {
  const d = s.numbers;
  const first = 2 + 3 * d;
  let weight = vector(c.totals, 0);
  let distance = vector(c.totals, 1);
  if (level >= 0) weight = f64x2.sub(weight, vector(pair, 1 + d + s.levels + level));
  record(findings, c.pitch, first + 2 * j, weight);
  record(findings, c.pitch, first + 2 * j + 1, distance);
  if (s.firstLevel(j) >= s.shifting) return;

  const two = f64x2.splat(2);
  let row: usize = 0;
  if (level >= 0) {
    distance = subtractProduct(f64x2.add(distance, vector(c.q, d + level)), two, vector(c.g, d + level));
    row = vectorAt(c.gone ? c.panel : c.matrix, (c.gone ? c.gone : d + level) * c.width);
    if (c.gone) reducedRow(c, d + level, row);
  }
  for (let l = s.firstLevel(j), end = s.firstLevel(j + 1); l < end; l++) {
    const g = row ? f64x2.sub(vector(c.g, d + l), vector(row, d + l)) : vector(c.g, d + l);
    record(
      findings,
      c.pitch,
      first + 2 * s.categories + l,
      addProduct(f64x2.add(distance, vector(c.q, d + l)), two, g),
    );
  }
}

export function condition(c: Conditional, s: Shape, pair: usize, z: usize, aside: usize, findings: usize): void {
  const d = s.numbers;
  const pitch = c.pitch;
  begin(c, s, pair, z, aside);
  for (let i = 0; i < d; i++) if (getIndex(aside, i)) eliminate(c, i, f64x2.splat(0), false);
  for (let j = 0; j < s.categories; j++) {
    if (!getIndex(aside, d + j)) continue;
    // Later unknown categories stand at their means meanwhile, which saves an elimination for each.
    recordCategory(c, s, pair, j, -1, findings);
    for (let l = s.firstLevel(j); l < min(s.firstLevel(j + 1), s.shifting); l++)
      eliminate(c, d + l, vector(pair, 1 + d + l), true);
  }
  for (let j = 0; j < s.categories; j++)
    if (!getIndex(aside, d + j)) recordCategory(c, s, pair, j, get(z, d + j) as i32, findings);

  const distance = vector(c.totals, 1);
  record(findings, pitch, 0, vector(c.totals, 0));
  record(findings, pitch, 1, distance);
  for (let i = 0; i < d; i++) {
    const g = vector(c.g, i);
    if (getIndex(aside, i)) {
      record(findings, pitch, 2 + 3 * i, distance);
      record(findings, pitch, 3 + 3 * i, f64x2.add(vector(pair, 1 + i), g));
      record(findings, pitch, 4 + 3 * i, f64x2.neg(vector(c.q, i)));
      continue;
    }
    const variance = f64x2.div(f64x2.splat(1), f64x2.pmax(vector(c.q, i), f64x2.splat(1e-12)));
    const step = f64x2.mul(g, variance);
    record(findings, pitch, 2 + 3 * i, subtractProduct(distance, step, g));
    record(findings, pitch, 3 + 3 * i, f64x2.sub(f64x2.splat(get(z, i)), step));
    record(findings, pitch, 4 + 3 * i, variance);
  }
}
