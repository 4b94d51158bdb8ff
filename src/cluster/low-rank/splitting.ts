// The ℓ2,1 model by two-block ADMM, in its Douglas–Rachford form, which has a single iterate T.
// The loss ignores Q, so with G = C·P it is λ·Σ‖(P − G)ᵢ ∘ s‖, and the number of features plays no part.
// Its proximal map adds to T the projection K of P − T on the ellipsoid ‖Kᵢ / s‖ ≤ λ/μ. Then
//
//   C = T + K,   J = shrink(T + 2K),   T ← T + ω(J − C),   until J = C.

import type { Iteration } from '../../core/iteration.js';
import type { Random } from '../../core/random.js';
import { copy } from '../../linalg/dense/copy.js';
import { addScaled, combine, subtract, zeros } from '../../linalg/dense/entrywise.js';
import { multiplySymmetric } from '../../linalg/dense/multiply.js';
import { norm } from '../../linalg/dense/reduce.js';
import { precisionFor } from '../../linalg/narrow/rough.js';
import { SingularValueShrinker } from '../../linalg/prox/shrinkage.js';
import { allocate, allocateColumns, allocateLike, scoped, vectorOf } from '../../wasm/arena.js';
import { Anderson } from './anderson.js';
import { dampRows } from './kernels.js';
import {
  equalErrorsOptimum,
  factorize,
  type Model,
  type Representation,
  rankCostOf,
  shrinkValue,
  symmetrize,
} from './model.js';
import { scaleColumns, sum } from './scaling.js';

export interface SplittingSettings {
  mu: number;
  /** ω, below 2. */
  relaxation: number;
}

/** Below this, a singular value cannot be told from the cutoff in a Gram matrix. */
const LEAST_SLACK = 1e-12;

export function solveBySplitting(
  model: Model,
  { mu, relaxation }: SplittingSettings,
  loop: Iteration,
  random: Random,
): Representation {
  const { P, s, lambda, symmetric } = model;
  const n = P.rows;
  const start = forecastStart(model, mu);
  // Without symmetry the optimum lies in the span, and T, C and J are held times P: n × r instead of n × n.
  const TP = scaleColumns(allocateLike(P), start.iterate, P);
  const T = symmetric ? multiplySymmetric(allocate(n, n), TP, P.T) : TP;
  const [K, C, A, J] = [P, T, T, T].map(allocateLike);
  const JP = symmetric ? allocateLike(P) : J;
  const [gains, poles, ridges] = [vectorOf(s), vectorOf(s.map((value) => (lambda / mu) * value * value)), zeros(1, n)];
  const shrink = (values: Float64Array): void => values.set(values.map((value) => shrinkValue(model.rank, value, mu)));
  const [shrinker, image] = [new SingularValueShrinker(A, random), allocateColumns(A.rows, A.cols)];
  shrinker.startAt(image, P, start.rank);
  const anderson = new Anderson(symmetric ? [T, TP] : [T]);
  const precision = precisionFor(P, loop.tolerance);
  const span = precision.prepare(P);
  const objective: number[] = [];

  let residual: number;
  let converged: boolean;
  do {
    dampRows(K, subtract(K, P, TP), gains, poles, ridges);
    if (symmetric) symmetrize(combine(A, 2, precision.multiply(copy(C, T), K, span.T, 1, 1), -1, T));
    else combine(A, 1, combine(C, 1, T, 1, K), 1, K);
    const isExact = shrinker.follow(J, A, image, 1 / mu, shrink, precision);

    const size = Math.max(norm(C), 1);
    const gap = subtract(C, J, C);
    addScaled(T, relaxation, gap);
    if (symmetric) {
      const [codes, vectors] = [image.colRange(0, shrinker.rank), shrinker.vectors];
      scoped(() => precision.multiply(JP, codes, precision.multiply(allocate(vectors.cols, P.cols), vectors.T, span)));
      combine(TP, 1 - relaxation, TP, relaxation, JP, -relaxation, K);
    }
    anderson.mix(gap);

    const errors = scaleColumns(subtract(K, P, JP), s);
    objective.push(rankCostOf(model, shrinker.values) + lambda * model.loss.measure(errors));
    residual = norm(gap) / size;
    converged =
      residual <= loop.tolerance && (isExact || shrinker.confirms(J, A, 1 / mu + loop.tolerance * size + LEAST_SLACK));
  } while (loop.continues(residual, converged));

  return { ...factorize(model, J, shrinker.vectors), values: shrinker.values, objective, ...loop.outcome() };
}

/** The diagonal of T at the forecast optimum, and its rank. Starting there saves about half of the iterations. */
function forecastStart(model: Model, mu: number): { iterate: Float64Array; rank: number } {
  const { z, weights } = equalErrorsOptimum(model, model.rank, model.lambda);
  return {
    iterate: z.map((value, k) => value - Math.min(weights[k], model.rank.slope(value)) / mu),
    rank: sum(z.map(Math.sign)),
  };
}
