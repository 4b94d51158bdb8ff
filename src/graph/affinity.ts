// From coefficients to a symmetric, non-negative graph, which stays sparse if they are.

import { SparseMatrix } from '../core/sparse-matrix.js';
import { packRows } from '../linalg/dense/copy.js';
import { symmetricMagnitudes, trimmed } from '../linalg/sparse/matrices.js';
import { allocate } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import type { Graph } from './graph.js';
import { averageMagnitudes } from './kernels.js';

/** (|C| + |C|ᵀ)/2. A dense result is new, in the caller's scope. */
export function affinityOf(C: SparseMatrix): SparseMatrix;
export function affinityOf(C: View): View;
export function affinityOf(C: Graph): Graph;
export function affinityOf(C: Graph): Graph {
  if (C instanceof SparseMatrix) return symmetricMagnitudes(C);
  return averageMagnitudes(allocate(C.rows, C.rows), C.T.isPacked ? C.T : packRows(C));
}

export function emptyGraph(n: number): SparseMatrix {
  return new SparseMatrix(n, n, new Int32Array(n + 1), [], []);
}

/**
 * n × n: the `nodes` keep their `links` among themselves, and the other rows have theirs to the nodes.
 * `others` has a row for each of those, or for all n.
 */
export function amongAllRows(links: SparseMatrix, nodes: Int32Array, others: SparseMatrix, n: number): SparseMatrix {
  const indptr = new Int32Array(n + 1);
  const room = others.data.length + links.data.length;
  const [indices, data] = [new Int32Array(room), new Float64Array(room)];
  for (let i = 0, next = 0, stored = 0; i < n; indptr[++i] = stored) {
    const isNode = nodes[next] === i;
    const from = isNode ? links : others;
    const row = isNode ? next++ : others.rows === n ? i : i - next;
    for (let p = from.indptr[row]; p < from.indptr[row + 1]; p++, stored++) {
      indices[stored] = nodes[from.indices[p]];
      data[stored] = from.data[p];
    }
  }
  return trimmed(indptr, indices, data);
}
