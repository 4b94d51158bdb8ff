// The dual of a small UCA problem: minimise g(λ) = eigmax(A − Σ λⱼBⱼ) + bound·Σ λⱼ over λ ≥ 0.
// g has a crease wherever the top eigenvalue is repeated, and the paper's coordinate descent stalls on it. So eigmax
// gives way to the soft maximum μ·log Σ exp(eᵢ/μ), and projected Newton follows the minimum as μ shrinks.

import { addToDiagonal, hadamard, zeros } from '../../linalg/dense/entrywise.js';
import { gram, multiply } from '../../linalg/dense/multiply.js';
import { maxAbs, sumAbs } from '../../linalg/dense/reduce.js';
import { exp, log } from '../../linalg/dense/scalar.js';
import { eigh } from '../../linalg/factor/eigh.js';
import { allocate, allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { contrasted } from '../cpca.js';
import { boundedStep } from './bounded-step.js';

/** Maximise vᵀA·v over unit vectors with every vᵀBⱼv ≤ bound. */
export interface Problem<M = View> {
  A: M;
  B: M[];
  bound: number;
}

export interface DualPoint {
  multipliers: Float64Array;
  /** All the eigenvalues of A − Σ λⱼBⱼ, largest first, and their vectors. */
  e: Float64Array;
  U: View;
  /** g(λ): no feasible direction has more target variance. Below 0, it proves that there is no such direction. */
  value: number;
  /** Differences in g below this are rounding. */
  rounding: number;
  /** About how far above its minimum g was left: 0 unless the search was cut short on purpose. */
  slack: number;
}

/** The range of μ, as shares of g. */
const WIDEST = 1e-2;
const NARROWEST = 1e-9;
/** A width is done with once Newton's step promises less than this share of it. */
const SETTLED = 1e-4;
const ARMIJO = 1e-4;
const DAMPING = 1e-12;
/** An eigenvalue this many widths below the top has no weight in a double. */
const WEIGHTLESS = 37;
const MAX_STEPS = 50;
const MAX_HALVINGS = 40;

/**
 * Minimises g from `start`, which is within about `excess` of the minimum, and leaves the eigenvectors in U.
 * Unless `exact`, a large excess says that the problem is still a rough one, and it is solved to about the square.
 * The search also stops if g falls below 0.
 */
export function minimizeDual(
  U: View,
  problem: Problem,
  start: Float64Array,
  excess: number,
  exact: boolean,
): DualPoint {
  const order = problem.A.rows;
  const [C, values] = [allocate(order, order), allocateVector(order)];
  const [sizeA, ...sizesB] = [problem.A, ...problem.B].map(maxAbs);
  const evaluate = (multipliers: Float64Array): DualPoint => {
    eigh(contrasted(C, problem, multipliers), values, U);
    const size = multipliers.reduce((sum, multiplier, j) => sum + multiplier * sizesB[j], sizeA);
    const value = values.at(0) + problem.bound * total(multipliers);
    return { multipliers, e: values.read(), U, value, rounding: 4 * order * Number.EPSILON * size, slack: 0 };
  };

  let point = evaluate(start);
  if (sizeA === 0 || Math.max(...sizesB) === 0) return point;
  const reach = sizeA / Math.max(...sizesB);
  const roughness = exact ? 0 : Math.min(excess / Math.abs(point.value), 1) || 0;
  const finest = Math.max(WIDEST * roughness * roughness, NARROWEST);
  const narrowest = (): number => Math.max(finest * point.value, point.rounding);

  for (let width = Math.min(excess, WIDEST * point.value); ; ) {
    const last = width <= narrowest();
    width = Math.max(width, narrowest());
    for (let steps = 0; steps < MAX_STEPS; steps++) {
      if (provesInfeasible(point)) return point;
      const { step, decrease } = scoped(() => newtonStep(problem, point, width));
      const settled = decrease <= SETTLED * width;
      if (settled && !last) break;

      const [from, before] = [point.multipliers, softValue(point, width)];
      let t = Math.min(1, (reach + total(from)) / total(step.map(Math.abs)));
      for (let halvings = 0; halvings < MAX_HALVINGS; halvings++, t /= 2) {
        point = evaluate(from.map((multiplier, j) => Math.max(multiplier + t * step[j], 0)));
        if (softValue(point, width) <= before - ARMIJO * t * decrease + point.rounding) break;
      }
      if (settled) break;
    }
    if (last) return { ...point, slack: finest > NARROWEST ? width : 0 };
    // With all the weight on one eigenvalue, narrower widths change nothing.
    width = softWeights(point.e, width).length === 1 ? 0 : width / 10;
  }
}

export function provesInfeasible({ value, rounding }: Pick<DualPoint, 'value' | 'rounding'>): boolean {
  return value < -100 * rounding;
}

/** The step that minimises the quadratic model of the smoothed g within λ ≥ 0, and its slope's promise. */
function newtonStep(
  { B, bound }: Problem,
  { multipliers, e, U }: DualPoint,
  width: number,
): { step: Float64Array; decrease: number } {
  const [order, m] = [e.length, B.length];
  const unscaled = softWeights(e, width);
  const sum = total(unscaled);
  const w = unscaled.map((weight) => weight / sum);

  // Row j of S holds the rows of UᵀBⱼU − tⱼI that carry weight, each entry times the root of its curvature.
  const roots = curvatureRoots(e, w, width);
  const [S, image] = [allocate(m, roots.size), allocate(w.length, order)];
  const gradient = new Float64Array(m);
  for (let j = 0; j < m; j++) {
    const T = multiply(S.row(j).reshape(w.length, order), multiply(image, U.colRange(0, w.length).T, B[j]), U);
    const load = w.reduce((t, weight, a) => t + weight * T.get(a, a), 0);
    hadamard(addToDiagonal(T, -load), T, roots);
    gradient[j] = Math.abs(bound - load) > DAMPING * bound ? bound - load : 0;
  }
  const H = gram(allocate(m, m), S);
  addToDiagonal(H, DAMPING * (sumAbs(H.diagonal()) + (NARROWEST * dotOf(gradient, gradient)) / width) || 1);

  const step = boundedStep(H, gradient, multipliers);
  return { step, decrease: -dotOf(gradient, step) };
}

/** √G, where G[a][b] = (w[a] − w[b]) / (e[a] − e[b]). The upper triangle counts twice, and stands for the lower. */
function curvatureRoots(e: Float64Array, w: Float64Array, width: number): View {
  const roots = zeros(w.length, e.length);
  for (let a = 0; a < w.length; a++) {
    for (let b = a; b < e.length; b++) {
      const gap = e[a] - e[b];
      const slope = gap < 1e-6 * width ? w[a] / width : (w[a] - (w[b] ?? 0)) / gap;
      roots.set(a, b, Math.sqrt(a === b ? slope : 2 * slope));
    }
  }
  return roots;
}

/** exp((eᵢ − e₁)/μ), as far as it matters. */
function softWeights(e: Float64Array, width: number): Float64Array {
  return e.filter((value) => e[0] - value <= WEIGHTLESS * width).map((value) => exp((value - e[0]) / width));
}

function softValue({ e, value }: DualPoint, width: number): number {
  return value + width * log(total(softWeights(e, width)));
}

function total(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0);
}

function dotOf(x: Float64Array, y: Float64Array): number {
  return x.reduce((sum, value, j) => sum + value * y[j], 0);
}
