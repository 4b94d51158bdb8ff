// In few dimensions noisy subspaces cross, and a graph of nearby samples is cut along the wrong lines. But there each
// subspace has a small scatter matrix Σ that can be fitted outright. The samples' directions are taken as a mixture of
// angular normal distributions, with densities |Σ|^-½·(xᵀΣ⁻¹x)^(-d/2) (Tyler, 1987), which strays hardly disturb.

import type { CallOptions } from '../../core/iteration.js';
import { Random } from '../../core/random.js';
import { indicesWhere } from '../../graph/graph.js';
import { exactNeighbors } from '../../graph/neighbors/exact.js';
import { cloneColumns, gatherRows } from '../../linalg/dense/copy.js';
import { addToDiagonal, fill, hadamard, scale } from '../../linalg/dense/entrywise.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { dot, sumAbs } from '../../linalg/dense/reduce.js';
import { cholesky, invertCholesky } from '../../linalg/factor/cholesky.js';
import { clusterSizes } from '../../stats/k-means/lloyd.js';
import { allocate, allocateColumns, allocateIndices, allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { assignDirections } from './kernels.js';

/** The fewest samples, for each dimension, that a scatter matrix is fitted to. */
const LEAST_EACH = 2;
/** Under random signs, a cluster's sum has a squared length of its size on average, and seldom this many times that. */
const ONE_SIDED = 5;
const RANDOM_STARTS = 8;
const MOST_STEPS = 60;
/** A fit is done when a step adds less than this to the log-likelihood of a sample. */
const SETTLED = 1e-3;
/** Added to each Σ, of trace 1. It starts high, so that a component can turn before it flattens. */
const THICKNESS = { first: 0.03, decay: 0.6, least: 1e-6 };

interface Mixture {
  labels: Int32Array;
  likelihood: number;
  /** The number of samples in its smallest cluster. */
  smallest: number;
}

/**
 * New labels from the likeliest mixture that a partition and some random starts lead to. X has rows of length 1 or 0.
 * There are none unless the clusters lie on both sides of the origin, as subspaces do: blobs and curves suit a graph better.
 */
export function refitAsMixture(X: View, labels: Int32Array, k: number, options: CallOptions): Int32Array | undefined {
  const { rows: n, cols: d } = X;
  if (k < 2 || d < 2 || n < LEAST_EACH * k * d) return undefined;
  return scoped(() => {
    const weights = allocate(n, k);
    const startFrom = (membersOf: (c: number) => Int32Array): void => {
      fill(weights, 0);
      for (let c = 0; c < k; c++) for (const i of membersOf(c)) weights.set(i, c, 1);
    };
    startFrom((c) => indicesWhere(n, (i) => labels[i] === c));
    const sums = multiply(allocate(k, d), weights.T, X);
    if (dot(sums, sums) > ONE_SIDED * n) return undefined;

    const products = outerProducts(X);
    let best = fitMixture(weights, products, d);
    // A component can flatten on a few samples and look likely. So a rival must have none that small, and a clear lead.
    let bar = (best?.likelihood ?? Number.NEGATIVE_INFINITY) + k * d;
    const [random, each] = [new Random(options.seed), LEAST_EACH * d];
    for (let start = 0; start < RANDOM_STARTS; start++) {
      const queries = gatherRows(allocate(k, d), X, random.sample(n, k));
      const { indices } = exactNeighbors({ atoms: X }, each, { queries, folded: true, skipZeros: true });
      startFrom((c) => indices.subarray(c * each, (c + 1) * each));
      const rival = fitMixture(weights, products, d);
      if (rival && rival.likelihood > bar && rival.smallest > d) [best, bar] = [rival, rival.likelihood];
      options.onProgress?.({ stage: 'mixture', completed: start + 1, total: RANDOM_STARTS });
    }
    return best && best.smallest > d ? best.labels : undefined;
  });
}

/** Expectation–maximisation from n × k `weights`, which it overwrites. Undefined if a component dies. */
function fitMixture(weights: View, products: View, d: number): Mixture | undefined {
  const { rows: n, cols: k } = weights;
  return scoped(() => {
    const [scatters, precisions] = [allocate(k, d * d), allocate(k, d * d)];
    const [sizes, priors, labels] = [fill(allocateVector(k), 1), allocateVector(k), allocateIndices(n)];
    let [likelihood, gain, thickness] = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY, THICKNESS.first / d];
    for (let step = 0; step < MOST_STEPS && gain > SETTLED * n; step++) {
      multiply(scatters, weights.T, products); // Σ ← Σᵢ wᵢ·xᵢxᵢᵀ / (xᵢᵀΣ⁻¹xᵢ)
      for (let c = 0; c < k; c++) {
        const S = scatters.row(c).reshape(d, d);
        const trace = sumAbs(S.diagonal());
        if (!(trace > Number.EPSILON)) return undefined;
        cholesky(addToDiagonal(scale(S, 1 / trace), thickness));
        invertCholesky(precisions.row(c).reshape(d, d), S);
        const pivots = S.diagonal().read();
        priors.put(c, sizes.at(c) / pivots.reduce((product, pivot) => product * pivot));
      }
      const next = assignDirections(labels, sizes, multiply(weights, products, precisions.T), priors, d);
      if (thickness === THICKNESS.least) gain = next - likelihood;
      [likelihood, thickness] = [next, Math.max(THICKNESS.decay * thickness, THICKNESS.least)];
    }
    const found = labels.read();
    return { labels: found, likelihood, smallest: Math.min(...clusterSizes(found, k)) };
  });
}

/** Row i is xᵢxᵢᵀ, flattened: with it, all scatter matrices are one product, and all quadratic forms another. */
function outerProducts(X: View): View {
  const { rows: n, cols: d } = X;
  const [products, columns] = [allocateColumns(n, d * d), cloneColumns(X)];
  for (let a = 0; a < d; a++) {
    for (let b = 0; b < d; b++) hadamard(products.col(a * d + b), columns.col(a), columns.col(b));
  }
  return products;
}
