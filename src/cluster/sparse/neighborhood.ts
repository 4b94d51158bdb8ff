// What the two graphs that listen to a sample's nearest neighbours share.

import { LowRankError } from '../../core/errors.js';
import { iterationRules } from '../../core/iteration.js';
import { count, nonNegative, positive } from '../../core/options.js';
import { AtomRanking, type Dictionary } from '../../linalg/coding/dictionary.js';
import { combine, fill, mapVector } from '../../linalg/dense/entrywise.js';
import { allocateVector, scoped, vectorOf } from '../../wasm/arena.js';
import { clusterRules } from '../method.js';

const DEFAULT_NEIGHBORS = 5;

export const neighborhoodRules = {
  ...clusterRules,
  ...iterationRules,
  lambda: positive,
  gamma: nonNegative,
  neighbors: count,
};

/** From a sample to one of its nearest others. */
export interface Edge {
  readonly from: number;
  readonly to: number;
}

/** The nearest-neighbour graph of samples no longer than 1. A zero sample has no edges. */
export function nearestEdges(samples: Required<Dictionary>, neighbors?: number): Edge[] {
  const n = samples.gram.rows;
  if (neighbors !== undefined && neighbors >= n) {
    throw new LowRankError('INVALID_OPTION', `neighbors is ${neighbors}, but each sample has only ${n - 1} others.`);
  }
  return scoped(() => {
    const ranking = new AtomRanking(samples, 0, neighbors ?? DEFAULT_NEIGHBORS);
    fill(ranking.weights, 1);
    // The ranking goes by magnitude, and G_ij − G_jj/2 + 2 is positive and falls with the distance from i.
    const offsets = mapVector(vectorOf(samples.gram.diagonal().read()), (square) => (square > 0 ? 2 - square / 2 : 0));
    const closeness = allocateVector(n);
    const edges: Edge[] = [];
    for (let from = 0; from < n; from++) {
      if (offsets.at(from) === 0) continue;
      combine(closeness, 1, samples.gram.row(from), 1, offsets).put(from, 0);
      const found = ranking.rank(closeness, 0, 0, n);
      for (let k = 0; k < found; k++) edges.push({ from, to: ranking.picks.at(k) });
    }
    return edges;
  });
}

/** For each sample, the edges that start or end at it. Two samples that choose each other share two. */
export function edgesAt<Kind extends Edge>(edges: readonly Kind[], samples: number): Kind[][] {
  const lists = Array.from({ length: samples }, (): Kind[] => []);
  for (const edge of edges) {
    lists[edge.from].push(edge);
    lists[edge.to].push(edge);
  }
  return lists;
}

export function otherEnd({ from, to }: Edge, sample: number): number {
  return from === sample ? to : from;
}
