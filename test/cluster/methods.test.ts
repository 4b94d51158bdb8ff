// What every method of subspaceClustering must do.

import { describe, expect, test } from 'vitest';
import {
  clusteringScores,
  loadModel,
  Matrix,
  type SparseMatrix,
  type SubspaceClusteringOptions,
  type SubspaceClusteringResult,
  subspaceClustering,
} from '../../src/index.js';
import { CLUSTERINGS } from '../shape/methods.js';
import { build, largest, relativeError, transpose } from '../support/matrices.js';
import { unionOfSubspaces } from '../support/subspaces.js';

const { x: centred, truth } = unionOfSubspaces({ each: 24, noise: 0.01 });
/** Coupled LRR links near samples, so its clusters are moved apart, each within its own subspace. */
const apart = build(centred.rows, centred.cols, (i, j) => centred.get(i, j) + 3 * centred.get(24 * truth[i], j));
const dense = (graph: Matrix | SparseMatrix): Matrix => (graph instanceof Matrix ? graph : graph.toDense());

describe.each(CLUSTERINGS)('%o', (options) => {
  const x = 'method' in options && options.method === 'coupled-lrr' ? apart : centred;
  const cluster = (data: Matrix | number[][], clusters: number | 'estimate' = 3): SubspaceClusteringResult =>
    subspaceClustering(data, { ...options, clusters } as SubspaceClusteringOptions);
  const fit = cluster(x);
  const accuracy = (labels: Int32Array): number => clusteringScores(truth, labels.subarray(0, x.rows)).accuracy;

  test('separates independent subspaces', () => {
    expect(accuracy(fit.labels)).toBeGreaterThanOrEqual(0.95);
  });

  test('gives n × n coefficients, and a symmetric affinity with no negative entry', () => {
    const affinity = dense(fit.affinity);
    expect([fit.coefficients.rows, fit.coefficients.cols, affinity.rows]).toEqual([x.rows, x.rows, x.rows]);
    expect(relativeError(affinity, transpose(affinity))).toBeLessThan(1e-14);
    expect(Math.min(...affinity.data)).toBeGreaterThanOrEqual(0);
  });

  test('is not thrown by zero rows and duplicate rows', () => {
    const rows = x.toArray();
    const { labels, affinity } = cluster([...rows, rows[0], rows[30], rows[0].map(() => 0)]);
    expect(accuracy(labels)).toBeGreaterThanOrEqual(0.9);
    expect([labels[x.rows], labels[x.rows + 1]]).toEqual([labels[0], labels[30]]);
    expect(Number.isFinite(largest(dense(affinity)))).toBe(true);
  });

  describe.each([
    ['waves', (i: number, j: number) => Math.sin(1 + i + 3 * i * j + j)],
    ['zeros', () => 0],
    ['a constant', () => 7],
    ['the identity', (i: number, j: number) => Number(i === j)],
  ])('on %s', (_, entry) => {
    test.each([
      [1, 1],
      [1, 4],
      [2, 2],
      [5, 1],
      [6, 7],
    ])('finds every number of clusters in %i × %i', (rows, cols) => {
      for (const clusters of new Set([1, Math.min(2, rows), rows])) {
        const { labels, affinity, coefficients } = cluster(build(rows, cols, entry), clusters);
        const distinct = new Set(build(rows, cols, entry).toArray().map(String)).size;
        const expected = Math.min(clusters, distinct);
        expect([...new Set(labels)]).toEqual([...Array(expected).keys()]);
        expect(Number.isFinite(largest(dense(affinity)) + largest(dense(coefficients)))).toBe(true);
      }
    });
  });

  test('labels new rows and its own, also after saving and loading', () => {
    const fresh = unionOfSubspaces({ each: 30, noise: 0.01 });
    const predicted = fit.predict(fresh.x);
    expect(fit.predict(x)).toEqual(fit.labels);
    expect(clusteringScores([...truth, ...fresh.truth], [...fit.labels, ...predicted]).accuracy).toBeGreaterThan(0.9);
    expect(loadModel(JSON.stringify(fit), 'subspace-clustering').predict(fresh.x)).toEqual(predicted);
  });

  test('estimates the number of clusters, with a warning', () => {
    const { clusters, labels, notices } = cluster(x, 'estimate');
    expect([clusters, new Set(labels).size]).toEqual([3, 3]);
    expect(notices).toContainEqual(expect.objectContaining({ code: 'ESTIMATED_CLUSTERS', value: 3 }));
  });
});
