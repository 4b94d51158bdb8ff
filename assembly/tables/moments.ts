// The sums from which a mixture is fitted. They add up, so leaving a fold out is a subtraction.
//
// With x = (numbers, indicators of the shifting levels, 1), a group's moments are Σ w·xxᵀ, of which only the lower
// triangle is kept up, and then plain counts: of its rows, and of each level among its known cells.

import { addTo, at, get, getIndex } from '../access';
import { axpy } from '../blas/vector';
import { Shape, shapeAt } from './shape';

export function momentsSize(shape: usize): i32 {
  const s = shapeAt(shape);
  return (s.coordinates + 1) * (s.coordinates + 1) + 1 + s.levels;
}

export function countsIn(s: Shape, moments: usize): usize {
  return at(moments, (s.coordinates + 1) * (s.coordinates + 1));
}

/**
 * Adds the n rows of z, which have no holes, to the moments of their groups.
 * `doubts` is as wide as z: the variance of a number that is a guess, and above 0 for a level that is.
 */
// biome-ignore format: rows, groups, output
export function addMoments(
  shape: usize, n: i32, z: usize, doubts: usize,
  labels: usize, weights: usize,
  moments: usize,
): void {
  const s = shapeAt(shape);
  const d = s.numbers;
  const side = s.coordinates + 1;
  const size = momentsSize(shape);
  for (let r = 0; r < n; r++, z = at(z, s.variables), doubts = at(doubts, s.variables)) {
    const sums = at(moments, getIndex(labels, r) * size);
    const totals = at(sums, (side - 1) * side);
    const counts = countsIn(s, sums);
    const w = get(weights, r);
    for (let i = 0; i < d; i++) {
      axpy(i + 1, w * get(z, i), z, at(sums, i * side));
      addTo(sums, i * side + i, w * get(doubts, i));
    }
    axpy(d, w, z, totals);
    addTo(totals, side - 1, w);
    addTo(counts, 0, 1);
    for (let j = d; j < s.variables; j++) {
      const level = get(z, j) as i32;
      if (get(doubts, j) === 0) addTo(counts, 1 + level, 1);
      if (level >= s.shifting) continue;
      const line = at(sums, (d + level) * side);
      axpy(d, w, z, line);
      for (let earlier = d; earlier <= j; earlier++) addTo(line, d + (get(z, earlier) as i32), w);
      addTo(totals, d + level, w);
    }
  }
}

/** Adds a group's scatter about its own mean to the lower triangle of the square `scatter`. */
export function addScatter(s: Shape, moments: usize, scatter: usize): void {
  const p = s.coordinates;
  const totals = at(moments, p * (p + 1));
  for (let i = 0; i < p; i++) {
    axpy(i + 1, 1, at(moments, i * (p + 1)), at(scatter, i * p));
    axpy(i + 1, -get(totals, i) / get(totals, p), totals, at(scatter, i * p));
  }
}
