// The ADMM of sparse subspace clustering, for the models that a lasso cannot express:
//
//   minimise ‖C‖₁ + (μ/2)‖X − C·X‖²,   or with gross errors  ‖C‖₁ + w‖E‖₁ subject to X = C·X + E,
//
// with diag(C) = 0 and, if affine, C·1 = 1. Its linear step is, for Y = [√μ·X, √ρ·1] and T = [√μ(X − E + V), √ρ(1 − u)],
//
//   A ← argmin ‖T − A·Y‖² + ρ‖A − (C − U)‖².
//
// With Y = Q·Σ·Rᵀ that is A = C − U + F·Qᵀ, where F = (T·R − (C − U)·Q·Σ)·Σ/(Σ² + ρ). So A is never formed:
// the loop carries its matrices times Q, and F·Qᵀ is the only dense product of order n².

import type { Convergence, IterationOptions } from '../../core/iteration.js';
import { clone, copy } from '../../linalg/dense/copy.js';
import { addScaled, combine, fill, mapVector, scale, subtract, zeros } from '../../linalg/dense/entrywise.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { maxAbs, norm, sumAbs } from '../../linalg/dense/reduce.js';
import { scaleRows } from '../../linalg/dense/rows.js';
import { svd } from '../../linalg/factor/svd.js';
import { softThreshold } from '../../linalg/prox/threshold.js';
import { allocate, allocateColumns, allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { Schedule } from './schedule.js';
import { shrinkCodes } from './ssc-kernels.js';

export interface SscModel {
  readonly alpha: number;
  readonly mu: number;
  readonly affine: boolean;
  readonly outliers: boolean;
}

/** X is packed and not all zero. C and, with `outliers`, E are in the caller's scope. */
export function solveSsc(X: View, model: SscModel, options: IterationOptions): Convergence & { C: View; E?: View } {
  const { alpha: rho, mu, affine, outliers } = model;
  const { rows: n, cols: d } = X;
  const loop = new Schedule('ssc', options, { tolerance: 2e-4, maxIterations: outliers ? 150 : 200 });
  const C = zeros(n, n);
  const E = outliers ? zeros(n, d) : undefined;

  scoped(() => {
    const { Q, sigma, R } = factor(X, model);
    const r = sigma.size;
    const gain = mapVector(clone(sigma), (s) => s / (s * s + rho));
    const squaredGain = mapVector(clone(sigma), (s) => (s * s) / (s * s + rho));
    const RS = scaleRows(clone(R).T, sigma).T; // A·Y = A·Q·(R·Σ)ᵀ
    const RG = scaleRows(R.T, gain).T;
    const [U, F, WQ, AQ, CQ] = [zeros(n, n), allocate(n, r), zeros(n, r), allocate(n, r), zeros(n, r)];
    const minusBQ = zeros(n, r); // (U − C)·Q
    const [u, excess] = [zeros(n, 1), allocate(n, 1)];
    const errors = E && new GrossErrors(X, E, model);

    let gap: number;
    do {
      // T differs from Y = Q·Σ·Rᵀ only by the errors and the duals.
      scaleRows(combine(F, 1, Q, 1, minusBQ).T, squaredGain);
      if (errors) multiply(F, errors.shift, RG.rowRange(0, d), Math.sqrt(mu), 1);
      if (affine) multiply(F, u, RG.row(d), -Math.sqrt(rho), 1);
      subtract(AQ, F, minusBQ);

      multiply(C, F, Q.T, 1, 1); // W = A + U
      gap = shrinkCodes(C, U, minusBQ, combine(WQ, 1, CQ, 1, F), Q, 1 / rho);
      combine(CQ, 0.5, WQ, -0.5, minusBQ);

      if (affine) {
        multiply(fill(excess, -1), AQ, RS.row(d).T, 1 / Math.sqrt(rho), 1); // A·1 − 1
        addScaled(u, 1, excess);
        gap = Math.max(gap, maxAbs(excess));
      }
      if (errors) gap = Math.max(gap, errors.update(AQ, RS.rowRange(0, d).T));
    } while (loop.continues(gap));
  });
  return { C, E, ...loop.outcome() };
}

/** The thin SVD of Y, with the rows of Q contiguous. */
function factor(X: View, { alpha: rho, mu, affine }: SscModel): { Q: View; sigma: View; R: View } {
  const [n, width] = [X.rows, X.cols + Number(affine)];
  const r = Math.min(n, width);
  const [Q, sigma, R] = [allocate(n, r), allocateVector(r), allocateColumns(width, r)];
  scoped(() => {
    const [Y, left] = [fill(allocate(n, width), Math.sqrt(rho)), allocateColumns(n, r)];
    scale(copy(Y.colRange(0, X.cols), X), Math.sqrt(mu));
    svd(Y, sigma, left, R);
    copy(Q, left);
  });
  return { Q, sigma, R };
}

/** The constraint X = A·X + E, with its scaled dual V. */
class GrossErrors {
  /** V − E */
  readonly shift: View;
  private readonly V: View;
  private readonly X: View;
  private readonly E: View;
  private readonly mu: number;
  private readonly threshold: number;
  private readonly normX: number;

  constructor(X: View, E: View, { alpha, mu }: SscModel) {
    let longest = 0;
    for (let i = 0; i < X.rows; i++) longest = Math.max(longest, sumAbs(X.row(i)));
    this.shift = zeros(X.rows, X.cols);
    this.V = zeros(X.rows, X.cols);
    this.X = X;
    this.E = E;
    this.mu = mu;
    this.threshold = alpha / longest / mu;
    this.normX = norm(X);
  }

  /** Takes √μ·A·X as a product of two factors. Returns ‖X − A·X − E‖ / ‖X‖. */
  update(left: View, right: View): number {
    const { X, E, V, shift: work } = this;
    multiply(copy(work, X), left, right, -1 / Math.sqrt(this.mu), 1);
    softThreshold(E, addScaled(V, 1, work), this.threshold); // E ← soft(X − A·X + V, w/μ)
    addScaled(V, -1, E);
    const gap = norm(addScaled(work, -1, E));
    subtract(this.shift, V, E);
    return gap / this.normX;
  }
}
