import type { CallOptions, Convergence } from '../core/iteration.js';
import { callRules } from '../core/iteration.js';
import type { Rules } from '../core/options.js';
import { wholeNumber } from '../core/options.js';
import { CUTS } from '../graph/cut/fine.js';
import type { Graph } from '../graph/graph.js';
import type { View } from '../wasm/view.js';

/** What every method of `subspaceClustering` takes. */
export interface ClusterOptions extends CallOptions {
  /** How many clusters to find. `'estimate'` is often wrong on real data, and says so. */
  clusters: number | 'estimate';
  /** Embed the samples with this many more eigenvectors than there are clusters. Default 0. */
  extraVectors?: number;
  /** `'fine'` also cuts into more pieces, merges them, and keeps the best cut. Default `'plain'`, but `auto` chooses. */
  cut?: 'plain' | 'fine';
}

export const clusterRules: Rules<ClusterOptions> = {
  clusters: {
    expected: 'a whole number, 1 or more, or "estimate"',
    accepts: (x) => x === 'estimate' || (Number.isSafeInteger(x) && (x as number) >= 1),
  },
  extraVectors: wholeNumber,
  cut: CUTS,
  ...callRules,
};

/** What a method finds. Only the coefficients are required; a method without a loop leaves out `Convergence`. */
export interface SelfExpression extends Partial<Omit<Convergence, 'warnings'>> {
  /** Row i rebuilds sample i from the others: X ≈ C·X. */
  coefficients: Graph;
  /** Symmetric and non-negative. Default (|C| + |C|ᵀ)/2. */
  affinity?: Graph;
  /** From 0 to clusters − 1, or −1 to leave a sample to `predict`. With these there is no spectral step. */
  labels?: Int32Array;
  /** With `labels`: smaller pieces for the tree, or −1 for a sample that has none. */
  pieces?: Int32Array;
  /** With `labels`: the leading eigenvalues of the graph, if they were found on the way. */
  eigenvalues?: Float64Array;
  /** How the eigenvectors' rows are scaled for k-means: to length 1 (default), or by 1/√degree as in normalised cuts. */
  embedding?: 'unit' | 'degree';
  /** Whether the subspaces need not pass through the origin, which `predict` must know. */
  affine?: boolean;
  /** The method that ran, if it is not the one that was named. */
  method?: string;
  /** Plain data, `Matrix` and `SparseMatrix`, in the caller's units: no views. `ClusterDetails` has their types. */
  details?: Record<string, unknown>;
}

export interface ClusterContext {
  /** X has been divided by this, which matters only to options and details that carry the data's units. */
  readonly unit: number;
  /** The number of clusters, for a method that needs it beforehand. `'estimate'` reads it off `graph`, or an L2-graph. */
  clusters(graph?: () => Graph): number;
}

/** One value of the `method` option of `subspaceClustering`. */
export interface ClusterMethod<Options extends ClusterOptions> {
  /** Start from `clusterRules`. */
  readonly rules: Rules<Omit<Options, 'method'>>;
  /** Whether it wants the rows of X scaled to length 1. `unit` is then 1. */
  unitRows(options: Options): boolean;
  /** Its working memory in doubles, apart from X. A job that cannot fit is refused before it starts. */
  memory(samples: number, features: number, options: Options): number;
  /** X is packed, has at least two rows, is not all zero, and stays unchanged. Some rows may be zero, or equal. */
  solve(X: View, options: Options, context: ClusterContext): SelfExpression;
}
