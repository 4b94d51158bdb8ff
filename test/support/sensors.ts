import { Random } from '../../src/core/random.js';
import { normal } from './matrices.js';

/**
 * Readings of sensors in all sorts of units, which `rank` causes drive. Noise is a twentieth of a cause, `units` holds
 * what 1 is in each column, and `turn` is the angle by which the subspace has turned at the last row.
 */
export function sensors({ rows = 6000, cols = 20, rank = 3, turn = 0, seed = 1 } = {}) {
  const random = new Random(seed);
  const draws = (length) => Array.from({ length }, () => normal(random));
  const [from, to] = [0, 1].map(() => Array.from({ length: cols }, () => draws(rank)));
  const [units, offsets] = [draws(cols).map((power) => 100 ** power), draws(cols)];
  const truth = Array.from({ length: rows }, (_, i) => {
    const [causes, cos, sin] = [draws(rank), Math.cos((turn * i) / rows), Math.sin((turn * i) / rows)];
    const level = (j) => causes.reduce((sum, w, k) => sum + w * (cos * from[j][k] + sin * to[j][k]), 20 * offsets[j]);
    return units.map((unit, j) => unit * level(j));
  });
  const readings = truth.map((row) => row.map((value, j) => value + 0.05 * units[j] * normal(random)));
  return { readings, truth, units, noise: () => normal(random) };
}

/** The rows, with one column changed from row `from` up to `to`. */
export const spoilt = (rows, column, from, to, change) =>
  rows.map((row, i) => (i >= from && i < to ? row.with(column, change(row[column], i)) : row));
