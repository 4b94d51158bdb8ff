// Sparse subspace clustering (Elhamifar and Vidal, 2013), on the samples as they are:
//
//   minimise ‖C‖₁ + (μ/2)‖X − C·X‖²,  diag(C) = 0,  with μ = α / min_i max_j |x_i·x_j|.
//
// That is a lasso for each row, and is solved exactly. Affine subspaces and gross errors take ADMM.

import { type IterationOptions, iterationRules } from '../../core/iteration.js';
import { flag, positive, share } from '../../core/options.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { affinityOf } from '../../graph/affinity.js';
import type { Code } from '../../linalg/coding/codes.js';
import type { Dictionary } from '../../linalg/coding/dictionary.js';
import { lasso } from '../../linalg/coding/lasso.js';
import { maxAbs } from '../../linalg/dense/reduce.js';
import { rowSquares } from '../../linalg/dense/rows.js';
import { toMatrix } from '../../linalg/dense/transfer.js';
import { rescaleCodes, toSparse } from '../../linalg/sparse/matrices.js';
import { allocateVector, scoped } from '../../wasm/arena.js';
import { type ClusterMethod, type ClusterOptions, clusterRules, type SelfExpression } from '../method.js';
import { sampleDictionary } from '../samples.js';
import { codingMemory, joinCodes, peakCorrelations, selfExpression, splitCodes } from './codes.js';
import { withNotices } from './l1-graph.js';
import { solveSsc } from './ssc-admm.js';

export interface SscOptions extends ClusterOptions, IterationOptions {
  method: 'ssc';
  /** Make each code sum to 1, for subspaces that do not pass through the origin, such as motion tracks. */
  affine?: boolean;
  /** Allow gross errors in a few cells, such as shadows, and return them as `details.errors`. */
  outliers?: boolean;
  /** The weight of the fit, relative to that at which some code vanishes. Default 20, or 800 with `affine` alone. */
  alpha?: number;
  /** The graph takes each code's largest entries, up to this share of its sum. Default 1, or 0.7 with `affine` alone. */
  keep?: number;
  /** Scale each code to a largest entry of 1 in the graph. Default true. */
  rescale?: boolean;
}

/** The authors' settings for tracks, which are nearly free of noise, and for everything else. */
const TRACKS = { alpha: 800, keep: 0.7 };
const NOISY = { alpha: 20, keep: 1 };
/** A product below this share of the longest sample's square is rounding. */
const ORTHOGONAL = 64 * Number.EPSILON;

export const ssc: ClusterMethod<SscOptions> = {
  rules: {
    ...clusterRules,
    ...iterationRules,
    affine: flag,
    outliers: flag,
    alpha: positive,
    keep: share,
    rescale: flag,
  },
  unitRows: () => false,
  memory: (n, d, { affine, outliers }) =>
    affine || outliers ? 2 * n * n + 6 * n * Math.min(n, d + 1) + (outliers ? 5 : 3) * n * (d + 1) : codingMemory(n),
  solve(X, options, { unit }) {
    const { affine = false, outliers = false, rescale = true } = options;
    const defaults = affine && !outliers ? TRACKS : NOISY;
    const { alpha = defaults.alpha, keep = defaults.keep } = options;

    const found = scoped((): SelfExpression & { coefficients: SparseMatrix } => {
      if (!affine && !outliers) {
        const samples = sampleDictionary(X);
        const l1 = weakestLink(samples) / alpha;
        return withNotices(lasso({ ...selfExpression(samples), l1, l2: 0 }, options.onProgress));
      }
      const mu = alpha / weakestLink({ atoms: X });
      const { C, E, ...outcome } = solveSsc(X, { alpha, mu, affine, outliers }, options);
      return { coefficients: toSparse(C), details: E && { errors: toMatrix(E, unit) }, ...outcome };
    });

    const kept =
      keep < 1 ? joinCodes(splitCodes(found.coefficients).map((code) => heaviest(code, keep))) : found.coefficients;
    return { ...found, affinity: affinityOf(rescale ? rescaleCodes(kept, 'largest') : kept), affine };
  },
};

/** min_i max_j |x_i·x_j|, passing over samples that are orthogonal to all others. */
function weakestLink(samples: Dictionary): number {
  const longest = scoped(() => maxAbs(rowSquares(allocateVector(samples.atoms.rows), samples.atoms)));
  return peakCorrelations(samples).reduce(
    (least, peak) => (peak > ORTHOGONAL * longest ? Math.min(least, peak) : least),
    longest,
  );
}

/** The fewest entries that hold a share of the code's magnitude, and at least one. */
function heaviest({ support, values }: Code, keep: number): Code {
  const sizes = values.map(Math.abs);
  const order = Array.from(sizes.keys()).sort((p, q) => sizes[q] - sizes[p]);
  let wanted = keep * sizes.reduce((sum, size) => sum + size, 0);
  const kept: Code = { support: [], values: [] };
  for (const p of order) {
    kept.support.push(support[p]);
    kept.values.push(values[p]);
    wanted -= sizes[p];
    if (wanted <= 0) break;
  }
  return kept;
}
