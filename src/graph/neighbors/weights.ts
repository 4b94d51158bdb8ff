// From lists of neighbours to weighted edges.

import { SparseMatrix } from '../../core/sparse-matrix.js';
import { clone } from '../../linalg/dense/copy.js';
import { norm } from '../../linalg/dense/reduce.js';
import { exp } from '../../linalg/dense/scalar.js';
import { centre } from '../../stats/standardize.js';
import { scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { exactNeighbors } from './exact.js';
import type { Neighbors } from './kernels.js';

/** Samples that vary by less than this share of their length are centred, or their distances would cancel. */
const LEAST_SPREAD = 1e-2;

/** The last neighbour gets e⁻⁴ of the weight of a copy. */
const DECAY = 4;

/** exp(−4d²/r²) on the first `used` of each list, where r is the distance to the last of those. */
export function gaussianWeights(near: Neighbors, cols: number, used = near.count): SparseMatrix {
  const { count, distances } = near;
  return weighted(near, cols, used, (i, p) => {
    const radius = distances[i * count + used - 1];
    if (radius === Number.POSITIVE_INFINITY) return 0;
    return radius > 0 ? exp((-DECAY * distances[i * count + p]) / radius) : 1;
  });
}

/** Weights that sum to 1, and fall with the square of the distance. A copy of a point gives it all of them. */
export function interpolationWeights(near: Neighbors, cols: number): SparseMatrix {
  const { count, distances } = near;
  const share = (i: number, p: number): number =>
    p === 0 || distances[i * count + p] === 0 ? 1 : distances[i * count] / distances[i * count + p];
  let total = 0;
  return weighted(near, cols, count, (i, p) => {
    if (p === 0) {
      total = 0;
      for (let q = 0; q < count; q++) total += share(i, q);
    }
    return share(i, p) / total;
  });
}

/** A row for each list, with those of its first `used` weights that are above 0. */
function weighted(
  { count, indices: picks }: Neighbors,
  cols: number,
  used: number,
  weightOf: (list: number, place: number) => number,
): SparseMatrix {
  const rows = picks.length / count;
  const [indptr, indices, data] = [
    new Int32Array(rows + 1),
    new Int32Array(rows * used),
    new Float64Array(rows * used),
  ];
  let stored = 0;
  for (let i = 0; i < rows; indptr[++i] = stored) {
    for (let p = 0; p < used; p++) {
      const weight = weightOf(i, p);
      if (!(weight > 0)) continue;
      let q = stored++;
      for (; q > indptr[i] && indices[q - 1] > picks[i * count + p]; q--) {
        indices[q] = indices[q - 1];
        data[q] = data[q - 1];
      }
      indices[q] = picks[i * count + p];
      data[q] = weight;
    }
  }
  return new SparseMatrix(rows, cols, indptr, indices.subarray(0, stored), data.subarray(0, stored));
}

/** `adaptiveWeights` on each sample's m nearest others. Pass X·Xᵀ if it is at hand. */
export function adaptiveNeighbors(X: View, m: number, gram?: View): SparseMatrix {
  return scoped(() => {
    const centred = clone(X);
    centre(centred);
    const samples = norm(centred) > LEAST_SPREAD * norm(X) ? { atoms: X, gram } : { atoms: centred };
    const length = norm(samples.atoms) / Math.sqrt(X.rows) || 1;
    return adaptiveWeights(exactNeighbors(samples, m + 1), 8 * Number.EPSILON * length * length);
  });
}

/**
 * The weights of Nie, Wang, Jordan and Huang (2016). All of a list but its last share a weight of 1, in proportion to how
 * much smaller their squared distances are than the last one's. Those within `tie` of each other share alike.
 * Neighbours at `farthest` or beyond are left out.
 */
export function adaptiveWeights(
  { count, indices, distances }: Neighbors,
  tie: number,
  farthest = Number.POSITIVE_INFINITY,
): SparseMatrix {
  const n = indices.length / count;
  const entries = { row: [] as number[], col: [] as number[], data: [] as number[] };
  for (let i = 0; i < n; i++) {
    const list = distances.subarray(i * count, (i + 1) * count);
    const bar = Math.min(list[count - 1], farthest);
    const kept = list.subarray(0, -1).filter((distance) => distance < farthest - tie);
    const leads = kept.map(
      (distance) => (bar < Number.POSITIVE_INFINITY ? bar : kept[kept.length - 1]) - distance + tie,
    );
    const total = leads.reduce((sum, lead) => sum + lead, 0);
    for (const [p, lead] of leads.entries()) {
      entries.row.push(i);
      entries.col.push(indices[i * count + p]);
      entries.data.push(lead / total);
    }
  }
  return SparseMatrix.fromTriplets(n, n, entries);
}
