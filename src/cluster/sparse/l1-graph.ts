// The ℓ1-graph (Cheng, Yang, Yan, Fu and Huang, 2010). For each sample, at length 1:
//
//   minimise ‖x − c·X‖² + λ‖c‖₁,  without x itself.

import type { Notice } from '../../core/notices.js';
import { positive } from '../../core/options.js';
import { SparseMatrix } from '../../core/sparse-matrix.js';
import type { Dictionary } from '../../linalg/coding/dictionary.js';
import { type LassoCodes, lasso } from '../../linalg/coding/lasso.js';
import { type ClusterMethod, type ClusterOptions, clusterRules } from '../method.js';
import { sampleDictionary } from '../samples.js';
import { codingMemory, selfExpression } from './codes.js';

export const L1_GRAPH_LAMBDA = 0.1;

export interface L1GraphOptions extends ClusterOptions {
  method: 'l1-graph';
  /** The weight of ‖c‖₁. Codes thin out as it grows, and are empty from 2. Default 0.1. */
  lambda?: number;
}

export const l1Graph: ClusterMethod<L1GraphOptions> = {
  rules: { ...clusterRules, lambda: positive },
  unitRows: () => true,
  memory: codingMemory,
  solve: (X, options) => withNotices(l1Codes(sampleDictionary(X), options)),
};

/** Codes as a method returns them: plain, with their notices beside them. */
export function withNotices({ rows, cols, indptr, indices, data, notices }: LassoCodes): {
  coefficients: SparseMatrix;
  notices: Notice[];
} {
  return { coefficients: new SparseMatrix(rows, cols, indptr, indices, data), notices };
}

/** `samples` have length 1 or 0. */
export function l1Codes(
  samples: Dictionary,
  { lambda = L1_GRAPH_LAMBDA, onProgress }: Partial<L1GraphOptions> = {},
): LassoCodes {
  return lasso({ ...selfExpression(samples), l1: lambda / 2, l2: 0 }, onProgress);
}
