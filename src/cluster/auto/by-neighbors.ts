// Samples that lie near each other: blobs, curves and surfaces, wherever the origin is.

import type { Notice } from '../../core/notices.js';
import { Random } from '../../core/random.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { affinityOf, amongAllRows } from '../../graph/affinity.js';
import { costOf, type FinePartition, partitionFinely } from '../../graph/cut/fine.js';
import { largestOf } from '../../graph/cut/spectral.js';
import { growTree } from '../../graph/cut/tree.js';
import { firmnessOf } from '../../graph/cut/walk.js';
import { componentsOf, indicesBelow } from '../../graph/graph.js';
import { buildNetwork, farRows, hangRows, type Network, nearestWeights } from '../../graph/neighbors/network.js';
import { gaussianWeights } from '../../graph/neighbors/weights.js';
import type { Rows } from '../../graph/space/rows.js';
import type { Space } from '../../graph/space/space.js';
import { gatherRows } from '../../linalg/dense/copy.js';
import { addScaled, zeros } from '../../linalg/dense/entrywise.js';
import { scaleRows } from '../../linalg/dense/rows.js';
import { toMatrix } from '../../linalg/dense/transfer.js';
import { clusterSizes, lloyd } from '../../stats/k-means/lloyd.js';
import { allocate, scoped, vectorOf } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { fewDistinctNotice } from '../copies.js';
import type { Grouping } from '../grouping.js';
import type { ClusterOptions } from '../method.js';
import { evenShare, vote } from '../model.js';
import type { Judge } from './likelihood.js';

/** Its views are in the caller's scope. */
export interface NeighborGraph extends Network {
  rows: Rows;
  /** Each node's weights on its neighbours, and their symmetric form. */
  links: SparseMatrix;
  W: SparseMatrix;
}

/** In few dimensions the eigenvectors of a large graph are slow to find, and more nodes show nothing new. */
const MOST_NODES = { fewColumns: 10, few: 20_000, many: 100_000 };
/** A small table needs more neighbours, or its cuts follow chance gaps. Neither takes over half a cluster's share. */
const NEIGHBORS = { usual: 10, smallTable: 20, smallUpTo: 5000, least: 2 };
/** A cut may be preferred for its likelihood if it costs no more than this many times the cheapest. */
const TOLERATED = 2;
/** Wide rows have no likelihood to go by. If k-means cuts this nearly as cheaply as the graph, they are blobs. */
const AS_CHEAP = 1.1;
/** With this many rows to a distinct one, where the rows pile up says more than which are adjacent. */
const PILED = 8;

export function linkNeighbors(space: Space, rows: Rows, k: number, options: ClusterOptions): NeighborGraph {
  const most = Math.max(rows.cols <= MOST_NODES.fewColumns ? MOST_NODES.few : MOST_NODES.many, 40 * k);
  const wanted = !space.projection && rows.rows <= NEIGHBORS.smallUpTo ? NEIGHBORS.smallTable : NEIGHBORS.usual;
  const network = buildNetwork(space, rows, most, wanted, { seed: options.seed, onProgress: options.onProgress });
  const { nodes, near } = network;
  const used = Math.min(near.count, Math.max(NEIGHBORS.least, Math.floor(nodes.length / (2 * k))));
  const links = gaussianWeights(near, nodes.length, used);
  return { ...network, rows, links, W: affinityOf(links) };
}

/** @param judge - For a table. */
export function cutNeighbors(graph: NeighborGraph, asked: number, options: ClusterOptions, judge?: Judge): Grouping {
  const { space, nodes, index } = graph;
  const k = Math.min(asked, nodes.length);
  const parts = partitionNodes(graph, k, options);
  const labels = chooseCut(graph, parts, k, options, judge);
  const picks = evenShare(labels, k, new Random(options.seed));
  const samples = scoped(() => toMatrix(gatherRows(allocate(picks.length, index.points.cols), index.points, picks)));
  const kept = { space, samples, labels: picks.map((i) => labels[i]), fallback: largestOf(labels, k) };
  const notices = [...parts.notices.map(aboutParts), ...doubts(graph, asked)];
  return { ...extendToRows(graph, parts, labels, options), clusters: k, kept, notices };
}

/** k-means on the same points. The graph serves only the tree, the firmness and the map. */
export function cutByMeans(graph: NeighborGraph, asked: number, options: ClusterOptions): Grouping {
  const { space, nodes, rows, index } = graph;
  const k = Math.min(asked, nodes.length);
  const { seed, onProgress } = options;
  const {
    labels,
    centres,
    inertia: _,
    warnings: __,
    ...outcome
  } = lloyd(index.points, k, { seed, onProgress, weights: graph.copies });
  const kept = { space, samples: toMatrix(centres), labels: indicesBelow(k), fallback: largestOf(labels, k) };
  const others = nodes.length < rows.rows ? vote(nearestWeights(space, kept.samples, rows), kept.labels) : undefined;
  const parts = partitionNodes(graph, k, { ...options, cut: 'plain' });
  const notices = [...outcome.notices, ...doubts(graph, asked)];
  return { ...outcome, ...extendToRows(graph, parts, labels, options, others), clusters: k, kept, notices };
}

