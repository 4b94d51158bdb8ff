// What a contrastive method is given and what it returns. Covariances are enough for every method.

import type { Convergence } from '../core/iteration.js';
import type { Rules } from '../core/options.js';
import { dot, sumAbs } from '../linalg/dense/reduce.js';
import { normalize } from '../linalg/dense/transfer.js';
import type { Multiplicand } from '../linalg/sparse/shifted.js';
import type { SparseCovariance } from '../stats/sparse-covariance.js';
import type { Scale } from '../stats/standardize.js';
import { View } from '../wasm/view.js';

/** That of wide sparse rows is never formed. */
export type Covariance = View | SparseCovariance;

/** The covariances of the standardised sets, with divisor n, in any orthonormal coordinates. */
export interface Contrast<M extends Covariance = Covariance> {
  /** The target's. It may be formed only when it is first read. */
  readonly A: M;
  /** The standardised target, if it is at hand: A = YᵀY / n. */
  Y?: Multiplicand;
  /** One for each background. */
  B: M[];
  /** What 1 stands for in the data. Entries of A and B are in its square. */
  unit: number;
  /** The number of columns, which may exceed the order of A. */
  features: number;
  /** What the Ledoit–Wolf weight needs to know of the first background, beyond its covariance. */
  tails?: Tails;
}

/** Without reading A. */
export function isFormed<Sets extends { B: Covariance[] }>(sets: Sets): sets is Sets & { A: View; B: View[] } {
  return sets.B[0] instanceof View;
}

export interface Tails {
  samples: number;
  /** mean ‖z‖⁴ / (mean ‖z‖²)² over the standardised rows z. */
  kurtosis: number;
}

export interface ContrastOptions {
  /** The number of components. Default 2. */
  rank?: number;
  /** What gets a variance of 1, in each set on its own: each `'feature'` (default), the `'average'` one, or `'none'`. */
  scale?: Scale;
}

export interface ContrastDetails {
  /** `uca`: the variance of each background along the first component. The bound is 1. */
  backgroundVariances?: Float64Array;
  /** `uca`: how far the target's variance along the first component may be from the best that the bounds allow. */
  dualityGap?: number;
  /** `cpca++`: the weight that was given to the identity. */
  shrinkage?: number;
}

export interface Directions extends Convergence {
  /** A component in each column. */
  V: View;
  /** The atoms, with WᵀV = I. Left out where V is orthonormal. */
  W?: View;
  values: Float64Array;
  multipliers: Float64Array;
  details: ContrastDetails;
}

export interface ContrastMethod<Options> {
  readonly rules: Rules<Omit<Options, 'method'>>;
  /** Leaves the covariances as they are. */
  solve(contrast: Contrast, rank: number, options: Options): Directions;
}

/** From the squared length of each row. They are destroyed. */
export function tailsOf(squares: View): Tails {
  normalize(squares);
  const [samples, total] = [squares.size, sumAbs(squares)];
  return { samples, kurtosis: total > 0 ? (samples * dot(squares, squares)) / (total * total) : 1 };
}
