// The leading eigenpairs of A = D^-½·W·D^-½. Eigenvalue 1 occurs once for each connected component, so it is repeated
// exactly when a method has worked best. Those eigenvectors are known, √degree on the component, and are written down.
// The rest come from a block method, because components joined by faint edges repeat it just as well.

import type { CallOptions } from '../core/iteration.js';
import type { Notice } from '../core/notices.js';
import { Random } from '../core/random.js';
import { SparseMatrix } from '../core/sparse-matrix.js';
import { gatherRows } from '../linalg/dense/copy.js';
import { zeros } from '../linalg/dense/entrywise.js';
import { fillGaussian } from '../linalg/dense/gaussian.js';
import { fixSigns } from '../linalg/dense/rows.js';
import { blockWidth, filteredIteration } from '../linalg/spectral/chebyshev.js';
import { lanczos } from '../linalg/spectral/krylov/lanczos.js';
import { operatorOf } from '../linalg/spectral/krylov/operator.js';
import { allocate, allocateColumns, allocateVector, scoped } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import type { Graph } from './graph.js';
import { componentsOf, degreesOf, forEachEdge, indicesWhere, normalizedAffinity, normalizedProduct } from './graph.js';

export interface SpectrumSettings extends CallOptions {
  /** Whether a node without edges counts as a component. Otherwise it is set aside, if enough others remain. */
  keepIsolated?: boolean;
  /** For a sparse graph; see `filteredIteration`. */
  tolerance?: number;
}

export interface Spectrum {
  /** Descending from 1. */
  values: Float64Array;
  /** Orthonormal columns, in the caller's scope. A node that they say nothing about has a row of zeros. */
  vectors: View;
  degrees: Float64Array;
  /** How many connected components there are, apart from the nodes set aside. */
  components: number;
  notices: Notice[];
}

/** Far below the distances that k-means tells apart. */
const LANCZOS_TOLERANCE = 1e-6;

/** The vectors of more nodes than this outgrow the cache. */
const MOST_IN_ORDER = 5000;

/** A node is faint below this share of the mean degree. */
const FAINT = 1e-4;
/** Dividing by a smaller eigenvalue would magnify the error. */
const LEAST_DIVISOR = 0.01;

/** The `count` largest eigenpairs. If there are more components than that, those of the largest components. */
export function leadingSpectrum(W: Graph, count: number, settings: SpectrumSettings = {}): Spectrum {
  const n = W.rows;
  const degrees = degreesOf(W);
  const all = componentsOf(W);
  const linked = all.filter((members) => members.length > 1);
  const enough = n - (all.length - linked.length) >= count;
  const components = enough && !settings.keepIsolated ? linked : all;

  const values = new Float64Array(count).fill(1);
  const vectors = zeros(count, n).T;
  const known = Math.min(count, components.length);
  for (const [j, members] of components.slice(0, known).entries()) {
    const volume = members.reduce((sum, i) => sum + degrees[i], 0);
    for (const i of members) vectors.set(i, j, volume > 0 ? Math.sqrt(degrees[i] / volume) : 1);
  }
  const spectrum = { values, vectors, degrees, components: components.length };
  if (known === count) return { ...spectrum, notices: [] };

  return scoped(() => {
    const nodes = membersOf(linked, n);
    const deflate = gatherRows(allocateColumns(nodes.length, linked.length), vectors.colRange(0, linked.length), nodes);
    const theta = allocateVector(count - known);
    const { seed, onProgress, tolerance } = settings;
    const width = blockWidth(theta.size);
    const filtered = W instanceof SparseMatrix && nodes.length - linked.length > 3 * width;
    const block = filtered
      ? fillGaussian(allocate(nodes.length, width), new Random(seed))
      : allocateColumns(nodes.length, theta.size);
    const V = block.colRange(0, theta.size);
    const options = { seed, onProgress, tolerance: filtered ? tolerance : LANCZOS_TOLERANCE };
    const converged = filtered
      ? filteredIteration(normalizedProduct(W, degrees, nodes), theta, block, deflate, options)
      : lanczos(operatorOf(normalizedAffinity(W, degrees, nodes)), theta, V, { ...options, deflate, block: V.cols })
          .converged;
    fixSigns(V.T);
    for (let j = 0; j < V.cols; j++) {
      values[known + j] = Math.min(theta.at(j), 1);
      for (let i = 0; i < nodes.length; i++) vectors.set(nodes[i], known + j, V.get(i, j));
    }
    refineFaintNodes(vectors.colRange(known), values.subarray(known), W, degrees);
    return {
      ...spectrum,
      notices: converged ? [] : [{ code: 'NOT_CONVERGED', message: 'The eigenvectors of the graph did not converge.' }],
    };
  });
}

/**
 * A node's entries are about √degree in size, so a faint node's are lost in the solver's error.
 * They are taken from its neighbours' instead, by v = A·v / λ, strongest node first.
 */
function refineFaintNodes(vectors: View, values: Float64Array, W: Graph, degrees: Float64Array): void {
  const bar = (FAINT * degrees.reduce((sum, degree) => sum + degree)) / W.rows;
  const faint = indicesWhere(W.rows, (i) => degrees[i] > 0 && degrees[i] < bar);
  for (const i of faint.sort((a, b) => degrees[b] - degrees[a])) {
    const sums = new Float64Array(values.length);
    forEachEdge(W, i, (j, weight) => {
      const entry = weight / Math.sqrt(degrees[i]) / Math.sqrt(degrees[j]);
      for (let c = 0; c < sums.length; c++) sums[c] += entry * vectors.get(j, c);
    });
    for (let c = 0; c < sums.length; c++)
      vectors.set(i, c, values[c] > LEAST_DIVISOR ? sums[c] / values[c] : vectors.get(i, c));
  }
}

/** Ascending, unless they are many: in the order in which they were reached, neighbours share the cache. */
function membersOf(components: Int32Array[], n: number): Int32Array {
  const nodes = new Int32Array(n);
  let size = 0;
  for (const members of components) {
    nodes.set(members, size);
    size += members.length;
  }
  return size > MOST_IN_ORDER ? nodes.subarray(0, size) : nodes.subarray(0, size).sort();
}
