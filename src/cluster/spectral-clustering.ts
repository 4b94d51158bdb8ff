import type { MatrixLike } from '../core/input.js';
import type { Matrix } from '../core/matrix.js';
import { type Noticed, noticed } from '../core/notices.js';
import { checkClusters, checkOptions, checkValue } from '../core/options.js';
import { isSparse, type SparseLike } from '../core/sparse-input.js';
import { SparseMatrix } from '../core/sparse-matrix.js';
import { cutGraph } from '../graph/cut/fine.js';
import { estimateClusters, estimateNotice, joinLargestCluster } from '../graph/cut/spectral.js';
import { type ClusterTree, growTree } from '../graph/cut/tree.js';
import { firmnessOf } from '../graph/cut/walk.js';
import { negativeLink } from '../graph/given.js';
import { copyOut, type Graph } from '../graph/graph.js';
import { loadSymmetric } from '../linalg/dense/symmetric.js';
import { normalize, toMatrix } from '../linalg/dense/transfer.js';
import { inspectOperand, type OperandSource, operandSize } from '../linalg/sparse/operand.js';
import { loadSparseSymmetric } from '../linalg/sparse/symmetric.js';
import { renumber } from '../stats/k-means/lloyd.js';
import { requireRoom, scoped } from '../wasm/arena.js';
import { type ClusterOptions, clusterRules } from './method.js';

export type SpectralClusteringOptions = ClusterOptions;

export interface SpectralClusteringResult extends Noticed {
  /** From 0 to clusters − 1, numbered in order of first appearance. No cluster is empty. */
  labels: Int32Array;
  clusters: number;
  /** What k-means saw: a row of length 1 for each node, or of zeros for a node in a component too many. */
  embedding: Matrix;
  /** Of D^-½·W·D^-½, descending from 1: one for each column of `embedding`. */
  eigenvalues: Float64Array;
  /** The number of connected components. A node without edges is one. */
  components: number;
  /** For `cutTree`. It holds more clusters than were asked for only with `cut: 'fine'`. */
  tree: ClusterTree;
  /** For each node, from 0 to 1: the chance that two steps from it stay in its cluster. */
  firmness: Float64Array;
}

/**
 * Cuts a weighted graph into clusters, after Ng, Jordan and Weiss (2002).
 * If it has more components than `clusters`, the largest become the clusters, the rest join the largest of all,
 * and a warning says so.
 *
 * @param affinity - n × n, symmetric and non-negative; dense, or a `SparseMatrix`. Larger means more alike.
 * @throws If it is not symmetric, has a negative entry, or has fewer nodes than `clusters`.
 * @example
 * const affinity = [[0, 9, 1, 0], [9, 0, 0, 0], [1, 0, 0, 9], [0, 0, 9, 0]];
 * Array.from(spectralClustering(affinity, { clusters: 2 }).labels); // [0, 0, 1, 1]
 */
export function spectralClustering(
  affinity: MatrixLike | SparseLike,
  options: SpectralClusteringOptions,
): SpectralClusteringResult {
  checkOptions(options, clusterRules, 'spectralClustering');
  checkValue(options?.clusters, clusterRules.clusters, 'clusters', 'spectralClustering');
  const source = inspectOperand(affinity, 'affinity');
  checkClusters(options.clusters, source);
  requireRoom(2 * operandSize(source));

  return scoped(() => {
    const W = loadAffinity(source);
    const settings = { ...options, keepIsolated: true };
    const clusters = options.clusters === 'estimate' ? estimateClusters(W, settings) : options.clusters;
    const { labels, embedding, notices, pieces, plain: _, ...rest } = cutGraph(W, clusters, settings);
    renumber(joinLargestCluster(labels, clusters));
    if (options.clusters === 'estimate') notices.push(estimateNotice(clusters));
    return {
      labels,
      clusters,
      embedding: toMatrix(embedding),
      tree: growTree(W, labels, pieces),
      firmness: firmnessOf(copyOut(W), labels),
      ...rest,
      ...noticed(notices),
    };
  });
}

/** A caller's affinity, checked, and scaled so that its degrees cannot overflow. */
function loadAffinity(source: OperandSource): Graph {
  if (isSparse(source)) {
    const { name, rows, indptr, indices, data } = source;
    for (let i = 0; i < rows; i++) {
      for (let p = indptr[i]; p < indptr[i + 1]; p++) if (data[p] < 0) throw negativeLink(name, i, indices[p], data[p]);
    }
    return scoped(() => {
      const values = loadSparseSymmetric(source).data;
      normalize(values);
      return new SparseMatrix(rows, rows, indptr, indices, values.read());
    });
  }
  const W = loadSymmetric(source);
  for (let i = 0; i < W.rows; i++) {
    for (let j = i; j < W.cols; j++) if (W.get(i, j) < 0) throw negativeLink(source.name, i, j, W.get(i, j));
  }
  normalize(W);
  return W;
}
