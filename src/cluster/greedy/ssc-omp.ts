// SSC-OMP (You, Robinson and Vidal, 2016): each sample is coded with a few others by orthogonal matching pursuit.

import { count, flag, type Rules, share } from '../../core/options.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { affinityOf } from '../../graph/affinity.js';
import { indicesBelow } from '../../graph/graph.js';
import { rescaleCodes } from '../../linalg/sparse/matrices.js';
import { scoped } from '../../wasm/arena.js';
import { type ClusterMethod, type ClusterOptions, clusterRules, type SelfExpression } from '../method.js';
import { sampleDictionary } from '../samples.js';
import { codeOnDraws, pursuitMemory } from './draws.js';

export interface PursuitOptions extends ClusterOptions {
  /** The most samples in one code. Set it near the dimension of the subspaces. Default 5. */
  sparsity?: number;
  /** A code is complete once it leaves this share of its sample's length. Default 1e-3. */
  residualTolerance?: number;
  /** Scale each code to length 1 before it enters the affinity. Default false. */
  rescale?: boolean;
}

export interface SscOmpOptions extends PursuitOptions {
  method: 'ssc-omp';
}

export const pursuitRules: Rules<PursuitOptions> = {
  ...clusterRules,
  sparsity: count,
  residualTolerance: share,
  rescale: flag,
};

export const sscOmp: ClusterMethod<SscOmpOptions> = {
  rules: pursuitRules,
  unitRows: () => true,
  memory: (n, _, options) => pursuitMemory(n) + 3 * n * pursuitLimits(n, options).sparsity,
  solve(X, options) {
    const everyone = indicesBelow(X.rows);
    const settings = { ...pursuitLimits(X.rows, options), damping: 0, persist: false, onProgress: options.onProgress };
    const C = scoped(() => codeOnDraws(sampleDictionary(X), [everyone], settings)).average('draws');
    return pursuitGraph(C, options);
  },
};

export function pursuitLimits(
  samples: number,
  { sparsity = 5, residualTolerance = 1e-3 }: Omit<PursuitOptions, 'clusters'>,
): { sparsity: number; tolerance: number } {
  return { sparsity: Math.min(sparsity, samples - 1), tolerance: residualTolerance };
}

export function pursuitGraph(C: SparseMatrix, { rescale }: Pick<PursuitOptions, 'rescale'>): SelfExpression {
  return { coefficients: C, affinity: affinityOf(rescale ? rescaleCodes(C, 'length') : C) };
}
