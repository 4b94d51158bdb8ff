// The model by the papers' inexact ALM, for any loss. A copy J of C carries the rank cost:
//
//   J  ← shrink(C + Y₂/μ)
//   C  ← ((X − E + Y₁/μ)·Xᵀ + J − Y₂/μ)·(I + X·Xᵀ)⁻¹
//   E  ← prox(X − C·X + Y₁/μ)
//   Y₁ ← Y₁ + μ(X − C·X − E),   Y₂ ← Y₂ + μ(C − J),   μ ← ρμ
//
// It stops when it is feasible, a little short of the optimum, at a point that depends on the scale of X.

import type { Iteration } from '../../core/iteration.js';
import type { Random } from '../../core/random.js';
import { clone, copy } from '../../linalg/dense/copy.js';
import { addScaled, combine, scale, subtract, zeros, zerosLike } from '../../linalg/dense/entrywise.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { distance, maxAbs, norm } from '../../linalg/dense/reduce.js';
import { SingularValueShrinker } from '../../linalg/prox/shrinkage.js';
import { allocate, allocateLike, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { factorize, type Model, type Representation, rankCostOf, symmetrize } from './model.js';
import { scaleColumns } from './scaling.js';

export interface MultiplierSettings {
  /** The first μ. */
  penalty: number;
  /** ρ */
  growth: number;
  /** The root mean square length of a sample, for which μ is meant. */
  length: number;
  /** LRR starts from C = 0, moves J first and stops when feasible. ARM starts from C = P·Pᵀ, moves C first, and waits for it to rest. */
  order: 'lrr' | 'arm';
}

export const MOST_PENALTY = 1e10;

export function solveByMultipliers(
  model: Model,
  { penalty, growth, length, order }: MultiplierSettings,
  loop: Iteration,
  random: Random,
): Representation {
  const { P, rank, loss, symmetric } = model;
  const lambda = model.lambda / (loss.degree === 1 ? length : length * length);
  const { X, fitData, reconstruct } = dataTerm(model, length);
  const [E, Y1, misfit] = [X, X, X].map(zerosLike);
  // Without symmetry C stays in the span, and is held times P.
  const C = order === 'arm' ? clone(P) : zeros(P.rows, symmetric ? P.rows : P.cols);
  const [J, Y2, A, previous] = [clone(C), zerosLike(C), allocateLike(C), allocateLike(C)];
  const CP = symmetric ? allocateLike(P) : C;
  const shrinker = new SingularValueShrinker(C, random);
  const normX = norm(X);
  const objective: number[] = [];
  let sigma: Float64Array = new Float64Array(P.cols).fill(1);
  let mu = penalty;

  // One step of the proximal iteration, from the last values by position, as the authors of ARM take it.
  const updateJ = (): void => {
    const threshold = (k: number): number => rank.slope(sigma[k] ?? 0) / mu;
    combine(A, 1, C, 1 / mu, Y2);
    shrinker.apply(J, symmetric ? symmetrize(A) : A, threshold(0), (values) =>
      values.set(values.map((value, k) => Math.max(value - threshold(k), 0))),
    );
    sigma = shrinker.values;
  };
  const updateC = (): void =>
    scoped(() => {
      const T = combine(C, 1, J, -1 / mu, Y2);
      const TP = symmetric ? multiply(allocateLike(P), T, P) : T;
      fitData(symmetric ? copy(CP, TP) : C, combine(misfit, 1, X, -1, E, 1 / mu, Y1));
      if (symmetric) multiply(C, subtract(TP, CP, TP), P.T, 1, 1);
    });

  let residual: number;
  do {
    copy(previous, C);
    for (const update of order === 'lrr' ? [updateJ, updateC] : [updateC, updateJ]) update();
    subtract(misfit, X, reconstruct(misfit, CP));
    objective.push(rankCostOf(model, sigma) + lambda * loss.measure(misfit));
    loss.shrink(E, combine(E, 1, misfit, 1 / mu, Y1), lambda / mu);
    addScaled(Y1, mu, subtract(misfit, misfit, E));
    addScaled(Y2, mu, subtract(A, C, J));
    mu = Math.min(growth * mu, MOST_PENALTY);
    residual =
      order === 'lrr'
        ? Math.max(maxAbs(misfit), maxAbs(A))
        : Math.max(norm(misfit) / normX, Math.max(norm(A), distance(C, previous)) / Math.max(norm(C), 1));
  } while (loop.continues(residual));

  return { ...factorize(model, J, shrinker.vectors), values: sigma, objective, ...loop.outcome() };
}

interface DataTerm {
  X: View;
  /** G ← (target·Bᵀ + G)·(I + B·Bᵀ)⁻¹. The target is destroyed. */
  fitData(G: View, target: View): void;
  /** out ← G·B */
  reconstruct(out: View, G: View): View;
}

/** X = P·B at the given length. B·Bᵀ is diagonal, and for a loss that ignores Q so is B. */
function dataTerm(model: Model, length: number): DataTerm {
  const { P } = model;
  const s = model.s.map((value) => length * value);
  const inverse = s.map((value) => 1 / (1 + value * value));
  if (!model.loss.entrywise) {
    return {
      X: scaleColumns(allocateLike(P), s, P),
      fitData: (G, target) => scaleColumns(addScaled(G, 1, scaleColumns(target, s)), inverse),
      reconstruct: (out, G) => scaleColumns(out, s, G),
    };
  }
  const X = scale(allocateLike(model.X), length / model.length, model.X);
  const B = multiply(allocate(P.cols, X.cols), P.T, X);
  return {
    X,
    fitData: (G, target) => scaleColumns(multiply(G, target, B.T, 1, 1), inverse),
    reconstruct: (out, G) => multiply(out, G, B),
  };
}
