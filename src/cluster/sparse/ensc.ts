// Elastic-net subspace clustering (You, Li, Robinson and Vidal, 2016). For each sample, at length 1:
//
//   minimise ½‖x − c·X‖² + p·‖c‖₁ + ½·p·(1 − r)/r·‖c‖²,  without x itself,  where p = max_j |x·x_j| / α.

import { count, positive, share } from '../../core/options.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { affinityOf } from '../../graph/affinity.js';
import type { Code } from '../../linalg/coding/codes.js';
import { lasso } from '../../linalg/coding/lasso.js';
import { mapVector, scale } from '../../linalg/dense/entrywise.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { svd } from '../../linalg/factor/svd.js';
import { rescaleCodes, toSparse } from '../../linalg/sparse/matrices.js';
import { allocate, allocateColumns, allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { type ClusterMethod, type ClusterOptions, clusterRules } from '../method.js';
import { sampleDictionary } from '../samples.js';
import { codingMemory, joinCodes, peakCorrelations, selfExpression, splitCodes } from './codes.js';
import { withNotices } from './l1-graph.js';

export interface EnscOptions extends ClusterOptions {
  method: 'ensc';
  /** The weight of the fit, relative to that at which the sample's code vanishes; so above 1. Default 50. */
  alpha?: number;
  /** The ℓ1 share of the penalty: 1 is the lasso, and 0 is ridge regression, whose codes are dense. Default 0.9. */
  l1Ratio?: number;
  /** Link each sample to this many with the most similar codes, instead of to those in its code. The authors take 3. */
  neighbors?: number;
}

export const ensc: ClusterMethod<EnscOptions> = {
  rules: { ...clusterRules, alpha: positive, l1Ratio: share, neighbors: count },
  unitRows: () => true,
  memory: (n, d, { l1Ratio }) => (l1Ratio === 0 ? 4 * n * (n + d) : codingMemory(n)),
  solve(X, { alpha = 50, l1Ratio = 0.9, neighbors, onProgress }) {
    const penalties = { l1: 1 / alpha, l2: (1 - l1Ratio) / l1Ratio / alpha, relative: true };
    const { coefficients, notices } = scoped(() =>
      l1Ratio > 0
        ? withNotices(lasso({ ...selfExpression(sampleDictionary(X)), ...penalties }, onProgress))
        : { coefficients: ridgeCodes(X, alpha), notices: [] },
    );
    const directions = rescaleCodes(coefficients, 'length');
    return {
      coefficients,
      notices,
      affinity: affinityOf(neighbors ? nearestCodes(directions, neighbors) : directions),
    };
  },
};

/** With the penalty ½·p·‖c‖² alone, c_j = H_ij / (1 − H_ii), where H = U·S²/(S² + p)·Uᵀ and X = U·S·Vᵀ. */
function ridgeCodes(X: View, alpha: number): SparseMatrix {
  const [n, r] = [X.rows, X.tall.cols];
  const [U, s, filtered, C] = [allocateColumns(n, r), allocateVector(r), allocateVector(r), allocate(n, n)];
  svd(X, s, U);
  for (const [i, peak] of peakCorrelations({ atoms: X }).entries()) {
    const p = Math.max(peak / alpha, Math.sqrt(Number.EPSILON));
    mapVector(filtered, (_, k) => (peak > 0 ? (U.get(i, k) * s.at(k) * s.at(k)) / (s.at(k) * s.at(k) + p) : 0));
    const H = multiply(C.row(i), filtered, U.T);
    scale(H, 1 / (1 - H.at(i))).put(i, 0);
  }
  return toSparse(C);
}

/** 1 from each code of length 1 to the nearest others. Codes with no positive overlap are never linked. */
function nearestCodes(C: SparseMatrix, neighbors: number): SparseMatrix {
  const codes = splitCodes(C);
  const users = codes.map((): Code => ({ support: [], values: [] }));
  for (const [i, { support, values }] of codes.entries()) {
    for (const [p, atom] of support.entries()) {
      users[atom].support.push(i);
      users[atom].values.push(values[p]);
    }
  }
  const overlap = new Float64Array(C.rows);
  return joinCodes(
    codes.map(({ support, values }, i) => {
      const met: number[] = [];
      for (const [p, atom] of support.entries()) {
        const { support: others, values: theirs } = users[atom];
        for (let q = 0; q < others.length; q++) {
          if (overlap[others[q]] === 0) met.push(others[q]);
          overlap[others[q]] += values[p] * theirs[q];
        }
      }
      const ranked = [...new Set(met)]
        .filter((j) => j !== i && overlap[j] > 0)
        .sort((a, b) => overlap[b] - overlap[a] || a - b);
      for (const j of met) overlap[j] = 0;
      const nearest = ranked.slice(0, neighbors);
      return { support: nearest, values: nearest.map(() => 1) };
    }),
  );
}
