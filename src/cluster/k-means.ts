import { type Convergence, type IterationOptions, iterationRules } from '../core/iteration.js';
import type { Matrix } from '../core/matrix.js';
import { warn } from '../core/notices.js';
import { checkClusters, checkOptions, checkValue, count, finite, type Rules } from '../core/options.js';
import type { SamplesLike } from '../core/samples.js';
import { type Named, namesOf, type SampleSource } from '../core/samples.js';
import type { SparseMatrix } from '../core/sparse-matrix.js';
import { type ModelKind, type StoredModel, store } from '../core/stored.js';
import { gatherRows } from '../linalg/dense/copy.js';
import { scale } from '../linalg/dense/entrywise.js';
import { distance, maxAbs } from '../linalg/dense/reduce.js';
import { shiftRows } from '../linalg/dense/rows.js';
import { fromMatrix, load, overflow, safeUnit, toMatrix } from '../linalg/dense/transfer.js';
import { type Operand, operandSize } from '../linalg/sparse/operand.js';
import { areSparse, inspectSamplesOrSparse } from '../linalg/sparse/samples.js';
import { lloyd, nearestLabels } from '../stats/k-means/lloyd.js';
import { loadAboutOrigin } from '../stats/sparse-columns.js';
import { centre } from '../stats/standardize.js';
import { allocate, allocateLike, requireRoom, scoped, vectorOf } from '../wasm/arena.js';
import type { SparseView } from '../wasm/sparse-view.js';
import { View } from '../wasm/view.js';
import { fewDistinctNotice, fewDistinctRows } from './copies.js';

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
  predict(x: SamplesLike | SparseMatrix): Int32Array;
  /** The centroids, for `loadModel`. */
  toJSON(): StoredModel<'k-means'>;
}

export interface KMeansResult extends KMeansModel, Convergence {
  /** From 0, in order of first appearance. No cluster is empty, unless there are fewer distinct rows. */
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
 * @param x - One sample per row, with no missing cells. A sparse matrix stays sparse.
 * @throws If `clusters` is missing or exceeds the number of samples.
 * @example
 * kMeans([[0, 0], [0, 2], [9, 0], [9, 2]], { clusters: 2 }).centroids.toArray(); // [[0, 1], [9, 1]]
 */
export function kMeans(x: SamplesLike | SparseMatrix, options: KMeansOptions): KMeansResult {
  checkOptions(options, RULES, 'kMeans');
  checkValue(options?.clusters, count, 'clusters', 'kMeans');
  const source = inspectSamplesOrSparse(x, 'x');
  checkClusters(options.clusters, source);
  requireRoom(operandSize(source) + 16 * source.rows + 3 * options.clusters * source.cols);

  return scoped(() => {
    const { X, unit, origin } = loadNearOrigin(source);
    const { centres, labels, inertia: _, ...outcome } = lloyd(X, options.clusters, options);
    const few = fewDistinctRows(X.rows, (i) => rowOf(source, i), options.clusters);
    // To leave no cluster empty, Lloyd's method has parted equal rows.
    if (few) labels.set(nearestLabels(X, centres));
    const inertia = X instanceof View ? denseInertia(X, centres, labels) : sparseInertia(X, centres, labels);
    const spread = unit * Math.sqrt(inertia / X.rows);
    if (!Number.isFinite(spread)) throw overflow();
    shiftRows(centres.T, 1, vectorOf(origin));
    return {
      ...kMeansModel(toMatrix(centres, unit), source),
      labels,
      spread,
      method: 'lloyd',
      ...warn(outcome, ...source.notices, ...(few ? [fewDistinctNotice(few.count, options.clusters)] : [])),
    };
  });
}

function rowOf(source: SampleSource, i: number): Float64Array {
  const row = new Float64Array(source.cols);
  source.copyRow(i, row, 0);
  return row;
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
  const predict = (x: SamplesLike | SparseMatrix): Int32Array =>
    scoped(() => {
      const source = inspectSamplesOrSparse(x, 'x', { cols: centroids.cols, columns });
      const centres = fromMatrix(centroids);
      const { X, unit, origin } = loadNearOrigin(source, centres);
      return nearestLabels(X, shiftRows(scale(centres, 1 / unit).T, -1, vectorOf(origin)).T);
    });
  return {
    format: 'k-means',
    centroids,
    ...namesOf({ columns }),
    predict,
    toJSON: () => store(storedKMeans, { centroids, columns }),
  };
}

/**
 * The rows in a safe `unit`, less an `origin` in that unit, since distances by products cancel badly far from 0.
 * The origin is the mean of the centres if there are any, or else that of the rows. A sparse column keeps an origin of 0.
 */
function loadNearOrigin(source: SampleSource, centres?: View): { X: Operand; unit: number; origin: Float64Array } {
  const unitFor = (entries: View): number => safeUnit(Math.max(maxAbs(entries), centres ? maxAbs(centres) : 0));
  const meanOf = (rows: View, unit: number): Float64Array =>
    scoped(() => centre(scale(allocateLike(rows), 1 / unit, rows)).mean);
  if (areSparse(source)) {
    const unit = scoped(() => unitFor(vectorOf(source.data)));
    return { unit, ...loadAboutOrigin(source, unit, centres && meanOf(centres, unit)) };
  }
  const X = load(source);
  const unit = unitFor(X);
  if (unit !== 1) scale(X, 1 / unit);
  if (!centres) return { X, unit, origin: centre(X).mean };
  const origin = meanOf(centres, unit);
  return { X: shiftRows(X.T, -1, vectorOf(origin)).T, unit, origin };
}

/** From differences, which keep their digits when the clusters are tight. */
function denseInertia(X: View, centres: View, labels: Int32Array): number {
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

/** Likewise. A cell that is not stored differs from its centre by the centre's own entry, so those are only counted. */
function sparseInertia({ rows, cols, indptr, indices, data }: SparseView, centres: View, labels: Int32Array): number {
  const members = Array.from({ length: centres.rows }, (): number[] => []);
  for (let i = 0; i < rows; i++) members[labels[i]].push(i);
  const blanks = new Int32Array(cols);
  let sum = 0;
  for (const [c, own] of members.entries()) {
    const centroid = centres.row(c);
    blanks.fill(own.length);
    for (const i of own) {
      for (let p = indptr.at(i), end = indptr.at(i + 1); p < end; p++) {
        const j = indices.at(p);
        const gap = data.at(p) - centroid.at(j);
        sum += gap * gap;
        blanks[j]--;
      }
    }
    for (let j = 0; j < cols; j++) sum += blanks[j] * centroid.at(j) * centroid.at(j);
  }
  return sum;
}
