// Short random walks on a graph, which show where each node belongs better than its own edges do.

import type { Matrix } from '../../core/matrix.js';
import { SparseMatrix } from '../../core/sparse-matrix.js';
import { clone } from '../../linalg/dense/copy.js';
import { fill } from '../../linalg/dense/entrywise.js';
import { scaleRows } from '../../linalg/dense/rows.js';
import { loadSparse, multiplyOperand, type Operand } from '../../linalg/sparse/operand.js';
import { clusterSizes } from '../../stats/k-means/lloyd.js';
import { allocate, scoped, vectorOf } from '../../wasm/arena.js';
import { degreesOf, type Graph } from '../graph.js';
import { likeliestColumns } from '../kernels.js';

const STEPS = 4;

/** D⁻¹·W, in the caller's scope: the chances of each step. */
export function transitionsOf(W: Graph): Operand {
  const degrees = degreesOf(W);
  if (!(W instanceof SparseMatrix))
    return scaleRows(clone(W), vectorOf(degrees.map((degree) => Math.min(1 / degree, Number.MAX_VALUE))));
  const data = W.data.slice();
  for (let i = 0; i < W.rows; i++) for (let p = W.indptr[i]; p < W.indptr[i + 1]; p++) data[p] /= degrees[i] || 1;
  return loadSparse({ ...W, data });
}

/** Each node takes the piece in which a walk most likely ends, for so many rounds, or until that would empty one. */
export function smoothLabels(P: Operand, start: Int32Array, count: number, rounds: number): Int32Array {
  return scoped(() => {
    let [reach, next, labels] = [allocate(P.rows, count), allocate(P.rows, count), start];
    for (let round = 0; round < rounds; round++) {
      fill(reach, 0);
      for (let i = 0; i < P.rows; i++) if (labels[i] >= 0) reach.set(i, labels[i], 1);
      for (let step = 0; step < STEPS; step++) [reach, next] = [multiplyOperand(next, P, reach), reach];
      const [before, moved] = [labels, likeliestColumns(reach)];
      if (clusterSizes(moved, count).includes(0) || moved.every((label, i) => label === before[i])) break;
      labels = moved;
    }
    return labels;
  });
}

/** For each node, the chance that a walk of two steps stays in its cluster. It is 0 without an edge. */
export function firmnessOf(W: Matrix | SparseMatrix, labels: Int32Array): Float64Array {
  const { rows: n, data } = W;
  const sparse = W instanceof SparseMatrix ? W : undefined;
  const step = (stays: Float64Array): Float64Array =>
    stays.map((_, i) => {
      const [from, to] = sparse ? [sparse.indptr[i], sparse.indptr[i + 1]] : [i * n, (i + 1) * n];
      let [inside, all] = [0, 0];
      for (let p = from; p < to; p++) {
        const j = sparse ? sparse.indices[p] : p - from;
        if (labels[j] === labels[i]) inside += data[p] * stays[j];
        all += data[p];
      }
      return all > 0 ? inside / all : 0;
    });
  return step(step(new Float64Array(n).fill(1)));
}
