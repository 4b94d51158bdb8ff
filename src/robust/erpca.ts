// eRPCA (Fang, Xu, Wu and Xie, 2023). Each iteration reads only a fresh sample of rows and columns, drops their errors
// above a falling threshold, and rebuilds L from the two strips as C·core⁺·R, which is kept as thin factors.

import { Iteration, type IterationOptions, iterationRules } from '../core/iteration.js';
import { atLeastOne, count, flag, nonNegative, positive, type Rule } from '../core/options.js';
import { Random } from '../core/random.js';
import { copy, gatherRows } from '../linalg/dense/copy.js';
import { mapVector, subtract } from '../linalg/dense/entrywise.js';
import { multiply } from '../linalg/dense/multiply.js';
import { maxAbs, norm } from '../linalg/dense/reduce.js';
import { scaleRows } from '../linalg/dense/rows.js';
import { exp, log } from '../linalg/dense/scalar.js';
import { shrinkByTangents } from '../linalg/prox/spectral-threshold.js';
import { clip, hardThreshold } from '../linalg/prox/threshold.js';
import type { Triplets } from '../linalg/spectral/partial-svd.js';
import { truncatedSvd } from '../linalg/spectral/truncated-svd.js';
import { allocate, allocateColumns, allocateLike, allocateVector, scoped } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import { clippingLevel, kgdeRank } from './estimate-rank.js';
import { doubtIfMostlyErrors, type RobustMethod, type Split } from './method.js';
import { residualToTarget } from './staged/kernels.js';

export interface ErpcaOptions extends IterationOptions {
  method: 'erpca';
  /** The true rank: too large a one is harmful. By default it is estimated, as by `estimateRank`. */
  rank?: number;
  /** Estimate the rank again in every iteration, as the paper does. Default false. */
  reestimate?: boolean;
  /** The factor by which the threshold falls each iteration. Default 0.8. */
  decay?: number;
  /** Of n rows or columns, oversampling·rank·ln n are drawn. Default 4. */
  oversampling?: number;
  /** The weight of the paper's penalty on the strips' singular values, in the units of x. Default 0; the paper has 0.001. */
  lambda?: number;
  /** Where that penalty levels off. Default 0.02. */
  gamma?: number;
  /** The penalty's step is lambda/mu. Default 0.5. */
  mu?: number;
}

const fraction: Rule = {
  expected: 'a number above 0 and below 1',
  accepts: (x) => typeof x === 'number' && x > 0 && x < 1,
};

export const erpca: RobustMethod<ErpcaOptions> = {
  rules: {
    ...iterationRules,
    rank: count,
    reestimate: flag,
    decay: fraction,
    oversampling: atLeastOne,
    lambda: nonNegative,
    gamma: positive,
    mu: positive,
  },
  takesMissing: false,
  copies: 3,
  solve: solveErpca,
};

function solveErpca(X: View, options: ErpcaOptions, unit: number): Split {
  const { decay = 0.8, oversampling = 4, lambda = 0, gamma = 0.02, mu = 0.5 } = options;
  const loop = new Iteration('erpca', options, { tolerance: 1e-7, maxIterations: 300 });
  const random = new Random(options.seed);
  const slope = (s: number): number =>
    ((lambda / mu) * gamma * exp(gamma)) / ((gamma + s * unit) * (gamma + s * unit) * unit);
  const level = clippingLevel(X);
  let rank = options.rank ?? scoped(() => kgdeRank(clip(allocateLike(X), X, level), random));
  const draw = (n: number): Int32Array => random.sample(n, Math.max(Math.ceil(oversampling * rank * log(n)), rank));

  const room = options.reestimate ? X.tall.cols : rank;
  const [left, right] = [X.rows, X.cols].map((rows) => allocateColumns(rows, room));
  let [U, V] = [left.colRange(0, 0), right.colRange(0, 0)]; // L = U·Vᵀ
  let threshold = maxAbs(X) / decay;

  const L = allocateLike(X);
  const Xt = copy(L.reshape(X.cols, X.rows), X.T); // so that columns are gathered whole; L takes its place at the end

  const iterate = (): number => {
    threshold *= decay;
    const [rows, cols] = [draw(X.rows), draw(X.cols)];
    // With no fit yet, a large cell need not be an error: it is clipped instead of dropped.
    const fitted = loop.count > 0;
    const R = cleanRows(X, U, V, rows, fitted ? threshold : level, fitted);
    const Ct = cleanRows(Xt, V, U, cols, fitted ? threshold : level, fitted);
    const C = Ct.strip.T;
    if (options.reestimate && fitted)
      rank = Math.min(kgdeRank(X.rows >= X.cols ? C : R.strip, random), rows.length, cols.length);

    const core = leadingTriplets(gatherRows(allocate(rows.length, cols.length), C, rows), rank, random);
    if (lambda > 0) for (const strip of [C, R.strip]) shrinkLeading(strip, rank, slope, random);
    const inverses = core.s
      .read()
      .filter((s, _, all) => s > 1e-12 * all[0])
      .map((s) => 1 / s);
    const k = inverses.length;
    U = multiply(left.colRange(0, k), C, scaleRows(core.V.colRange(0, k).T, core.s.slice(0, k).write(inverses)).T);
    V = multiply(right.colRange(0, k), R.strip.T, core.U.colRange(0, k));
    return R.step + Ct.step && (R.step + Ct.step) / (R.size + Ct.size || 1);
  };
  while (loop.continues(scoped(iterate)));

  multiply(L, U, V.T);
  const residual = subtract(allocateLike(X), X, L);
  const S = hardThreshold(residual, residual, threshold);
  // The threshold falls to 0 whatever the data, so the loop always ends.
  return { method: 'erpca', L, S, rank: U.cols, ...doubtIfMostlyErrors(loop.outcome(), S, 0) };
}

/** The picked rows of L + E, where E is X − L with its cells beyond `level` dropped or clipped. With ‖E‖ and ‖X‖ on them. */
function cleanRows(
  X: View,
  U: View,
  V: View,
  picks: Int32Array,
  level: number,
  dropping: boolean,
): { strip: View; step: number; size: number } {
  const strip = gatherRows(allocate(picks.length, X.cols), X, picks);
  const size = norm(strip);
  const step = scoped(() => {
    const L = multiply(allocateLike(strip), gatherRows(allocate(picks.length, U.cols), U, picks), V.T);
    return residualToTarget(subtract(strip, strip, L), L, level, dropping);
  });
  return { strip, step, size };
}

function leadingTriplets(A: View, rank: number, random: Random): Triplets {
  const triplets = { U: allocateColumns(A.rows, rank), s: allocateVector(rank), V: allocateColumns(A.cols, rank) };
  truncatedSvd(triplets, A, { seed: random.seed() });
  return triplets;
}

/** Shrinks the `rank` leading singular values of A in place, and leaves the others alone. */
function shrinkLeading(A: View, rank: number, slope: (s: number) => number, random: Random): void {
  scoped(() => {
    const { U, s, V } = leadingTriplets(A, rank, random);
    const shrunken = s.read();
    shrinkByTangents(shrunken, shrunken, slope);
    multiply(
      A,
      U,
      scaleRows(
        V.T,
        mapVector(s, (value, i) => shrunken[i] - value),
      ),
      1,
      1,
    );
  });
}
