// One sweep of coupled LRR, in two forms. With g = 1 + 2λ₅/μ and dist(F)ᵢⱼ = ‖fᵢ − fⱼ‖²:
//
//   J  ← Z + M₂/μ, its singular values lowered by 1/μ
//   H  ← the leading eigenvectors of λ₃L + λ₄(S + Sᵀ)
//   Z  ← T + (X − E + M₁/μ − T·X)·Xᵀ·(gI + X·Xᵀ)⁻¹,   where T = (J + (2λ₅S − M₂)/μ) / g
//   S  ← the rows of (λ₄HHᵀ + λ₅Z − λ₆·dist(F)/4) / (λ₄ + λ₅), projected on the simplex
//   L  ← max(0, (|Z| + |Zᵀ|)/2 + λ₃HHᵀ − λ₂·dist(U)/2),   where U is to L as F is to S
//   E, M₁ and M₂ as in LRR.

import type { Random } from '../../core/random.js';
import { SparseMatrix } from '../../core/sparse-matrix.js';
import type { Graph } from '../../graph/graph.js';
import { averageMagnitudes } from '../../graph/kernels.js';
import { clone, copy } from '../../linalg/dense/copy.js';
import { addScaled, combine, scale, subtract, zerosLike } from '../../linalg/dense/entrywise.js';
import { gram, multiply } from '../../linalg/dense/multiply.js';
import { distance, dot } from '../../linalg/dense/reduce.js';
import { rowSquares, shiftRows } from '../../linalg/dense/rows.js';
import { SingularValueShrinker } from '../../linalg/prox/shrinkage.js';
import { rowThreshold } from '../../linalg/prox/threshold.js';
import { misfitCells } from '../../linalg/sparse/factors.js';
import { toSparse } from '../../linalg/sparse/matrices.js';
import { densify, loadSparse, multiplySparse } from '../../linalg/sparse/operand.js';
import { allocate, allocateLike, allocateVector, scoped } from '../../wasm/arena.js';
import { SparseView } from '../../wasm/sparse-view.js';
import type { View } from '../../wasm/view.js';
import { projectOnSimplex } from './kernels.js';
import { LeadingVectors } from './leading-vectors.js';
import { symmetrize } from './model.js';
import { scaleColumns } from './scaling.js';
import type { Span } from './span.js';

/** λ₁ to λ₅. */
export interface Weights {
  lambda: number;
  blockWeight: number;
  structureWeight: number;
  projectorWeight: number;
  couplingWeight: number;
}

interface Setup {
  span: Span;
  /** The first S and Z, with the same number of entries in every row. */
  start: SparseMatrix;
  local: boolean;
  k: number;
  weights: Weights;
  random: Random;
}

export interface Coupling {
  /** Takes (S + Sᵀ)/2, F, λ₆ and μ, and returns the next S. */
  advance(W: SparseMatrix, F: View, weight: number, mu: number): SparseMatrix;
  /** ‖S − Z‖² */
  gap(): number;
  coefficients(): Graph;
}

/** The paper's form, in n × n matrices. Allocates in the current scope. */
export function denseCoupling({ span, start, local, k, weights, random }: Setup): Coupling {
  const { blockWeight, structureWeight, projectorWeight, couplingWeight } = weights;
  const { P } = span;
  const n = P.rows;
  const S = densify(allocate(n, n), loadSparse(start));
  const [Z, L, M2, J, A] = [clone(S), symmetrize(clone(S)), zerosLike(S), allocateLike(S), allocateLike(S)];
  const [projector, blocks] = [new LeadingVectors(n, k, random), new LeadingVectors(n, k, random)];
  const shrinker = new SingularValueShrinker(Z, random);
  const fitData = dataFit(span, weights.lambda);

  const projectRows = (target: View): SparseMatrix => {
    target.diagonal().write(new Float64Array(n).fill(Number.NEGATIVE_INFINITY));
    if (!local) return toSparse(projectOnSimplex(copy(S, target)));
    const m = start.indptr[1];
    const onEdges = allocate(n, m).write(start.data.map((_, p) => target.get(Math.floor(p / m), start.indices[p])));
    const similarity = onEdgesOf(start, projectOnSimplex(onEdges));
    densify(S, loadSparse(similarity));
    return similarity;
  };

  const advance: Coupling['advance'] = (W, F, weight, mu) =>
    scoped(() => {
      shrinker.apply(J, combine(A, 1, Z, 1 / mu, M2), 1 / mu);
      const U = blockWeight > 0 && structureWeight > 0 ? blocks.ofLaplacian(L) : undefined;
      const H = projector.ofAffinity(combine(A, structureWeight, L, 2 * projectorWeight, densify(A, loadSparse(W))));

      const g = 1 + (2 * couplingWeight) / mu;
      combine(Z, 1 / g, J, (2 * couplingWeight) / (mu * g), S, -1 / (mu * g), M2);
      multiply(Z, fitData(multiply(allocateLike(P), Z, P), g, mu), P.T, 1, 1);
      combine(M2, 1, M2, mu, Z, -mu, J);

      gram(averageMagnitudes(L, Z), H, structureWeight, 1);
      if (U) addDistances(L, -blockWeight / 2, U);
      combine(L, 0.5, L, 0.5, averageMagnitudes(A, symmetrize(L))); // max(0, x) = (x + |x|)/2
      L.diagonal().write(new Float64Array(n));

      const total = projectorWeight + couplingWeight;
      multiply(scale(A, couplingWeight / total, Z), H, H.T, projectorWeight / total, 1);
      return projectRows(addDistances(A, -weight / (4 * total), F));
    });

  return { advance, gap: () => distance(S, Z) * distance(S, Z), coefficients: () => Z };
}

