// Products of doubles, taken in singles, for an iteration whose tolerance is far above their rounding.

import { scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { gram, multiply } from '../dense/multiply.js';
import { multiplySingles } from './multiply.js';
import { gramOfColumns, type Multiplier, NearLowRank } from './near-low-rank.js';

/** A hundred times the error of a product of singles. */
const LEAST_TOLERANCE = 1e-5;
/** With a shorter side, rounding the operands costs what singles save. */
const LEAST_SIDE = 32;

/** How a solver multiplies. */
export interface Precision {
  /** An operand as `multiply` will take it, for one that is used more than once. It may allocate. */
  prepare(x: View): Multiplier;
  /** C ← αA·B + βC. Returns C. */
  multiply(C: View, A: Multiplier, B: Multiplier, alpha?: number, beta?: number): View;
  /** C ← A·Aᵀ. Returns C. */
  gram(C: View, A: View): View;
}

export const IN_DOUBLES: Precision = {
  prepare: (x) => x,
  multiply: (C, A, B, alpha, beta) => multiply(C, A as View, B as View, alpha, beta),
  gram,
};

const IN_SINGLES: Precision = {
  prepare: NearLowRank.rounded,
  multiply: (C, A, B, alpha = 1, beta = 0) =>
    scoped(() => {
      const isPlain = !(A instanceof NearLowRank || B instanceof NearLowRank);
      if (isPlain && Math.min(C.rows, C.cols, A.cols) < LEAST_SIDE) return multiply(C, A, B, alpha, beta);
      const [a, b] = [A, B].map((x) => (x instanceof NearLowRank ? x : NearLowRank.rounded(x)));
      return multiplySingles(C, a.rest, b.rest, alpha * a.unit * b.unit, beta);
    }),
  gram: (C, A) => scoped(() => gramOfColumns(C, NearLowRank.rounded(A.T))),
};

/** The fastest precision for iterating on X, until the iterates change by less than this share of their size. */
export function precisionFor(X: View, tolerance: number): Precision {
  return tolerance >= LEAST_TOLERANCE && X.tall.cols >= 4 * LEAST_SIDE ? IN_SINGLES : IN_DOUBLES;
}
