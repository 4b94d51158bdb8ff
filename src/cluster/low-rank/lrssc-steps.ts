// The two steps of LRSSC that cost n³.

import { copy } from '../../linalg/dense/copy.js';
import { combine, fill } from '../../linalg/dense/entrywise.js';
import { gram } from '../../linalg/dense/multiply.js';
import { norm } from '../../linalg/dense/reduce.js';
import { eigh } from '../../linalg/factor/eigh.js';
import { IN_DOUBLES, type Precision } from '../../linalg/narrow/rough.js';
import { allocate, allocateColumns, allocateLike, allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { rowLengths, scaleColumns } from './scaling.js';
import { spanOf } from './span.js';

/**
 * (J, Z, μ) ↦ J ← argmin ‖X − J·X‖² + μ‖J − Z‖², which is Z + (I − Z)·H with H = P·diag(s² / (s² + μ))·Pᵀ.
 * One SVD serves every μ. Allocates in the current scope.
 */
export function dataStep(X: View, precision = IN_DOUBLES): (J: View, Z: View, mu: number) => View {
  const { P, s } = spanOf(X);
  const n = P.rows;
  const gains = (mu: number): Float64Array => s.map((value) => (value * value) / (value * value + mu));
  const scaled = allocateLike(P);
  if (3 * P.cols <= 2 * n) {
    return (J, Z, mu) => {
      scaleColumns(precision.multiply(copy(scaled, P), Z, P, -1, 1), gains(mu));
      return precision.multiply(copy(J, Z), scaled, P.T, 1, 1);
    };
  }
  // With P nearly square it is cheaper to form H, which also lasts for as long as μ does.
  const H = allocate(n, n);
  let formedFor = 0;
  return (J, Z, mu) => {
    if (mu !== formedFor) precision.gram(H, scaleColumns(scaled, gains(mu).map(Math.sqrt), P));
    formedFor = mu;
    return precision.multiply(combine(J, 1, Z, 1, H), Z, H, -1, 1);
  };
}

/** Once this share of the singular values pass a falling threshold, most will pass the next. */
const MANY = 1 / 4;

/**
 * Firm thresholding of singular values: 0 up to t, unchanged from t/γ, and linear between.
 * It finds only the vectors that matter: at first those that are kept, and later those that are changed.
 */
export class FirmSpectrum {
  private readonly gamma: number;
  private readonly precision: Precision;
  private keepsMost = false;

  constructor(gamma: number, precision = IN_DOUBLES) {
    this.precision = precision;
    this.gamma = gamma;
  }

  /** out ← M with its singular values thresholded. M is square, and is not `out`. */
  apply(out: View, M: View, t: number): View {
    if (t === 0) return copy(out, M);
    if (norm(M) <= t) return fill(out, 0);
    const { gamma, precision, keepsMost } = this;
    const ratio = (s: number): number => (s > t ? Math.min((1 - t / s) / (1 - gamma), 1) : 0);
    return scoped(() => {
      const n = M.rows;
      const [sign, edge] = keepsMost ? [-1, t / gamma] : [1, t];
      const vectors = allocateColumns(n, n);
      const found = eigh(gram(allocate(n, n), M.T, sign), allocateVector(0), vectors, sign * edge * edge);
      const W = vectors.colRange(0, found);
      const MW = precision.multiply(allocate(n, found), M, W);
      const ratios = rowLengths(MW.T).map(ratio);
      this.keepsMost ||= gamma > 0 && found > MANY * n;
      if (!keepsMost) return precision.multiply(out, scaleColumns(MW, ratios), W.T);
      const changes = ratios.map((kept) => kept - 1);
      return precision.multiply(copy(out, M), scaleColumns(MW, changes), W.T, 1, 1);
    });
  }
}
