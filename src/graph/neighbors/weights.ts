// From lists of neighbours to weighted edges.

import { SparseMatrix } from '../../core/sparse-matrix.js';
import { clone } from '../../linalg/dense/copy.js';
import { norm } from '../../linalg/dense/reduce.js';
import { centre } from '../../stats/standardize.js';
import { scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { exactNeighbors } from './exact.js';
import type { Neighbors } from './kernels.js';

/** Samples that vary by less than this share of their length are centred, or their distances would cancel. */
const LEAST_SPREAD = 1e-2;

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
