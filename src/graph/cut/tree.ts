// The tree of merges: small pieces join into the clusters, and those into one, so that any count can be read off.

import { LowRankError } from '../../core/errors.js';
import { isList } from '../../core/input.js';
import type { Matrix } from '../../core/matrix.js';
import { checkValue, count } from '../../core/options.js';
import { log } from '../../linalg/dense/scalar.js';
import { clusterSizes, renumber } from '../../stats/k-means/lloyd.js';
import { forEachEdge, type Graph, indicesWhere } from '../graph.js';
import { clustersOfPieces, linksBetween, mergePieces } from './merges.js';

/** Plain data, which `cutTree` reads. */
export interface ClusterTree {
  /** The piece that each sample starts in. */
  pieces: Int32Array;
  /** Two pieces for each merge, in order: the second joins the first. */
  merges: Int32Array;
  /** The normalised cut with c clusters, at c − 1. Its length is the largest count that the tree holds. */
  cuts: Float64Array;
  /** The few counts that stand out, best first. */
  counts: ClusterCount[];
}

export interface ClusterCount {
  clusters: number;
  /** How many times dearer the next cut is than the last. Below 2 is faint, and above 5 clear. */
  clarity: number;
}

/** Merging takes the cube of the pieces in time. Beyond this many they are joined in their order. */
const MOST_MERGED = 600;
const LISTED = 4;
/** Cuts that cost less than this are all as good as free. */
const FREE = 0.003;
/** Rounds in which nodes take a piece from their neighbours. */
const ADOPTIONS = 3;
/** Links of this share of a volume decide between merges that the graph leaves equal, and between no others. */
const FAINT = 1e-7;

/**
 * The labels of a clustering at another count, without a refit. At the fitted count they are the result's own.
 *
 * @param tree - The `tree` of a result of `subspaceClustering` or `spectralClustering`.
 * @throws If `clusters` exceeds `tree.cuts.length`.
 * @example
 * const { tree } = subspaceClustering([[1], [2], [11], [12], [51], [52]], { clusters: 3 });
 * Array.from(cutTree(tree, 2)); // [0, 0, 0, 0, 1, 1]
 */
export function cutTree(tree: ClusterTree, clusters: number): Int32Array {
  checkValue(tree, { expected: 'the tree of a clustering', accepts: isTree }, 'tree', 'cutTree');
  checkValue(clusters, count, 'clusters', 'cutTree');
  const most = tree.merges.length / 2 + 1;
  if (clusters > most) {
    throw new LowRankError(
      'INVALID_OPTION',
      `clusters is ${clusters}, but the tree holds at most ${most}. Cluster again with that count.`,
    );
  }
  const found = clustersOfPieces(tree.merges, clusters);
  const labels = Int32Array.from(tree.pieces, (piece) => found[piece]);
  renumber(labels);
  return labels;
}

/**
 * @param labels - Every node has one, and every cluster a node.
 * @param rough - Finer pieces, which may straddle the clusters, with −1 for a node that has none.
 * @param centresOf - The mean point of each piece, if the nodes are points.
 */
export function growTree(
  W: Graph,
  labels: Int32Array,
  rough: Int32Array = labels,
  centresOf?: (pieces: Int32Array, count: number) => Matrix,
): ClusterTree {
  const pieces = rough === labels ? labels.slice() : piecesWithin(W, labels, rough);
  const total = renumber(pieces).length;
  if (total > MOST_MERGED) {
    const merges = new Int32Array(2 * (total - 1)).map((_, p) => (p % 2 ? total - 1 - (p >> 1) : 0));
    return { pieces, merges, cuts: new Float64Array(total), counts: [] };
  }
  const groups = new Int32Array(total);
  for (let i = 0; i < pieces.length; i++) groups[pieces[i]] = labels[i];
  const links = linksBetween(W, pieces, total);
  if (centresOf) linkFaintly(links, centresOf(pieces, total));
  const { pairs, cuts } = mergePieces(links, groups);
  return { pieces, merges: pairs, cuts, counts: countsThatStandOut(cuts) };
}

