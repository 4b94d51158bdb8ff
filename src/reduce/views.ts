// Abid et al.'s short list of alphas: try many, group those whose scores look alike, and keep one of each group.

import type { CallOptions } from '../core/iteration.js';
import { Matrix } from '../core/matrix.js';
import { checkOptions, checkRank, type Rules } from '../core/options.js';
import type { SamplesLike } from '../core/samples.js';
import type { SparseMatrix } from '../core/sparse-matrix.js';
import { joinLargestCluster, partitionGraph } from '../graph/cut/spectral.js';
import { mapVector } from '../linalg/dense/entrywise.js';
import { gram, multiply, multiplySymmetric } from '../linalg/dense/multiply.js';
import { sumAbs } from '../linalg/dense/reduce.js';
import { scaleRows } from '../linalg/dense/rows.js';
import { pow } from '../linalg/dense/scalar.js';
import { fromMatrix } from '../linalg/dense/transfer.js';
import { eigh } from '../linalg/factor/eigh.js';
import { applyMatrix } from '../linalg/spectral/subspace.js';
import { allocate, allocateColumns, allocateLike, allocateVector, scoped, vectorOf } from '../wasm/arena.js';
import { View } from '../wasm/view.js';
import type { ContrastOptions, Covariance, Directions } from './contrast.js';
import { type ContrastivePcaResult, requireOneBackground, resultOf } from './contrastive-pca.js';
import { contrastRules, directionsAt } from './cpca.js';
import { inspectSets, loadSets } from './sets.js';

export interface ContrastiveViewsOptions extends ContrastOptions, CallOptions {
  /** The number of results, that at alpha = 0 included: up to 41. Default 4. */
  views?: number;
}

/** 0, and then evenly in the logarithm from 0.1 to 1,000. */
const CANDIDATES = 41;
const candidate = (i: number): number => (i === 0 ? 0 : pow(10, (4 * (i - 1)) / (CANDIDATES - 2) - 1));
/** Scores with less than this share of the target's variance are rounding. */
const NEGLIGIBLE = 1e-12;

const rules: Rules<ContrastiveViewsOptions> = {
  ...contrastRules,
  views: {
    expected: `a whole number from 1 to ${CANDIDATES}`,
    accepts: (x) => Number.isInteger(x) && (x as number) >= 1 && (x as number) <= CANDIDATES,
  },
};

/**
 * Contrastive PCA at a few alphas that give unlike pictures of the target, for a person to choose from.
 *
 * @returns Results as from `contrastivePca`, by ascending alpha, which is `multipliers[0]`. The first is plain PCA.
 * @throws As `contrastivePca` does.
 * @example
 * const target = [[3, 0], [-3, 0], [0, 2], [0, -2]];
 * const background = [[3, 0], [-3, 0], [0, 1], [0, -1]];
 * contrastiveViews(target, background, { rank: 1, views: 2, scale: 'none' })[1].components.get(0, 1); // 1
 */
export function contrastiveViews(
  target: SamplesLike | SparseMatrix,
  background: SamplesLike | SparseMatrix,
  options: ContrastiveViewsOptions = {},
): ContrastivePcaResult[] {
  checkOptions(options, rules, 'contrastiveViews');
  const sources = inspectSets(target, background);
  requireOneBackground(sources.length - 1, 'contrastiveViews');
  checkRank(options.rank, sources[0]);
  const { rank = Math.min(2, sources[0].cols), scale = 'feature', views = 4, seed, onProgress } = options;

  return scoped(() => {
    const sets = loadSets(sources, scale, rank, onProgress);
    const sweep: Directions[] = [];
    for (let i = 0; i < CANDIDATES; i++) {
      sweep.push(directionsAt(sets, candidate(i), rank, { seed, start: sweep.at(-1)?.V }));
      onProgress?.({ stage: 'alphas', completed: i + 1, total: CANDIDATES });
    }
    const affinity = scoreAffinity(
      sets.A,
      sweep.map(({ V }) => V),
    );
    const { labels } = partitionGraph(fromMatrix(affinity), views, { embedding: 'degree', seed });
    return representatives(joinLargestCluster(labels, views), affinity).map((i) =>
      resultOf(sets, sweep[i], 'cpca', scale),
    );
  });
}

/** For each two different sets of components, the product of the cosines of the principal angles between their scores. */
function scoreAffinity(A: Covariance, components: View[]): Matrix {
  const [count, rank] = [components.length, components[0].cols];
  const part = (M: View, i: number): View => M.colRange(i * rank, (i + 1) * rank);
  const least = NEGLIGIBLE * sumAbs(A instanceof View ? A.diagonal() : vectorOf(A.variances));
  const Q = allocateColumns(A.rows, count * rank);
  for (const [i, V] of components.entries()) scoped(() => whiten(part(Q, i), V, A, least));
  const cosines = multiplySymmetric(allocate(Q.cols, Q.cols), Q.T, applyMatrix(allocateLike(Q), A, Q));

  const affinity = new Matrix(count, count);
  const [square, squares] = [allocate(rank, rank), allocateVector(rank)];
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < i; j++) {
      eigh(gram(square, part(part(cosines, i).T, j)), squares);
      const product = Math.sqrt(squares.read().reduce((all, value) => all * Math.max(value, 0), 1));
      affinity.data[i * count + j] = affinity.data[j * count + i] = product;
    }
  }
  return affinity;
}

/** Q ← mixes of the columns of V whose scores are orthonormal: QᵀA·Q = I. A mix with constant scores becomes 0. */
function whiten(Q: View, V: View, A: Covariance, least: number): void {
  const [U, variances] = [allocateColumns(V.cols, V.cols), allocateVector(V.cols)];
  eigh(multiplySymmetric(allocate(V.cols, V.cols), V.T, applyMatrix(Q, A, V)), variances, U);
  scaleRows(
    multiply(Q, V, U).T,
    mapVector(variances, (variance) => (variance > least ? 1 / Math.sqrt(variance) : 0)),
  );
}

/** Candidate 0 for its own group, and from each other the member that is most like the rest. Ascending. */
function representatives(labels: Int32Array, affinity: Matrix): number[] {
  const chosen = [...new Set(labels)].map((label) => {
    const members = [...labels.keys()].filter((i) => labels[i] === label);
    const likeness = members.map((i) => members.reduce((sum, j) => sum + affinity.get(i, j), 0));
    return label === labels[0] ? 0 : members[likeness.indexOf(Math.max(...likeness))];
  });
  return chosen.sort((a, b) => a - b);
}
