// An affinity's degrees, connected components and normalised form, whether it is dense or sparse.

import type { Matrix } from '../core/matrix.js';
import { SparseMatrix } from '../core/sparse-matrix.js';
import { copy, gatherRows } from '../linalg/dense/copy.js';
import { rowMeans, scaleRows } from '../linalg/dense/rows.js';
import { toMatrix } from '../linalg/dense/transfer.js';
import { multiplySparse, type Operand } from '../linalg/sparse/operand.js';
import type { Product } from '../linalg/spectral/chebyshev.js';
import { allocate, allocateIndices, allocateVector, scoped, vectorOf } from '../wasm/arena.js';
import { SparseView } from '../wasm/sparse-view.js';
import type { View } from '../wasm/view.js';

/** A graph with more entries than this has outgrown the cache, and each of its edges is stored once. */
const MOST_STORED_TWICE = 3_000_000;

/** The sum of each row. */
export function degreesOf(W: Graph): Float64Array {
  if (!(W instanceof SparseMatrix)) {
    return scoped(() => rowMeans(allocateVector(W.rows), W).read()).map((mean) => mean * W.cols);
  }
  const { rows, indptr, data } = W;
  const degrees = new Float64Array(rows);
  for (let i = 0; i < rows; i++) for (let p = indptr[i]; p < indptr[i + 1]; p++) degrees[i] += data[p];
  return degrees;
}

export function forEachEdge(W: Graph, node: number, visit: (other: number, weight: number) => void): void {
  if (W instanceof SparseMatrix) {
    const { indptr, indices, data } = W;
    for (let p = indptr[node]; p < indptr[node + 1]; p++) if (data[p] > 0) visit(indices[p], data[p]);
  } else {
    const row = W.row(node).read();
    for (let j = 0; j < row.length; j++) if (row[j] > 0) visit(j, row[j]);
  }
}

/** The members of each connected component, largest first. */
export function componentsOf(W: Graph): Int32Array[] {
  const n = W.rows;
  const queue = new Int32Array(n);
  const seen = new Uint8Array(n);
  const components: Int32Array[] = [];
  let reached = 0;
  const reach = (j: number): void => {
    if (seen[j]) return;
    seen[j] = 1;
    queue[reached++] = j;
  };
  for (let root = 0; root < n; root++) {
    if (seen[root]) continue;
    const first = reached;
    reach(root);
    for (let next = first; next < reached && reached < n; next++) forEachEdge(W, queue[next], reach);
    components.push(queue.subarray(first, reached));
  }
  return components.sort((a, b) => b.length - a.length);
}

/** The number of connected components, not counting nodes without an edge. */
export function countParts(W: Graph): number {
  return componentsOf(W).filter((members) => members.length > 1).length;
}

/** A new D^-½·W·D^-½ on `nodes`: whole components with edges. */
export function normalizedAffinity(W: Graph, degrees: Float64Array, nodes: Int32Array): Operand {
  if (W instanceof SparseMatrix) return normalizeSparse(W, degrees, nodes, false);
  const A = allocate(nodes.length, nodes.length);
  return scoped(() => {
    if (nodes.length === W.rows && nodes.every((node, i) => node === i)) copy(A, W);
    else gatherRows(A.T, gatherRows(allocate(nodes.length, W.cols), W, nodes).T, nodes);
    const scales = vectorOf(scalesOf(degrees, nodes));
    return scaleRows(scaleRows(A, scales).T, scales).T;
  });
}

/** Products with the same matrix. */
export function normalizedProduct(
  W: SparseMatrix,
  degrees: Float64Array,
  nodes: Int32Array,
  half = W.data.length > MOST_STORED_TWICE,
): Product {
  const A = normalizeSparse(W, degrees, nodes, half);
  return (out, X, alpha, beta) => {
    multiplySparse(out, A, X, alpha, beta);
    if (half) multiplySparse(out, A.T, X, alpha, 1);
  };
}

/**
 * With `half`, an H whose sum with its transpose is that matrix. Each edge goes to the row of its end with fewer edges.
 * Codes on a small dictionary then give an H with few columns in use, and both products touch those rows alone at random.
 */
function normalizeSparse(W: SparseMatrix, degrees: Float64Array, nodes: Int32Array, half: boolean): SparseView {
  const m = nodes.length;
  const scales = scalesOf(degrees, nodes);
  const place = new Int32Array(W.rows).fill(-1);
  for (let i = 0; i < m; i++) place[nodes[i]] = i;
  const edges = nodes.map((node) => W.indptr[node + 1] - W.indptr[node]);
  const room = half ? (W.data.length >>> 1) + m : W.data.length;
  const [indptr, indices, data] = [allocateIndices(m + 1), allocateIndices(room), allocateVector(room)];
  let stored = 0;
  for (let i = 0; i < m; i++) {
    indptr.put(i, stored);
    for (let p = W.indptr[nodes[i]], end = W.indptr[nodes[i] + 1]; p < end; p++) {
      const j = place[W.indices[p]];
      if (j < 0 || W.data[p] === 0) continue;
      if (half && (edges[i] - edges[j] || i - j) > 0) continue;
      indices.put(stored, j);
      data.put(stored++, W.data[p] * scales[i] * scales[j] * (half && j === i ? 0.5 : 1));
    }
  }
  indptr.put(m, stored);
  return new SparseView(m, m, indptr, indices.slice(0, stored), data.slice(0, stored));
}

function scalesOf(degrees: Float64Array, nodes: Int32Array): Float64Array {
  return new Float64Array(nodes.length).map((_, i) => 1 / Math.sqrt(degrees[nodes[i]]));
}

/** The numbers below n that pass the test, ascending. */
export function indicesWhere(n: number, holds: (i: number) => boolean): Int32Array {
  const found = new Int32Array(n);
  let count = 0;
  for (let i = 0; i < n; i++) if (holds(i)) found[count++] = i;
  return found.slice(0, count);
}

/** `size` of the numbers below n, evenly spread. The golden ratio keeps them from falling in step with a period. */
export function spreadIndices(n: number, size: number): Int32Array {
  return size >= n ? indicesBelow(n) : new Int32Array(size).map((_, i) => (n / size) * (i + ((i * 0.618034) % 1)));
}

export function indicesBelow(n: number): Int32Array {
  return new Int32Array(n).map((_, i) => i);
}

export function copyOut(graph: Graph): Matrix | SparseMatrix {
  return graph instanceof SparseMatrix ? graph : toMatrix(graph);
}

/** n × n: sparse, or a view in the caller's scope. */
export type Graph = SparseMatrix | View;