type Parts = Omit<FinePartition, 'embedding'>;

function partitionNodes({ W, nodes }: NeighborGraph, k: number, options: ClusterOptions): Parts {
  const { seed, onProgress, extraVectors, cut = 'fine' } = options;
  return scoped(() =>
    partitionFinely(W, k, { seed, onProgress, extraVectors, cut, rowNumbers: nodes, keepIsolated: true }),
  );
}

/** Blobs that overlap have no gap to cut along, and k-means draws their border better. */
function chooseCut(graph: NeighborGraph, parts: Parts, k: number, options: ClusterOptions, judge?: Judge): Int32Array {
  const { W, rows, nodes, index, copies } = graph;
  if (k === nodes.length) return indicesBelow(k);
  const broken = parts.components > k;
  const own = broken ? groupParts(graph, k, options.seed) : parts.labels;
  if (options.cut || k === 1 || (!judge && (broken || nodes.length > NEIGHBORS.smallUpTo))) return own;

  const byMeans = scoped(() => lloyd(index.points, k, { seed: options.seed, weights: copies }).labels);
  if (!judge) return costOf(W, byMeans, k) < AS_CHEAP * costOf(W, own, k) ? byMeans : own;
  if (copies.reduce((sum, count) => sum + count) >= PILED * nodes.length && parts.components !== k) return byMeans;
  const cuts = [own, ...(broken || !parts.plain ? [] : [parts.plain]), byMeans];
  const costs = cuts.map((labels) => (broken ? 0 : costOf(W, labels, k)));
  const rivals = cuts.filter((_, c) => costs[c] <= TOLERATED * Math.min(...costs));
  const scores = rivals.map((labels) => (rivals.length > 1 ? judge(rows, labels, nodes) : 0));
  return rivals[scores.indexOf(Math.max(...scores))];
}

/** The graph cannot say which of its unconnected parts belong together, but their centres can. */
function groupParts({ W, index }: NeighborGraph, k: number, seed?: number): Int32Array {
  const parts = componentsOf(W);
  const partOf = new Int32Array(W.rows);
  for (const [part, members] of parts.entries()) for (const i of members) partOf[i] = part;
  const weights = parts.map(({ length }) => length);
  const groups = scoped(() => lloyd(centresOf(index.points, partOf, parts.length), k, { seed, weights }).labels);
  return partOf.map((part) => groups[part]);
}

/** @param others - Labels for all the rows, of which those of the nodes are ignored. By default their nearest nodes vote. */
function extendToRows(
  graph: NeighborGraph,
  { pieces: nodePieces, eigenvalues, components }: Parts,
  nodeLabels: Int32Array,
  options: ClusterOptions,
  others?: Int32Array,
): Omit<Grouping, 'clusters' | 'kept' | 'notices'> {
  const { rows, nodes, links, W, index } = graph;
  const hung = hangRows(graph, rows, options);
  const votes = vote(hung, nodeLabels);
  const [labels, pieces] = [new Int32Array(rows.rows), new Int32Array(rows.rows).fill(-1)];
  for (let i = 0, node = 0; i < rows.rows; i++) {
    if (nodes[node] !== i) labels[i] = others?.[i] ?? votes[i - node];
    else [labels[i], pieces[i], node] = [nodeLabels[node], nodePieces?.[node] ?? -1, node + 1];
  }
  const coefficients = hung.rows > 0 ? amongAllRows(links, nodes, hung, rows.rows) : links;
  const affinity = hung.rows > 0 ? affinityOf(coefficients) : W;
  const tree = growTree(affinity, labels, pieces, (found, count) =>
    scoped(() =>
      toMatrix(
        centresOf(
          index.points,
          nodes.map((i) => found[i]),
          count,
        ),
      ),
    ),
  );
  const details = { graph: 'neighbors', samples: nodes.length, mixture: false };
  return {
    labels,
    affinity,
    coefficients,
    eigenvalues,
    components,
    tree,
    firmness: firmnessOf(affinity, labels),
    details,
  };
}

function centresOf(points: View, labels: Int32Array, count: number): View {
  const sums = zeros(count, points.cols);
  for (const [i, label] of labels.entries()) addScaled(sums.row(label), 1, points.row(i));
  return scaleRows(sums, vectorOf(Array.from(clusterSizes(labels, count), (size) => 1 / Math.max(size, 1))));
}

function aboutParts(notice: Notice): Notice {
  const message = `The samples fall into ${notice.value} separate groups, more than the clusters asked for. The nearest were put together.`;
  return notice.code === 'GRAPH_PARTS' ? { ...notice, message } : notice;
}

function doubts(graph: NeighborGraph, asked: number): Notice[] {
  const value = graph.nodes.length;
  return value < asked ? [fewDistinctNotice(value, asked)] : farRows(graph, 'Its cluster says little about it.');
}