/**
 * The counts after which a further cut costs much more than the last did, by the merges or by the eigenvalues of the
 * normalised affinity. In a cloud without clusters that ratio falls with the count, so the ranking makes up for it.
 */
export function countsThatStandOut(cuts: Float64Array, eigenvalues: ArrayLike<number> = []): ClusterCount[] {
  const jump = (last: number, next: number): number => (Math.max(next, 0) + FREE) / (Math.max(last, 0) + FREE) || 0;
  const counts = Array.from({ length: Math.max(cuts.length - 2, 0) }, (_, c) => {
    const byMerges = jump(cuts[c + 1] - cuts[c], cuts[c + 2] - cuts[c + 1]);
    return { clusters: c + 2, clarity: Math.max(byMerges, jump(1 - eigenvalues[c + 1], 1 - eigenvalues[c + 2])) };
  });
  const score = ({ clusters, clarity }: ClusterCount): number => log(clarity) * Math.sqrt(clusters);
  const ranked = counts.filter(({ clarity }) => clarity > 1).sort((a, b) => score(b) - score(a));
  return ranked.filter((each) => score(each) >= score(ranked[0]) / 3).slice(0, LISTED);
}

/** A piece stays in the cluster that holds most of it. Its other nodes join a neighbour's piece in their own cluster. */
function piecesWithin(W: Graph, labels: Int32Array, rough: Int32Array): Int32Array {
  const [total, k] = [rough, labels].map((numbers) => numbers.reduce((a, b) => Math.max(a, b)) + 1);
  const shared = clusterSizes(
    rough.map((piece, i) => (piece < 0 ? -1 : piece * k + labels[i])),
    total * k,
  );
  const homes = Array.from({ length: total }, (_, piece) => {
    const row = shared.subarray(piece * k, (piece + 1) * k);
    return row.indexOf(row.reduce((a, b) => Math.max(a, b)));
  });
  const pieces = rough.map((piece, i) => (homes[piece] === labels[i] ? piece : -1));
  for (let round = 0; round < ADOPTIONS; round++) {
    for (const i of indicesWhere(pieces.length, (node) => pieces[node] < 0)) {
      let heaviest = 0;
      forEachEdge(W, i, (j, weight) => {
        if (weight > heaviest && pieces[j] >= 0 && labels[j] === labels[i]) [pieces[i], heaviest] = [pieces[j], weight];
      });
    }
  }
  // A cluster that is no piece's home becomes a piece.
  const lastResort = Array.from({ length: k }, (_, c) => (homes.includes(c) ? homes.indexOf(c) : total + c));
  return pieces.map((piece, i) => (piece < 0 ? lastResort[labels[i]] : piece));
}

/** Unconnected parts would otherwise merge in no order. This way the nearest go first. */
function linkFaintly(links: Matrix, centres: Matrix): void {
  const { rows: total } = links;
  const volumes = Array.from({ length: total }, (_, a) => links.row(a).reduce((sum, link) => sum + link));
  const gaps = links.data.map((_, p) => {
    const other = centres.row(p % total);
    return centres.row(Math.floor(p / total)).reduce((sum, z, j) => sum + (z - other[j]) * (z - other[j]), 0);
  });
  const widest = gaps.reduce((a, b) => Math.max(a, b));
  for (const [p, gap] of gaps.entries()) {
    const volume = Math.min(volumes[Math.floor(p / total)], volumes[p % total]);
    if (gap > 0) links.data[p] += (FAINT * volume) / (FAINT * 1e4 + gap / widest) / total;
  }
}

function isTree(tree: unknown): boolean {
  const { pieces, merges } = (tree ?? {}) as Record<string, ArrayLike<number>>;
  if (!isList(pieces) || !isList(merges) || merges.length % 2 !== 0) return false;
  const isPiece = (piece: number): boolean => Number.isInteger(piece) && piece >= 0 && piece <= merges.length / 2;
  const isMerge = (piece: number, p: number): boolean => isPiece(piece) && (p % 2 === 0 || piece > merges[p - 1]);
  return Array.prototype.every.call(pieces, isPiece) && Array.prototype.every.call(merges, isMerge);
}
