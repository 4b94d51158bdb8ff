import { build, gaussian } from './matrices.js';

/** Rows take the clusters in turn. Each cell is `centre(cluster, column)` plus standard normal noise. */
export function blobs(rows, cols, clusters, centre, seed = 1) {
  const noise = gaussian(rows, cols, seed);
  const truth = Int32Array.from({ length: rows }, (_, i) => i % clusters);
  return { x: build(rows, cols, (i, j) => centre(truth[i], j) + noise.get(i, j)), truth };
}

/** Centres that are `gap` from the origin, each along its own axis. */
export const onAxes = (gap) => (cluster, j) => (cluster === j ? gap : 0);
