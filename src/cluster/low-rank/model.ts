// The model that LRR, LRRSC and ARM share:
//
//   minimise Σ cost(σᵢ(C)) + λ·loss(E)  subject to  X = C·X + E,  and for LRRSC  C = Cᵀ.

import type { Convergence } from '../../core/iteration.js';
import { copy } from '../../linalg/dense/copy.js';
import { combine, scale } from '../../linalg/dense/entrywise.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { dot, sumAbs } from '../../linalg/dense/reduce.js';
import { atan } from '../../linalg/dense/scalar.js';
import { rowThreshold, softThreshold } from '../../linalg/prox/threshold.js';
import { allocate, allocateLike, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { rowLengths, scaleColumns, sum } from './scaling.js';
import type { Span } from './span.js';

/** A concave stand-in for the rank, with a slope of 1 at 0. */
export interface RankCost {
  cost(sigma: number): number;
  slope(sigma: number): number;
}

export const NUCLEAR_NORM: RankCost = { cost: (sigma) => sigma, slope: () => 1 };
export const ARCTANGENT: RankCost = { cost: atan, slope: (sigma) => 1 / (1 + sigma * sigma) };

/** The σ ≥ 0 that minimises cost(σ) + (μ/2)(σ − a)². For the arctangent each step contracts by 0.65/μ. */
export function shrinkValue({ slope }: RankCost, a: number, mu: number): number {
  let sigma = a;
  for (let step = 0, previous = -1; step < 100 && sigma !== previous; step++) {
    previous = sigma;
    sigma = Math.max(0, a - slope(sigma) / mu);
  }
  return sigma;
}

export interface Loss {
  /** loss(c·E) = c^degree · loss(E) */
  degree: 1 | 2;
  /** Whether it sees the features one by one, and so changes when they are rotated. */
  entrywise: boolean;
  measure(E: View): number;
  /** out ← argmin t·loss(E) + ½‖E − x‖² */
  shrink(out: View, x: View, t: number): View;
}

export const LOSSES = {
  l21: { degree: 1, entrywise: false, measure: (E) => sum(rowLengths(E)), shrink: rowThreshold },
  l1: { degree: 1, entrywise: true, measure: sumAbs, shrink: softThreshold },
  frobenius: {
    degree: 2,
    entrywise: false,
    measure: (E) => dot(E, E),
    shrink: (out, x, t) => scale(out, 1 / (1 + 2 * t), x),
  },
} satisfies Record<string, Loss>;

/** `s` and `lambda` are for X / `length`, whose samples have a root mean square length of 1. */
export interface Model extends Span {
  X: View;
  length: number;
  rank: RankCost;
  loss: Loss;
  lambda: number;
  symmetric: boolean;
}

/** C = codes·directionsᵀ, where the n × k directions are C's right singular vectors. The views are in the caller's scope. */
export interface Representation extends Partial<Convergence> {
  codes: View;
  directions: View;
  /** C's singular values. */
  values: Float64Array;
  /** After each iteration. */
  objective: number[];
}

export function rankCostOf({ rank }: Model, values: Float64Array): number {
  return sum(values.map(rank.cost));
}

/** C = P·diag(z)·Pᵀ, which is symmetric. */
export function filterSpan({ P }: Span, z: Float64Array): Omit<Representation, 'objective'> {
  const kept = z.subarray(0, z.findLastIndex((value) => value !== 0) + 1);
  const directions = P.colRange(0, kept.length);
  return { codes: scaleColumns(allocateLike(directions), kept, directions), directions, values: kept.map(Math.abs) };
}

/** The squared Frobenius loss separates over the singular values of X: its optimum is P·diag(z)·Pᵀ. Returns z. */
export function frobeniusOptimum({ s }: Span, rank: RankCost, lambda: number): Float64Array {
  return s.map((value) => shrinkValue(rank, 1, 2 * lambda * value * value));
}

export function solveClosedForm(model: Model): Representation {
  const { s, rank, lambda } = model;
  const z = frobeniusOptimum(model, rank, lambda);
  return { ...filterSpan(model, z), objective: [rankCostOf(model, z) + lambda * squaredMisfit(s, z)] };
}

/**
 * A forecast of the ℓ2,1 optimum from the singular values alone. If all the rows of E had one length e, the loss would act
 * as λ‖E‖²/2e, and C would be P·diag(z)·Pᵀ. This finds the e that reproduces itself. `weights` are λs²/e.
 */
export function equalErrorsOptimum(
  { P, s }: Span,
  rank: RankCost,
  lambda: number,
): { z: Float64Array; weights: Float64Array } {
  let z: Float64Array = new Float64Array(s.length);
  let weights = z;
  for (let step = 0; step < 30; step++) {
    const e = Math.max(Math.sqrt(squaredMisfit(s, z) / P.rows), Number.EPSILON);
    weights = s.map((value) => (lambda * value * value) / e);
    z = weights.map((weight) => shrinkValue(rank, 1, weight));
  }
  return { z, weights };
}

/** ‖X − P·diag(z)·Pᵀ·X‖² */
function squaredMisfit(s: Float64Array, z: Float64Array): number {
  return sum(s.map((value, k) => value * (1 - z[k])).map((miss) => miss * miss));
}

/** C from a solver's last J, whose right singular vectors are V: C = J·Pᵀ, or if the model is symmetric, J itself. */
export function factorize({ P, symmetric }: Model, J: View, V: View): Pick<Representation, 'codes' | 'directions'> {
  const [codes, directions] = [allocate(P.rows, V.cols), allocate(P.rows, V.cols)];
  multiply(codes, J, V);
  if (!symmetric) return { codes, directions: multiply(directions, P, V) };
  scoped(() => multiply(codes, V, symmetrize(multiply(allocate(V.cols, V.cols), V.T, codes))));
  return { codes, directions: copy(directions, V) };
}

/** A ← (A + Aᵀ)/2. Returns A. */
export function symmetrize(A: View): View {
  return scoped(() => combine(A, 0.5, A, 0.5, copy(allocateLike(A), A.T)));
}
