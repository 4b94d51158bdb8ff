// A mixture laid out for judging: two components at a time, one in each lane. They share a row's pattern of holes,
// so every step of the elimination serves both.
//
// A pair is, in vectors: the log weight; the means; each level's 1/probability and log probability; and the diagonal
// and the rows of M = [I, −B̃]ᵀ P [I, −B̃], where B̃ is the shifts less their mean in the component. For the row
// v = (numbers − means, indicators), the squared distance is vᵀMv. After the pairs come the levels' probabilities
// once more, in singles, level after level.

import { at, get, set } from '../access';
import { axpy, dot, fill, scale } from '../blas/vector';
import { NEVER, Shape, shapeAt } from './shape';

export function vectorAt(p: usize, i: i32): usize {
  return p + ((i as usize) << 4);
}

export function roundToFour(n: i32): i32 {
  return (n + 3) & ~3;
}

/** The vectors before a pair's diagonal. */
export function pairHead(s: Shape): i32 {
  return 1 + s.numbers + 2 * s.levels;
}

export function pairVectors(s: Shape): i32 {
  return pairHead(s) + (s.coordinates + 1) * roundToFour(s.coordinates);
}

export function sharesOf(s: Shape, k: i32, pairs: usize): usize {
  return vectorAt(pairs, ((k + 1) >> 1) * pairVectors(s));
}

export function pairsSize(shape: usize, k: i32): i32 {
  const s = shapeAt(shape);
  return 2 * ((k + 1) >> 1) * pairVectors(s) + (s.levels * roundToFour(k)) / 2;
}

/** `pairs` ← k components, from `fitComponents`. `scratch` is as for that. */
export function arrangePairs(
  shape: usize,
  k: i32,
  components: usize,
  shifts: usize,
  pairs: usize,
  scratch: usize,
): void {
  const s = shapeAt(shape);
  fill(pairsSize(shape, k), 0, pairs);
  for (let c = 0; c < k; c++) {
    const component = at(components, c * s.componentSize);
    arrange(s, component, shifts, at(vectorAt(pairs, (c >> 1) * pairVectors(s)), c & 1), scratch);
    for (let l = 0; l < s.levels; l++)
      store<f32>(sharesOf(s, k, pairs) + 4 * (l * roundToFour(k) + c), get(component, 1 + s.numbers + l) as f32);
  }
  if (k % 2 === 0) return;
  const last = vectorAt(pairs, (k >> 1) * pairVectors(s));
  for (let i = 0; i < pairVectors(s); i++) set(last, 2 * i + 1, get(last, 2 * i));
  set(last, 1, NEVER);
}

/** Writes one component into every other element from `lane` on. */
function arrange(s: Shape, component: usize, shifts: usize, lane: usize, scratch: usize): void {
  const d = s.numbers;
  const p = s.coordinates;
  const shares = at(component, 1 + d);
  const triangle = at(shares, s.levels);
  const precision = scratch;
  const centred = at(precision, d * d);
  const mean = at(centred, s.shifting * d);
  const work = at(mean, d);

  scale(d, 1, at(component, 1), mean);
  for (let j = 0; j < s.categories && s.firstLevel(j) < s.shifting; j++) {
    fill(d, 0, work);
    for (let l = s.firstLevel(j); l < s.firstLevel(j + 1); l++) axpy(d, get(shares, l), at(shifts, l * d), work);
    for (let l = s.firstLevel(j); l < s.firstLevel(j + 1); l++) {
      scale(d, 1, at(shifts, l * d), at(centred, l * d));
      axpy(d, -1, work, at(centred, l * d));
    }
    axpy(d, 1, work, mean);
  }
  set(lane, 0, get(component, 0));
  for (let i = 0; i < d; i++) set(lane, 2 * (1 + i), get(mean, i));
  for (let l = 0; l < s.levels; l++) {
    set(lane, 2 * (1 + d + l), 1 / get(shares, l));
    set(lane, 2 * (1 + d + s.levels + l), Math.log(get(shares, l)));
  }

  const diagonal = vectorAt(lane, pairHead(s));
  const pitch = roundToFour(p);
  const matrix = vectorAt(diagonal, pitch);
  for (let i = 0, t = 0; i < d; i++) {
    for (let j = 0; j <= i; j++, t++) {
      set(precision, i * d + j, get(triangle, t));
      set(precision, j * d + i, get(triangle, t));
      setBoth(matrix, pitch, i, j, get(triangle, t));
    }
  }
  for (let l = 0; l < s.shifting; l++) {
    for (let i = 0; i < d; i++) {
      set(work, i, dot(d, at(precision, i * d), at(centred, l * d)));
      setBoth(matrix, pitch, d + l, i, -get(work, i));
    }
    for (let m = 0; m <= l; m++) setBoth(matrix, pitch, d + l, d + m, dot(d, work, at(centred, m * d)));
  }
  for (let i = 0; i < p; i++) set(diagonal, 2 * i, get(matrix, 2 * (i * pitch + i)));
}

function setBoth(matrix: usize, pitch: i32, i: i32, j: i32, value: f64): void {
  set(matrix, 2 * (i * pitch + j), value);
  set(matrix, 2 * (j * pitch + i), value);
}
