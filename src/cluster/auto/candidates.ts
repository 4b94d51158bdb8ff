// The graphs that `auto` chooses among. All come from one Gram matrix, and each block of the task builds and scores one.

import type { SparseLike } from '../../core/sparse-input.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { affinityOf } from '../../graph/affinity.js';
import { exactNeighbors } from '../../graph/neighbors/exact.js';
import { adaptiveWeights } from '../../graph/neighbors/weights.js';
import { leadingSpectrum } from '../../graph/spectrum.js';
import type { Dictionary } from '../../linalg/coding/dictionary.js';
import type { Task } from '../../linalg/tasks.js';
import { scoped } from '../../wasm/arena.js';
import { s3compCodes } from '../greedy/s3comp.js';
import { ridgeGraph } from '../ridge/ridge-graph.js';
import { l0Codes } from '../sparse/l0-ssc.js';
import { l1Codes } from '../sparse/l1-graph.js';

export interface Candidate {
  name: string;
  /** The gap after the first k eigenvalues of the Laplacian, over their mean. */
  eigengap: number;
  /** Plain data, which is what crosses between threads. */
  coefficients: SparseLike;
  affinity: SparseLike;
}

export interface Contest {
  samples: Required<Dictionary>;
  clusters: number;
  seed?: number;
}

type Built = { name: string; coefficients: SparseMatrix; affinity?: SparseMatrix };
type Builder = (contest: Contest) => Built[];

/** With no more features than this, subspaces cross each other, and the thinnest graphs break up along the wrong lines. */
export const FEW_FEATURES = 10;
/** Enough for the eigenvalues, whose errors are about the squares of the residuals. */
const SCREENING = 0.02;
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

export function buildersFor(features: number): Builder[] {
  return features <= FEW_FEATURES
    ? [dropout, lasso, nearest(10)]
    : [dropout, prunedLasso, ridge(1), ridge(10), nearest(5), nearest(10)];
}

export const candidateTask: Task<Contest, Candidate[]> = {
  name: 'candidate graphs',
  run(contest, block) {
    const built = buildersFor(contest.samples.atoms.cols)[block](contest);
    return built.map(({ name, coefficients, affinity = affinityOf(coefficients) }) => ({
      name,
      eigengap: relativeEigengap(affinity, contest),
      coefficients: { ...coefficients },
      affinity: { ...affinity },
    }));
  },
};

function relativeEigengap(W: SparseMatrix, { clusters: k, seed }: Contest): number {
  if (k >= W.rows) return 0;
  const { values } = scoped(() => leadingSpectrum(W, k + 1, { seed, tolerance: SCREENING }));
  const mean = 1 - values.subarray(0, k).reduce((sum, value) => sum + value) / k;
  return (1 - values[k] - mean) / (mean + 1e-6);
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
