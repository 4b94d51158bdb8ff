// Spectral clustering often splits one long cluster and joins two that touch, in a graph that holds the right answer.
// Cutting into too many pieces and merging them finds a lower normalised cut.

import { Random } from '../../core/random.js';
import { copy } from '../../linalg/dense/copy.js';
import { toUnitRows } from '../../linalg/dense/lengths.js';
import { exp, log } from '../../linalg/dense/scalar.js';
import type { Operand } from '../../linalg/sparse/operand.js';
import { clusterSizes, renumber } from '../../stats/k-means/lloyd.js';
import { allocate, scoped } from '../../wasm/arena.js';
import type { Graph } from '../graph.js';
import { leadingSpectrum, type Spectrum } from '../spectrum.js';
import { clustersOfPieces, linksBetween, mergePieces, normalizedCut } from './merges.js';
import {
  labelRows,
  partitionGraph,
  partitionSpectrum,
  SCREENING,
  type SpectralPartition,
  type SpectralSettings,
} from './spectral.js';
import { smoothLabels, transitionsOf } from './walk.js';

export const CUTS = ['plain', 'fine'] as const;

export interface CutSettings extends SpectralSettings {
  cut?: (typeof CUTS)[number];
}

export interface FinePartition extends SpectralPartition {
  /** Smaller pieces, for the tree. They need not lie inside the clusters. */
  pieces?: Int32Array;
  /** The labels of the plain cut, if another was better. */
  plain?: Int32Array;
}

/** Pieces to a cluster, in each try. */
const FINENESS = [2, 3, 4];
/** Of each try. In a small graph they are cheap, and chance has more say. */
const REPEATS = { usual: 2, small: 4, smallUpTo: 600 };
/** Pieces smaller than a neighbourhood are smoothed away, and merge by chance. */
const LEAST_PIECE = 7;
/** Beyond this, the eigenvectors cost more than the graph did. */
const MOST_PIECES = 256;
/** The tree starts from this many pieces to a cluster, or in all, if each can have a few nodes. */
const TREE = { each: 4, least: 12, leastPiece: 6 };
/** Pieces are only a start, so loose eigenvectors and a brief k-means serve. */
const ROUGH = { restarts: 1, maxIterations: 20 };
/** Of smoothing. More moved the accuracy by less than 0.005 on digits. */
const ROUNDS = { pieces: 1, clusters: 3 };

/** The plain cut, unless the fine one is asked for. */
export function cutGraph(W: Graph, k: number, settings: CutSettings): FinePartition {
  return settings.cut === 'fine' ? partitionFinely(W, k, settings) : partitionGraph(W, k, settings);
}

/** The best of several cuts, the plain one among them. If that one is asked for, it only adds the pieces. */
export function partitionFinely(W: Graph, k: number, settings: CutSettings): FinePartition {
  const repeats = W.rows <= REPEATS.smallUpTo ? REPEATS.small : REPEATS.usual;
  const counts = FINENESS.flatMap((each) => new Array<number>(repeats).fill(each * k)).filter(
    (count) => count <= Math.min(W.rows / LEAST_PIECE, MOST_PIECES),
  );
  const finest = Math.floor(Math.min(Math.max(TREE.each * k, TREE.least), W.rows / TREE.leastPiece, MOST_PIECES));
  if (finest <= k) {
    const plain = partitionGraph(W, k, settings);
    return { ...plain, pieces: plain.labels.slice() };
  }
  const plainCount = Math.min(k + (settings.extraVectors ?? 0), W.rows);
  const spectrum = leadingSpectrum(W, Math.max(plainCount, finest), { ...settings, tolerance: SCREENING });
  const plain = partitionSpectrum(spectrum, k, plainCount, settings);
  return scoped(() => {
    const [P, random] = [transitionsOf(W), new Random(settings.seed)];
    const tries = settings.cut === 'plain' || spectrum.components >= k ? [] : counts;
    let [best, least, pieces] = [plain.labels, costOf(W, plain.labels, k), plain.labels];
    const mergeAndTry = (parts: Int32Array, count: number, rounds: number): Int32Array => {
      const clusters = clustersOfPieces(mergePieces(linksBetween(W, parts, count)).pairs, k);
      const labels = smoothLabels(
        P,
        parts.map((part) => clusters[part] ?? -1),
        k,
        rounds,
      );
      const cost = costOf(W, labels, k);
      if (cost < least) [best, least] = [labels, cost];
      return labels;
    };
    for (const [done, count] of tries.entries()) {
      const leader = best;
      pieces = cutIntoPieces(P, spectrum, count, random.seed());
      // Two good cuts go wrong in different places, so what they have in common makes better pieces than k-means does.
      const common = mergeAndTry(pieces, count, ROUNDS.clusters).map((label, i) => label * k + leader[i]);
      const parts = renumber(common).length;
      if (parts > k && parts <= 2 * MOST_PIECES) mergeAndTry(common, parts, ROUNDS.pieces);
      settings.onProgress?.({ stage: 'finer cuts', completed: done + 1, total: tries.length });
    }
    if (tries.at(-1) !== finest) pieces = cutIntoPieces(P, spectrum, finest, random.seed());
    return { ...plain, labels: best, pieces, plain: best === plain.labels ? undefined : plain.labels };
  });
}

/**
 * The normalised cut over the square of the effective number of clusters. By the cut alone, halving a thin cluster and
 * joining two others comes within 1% of the right answer on MNIST, and the seed decides. A clean cut wins at any sizes.
 */
export function costOf(W: Graph, labels: Int32Array, k: number): number {
  let entropy = 0;
  for (const size of clusterSizes(labels, k)) if (size > 0) entropy -= (size / W.rows) * log(size / W.rows);
  return normalizedCut(linksBetween(W, labels, k)) / exp(2 * entropy);
}

/** k-means on the unit rows of the first `count` eigenvectors, smoothed by the transitions P. */
export function cutIntoPieces(P: Operand, { vectors }: Spectrum, count: number, seed?: number): Int32Array {
  const rough = scoped(() => {
    const rows = copy(allocate(vectors.rows, count), vectors.colRange(0, count));
    return labelRows(toUnitRows(rows), count, { ...ROUGH, seed });
  });
  return smoothLabels(P, rough, count, ROUNDS.pieces);
}