/**
 * The local form without L, in O(n) memory. Z and M₂ are each a matrix on the starting graph plus (n × r)·Pᵀ.
 * J is taken as 0: its threshold, near 100, is far above singular values that are near 1. Allocates in the current scope.
 */
export function sparseCoupling({ span, start, k, weights, random }: Setup): Coupling {
  const { projectorWeight, couplingWeight } = weights;
  const { P } = span;
  const n = P.rows;
  const { indptr, indices, data: S } = loadSparse(start);
  const [Z, T, M2, none] = [clone(S), zerosLike(S), zerosLike(S), zerosLike(S)];
  const [spanZ, spanM2] = [zerosLike(P), zerosLike(P)];
  const projector = new LeadingVectors(n, k, random);
  const fitData = dataFit(span, weights.lambda);
  const graph = (values: View): SparseView => new SparseView(n, n, indptr, indices, values);
  /** out ← base − A·Bᵀ, on the edges. */
  const lessProducts = (out: View, base: View, A: View, B: View): View => misfitCells(out, graph(base), A, B, 'plain');

  const advance: Coupling['advance'] = (W, F, weight, mu) =>
    scoped(() => {
      const H = projector.ofAffinity(W);

      const g = 1 + (2 * couplingWeight) / mu;
      combine(T, (2 * couplingWeight) / (mu * g), S, -1 / (mu * g), M2);
      const TP = multiplySparse(scale(spanZ, -1 / (mu * g), spanM2), graph(T), P, 1, 1);
      combine(spanZ, 1, fitData(TP, g, mu), -1 / (mu * g), spanM2);
      subtract(Z, T, lessProducts(Z, none, spanZ, P));
      addScaled(M2, mu, T);
      addScaled(spanM2, mu, spanZ);

      // Up to a constant in each row, which the projection ignores, dist(F)ᵢⱼ = ‖fⱼ‖² − 2fᵢ·fⱼ.
      const squares = rowSquares(allocateVector(n), F).read();
      const halfDistances = allocateLike(S).write(start.data.map((_, p) => squares[start.indices[p]] / 2));
      lessProducts(halfDistances, halfDistances, F, F);
      const total = projectorWeight + couplingWeight;
      lessProducts(S, none, H, H);
      combine(S, -projectorWeight / total, S, couplingWeight / total, Z, -weight / (2 * total), halfDistances);
      return onEdgesOf(start, projectOnSimplex(S.reshape(n, S.size / n)));
    });

  // On the edges the gap is S − Z. Off them it is the part of Z in the span, whose whole norm is that of `spanZ`.
  const gap = (): number => {
    const [onEdges, spanOnEdges] = [distance(S, Z), distance(Z, T)];
    return onEdges * onEdges + dot(spanZ, spanZ) - spanOnEdges * spanOnEdges;
  };
  return { advance, gap, coefficients: () => onEdgesOf(start, Z) };
}

/** (T·P, g, μ) ↦ K, where Z = T + K·Pᵀ. It keeps E and M₁, and advances them. X stands as P·diag(s). */
function dataFit({ P, s }: Span, lambda: number): (TP: View, g: number, mu: number) => View {
  const [E, M1, K, misfit] = [P, P, P, P].map(zerosLike);
  return (TP, g, mu) => {
    scaleColumns(subtract(misfit, P, TP), s);
    scaleColumns(
      combine(K, 1, misfit, -1, E, 1 / mu, M1),
      s.map((value) => value / (g + value * value)),
    );
    subtract(misfit, misfit, scaleColumns(E, s, K));
    rowThreshold(E, combine(E, 1, misfit, 1 / mu, M1), lambda / mu);
    combine(M1, 1, M1, mu, misfit, -mu, E);
    return K;
  };
}

/** out ← out + a·dist(F). Returns `out`. */
function addDistances(out: View, a: number, F: View): View {
  const squares = rowSquares(allocateVector(F.rows), F);
  shiftRows(shiftRows(out, a, squares).T, a, squares);
  return multiply(out, F, F.T, -2 * a, 1);
}

function onEdgesOf({ rows, indptr, indices }: SparseMatrix, values: View): SparseMatrix {
  return new SparseMatrix(rows, rows, indptr.slice(), indices.slice(), values.read());
}
