// Completion by bilinear factorisation (Shang, Liu, Tong, Cheng and Cheng, model 28):
//
//   minimise ‖L − X‖²/2 on the known cells + λ‖L‖*,  with L = U·Vᵀ of at most `rank` columns.
//
// The target of each step is L plus a correction on the known cells, so neither it nor L is ever formed.

import { Iteration, type IterationOptions, iterationRules } from '../core/iteration.js';
import { count, flag, nonNegative } from '../core/options.js';
import { Random } from '../core/random.js';
import { clone } from '../linalg/dense/copy.js';
import { addScaled, combine, scale, zerosLike } from '../linalg/dense/entrywise.js';
import { multiply } from '../linalg/dense/multiply.js';
import { distance, norm } from '../linalg/dense/reduce.js';
import { BilinearFactors, type Product, productWith } from '../linalg/prox/bilinear.js';
import { type Cells, columnCounts, rowCounts } from '../linalg/sparse/compressed.js';
import { misfitCells } from '../linalg/sparse/factors.js';
import { loadSparse, multiplySparse } from '../linalg/sparse/operand.js';
import { allocate, allocateLike, scoped } from '../wasm/arena.js';
import { knownShare } from './cells.js';
import type { CompletionMethod, Fit } from './method.js';
import { productFit } from './product-fit.js';
import { commonUnits, inUnits, looksLikeRatings } from './units.js';

export interface RbfCompletionOptions extends IterationOptions {
  method: 'rbf';
  /** An upper bound on the rank. For an exact completion it must be the true rank. */
  rank: number;
  /** The weight of ‖L‖*, in the data's units. By default it follows the spectral norm that the residual would have as noise. */
  lambda?: number;
  /** Multiplies the default `lambda`. Default 1. */
  strength?: number;
  /** Whether to subtract the mean of the known cells first. By default, only from ratings. */
  center?: boolean;
}

export const rbf: CompletionMethod<RbfCompletionOptions> = {
  rules: { ...iterationRules, rank: count, lambda: nonNegative, strength: nonNegative, center: flag },
  solve(known, options) {
    const units = commonUnits(known, options.center ?? looksLikeRatings(known));
    const lambda = options.lambda && options.lambda / units.scales[0];
    return { fit: scoped(() => solveRbf(inUnits(known, units), { ...options, lambda })), units };
  },
};

function solveRbf(cells: Cells, options: RbfCompletionOptions): Fit {
  const { rows, cols } = cells;
  const { rank, lambda, strength = 1 } = options;
  const loop = new Iteration('rbf', options, { tolerance: 1e-4, maxIterations: 500 });
  const X = loadSparse(cells);
  const normX = norm(X.data) || 1;
  // A penalty below the share known of any row or column makes that line overshoot.
  const most = (counts: Int32Array): number => counts.reduce((a, b) => Math.max(a, b), 1);
  const alpha = Math.max(most(rowCounts(cells)) / cols, most(columnCounts(cells)) / rows);
  const noiseEdge = (Math.sqrt(rows) + Math.sqrt(cols)) / Math.sqrt(rows * cols);

  const correction = X.withData(scale(allocateLike(X.data), 1 / (knownShare(cells) || 1), X.data));
  const L = new BilinearFactors(productWith(correction), X, Math.min(rank, rows, cols), new Random(options.seed));
  const target: Product = (out, x, transposed) => {
    const [A, B] = transposed ? [L.V, L.U] : [L.U, L.V];
    multiplySparse(out, transposed ? correction.T : correction, x);
    return multiply(out, A, multiply(allocate(L.rank, x.cols), B.T, x), 1, 1);
  };
  const Y = zerosLike(X.data);
  let [misfit, spare] = [clone(X.data), allocateLike(X.data)];

  let residual: number;
  do {
    L.step(target, (lambda ?? strength * noiseEdge * norm(misfit)) / alpha);
    [misfit, spare] = [misfitCells(spare, X, L.U, L.V, 'plain'), misfit];
    const move = distance(misfit, spare);
    const gap = combine(spare, 1 / (1 + alpha), misfit, -1 / (1 + alpha), Y);
    addScaled(Y, alpha, gap);
    combine(correction.data, 1, gap, 1 / alpha, Y);
    residual = Math.max(norm(gap), move) / normX;
  } while (loop.continues(residual));

  const noise = norm(misfit) / normX;
  return { method: 'rbf', ...productFit(L.U, L.V, noise * noise), ...loop.outcome() };
}
