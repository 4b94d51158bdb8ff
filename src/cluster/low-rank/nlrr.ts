// Low-rank representation by matrix factorisation (Shen and Li, 2016), with C = V·Uᵀ and a dictionary A:
//
//   minimise (β/2)‖X − V·D − E‖² + ½‖U‖² + penalty(V) + λ‖E‖₁  subject to  D = Uᵀ·A.

import { LowRankError } from '../../core/errors.js';
import { inspectMatrix, type MatrixLike } from '../../core/input.js';
import { Iteration, type IterationOptions, iterationRules } from '../../core/iteration.js';
import { warn } from '../../core/notices.js';
import { atLeastOne, checkRank, count, nonNegative, positive, refuseOptions } from '../../core/options.js';
import { clone } from '../../linalg/dense/copy.js';
import { scale } from '../../linalg/dense/entrywise.js';
import { toUnitRows } from '../../linalg/dense/lengths.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { maxAbs, norm } from '../../linalg/dense/reduce.js';
import { fixSigns, scaleRows } from '../../linalg/dense/rows.js';
import { load, normalize, toMatrix } from '../../linalg/dense/transfer.js';
import { orthonormalize } from '../../linalg/factor/qr.js';
import { svd } from '../../linalg/factor/svd.js';
import { solvePcp } from '../../linalg/prox/pursuit.js';
import { mapSingularValues } from '../../linalg/prox/spectral-threshold.js';
import { allocate, allocateColumns, allocateLike, allocateVector, scoped, vectorOf } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import {
  type ClusterContext,
  type ClusterMethod,
  type ClusterOptions,
  clusterRules,
  type SelfExpression,
} from '../method.js';
import { angularAffinity } from './angular-affinity.js';
import { cleaningOf } from './cleaning.js';
import { factorByAlternation } from './nlrr-alternation.js';
import { factorByMultipliers } from './nlrr-multipliers.js';
import { type Factors, problemOf, VARIANTS, type Variant } from './nlrr-problem.js';
import { rowLengths } from './scaling.js';

export interface NlrrOptions extends ClusterOptions, IterationOptions {
  method: 'nlrr';
  /** The most dimensions that all the subspaces span together. Default 5 for each cluster. */
  rank?: number;
  /** The penalty on the codes V: ½‖V‖² (`plain`, the default), that and ℓ1 (`elastic`), ℓ1 alone, or their longest row. */
  variant?: Variant;
  /** The weight of the errors, after scaling. Default 1/√samples. */
  lambda?: number;
  /** The weight of the fit, after scaling. Default 1. */
  beta?: number;
  /** For `elastic` and `lasso`: the weight of ‖V‖₁. Default 0.05. */
  tau?: number;
  /** What rebuilds the samples, a row per atom. Default x itself; `robust` is its low-rank part by robust PCA. */
  dictionary?: MatrixLike | 'robust';
  /** What is scaled to 1 first: the root mean square cell (`average`, the default), each sample's length, or nothing. */
  scale?: 'average' | 'sample' | 'none';
  /** `angular` (the default), or the paper's |C| + |C|ᵀ. */
  affinity?: 'angular' | 'absolute';
  /** The angular affinity is a cosine to the power 2·alpha. Default 2. */
  alpha?: number;
  /** `fast` (the default) alternates exact steps. `alm` is the paper's iteration, and the only one for the other variants. */
  solver?: 'fast' | 'alm';
  /** The factor by which `alm` raises its penalty in each iteration. Default 1.02. */
  growth?: number;
}

export const nlrr: ClusterMethod<NlrrOptions> = {
  rules: {
    ...clusterRules,
    ...iterationRules,
    rank: count,
    variant: VARIANTS,
    lambda: positive,
    beta: positive,
    tau: nonNegative,
    dictionary: { expected: 'a matrix or "robust"', accepts: (x) => x === 'robust' || typeof x === 'object' },
    scale: ['average', 'sample', 'none'],
    affinity: ['angular', 'absolute'],
    alpha: count,
    solver: ['fast', 'alm'],
    growth: atLeastOne,
  },
  unitRows: () => false,
  memory: (n, d) => 3 * n * n + 8 * n * d,
  solve: solveNlrr,
};

const RANK_PER_CLUSTER = 5;
/** The robust dictionary leaves out singular values below this share of the largest (Liu and Li, 2014). */
const FAINTEST = 1e-3;

