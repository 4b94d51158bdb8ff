// The graphs that `auto` chooses among. All come from one Gram matrix, and each block of the task builds and scores one.

import type { CallOptions } from '../../core/iteration.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { affinityOf } from '../../graph/affinity.js';
import { type Eigengap, relativeEigengap } from '../../graph/cut/spectral.js';
import { exactNeighbors } from '../../graph/neighbors/exact.js';
import { adaptiveWeights } from '../../graph/neighbors/weights.js';
import type { Dictionary } from '../../linalg/coding/dictionary.js';
import { pow } from '../../linalg/dense/scalar.js';
import { weightedSum } from '../../linalg/sparse/matrices.js';
import { runTask, type Task } from '../../linalg/tasks.js';
import { scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { s3compCodes } from '../greedy/s3comp.js';
import { ridgeGraph } from '../ridge/ridge-graph.js';
import { withGram } from '../sparse/codes.js';
import { l0Codes } from '../sparse/l0-ssc.js';
import { l1Codes } from '../sparse/l1-graph.js';

export interface Candidate extends Eigengap {
  name: string;
  coefficients: SparseMatrix;
  affinity: SparseMatrix;
}

export interface Choice extends Pick<Candidate, 'coefficients' | 'affinity'> {
  /** The candidate with the largest share. */
  graph: string;
  /** The score of each. */
  eigengaps: Record<string, number>;
}

export interface Contest {
  samples: Required<Dictionary>;
  field: 'few' | 'many' | 'selfExpressive' | 'tightness';
  clusters: number;
  seed?: number;
}

type Built = { name: string; coefficients: SparseMatrix; affinity?: SparseMatrix };
type Builder = (contest: Contest) => Built[];

/** With no more features than this, subspaces cross each other, and the thinnest graphs break up along the wrong lines. */
export const FEW_FEATURES = 10;
/** A candidate's share is its score over the best, to this power: half at 4% behind. Smaller shares are dropped. */
const [SHARPNESS, LEAST_SHARE] = [16, 0.05];
/**
 * The L2-graph leaks this many times what as many nearest neighbours do, or more, on digits and poses. On faces under
 * changing light it leaks no more than they, whose clusters are then the lights, however wide their gap.
 */
const LOOSER = 1.5;
const [PLAIN_RIDGE, FIVE_NEAREST] = ['l2-graph, lambda 1', '5 nearest neighbors'];
/** Clusters by which to compare those two, when the number is not known. */
const ASSUMED = 10;
/** Squared distances that differ by less are equal. */
const TIE = 1e-12;

const ridge =
  (lambda: number): Builder =>
  ({ samples }) => [{ name: `l2-graph, lambda ${lambda}`, ...ridgeGraph(samples, { lambda, neighbors: 5 }) }];

const nearest =
  (count: number): Builder =>
  ({ samples }) => [{ name: `${count} nearest neighbors`, coefficients: neighborCodes(samples, count) }];

const lasso: Builder = ({ samples }) => [{ name: 'l1-graph', coefficients: l1Codes(samples) }];

const prunedLasso: Builder = ({ samples }) => {
  const { coefficients, start } = l0Codes(samples);
  return [
    { name: 'l0-ssc', coefficients },
    { name: 'l1-graph', coefficients: start },
  ];
};

const dropout: Builder = ({ samples, seed }) => [
  { name: 's3comp', coefficients: s3compCodes(samples, { seed }).codes },
];

const BUILDERS = {
  few: [dropout, lasso, nearest(10)],
  many: [dropout, prunedLasso, ridge(1), ridge(10), nearest(5), nearest(10)],
  selfExpressive: [prunedLasso, ridge(1)],
  tightness: [ridge(1), nearest(5)],
};

export const candidateTask: Task<Contest, Candidate[]> = {
  name: 'candidate graphs',
  run: (contest, block) =>
    BUILDERS[contest.field][block](contest).map(({ name, coefficients, affinity = affinityOf(coefficients) }) => ({
      name,
      coefficients,
      affinity,
      ...relativeEigengap(affinity, contest.clusters, contest.seed),
    })),
};

/** X has rows of length 1 or 0, here and below. */
export function buildCandidates(
  X: View,
  clusters: number,
  { seed, onProgress }: CallOptions,
  field: Contest['field'] = X.cols <= FEW_FEATURES ? 'few' : 'many',
): Candidate[] {
  const candidates: Candidate[] = [];
  scoped(() => {
    const contest = { samples: withGram(X), clusters, seed, field };
    runTask(candidateTask, contest, BUILDERS[field].length, (built) => candidates.push(...built), onProgress);
  });
  return candidates;
}

/** The leaders, added up. A winner that took all would change with a sample more or less, and the labels with it. */
export function blendCandidates(candidates: Candidate[]): Choice {
  const trust = Math.min(looseness(candidates) / LOOSER, 1);
  const scores = candidates.map(({ name, gap }) => Math.max(gap, 0) * (name.endsWith('neighbors') ? trust : 1));
  const top = Math.max(...scores);
  const shares = scores.map((score) => (score === top ? 1 : pow(score / top, SHARPNESS)));
  const leaders = [...candidates.keys()].filter((c) => shares[c] >= LEAST_SHARE);
  const { name: graph, coefficients, affinity } = candidates[scores.indexOf(top)];
  const volumeOf = (W: SparseMatrix): number => W.data.reduce((sum, weight) => sum + weight, 0) || 1;
  const weights = leaders.map((c) => (shares[c] * volumeOf(affinity)) / volumeOf(candidates[c].affinity));
  return {
    graph,
    coefficients,
    affinity: weightedSum(
      leaders.map((c) => candidates[c].affinity),
      weights,
    ),
    eigengaps: Object.fromEntries(candidates.map(({ name }, c) => [name, scores[c]])),
  };
}

/** The widest gap among the graphs that rebuild each sample from others. */
export function selfExpressiveGap(X: View, clusters: number, options: CallOptions): number {
  return Math.max(...buildCandidates(X, clusters, options, 'selfExpressive').map(({ gap }) => gap));
}

/** The L2-graph, and whether it holds together as well as neighbours do. */
export function ridgeCandidate(X: View, seed?: number): { W: SparseMatrix; tight: boolean } {
  const candidates = buildCandidates(X, ASSUMED, { seed }, 'tightness');
  return { W: candidates[0].affinity, tight: looseness(candidates) < LOOSER };
}

function looseness(candidates: Candidate[]): number {
  const [ridged, near] = [PLAIN_RIDGE, FIVE_NEAREST].map((wanted) => candidates.find(({ name }) => name === wanted));
  return ridged && near && near.leak > 0 ? ridged.leak / near.leak : Number.POSITIVE_INFINITY;
}

/** Weights on the nearest lines, with the signs of the cosines. Orthogonal samples, at a squared distance of 2, get none. */
function neighborCodes(samples: Required<Dictionary>, count: number): SparseMatrix {
  const codes = adaptiveWeights(exactNeighbors(samples, count + 1, { folded: true, skipZeros: true }), TIE, 2);
  const { indptr, indices, data } = codes;
  for (let i = 0; i < codes.rows; i++) {
    for (let p = indptr[i]; p < indptr[i + 1]; p++) data[p] *= Math.sign(samples.gram.get(i, indices[p]));
  }
  return codes;
}
