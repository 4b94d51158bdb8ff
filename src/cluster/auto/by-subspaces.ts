// Samples near subspaces, or on surfaces, by their directions. No one graph wins on all such data, so several cheap ones
// are built, and those are cut whose spectra most clearly show k clusters. That is done on distinct samples, or some
// of many, and the others are coded with those.

import { Random } from '../../core/random.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { affinityOf, amongAllRows } from '../../graph/affinity.js';
import { partitionFinely } from '../../graph/cut/fine.js';
import { indicesBelow } from '../../graph/graph.js';
import { gatherRows } from '../../linalg/dense/copy.js';
import { allocate, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { distinctRows } from '../copies.js';
import { type ClusterMethod, type ClusterOptions, clusterRules, type SelfExpression } from '../method.js';
import { refitAsMixture } from '../mixture/mixture.js';
import { codeOnExemplars, vote } from '../model.js';
import { gramMemory } from '../samples.js';
import { blendCandidates, buildCandidates, type Choice, FEW_FEATURES } from './candidates.js';
import { exactCodes, leastCluster } from './exact-subspaces.js';

/** The most samples that the candidate graphs are built on: their Gram matrix takes 128 MB. */
export const MOST_SAMPLES = 4000;
/** Up to this share of the samples, copies stay in: the graphs of neighbours can stand that many. */
const FEW_COPIES = 0.02;

export const EXACT = 'exact subspaces';

export const bySubspaces: ClusterMethod<ClusterOptions> = {
  rules: clusterRules,
  unitRows: () => true,
  memory: (n, d) => 3 * gramMemory(n) + 3 * Math.min(n, MOST_SAMPLES) * d + 20 * n,
  solve(X, options, context) {
    const k = context.clusters();
    return scoped(() => {
      const random = new Random(options.seed);
      const some = X.rows > MOST_SAMPLES ? random.sample(X.rows, MOST_SAMPLES) : indicesBelow(X.rows);
      const exact = scoped(() => exactCodes(rowsOf(X, some), k, new Random(options.seed)));
      const picks = exact ? some : withoutCopies(X, some, k, random);
      const sample = rowsOf(X, picks);
      const choice = exact ? exactChoice(exact) : blendCandidates(buildCandidates(sample, k, options));
      const found = cutChoice(choice, sample, picks, k, options);
      return sample === X ? found : labelTheOthers(found, X, sample, picks, options);
    });
  },
};

type Found = SelfExpression & { labels: Int32Array; coefficients: SparseMatrix };

function exactChoice(coefficients: SparseMatrix): Choice {
  return { coefficients, affinity: affinityOf(coefficients), graph: EXACT, eigengaps: {} };
}

function withoutCopies(X: View, picks: Int32Array, k: number, random: Random): Int32Array {
  const distinct = scoped(() => distinctRows(rowsOf(X, picks), leastCluster(picks.length, k), random));
  const worthwhile = distinct.length < (1 - FEW_COPIES) * picks.length && distinct.length >= k;
  return worthwhile ? distinct.map((p) => picks[p]) : picks;
}

/**
 * Where subspaces cross, the lowest cut follows a crossing. So few features keep the plain cut, and try a mixture.
 * The L2-graph keeps it too: on faces the finer one never gained, and now and then lost a tenth.
 */
function cutChoice(choice: Choice, sample: View, rowNumbers: Int32Array, k: number, options: ClusterOptions): Found {
  const { coefficients, affinity, graph, eigengaps } = choice;
  const crossing = sample.cols <= FEW_FEATURES;
  const { seed, onProgress, extraVectors, cut = crossing || graph.startsWith('l2-graph') ? 'plain' : 'fine' } = options;
  const parts = scoped(() => partitionFinely(affinity, k, { seed, onProgress, extraVectors, cut, rowNumbers }));
  const refitted = crossing && graph !== EXACT ? refitAsMixture(sample, parts.labels, k, options) : undefined;
  return {
    coefficients,
    affinity,
    labels: refitted ?? parts.labels,
    pieces: parts.pieces,
    eigenvalues: parts.eigenvalues,
    notices: refitted ? [] : parts.notices,
    details: { graph, eigengaps, samples: sample.rows, mixture: refitted !== undefined, standardized: false },
  };
}

function labelTheOthers(found: Found, X: View, sample: View, picks: Int32Array, options: ClusterOptions): Found {
  const codes = codeOnExemplars(X, sample, options.onProgress);
  const [labels, pieces] = [vote(codes, found.labels), new Int32Array(X.rows).fill(-1)];
  for (const [p, i] of picks.entries()) [labels[i], pieces[i]] = [found.labels[p], found.pieces?.[p] ?? -1];
  const coefficients = amongAllRows(found.coefficients, picks, codes, X.rows);
  return { ...found, labels, pieces, coefficients, affinity: undefined };
}

/** X itself if every row is picked. */
function rowsOf(X: View, picks: Int32Array): View {
  return picks.length === X.rows ? X : gatherRows(allocate(picks.length, X.cols), X, picks);
}
