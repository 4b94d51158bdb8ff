// Approximate ℓ0 sparse subspace clustering (Yang, Feng, Jojic, Yang and Huang, 2016):
//
//   minimise ‖X − C·X‖² + λ‖C‖₀,  diag(C) = 0,
//
// by iterative hard thresholding from the ℓ1-graph. An entry that reaches 0 stays there unless λ·L ≤ 2,
// so each row iterates on its own few entries.

import { type Convergence, type IterationOptions, iterationRules } from '../../core/iteration.js';
import { positive } from '../../core/options.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import type { Dictionary } from '../../linalg/coding/dictionary.js';
import { scoped } from '../../wasm/arena.js';
import { type ClusterMethod, type ClusterOptions, clusterRules } from '../method.js';
import { sampleDictionary } from '../samples.js';
import { codingMemory, joinCodes } from './codes.js';
import { l1Codes } from './l1-graph.js';
import { Pruner } from './prune-kernels.js';
import { Schedule } from './schedule.js';

export interface L0SscOptions extends ClusterOptions, IterationOptions {
  method: 'l0-ssc';
  /** The price of an edge. Coefficients below √(2·lambda / curvature) go. Default 0.5. */
  lambda?: number;
  /** The `lambda` of the ℓ1-graph that it starts from. Default 0.1. */
  startLambda?: number;
  /** The inverse of the step length, the paper's τs. Default 100. */
  curvature?: number;
}

export interface L0Codes extends Convergence {
  coefficients: SparseMatrix;
  /** The ℓ1-graph that was pruned. */
  start: SparseMatrix;
}

export const l0Ssc: ClusterMethod<L0SscOptions> = {
  rules: { ...clusterRules, ...iterationRules, lambda: positive, startLambda: positive, curvature: positive },
  unitRows: () => true,
  memory: codingMemory,
  solve: (X, options) => l0Codes(sampleDictionary(X), options),
};

/** `samples` have length 1 or 0. */
export function l0Codes(samples: Dictionary, options: Partial<L0SscOptions> = {}): L0Codes {
  const { lambda = 0.5, startLambda, curvature = 100, onProgress } = options;
  const start = l1Codes(samples, { lambda: startLambda, onProgress });
  const loop = new Schedule('l0-ssc', options, { tolerance: 1e-6, maxIterations: 100 });

  return scoped(() => {
    const { rows, indptr, indices, data } = start;
    const pruner = new Pruner(samples, { l1: 0, curvature, steps: loop.maxIterations, tolerance: loop.tolerance });
    let [steps, move] = [1, 0];
    const codes = Array.from({ length: rows }, (_, i) => {
      if (lambda > pruner.reach)
        for (let k = indptr[i]; k < indptr[i + 1]; k++) pruner.offer(indices[k], data[k], lambda);
      else for (let j = 0; j < rows; j++) if (j !== i) pruner.offer(j, start.get(i, j), lambda);
      const code = pruner.run(i);
      steps = Math.max(steps, pruner.taken);
      move = Math.max(move, pruner.move);
      return code;
    });

    // The rows ran one after another, so the slowest speaks for all.
    loop.count = steps - 1;
    loop.continues(move);
    return { coefficients: joinCodes(codes), start, ...loop.outcome() };
  });
}
