// Rows as the nodes of a graph of neighbours. Copies would be each other's only neighbours, and very many rows add
// nothing to the picture. So the nodes are distinct rows, up to a number, and the others hang on their nearest nodes.

import type { CallOptions } from '../../core/iteration.js';
import type { Matrix } from '../../core/matrix.js';
import { describePlaces, type Notice } from '../../core/notices.js';
import { Random } from '../../core/random.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { copy } from '../../linalg/dense/copy.js';
import { fromMatrix } from '../../linalg/dense/transfer.js';
import { scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { indicesBelow, indicesWhere } from '../graph.js';
import type { Rows } from '../space/rows.js';
import { pointsOf, type Space } from '../space/space.js';
import { exactNeighbors } from './exact.js';
import type { Neighbors } from './kernels.js';
import { type CellIndex, indexPoints, searchCells } from './search.js';
import { interpolationWeights } from './weights.js';

/** Its views are in the caller's scope. */
export interface Network {
  space: Space;
  /** The row of each node, ascending. */
  nodes: Int32Array;
  /** How many of the rows that were looked at each node stands for. */
  copies: Int32Array;
  index: CellIndex;
  near: Neighbors;
}

/** Where the neighbours lie in more cells than this, the data is noise at that scale, and any near points will do. */
const MOST_VISITS = 10;
/** A row that is no node hangs on this many, from no more cells than this. */
const HANGING = { count: 5, visits: 3 };
/** Rows that are placed at a time. */
const BAND = 32_768;
/** A row is far out if its nearest neighbour is this many times as far as nine in ten rows have their last. */
const FAR = 10;

export function buildNetwork(space: Space, rows: Rows, most: number, neighbors: number, options: CallOptions): Network {
  const picks = rows.rows > most ? new Random(options.seed).sample(rows.rows, most) : indicesBelow(rows.rows);
  const all = pointsOf(space, rows, picks);
  const { firsts, copies } = distinctPoints(all);
  for (const [to, from] of firsts.entries()) if (from > to) copy(all.row(to), all.row(from));
  const count = Math.min(neighbors, firsts.length - 1);
  const index = indexPoints(all.rowRange(0, firsts.length), count, { ...options, mostVisits: MOST_VISITS });
  const near = searchCells(index, Math.max(count, 1), undefined, options);
  return { space, nodes: firsts.map((p) => picks[p]), copies, index, near };
}

/** For each row that is no node, in order: weights on its nearest nodes, which sum to 1. */
export function hangRows({ space, nodes, index }: Network, rows: Rows, options: CallOptions): SparseMatrix {
  const { points, centres, visits } = index;
  const count = Math.min(HANGING.count, points.rows);
  const brief = { ...index, visits: visits < centres.rows ? Math.min(visits, HANGING.visits) : visits };
  const isNode = new Uint8Array(rows.rows);
  for (const i of nodes) isNode[i] = 1;
  const rest = indicesWhere(rows.rows, (i) => !isNode[i]);
  const near = searchInBands(space, rows, rest, count, (queries) => searchCells(brief, count, queries), options);
  return interpolationWeights(near, points.rows);
}

/** For each of a model's new rows: weights on the nearest of its `points`, which sum to 1. */
export function nearestWeights(space: Space, points: Matrix, rows: Rows): SparseMatrix {
  const count = Math.min(HANGING.count, points.rows);
  const near = scoped(() => {
    const atoms = fromMatrix(points);
    const search = (queries: View): Neighbors => exactNeighbors({ atoms }, count, { queries, measured: true });
    return searchInBands(space, rows, indicesBelow(rows.rows), count, search, {});
  });
  return interpolationWeights(near, points.rows);
}

function searchInBands(
  space: Space,
  rows: Rows,
  picks: Int32Array,
  count: number,
  search: (queries: View) => Neighbors,
  { onProgress }: CallOptions,
): Neighbors {
  const [indices, distances] = [new Int32Array(picks.length * count), new Float64Array(picks.length * count)];
  for (let top = 0; top < picks.length; top += BAND) {
    const band = picks.subarray(top, top + BAND);
    const found = scoped(() => search(pointsOf(space, rows, band)));
    indices.set(found.indices, top * count);
    distances.set(found.distances, top * count);
    onProgress?.({ stage: 'placing rows', completed: top + band.length, total: picks.length });
  }
  return { count, indices, distances };
}

/** Tells of the nodes that have no near neighbour. */
export function farRows({ nodes, near: { count, distances } }: Network, outcome: string): Notice[] {
  const radii = new Float64Array(nodes.length).map((_, i) => distances[(i + 1) * count - 1]).sort();
  const bar = FAR * FAR * radii[Math.floor(0.9 * (nodes.length - 1))];
  const rows = Array.from(
    indicesWhere(nodes.length, (i) => distances[i * count] > bar),
    (i) => nodes[i],
  );
  if (rows.length === 0) return [];
  return [{ code: 'FAR_ROWS', message: `No other row is near ${describePlaces({ rows })}. ${outcome}`, rows }];
}

/** The first of each set of equal rows, and the sizes of the sets. */
function distinctPoints(points: View): { firsts: Int32Array; copies: Int32Array } {
  const seen = new Map<number, number>();
  const copies = new Int32Array(points.rows);
  for (let i = 0; i < points.rows; i++) {
    const row = points.row(i).read();
    let [key, first] = [hashOf(row), -1];
    for (; first < 0; key++) {
      const other = seen.get(key) ?? i;
      if (other === i) seen.set(key, i);
      if (other === i || row.every((value, j) => value === points.get(other, j))) first = other;
    }
    copies[first]++;
  }
  const firsts = indicesWhere(points.rows, (i) => copies[i] > 0);
  return { firsts, copies: firsts.map((i) => copies[i]) };
}

/** FNV-1a by words, in 30 bits, without the signs of zeros. */
function hashOf(row: Float64Array): number {
  const words = new Int32Array(row.buffer);
  let hash = 0x811c9dc5;
  for (let j = 0; j < words.length; j++) {
    hash = Math.imul(hash ^ (row[j >> 1] === 0 ? 0 : words[j]), 0x01000193);
    hash ^= hash >>> 15;
  }
  return hash >>> 2;
}
