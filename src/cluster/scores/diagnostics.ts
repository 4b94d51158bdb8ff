// How good a graph is, given the true classes (Chen, Li and You, 2020, equations 40 to 42).

import { LowRankError } from '../../core/errors.js';
import type { MatrixLike } from '../../core/input.js';
import { isSparse, type SparseLike } from '../../core/sparse-input.js';
import { SparseMatrix } from '../../core/sparse-matrix.js';
import { affinityOf } from '../../graph/affinity.js';
import { leadingSpectrum } from '../../graph/spectrum.js';
import { checkSquare } from '../../linalg/dense/symmetric.js';
import { normalize } from '../../linalg/dense/transfer.js';
import { keepBlock, toSparse } from '../../linalg/sparse/matrices.js';
import { entriesOf, inspectOperand, loadOperand } from '../../linalg/sparse/operand.js';
import { scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { groupsOf, type Labels } from './scores.js';

export interface GraphScores {
  /** The share of a code's ℓ1 norm that lies on samples of other classes, averaged over the samples. 0 is best. */
  subspaceError: number;
  /**
   * For each class, in order of first appearance, the second smallest eigenvalue of its own normalised Laplacian.
   * It is 0 if the class falls apart, and 1 for a class of one sample.
   */
  connectivity: Float64Array;
  minConnectivity: number;
  meanConnectivity: number;
}

/**
 * Says why a clustering went wrong: by edges between classes, or by too few edges within them.
 *
 * @param truth - The class of each sample.
 * @param coefficients - n × n, dense or sparse: the `coefficients` or the `affinity` of `subspaceClustering`.
 * @example
 * const codes = [[0, 3, 1], [1, 0, 0], [0, 0, 0]];
 * graphScores(['a', 'a', 'b'], codes).subspaceError; // 0.25 / 3
 */
export function graphScores(truth: Labels, coefficients: MatrixLike | SparseLike): GraphScores {
  const { numbers: classes, sizes } = groupsOf(truth, 'truth');
  const source = inspectOperand(coefficients, 'coefficients');
  checkSquare(source);
  const n = source.rows;
  if (classes.length !== n) {
    throw new LowRankError('INVALID_SHAPE', `truth has ${classes.length} entries, but coefficients has ${n} rows.`);
  }
  const C = scoped(() => {
    const entries: View = entriesOf(loadOperand(source));
    normalize(entries);
    return isSparse(source) ? new SparseMatrix(n, n, source.indptr, source.indices, entries.read()) : toSparse(entries);
  });

  let error = 0;
  const members = sizes.map((): number[] => []);
  for (let i = 0; i < n; i++) {
    let [foreign, all] = [0, 0];
    for (let p = C.indptr[i]; p < C.indptr[i + 1]; p++) {
      all += Math.abs(C.data[p]);
      if (classes[C.indices[p]] !== classes[i]) foreign += Math.abs(C.data[p]);
    }
    if (all > 0) error += foreign / all;
    members[classes[i]].push(i);
  }

  const W = affinityOf(C);
  const connectivity = Float64Array.from(members, (nodes) =>
    nodes.length < 2
      ? 1
      : 1 - scoped(() => leadingSpectrum(keepBlock(W, nodes, nodes), 2, { keepIsolated: true })).values[1],
  );
  return {
    subspaceError: error / n,
    connectivity,
    minConnectivity: connectivity.reduce((least, value) => Math.min(least, value)),
    meanConnectivity: connectivity.reduce((sum, value) => sum + value) / connectivity.length,
  };
}
