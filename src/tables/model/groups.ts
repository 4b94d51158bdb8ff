// The groups of rows that become a mixture's components.

import type { Random } from '../../core/random.js';
import { gatherRows } from '../../linalg/dense/copy.js';
import { clusterSizes, nearestLabels, renumber } from '../../stats/k-means/lloyd.js';
import { allocate, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import type { Training } from './training.js';

/** The mean of fewer rows would give them away, and a stored model holds no rows. */
const LEAST_ROWS = 3;
/** A long tail would otherwise take most of the centres. */
const CLIPPED_AT = 4;
const ROUNDS = 3;

/** The rows as points: numbers, then indicators of the shifting levels. */
export function pointsOf({ variables, z }: Training): View {
  const [d, cells] = [variables.numbers.length, z.read()];
  const p = d + variables.shifting;
  const points = new Float64Array(z.rows * p);
  for (let i = 0; i < z.rows; i++) {
    for (let j = 0; j < d; j++) points[i * p + j] = Math.min(Math.max(cells[i * z.cols + j], -CLIPPED_AT), CLIPPED_AT);
    for (let j = d; j < z.cols; j++)
      if (cells[i * z.cols + j] < variables.shifting) points[i * p + d + cells[i * z.cols + j]] = 1;
  }
  return allocate(z.rows, p).write(points);
}

/** A few rounds of k-means from random rows. The committee gains more from variety than from a settled partition. */
export function roughGroups(points: View, k: number, random: Random): Int32Array {
  return scoped(() => {
    const [room, cells, p] = [allocate(k, points.cols), points.read(), points.cols];
    let labels = nearestLabels(points, gatherRows(room, points, random.sample(points.rows, k)));
    for (let round = 1; round < ROUNDS; round++) {
      const sizes = clusterSizes(labels, k);
      const sums = new Float64Array(k * p);
      for (let i = 0; i < points.rows; i++)
        for (let j = 0, to = labels[i] * p; j < p; j++) sums[to + j] += cells[i * p + j];
      const kept = [...sizes.keys()].filter((c) => sizes[c] >= LEAST_ROWS);
      const means = new Float64Array(kept.length * p);
      kept.forEach((c, place) => {
        for (let j = 0; j < p; j++) means[place * p + j] = sums[c * p + j] / sizes[c];
      });
      labels = nearestLabels(points, room.rowRange(0, kept.length).write(means));
    }
    return withoutTinyGroups(labels);
  });
}

/** Numbers the groups from 0. Tiny ones are put together, and with the largest if that is still too few. */
export function withoutTinyGroups(labels: Int32Array): Int32Array {
  const sizes = clusterSizes(labels, renumber(labels).length);
  const tiny = sizes.reduce((sum, size) => sum + (size < LEAST_ROWS ? size : 0), 0);
  if (tiny === 0) return labels;
  const home = tiny >= LEAST_ROWS ? sizes.findIndex((size) => size < LEAST_ROWS) : sizes.indexOf(Math.max(...sizes));
  for (let i = 0; i < labels.length; i++) if (sizes[labels[i]] < LEAST_ROWS) labels[i] = home;
  renumber(labels);
  return labels;
}
