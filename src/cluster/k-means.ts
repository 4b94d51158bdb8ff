import { type Convergence, type IterationOptions, iterationRules } from '../core/iteration.js';
import type { Matrix } from '../core/matrix.js';
import { warn } from '../core/notices.js';
import { checkClusters, checkOptions, checkValue, count, finite, type Rules } from '../core/options.js';
import { inspectSamples, type Named, namesOf, type SamplesLike } from '../core/samples.js';
import { type ModelKind, type StoredModel, store } from '../core/stored.js';
import { gatherRows } from '../linalg/dense/copy.js';
import { scale } from '../linalg/dense/entrywise.js';
import { distance, maxAbs } from '../linalg/dense/reduce.js';
import { shiftRows } from '../linalg/dense/rows.js';
import { fromMatrix, load, normalize, overflow, safeUnit, toMatrix } from '../linalg/dense/transfer.js';
import { lloyd, nearestLabels } from '../stats/k-means/lloyd.js';
import { centre } from '../stats/standardize.js';
import { allocate, requireRoom, scoped, vectorOf } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';

export interface KMeansOptions extends IterationOptions {
  method?: 'lloyd';
  clusters: number;
  /** The most starts to try; it stops once three have come close to the best inertia. Default 20. */
  restarts?: number;
}

export interface KMeansModel extends Named {
  format: 'k-means';
  /** clusters × d: the mean of each cluster. */
  centroids: Matrix;
  /** The nearest centroid of each new row. */
  predict(x: SamplesLike): Int32Array;
  /** The centroids, for `loadModel`. */
  toJSON(): StoredModel<'k-means'>;
}

export interface KMeansResult extends KMeansModel, Convergence {
  /** From 0 to clusters − 1, numbered in order of first appearance. No cluster is empty. */
  labels: Int32Array;
  /** The root mean square distance from a sample to its centroid. The inertia is n times its square. */
  spread: number;
  method: 'lloyd';
}

const RULES: Rules<KMeansOptions> = { method: ['lloyd'], clusters: count, restarts: count, ...iterationRules };

/**
 * Groups samples around their means, by Lloyd's iteration from several k-means++ starts.
 * It stops when an iteration lowers the inertia by less than the share `tolerance` (default 1e-6).
 *
 * @param x - One sample per row, with no missing cells.
 * @throws If `clusters` is missing or exceeds the number of samples.
 * @example
 * kMeans([[0, 0], [0, 2], [9, 0], [9, 2]], { clusters: 2 }).centroids.toArray(); // [[0, 1], [9, 1]]
 */
export function kMeans(x: SamplesLike, options: KMeansOptions): KMeansResult {
  checkOptions(options, RULES, 'kMeans');
  checkValue(options?.clusters, count, 'clusters', 'kMeans');
  const source = inspectSamples(x, 'x');
  checkClusters(options.clusters, source);
  requireRoom(source.rows * (source.cols + 16) + 2 * options.clusters * source.cols);

  return scoped(() => {
    const X = load(source);
    const unit = normalize(X);
    // Distances by GEMM cancel badly far from the origin.
    const { mean } = centre(X);
    const { centres, labels, inertia: _, ...outcome } = lloyd(X, options.clusters, options);
    const spread = unit * Math.sqrt(exactInertia(X, centres, labels) / X.rows);
    if (!Number.isFinite(spread)) throw overflow();
    shiftRows(centres.T, 1, vectorOf(mean));
    return {
      ...kMeansModel(toMatrix(centres, unit), source),
      labels,
      spread,
      method: 'lloyd',
      ...warn(outcome, ...source.notices),
    };
  });
}

export const storedKMeans: ModelKind<'k-means', KMeansModel> = {
  format: 'k-means',
  version: 2,
  read(fields) {
    const centroids = fields.matrix('centroids', {}, finite);
    fields.require(centroids.data.length > 0, 'centroids', 'at least 1 × 1');
    return kMeansModel(centroids, fields.names(centroids.cols));
  },
};

function kMeansModel(centroids: Matrix, { columns }: Named): KMeansModel {
  const predict = (x: SamplesLike): Int32Array =>
    scoped(() => {
      const [X, centres] = [load(inspectSamples(x, 'x', { cols: centroids.cols, columns })), fromMatrix(centroids)];
      const unit = safeUnit(Math.max(maxAbs(X), maxAbs(centres)));
      const { mean } = centre(scale(centres, 1 / unit));
      shiftRows(scale(X, 1 / unit).T, -1, vectorOf(mean));
      return nearestLabels(X, centres);
    });
  return {
    format: 'k-means',
    centroids,
    ...namesOf({ columns }),
    predict,
    toJSON: () => store(storedKMeans, { centroids, columns }),
  };
}

/** From differences, which keep their digits when the clusters are tight. */
function exactInertia(X: View, centres: View, labels: Int32Array): number {
  const own = allocate(Math.min(X.rows, 256), X.cols);
  let sum = 0;
  for (let from = 0; from < X.rows; from += own.rows) {
    const to = Math.min(from + own.rows, X.rows);
    const gap = distance(
      X.rowRange(from, to),
      gatherRows(own.rowRange(0, to - from), centres, labels.subarray(from, to)),
    );
    sum += gap * gap;
  }
  return sum;
}
