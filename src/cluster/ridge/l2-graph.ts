// Clustering by the L2-graph (Peng, Yu, Tang and Yi, Algorithm 2), which ridge-graph.ts builds.

import { LowRankError } from '../../core/errors.js';
import { count, flag, positive } from '../../core/options.js';
import { clone } from '../../linalg/dense/copy.js';
import { toUnitRows } from '../../linalg/dense/lengths.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { dot } from '../../linalg/dense/reduce.js';
import { principalAxes } from '../../stats/principal-axes.js';
import { centre } from '../../stats/standardize.js';
import { allocate, allocateColumns, allocateVector } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { type ClusterMethod, type ClusterOptions, clusterRules } from '../method.js';
import { gramMemory } from '../samples.js';
import { ridgeGraph } from './ridge-graph.js';

export interface L2GraphOptions extends ClusterOptions {
  method: 'l2-graph';
  /** The ridge penalty. Default 1; use 0.01 for data that is nearly free of noise. */
  lambda?: number;
  /** The weights kept for each sample. Default 8. */
  neighbors?: number;
  /** First project the samples on principal axes: this many, or if it is below 1, enough for this share of the variance. */
  pca?: number;
  /** Scale the samples to length 1. Default true. Without it, `lambda` is in the squared units of the data. */
  normalize?: boolean;
}

export const L2_GRAPH_DEFAULTS = { lambda: 1, neighbors: 8 };
/** Beside normalised data a larger penalty changes nothing, and might overflow. */
const MAX_LAMBDA = 1e90;

export const l2Graph: ClusterMethod<L2GraphOptions> = {
  rules: {
    ...clusterRules,
    lambda: positive,
    neighbors: count,
    pca: {
      expected: 'a number of dimensions, or a share between 0 and 1',
      accepts: (x) => typeof x === 'number' && x > 0 && (x < 1 || Number.isSafeInteger(x)),
    },
    normalize: flag,
  },
  unitRows: ({ normalize = true, pca }) => normalize && pca === undefined,
  memory: (n, d, { neighbors = L2_GRAPH_DEFAULTS.neighbors }) =>
    n * (d + 3 * Math.min(neighbors, n) + 128) + 2 * Math.max(gramMemory(n), Math.min(n * n, d * d)),
  solve(X, options, { unit }) {
    const { lambda, neighbors } = L2_GRAPH_DEFAULTS;
    const { normalize = true, pca, onProgress } = options;
    const reduced = pca === undefined ? X : project(X, pca, options);
    const atoms = normalize && reduced !== X ? toUnitRows(reduced) : reduced;
    const penalty = Math.min((options.lambda ?? lambda) / (normalize ? 1 : unit * unit), MAX_LAMBDA);
    const graph = ridgeGraph({ atoms }, { lambda: penalty, neighbors: options.neighbors ?? neighbors, onProgress });
    return { ...graph, details: { features: atoms.cols } };
  },
};

/** The axes come from the centred samples, but the samples are projected as they are, as in the authors' code. */
function project(X: View, size: number, options: L2GraphOptions): View {
  const most = Math.min(X.rows, X.cols);
  if (size > most) {
    throw new LowRankError('INVALID_OPTION', `pca is ${size}, but x is ${X.rows} × ${X.cols}. Use at most ${most}.`);
  }
  const centred = clone(X);
  centre(centred);
  const total = dot(centred, centred);
  let rank = size < 1 ? most : size;
  const [V, squares] = [allocateColumns(X.cols, rank), allocateVector(rank)];
  // For a share, the faint axes that would call for an SVD are not used.
  principalAxes(V, squares, centred, size < 1 ? 1 : X.rows - 1, options);
  for (let left = total; size < 1 && rank > 1; rank--) {
    left -= squares.at(rank - 1);
    if (left < size * total) break;
  }
  return multiply(allocate(X.rows, rank), X, V.colRange(0, rank));
}