function solveNlrr(original: View, options: NlrrOptions, { unit, clusters }: ClusterContext): SelfExpression {
  const { variant = 'plain', beta = 1, lambda = 1 / Math.sqrt(original.rows), tau = 0.05, growth = 1.02 } = options;
  const alternates = variant === 'plain' && options.solver !== 'alm';
  checkNlrrOptions(options, original, alternates);
  const X = rescale(clone(original), unit, options);
  const A = dictionaryFor(X, options);
  const problem = problemOf(X, A, options.rank ?? RANK_PER_CLUSTER * clusters(), { beta, lambda });
  const loop = new Iteration('nlrr', options, { tolerance: 1e-3, maxIterations: 500 });
  const factors = alternates
    ? factorByAlternation(problem, loop)
    : factorByMultipliers(problem, { variant, tau, growth }, loop);

  const { U, V, D } = factors;
  const outcome = loop.outcome();
  if (maxAbs(V) === 0)
    warn(outcome, {
      code: 'TRIVIAL_FIT',
      message: 'All the codes are 0, so the labels mean nothing. Raise beta or lambda.',
    });
  return {
    coefficients: multiply(allocate(X.rows, A.rows), V, U.T),
    affinity: options.affinity === 'absolute' ? undefined : affinityOfCodes(factors, options.alpha ?? 2),
    details: scoped(() => {
      const [before, after] = [original, X].map(rowLengths);
      const sizes = vectorOf(before.map((length, i) => (after[i] > 0 ? length / after[i] : 0)));
      const codes = scaleRows(clone(V), sizes);
      const cleaning = cleaningOf(original, multiply(allocateLike(X), codes, D), unit);
      fixSigns(D, codes.T);
      return { ...cleaning, basis: toMatrix(D), codes: toMatrix(codes, unit) };
    }),
    ...outcome,
  };
}

function checkNlrrOptions(options: NlrrOptions, { rows, cols }: View, alternates: boolean): void {
  const { variant = 'plain' } = options;
  checkRank(options.rank, { name: 'x', rows, cols });
  if (alternates) refuseOptions(options, ['growth'], 'the fast solver', 'Set solver to "alm" to use it.');
  if (variant === 'plain' || variant === 'max-norm') refuseOptions(options, ['tau'], `the variant "${variant}"`);
  if (options.affinity === 'absolute') refuseOptions(options, ['alpha'], 'the absolute affinity');
}

/** Scales x, which has been divided by `unit`, as the options ask. Returns x. */
function rescale(x: View, unit: number, options: NlrrOptions): View {
  if (options.scale === 'sample') return toUnitRows(x);
  if (options.scale !== 'none') return scale(x, Math.sqrt(x.size) / norm(x));
  if (unit === 1) return x;
  throw new LowRankError('INVALID_OPTION', 'The data is too far from 1 in size for scale "none". Use "average".');
}

function dictionaryFor(X: View, options: NlrrOptions): View {
  const { dictionary, seed, onProgress } = options;
  if (dictionary === undefined) return X;
  if (dictionary === 'robust') {
    const A = allocateLike(X);
    const truncate = (s: Float64Array): void => s.set(s.map((value) => (value > FAINTEST * s[0] ? value : 0)));
    const rank = scoped(() => mapSingularValues(A, solvePcp(X, { growth: 1.2, seed, onProgress }).L, truncate));
    // Robust PCA finds nothing in data that is itself sparse.
    return toUnitRows(rank > 0 ? A : clone(X));
  }
  const source = inspectMatrix(dictionary, 'dictionary');
  if (source.cols !== X.cols) {
    throw new LowRankError('INVALID_SHAPE', `dictionary has ${source.cols} columns, but x has ${X.cols}.`);
  }
  if (source.rows !== X.rows && options.affinity === 'absolute') {
    const counts = `dictionary has ${source.rows} rows and x has ${X.rows}`;
    throw new LowRankError('INVALID_SHAPE', `The absolute affinity needs an atom for each sample, but ${counts}.`);
  }
  const A = load(source);
  if (maxAbs(A) === 0) throw new LowRankError('INVALID_ENTRY', 'dictionary is all zeros, so it can rebuild nothing.');
  return rescale(A, normalize(A), options);
}

/** The angular affinity on the side of the codes. With U = Q·R, C has the left singular vectors of V·Rᵀ. */
function affinityOfCodes({ U, V }: Factors, alpha: number): View {
  const k = V.cols;
  const [R, sigma, left] = [allocate(k, k), allocateVector(k), allocateColumns(V.rows, k)];
  orthonormalize(clone(U), R);
  svd(multiply(allocateLike(V), V, R.T), sigma, left);
  return angularAffinity(left, sigma.read(), alpha);
}
