// From coefficients to a symmetric, non-negative graph, which stays sparse if they are.

import { SparseMatrix } from '../core/sparse-matrix.js';
import { packRows } from '../linalg/dense/copy.js';
import { symmetricMagnitudes } from '../linalg/sparse/matrices.js';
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
