// What the two graphs that listen to a sample's nearest neighbours share.

import { LowRankError } from '../../core/errors.js';
import { iterationRules } from '../../core/iteration.js';
import { count, nonNegative, positive } from '../../core/options.js';
import { exactNeighbors } from '../../graph/neighbors/exact.js';
import type { Dictionary } from '../../linalg/coding/dictionary.js';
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

/** The nearest-neighbour graph of the samples. A zero sample has no edges. */
export function nearestEdges(samples: Required<Dictionary>, neighbors?: number): Edge[] {
  const n = samples.gram.rows;
  if (neighbors !== undefined && neighbors >= n) {
    throw new LowRankError('INVALID_OPTION', `neighbors is ${neighbors}, but each sample has only ${n - 1} others.`);
  }
  const { count, indices, distances } = exactNeighbors(samples, neighbors ?? DEFAULT_NEIGHBORS, { skipZeros: true });
  const edges = Array.from(indices, (to, p) => ({ from: Math.floor(p / count), to }));
  return edges.filter((_, p) => Number.isFinite(distances[p]));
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
