// No one graph wins on all data. So several cheap ones are built, and the one is kept whose spectrum most clearly shows
// k clusters. The choice and the cut are made on distinct samples, or some of many, and the others are coded with those.

import { Random } from '../../core/random.js';
import type { SparseLike } from '../../core/sparse-input.js';
import { SparseMatrix } from '../../core/sparse-matrix.js';
import { affinityOf } from '../../graph/affinity.js';
import { indicesBelow } from '../../graph/graph.js';
import { partitionGraph } from '../../graph/spectral.js';
import { gatherRows } from '../../linalg/dense/copy.js';
import { trimmed } from '../../linalg/sparse/matrices.js';
import { runTask } from '../../linalg/tasks.js';
import { allocate, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { distinctRows } from '../copies.js';
import { s3comp } from '../greedy/s3comp.js';
import { type ClusterContext, type ClusterMethod, type ClusterOptions, clusterRules } from '../method.js';
import { refitAsMixture } from '../mixture/mixture.js';
import { codeOnExemplars, vote } from '../model.js';
import { L2_GRAPH_DEFAULTS } from '../ridge/l2-graph.js';
import { ridgeGraph } from '../ridge/ridge-graph.js';
import { gramMemory } from '../samples.js';
import { withGram } from '../sparse/codes.js';
import { buildersFor, type Candidate, candidateTask, FEW_FEATURES } from './candidates.js';
import { exactCodes, leastCluster } from './exact-subspaces.js';

export interface AutoClusterOptions extends ClusterOptions {
  method?: 'auto';
}

interface Choice {
  coefficients: SparseMatrix;
  affinity: SparseMatrix;
  graph: string;
  eigengaps: Record<string, number>;
}

/** The most samples that the candidate graphs are built on. */
const MOST_SAMPLES = 4000;
/** If that would leave fewer than this to a cluster, S3COMP runs on all the samples instead. */
const LEAST_EACH = 40;
/** Up to this share of the samples, copies stay in: the graphs of neighbours can stand that many. */
const FEW_COPIES = 0.02;

export const auto: ClusterMethod<AutoClusterOptions> = {
  rules: clusterRules,
  unitRows: () => true,
  memory: (n, d, { clusters }) =>
    3 * gramMemory(n) + 3 * Math.min(n, MOST_SAMPLES) * d + n * (tooManyToSample(clusters) ? Number(clusters) : 20),
  solve(X, options, context) {
    const { clusters, seed, onProgress, extraVectors } = options;
    if (X.rows > MOST_SAMPLES && tooManyToSample(clusters)) {
      const found = s3comp.solve(X, { ...options, method: 's3comp' }, context);
      return { ...found, details: { graph: 's3comp', eigengaps: {}, samples: X.rows, mixture: false } };
    }
    return scoped(() => {
      const given = clusters === 'estimate' ? undefined : clusters;
      let picks = X.rows > MOST_SAMPLES ? new Random(seed).sample(X.rows, MOST_SAMPLES) : indicesBelow(X.rows);
      let sample = rowsOf(X, picks);
      const exact = exactGraph(sample, given, seed);
      if (!exact) {
        const distinct = distinctRows(sample, leastCluster(sample.rows, given), new Random(seed));
        if (distinct.length < (1 - FEW_COPIES) * sample.rows)
          [picks, sample] = [distinct.map((p) => picks[p]), rowsOf(sample, distinct)];
      }
      const { coefficients, affinity, ...choice } = exact ?? scoped(() => bestGraph(sample, options, context));

      const k = context.clusters(() => affinity);
      const cut = scoped(() => partitionGraph(affinity, k, { seed, onProgress, extraVectors, rowNumbers: picks }));
      const refitted = !exact && X.cols <= FEW_FEATURES ? refitAsMixture(sample, cut.labels, k, options) : undefined;
      const found = {
        labels: refitted ?? cut.labels,
        eigenvalues: cut.eigenvalues,
        notices: refitted ? [] : cut.notices,
        details: { ...choice, samples: sample.rows, mixture: refitted !== undefined },
      };
      if (sample === X) return { ...found, coefficients, affinity };

      const codes = codeOnExemplars(X, sample, onProgress);
      const labels = vote(codes, found.labels);
      for (const [p, i] of picks.entries()) labels[i] = found.labels[p];
      return { ...found, labels, coefficients: amongAllSamples(codes, coefficients, picks) };
    });
  },
};

function exactGraph(X: View, clusters: number | undefined, seed?: number): Choice | undefined {
  const coefficients = exactCodes(X, clusters, new Random(seed));
  return coefficients && { coefficients, affinity: affinityOf(coefficients), graph: 'exact subspaces', eigengaps: {} };
}

function bestGraph(X: View, { seed, onProgress }: ClusterOptions, context: ClusterContext): Choice {
  const samples = withGram(X);
  const contest = { samples, clusters: context.clusters(() => ridgeGraph(samples, L2_GRAPH_DEFAULTS).affinity), seed };
  const candidates: Candidate[] = [];
  runTask(candidateTask, contest, buildersFor(X.cols).length, (built) => candidates.push(...built), onProgress);
  const best = candidates.reduce((leader, candidate) => (candidate.eigengap > leader.eigengap ? candidate : leader));
  return {
    coefficients: asSparse(best.coefficients),
    affinity: asSparse(best.affinity),
    graph: best.name,
    eigengaps: Object.fromEntries(candidates.map(({ name, eigengap }) => [name, eigengap])),
  };
}

/** X itself if every row is picked. */
function rowsOf(X: View, picks: Int32Array): View {
  return picks.length === X.rows ? X : gatherRows(allocate(picks.length, X.cols), X, picks);
}

/** n × n: the picked samples keep their codes in the chosen graph, and the others have theirs in the picked samples. */
function amongAllSamples(codes: SparseMatrix, chosen: SparseMatrix, picks: Int32Array): SparseMatrix {
  const n = codes.rows;
  const indptr = new Int32Array(n + 1);
  const room = codes.data.length + chosen.data.length;
  const [indices, data] = [new Int32Array(room), new Float64Array(room)];
  for (let i = 0, next = 0, stored = 0; i < n; indptr[++i] = stored) {
    const picked = picks[next] === i;
    const from = picked ? chosen : codes;
    const row = picked ? next++ : i;
    for (let p = from.indptr[row]; p < from.indptr[row + 1]; p++, stored++) {
      indices[stored] = picks[from.indices[p]];
      data[stored] = from.data[p];
    }
  }
  return trimmed(indptr, indices, data);
}

function asSparse({ rows, cols, indptr, indices, data }: SparseLike): SparseMatrix {
  return new SparseMatrix(rows, cols, indptr, indices, data);
}

function tooManyToSample(clusters: number | 'estimate'): boolean {
  return clusters !== 'estimate' && clusters * LEAST_EACH > MOST_SAMPLES;
}
