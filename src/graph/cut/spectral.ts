// Spectral clustering after Ng, Jordan and Weiss (2002): k-means on the unit rows of the leading eigenvectors.

import { describePlaces, type Notice } from '../../core/notices.js';
import { Random } from '../../core/random.js';
import { copy, gatherRows } from '../../linalg/dense/copy.js';
import { toUnitRows } from '../../linalg/dense/lengths.js';
import { rowSquares, scaleRows } from '../../linalg/dense/rows.js';
import { normalize } from '../../linalg/dense/transfer.js';
import { clusterSizes, type LloydSettings, lloyd, nearestLabels } from '../../stats/k-means/lloyd.js';
import { allocate, allocateVector, scoped, vectorOf } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import type { Graph } from '../graph.js';
import { indicesWhere } from '../graph.js';
import { leadingSpectrum, type Spectrum, type SpectrumSettings } from '../spectrum.js';

export interface SpectralSettings extends SpectrumSettings {
  extraVectors?: number;
  embedding?: 'unit' | 'degree';
  /** The caller's row for each node, if the graph has only some. */
  rowNumbers?: Int32Array;
}

export interface SpectralPartition {
  /** −1 for a node that the embedding cannot place: it has no edges, or lies in a component too many. */
  labels: Int32Array;
  /** A row per node, in the caller's scope. */
  embedding: View;
  eigenvalues: Float64Array;
  components: number;
  notices: Notice[];
}

/** k-means is fitted on at most this many nodes, or this many a cluster, and the rest are assigned. */
const FITTED = 20_000;
const FITTED_EACH = 200;
/** The most clusters that an estimate considers. */
const MOST_ESTIMATED = 60;
/** In an estimate, eigenvalues this near 1 count alike. */
const NEARLY_APART = 0.01;
/** Enough for the eigenvalues, whose errors are about the squares of the residuals. */
export const SCREENING = 0.02;
/** Eigenvalues this near 1 are all as good as unconnected parts. */
const NO_LEAK = 1e-6;

export function partitionGraph(W: Graph, k: number, settings: SpectralSettings = {}): SpectralPartition {
  const count = Math.min(k + (settings.extraVectors ?? 0), W.rows);
  return partitionSpectrum(leadingSpectrum(W, count, settings), k, count, settings);
}

/** Cuts by the first `count` eigenvectors. */
export function partitionSpectrum(
  spectrum: Spectrum,
  k: number,
  count: number,
  settings: SpectralSettings,
): SpectralPartition {
  const { values, vectors, degrees, components } = spectrum;
  const embedding = copy(allocate(vectors.rows, count), vectors.colRange(0, count));
  if (settings.embedding === 'degree') {
    scoped(() => scaleRows(embedding, vectorOf(degrees.map((degree) => (degree > 0 ? 1 / Math.sqrt(degree) : 1)))));
    normalize(embedding);
  } else toUnitRows(embedding);

  const labels = labelRows(embedding, k, { seed: settings.seed, onProgress: settings.onProgress });
  const notices = [...spectrum.notices];
  if (components > k && k > 1) {
    notices.push({
      code: 'GRAPH_PARTS',
      message: `The graph falls into ${components} unconnected parts, more than the ${k} clusters, so it cannot say which parts belong together.`,
      value: components,
    });
  }
  const isolated = [...indicesWhere(labels.length, (i) => labels[i] < 0 && degrees[i] === 0)].map(
    (i) => settings.rowNumbers?.[i] ?? i,
  );
  if (isolated.length > 0 && k > 1) {
    notices.push({
      code: 'ISOLATED_ROWS',
      message: `The graph links no other row to ${describePlaces({ rows: isolated })}.`,
      rows: isolated,
    });
  }
  return { labels, embedding, eigenvalues: values.slice(0, count), components, notices };
}

export interface Eigengap {
  /** The mean of the first k eigenvalues of the Laplacian. */
  leak: number;
  /** How far the next lies beyond that mean, as a multiple of it. */
  gap: number;
}

/** How clearly a graph shows k clusters. */
export function relativeEigengap(W: Graph, k: number, seed?: number): Eigengap {
  if (k >= W.rows) return { leak: 0, gap: 0 };
  const { values } = scoped(() => leadingSpectrum(W, k + 1, { seed, tolerance: SCREENING }));
  const leak = 1 - values.subarray(0, k).reduce((sum, value) => sum + value) / k;
  return { leak, gap: (1 - values[k] - leak) / (leak + NO_LEAK) };
}

/** The number of leading eigenvalues, 2 or more where there is a choice, after which their distance from 1 grows most. */
export function estimateClusters(W: Graph, settings: SpectrumSettings): number {
  const most = Math.min(MOST_ESTIMATED, Math.floor(W.rows / 2));
  if (most < 2) return 1;
  const { values } = scoped(() => leadingSpectrum(W, most + 1, { ...settings, tolerance: 0.01 }));
  const jump = (k: number): number => (1 + NEARLY_APART - values[k]) / (1 + NEARLY_APART - values[k - 1]);
  let best = 2;
  for (let k = 3; k <= most; k++) if (jump(k) > jump(best)) best = k;
  return values[most] === 1 ? most : best;
}

export function estimateNotice(k: number): Notice {
  const message = `clusters = ${k} was estimated from the widest eigengap, which is unreliable on real data. Give clusters if you know it.`;
  return { code: 'ESTIMATED_CLUSTERS', message, value: k };
}

export function largestOf(labels: Int32Array, k: number): number {
  const sizes = clusterSizes(labels, k);
  return sizes.reduce((best, size, j) => (size > sizes[best] ? j : best), 0);
}

/** Gives the rows that have no label that of the largest cluster. Returns `labels`. */
export function joinLargestCluster(labels: Int32Array, k: number): Int32Array {
  const largest = largestOf(labels, k);
  for (let i = 0; i < labels.length; i++) if (labels[i] < 0) labels[i] = largest;
  return labels;
}

/** k-means, with −1 for a row of zeros. */
export function labelRows(embedding: View, k: number, settings: LloydSettings): Int32Array {
  return scoped(() => {
    const squares = rowSquares(allocateVector(embedding.rows), embedding).read();
    const placed = indicesWhere(squares.length, (i) => squares[i] > 0);
    const most = Math.max(FITTED, FITTED_EACH * k);
    const fitted =
      placed.length > most ? new Random(settings.seed).sample(placed.length, most).map((p) => placed[p]) : placed;
    const points = gatherRows(allocate(fitted.length, embedding.cols), embedding, fitted);
    const partition = lloyd(points, k, settings);

    const labels = nearestLabels(embedding, partition.centres);
    for (let i = 0; i < labels.length; i++) if (squares[i] === 0) labels[i] = -1;
    for (let p = 0; p < fitted.length; p++) labels[fitted[p]] = partition.labels[p];
    return labels;
  });
}
