// The normalised cut of a partition, Σ (1 − inner links / volume), and the merges that keep it lowest.

import { Matrix } from '../../core/matrix.js';
import { forEachEdge, type Graph } from '../graph.js';

/** A run of merges. Merge m moves piece `pairs[2m + 1]` into piece `pairs[2m]`, which has the lower number. */
export interface Merges {
  pairs: Int32Array;
  /** The normalised cut that leaves c pieces, at c − 1. */
  cuts: Float64Array;
}

/** The total weight between each two pieces, and on the diagonal within each. Nodes labelled −1 are left out. */
export function linksBetween(W: Graph, labels: Int32Array, count: number): Matrix {
  const links = new Matrix(count, count);
  let row = links.row(0);
  const add = (j: number, weight: number): void => {
    if (labels[j] >= 0) row[labels[j]] += weight;
  };
  const rows = Array.from({ length: count }, (_, piece) => links.row(piece));
  for (let i = 0; i < W.rows; i++) {
    row = rows[labels[i]];
    if (row) forEachEdge(W, i, add);
  }
  return links;
}

export function normalizedCut(links: Matrix): number {
  let cut = 0;
  for (let a = 0; a < links.rows; a++) cut += leak(links.get(a, a), sumOf(links.row(a)));
  return cut;
}

/**
 * Joins the pair that lowers the cut most, until one piece is left.
 *
 * @param groups - For each piece. Pieces of different groups are joined only when each group has become one.
 */
export function mergePieces({ rows: count, data }: Matrix, groups?: ArrayLike<number>): Merges {
  const links = data.slice();
  const volumes = new Float64Array(count).map((_, a) => sumOf(links.subarray(a * count, (a + 1) * count)));
  const leaks = volumes.map((volume, a) => leak(links[a * count + a], volume));
  const alive = [...volumes.keys()];
  const joined = (a: number, b: number): number =>
    links[a * count + a] + links[b * count + b] + 2 * links[a * count + b];
  const [pairs, cuts] = [new Int32Array(2 * (count - 1)), new Float64Array(count)];
  for (let m = 0; alive.length > 1; m++) {
    cuts[alive.length - 1] = sumOf(leaks);
    let [kept, gone, least] = [alive[0], alive[1], Number.POSITIVE_INFINITY];
    for (let p = 0; p < alive.length; p++) {
      for (let q = p + 1; q < alive.length; q++) {
        const [a, b] = [alive[p], alive[q]];
        // A change is at least −2, so this puts the pairs across groups last.
        const change =
          leak(joined(a, b), volumes[a] + volumes[b]) - leaks[a] - leaks[b] + (groups?.[a] === groups?.[b] ? 0 : 4);
        if (change < least) [kept, gone, least] = [a, b, change];
      }
    }
    const inner = joined(kept, gone);
    for (const c of alive) links[c * count + kept] = links[kept * count + c] += links[gone * count + c];
    links[kept * count + kept] = inner;
    volumes[kept] += volumes[gone];
    [leaks[kept], leaks[gone]] = [leak(inner, volumes[kept]), 0];
    alive.splice(alive.indexOf(gone), 1);
    pairs.set([kept, gone], 2 * m);
  }
  return { pairs, cuts };
}

/** For each piece, its cluster when `clusters` are left, from 0 in the order of the pieces. */
export function clustersOfPieces(pairs: ArrayLike<number>, clusters: number): Int32Array {
  const count = pairs.length / 2 + 1;
  const parents = new Int32Array(count).fill(-1);
  for (let m = 0; m < count - clusters; m++) parents[pairs[2 * m + 1]] = pairs[2 * m];
  const found = new Int32Array(count);
  for (let piece = 0, next = 0; piece < count; piece++)
    found[piece] = parents[piece] < 0 ? next++ : found[parents[piece]];
  return found;
}

/** The share of a piece's weight that leaves it. A piece without edges is no cluster, and counts as the worst. */
function leak(inner: number, volume: number): number {
  return volume > 0 ? Math.max(1 - inner / volume, 0) : 1;
}

function sumOf(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0);
}
