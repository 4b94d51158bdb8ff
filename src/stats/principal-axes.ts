// The leading eigenpairs of ZᵀZ for centred data Z, by whichever route its shape makes cheapest.

import type { CallOptions } from '../core/iteration.js';
import { copy } from '../linalg/dense/copy.js';
import { mapVector } from '../linalg/dense/entrywise.js';
import { gram, multiply } from '../linalg/dense/multiply.js';
import { eigh } from '../linalg/factor/eigh.js';
import { orthonormalize } from '../linalg/factor/qr.js';
import { svd } from '../linalg/factor/svd.js';
import { truncatedSvd } from '../linalg/spectral/truncated-svd.js';
import { allocate, allocateColumns, allocateVector, requireRoom, scoped } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import { sumMoments } from './covariance.js';

export const PCA_SOLVERS = ['covariance', 'gram', 'lanczos', 'svd'] as const;
export type PcaSolver = (typeof PCA_SOLVERS)[number];

/** Squaring the data leaves an eigenvalue this far below the largest about seven digits. Below it, the SVD takes over. */
const RESOLVED = 1e-9;
export const MAX_RESTARTS = 100;

/**
 * Fills `squares` with the leading eigenvalues of ZᵀZ and the columns of V with their vectors.
 * `rankBound` is how many of all its eigenvalues can differ from 0. Returns the solver that gave the answer.
 */
export function principalAxes(
  V: View,
  squares: View,
  Z: View,
  rankBound: number,
  options: CallOptions,
  method: 'auto' | PcaSolver = 'auto',
): PcaSolver {
  if (method === 'svd') return scoped(() => bySvd(V, squares, Z));
  const iterates = method === 'lanczos' || (method === 'auto' && iterationPays(Z, V.cols));
  if (iterates && scoped(() => byLanczos(V, squares, Z, options))) return 'lanczos';
  const ofColumns = method === 'covariance' || (method !== 'gram' && Z.rows >= Z.cols);
  const solver = scoped(() => (ofColumns ? byCovariance(V, squares, Z, options) : byGram(V, squares, Z)));
  return isResolved(squares, rankBound) ? solver : scoped(() => bySvd(V, squares, Z));
}

/** Whether squaring has left enough digits to all the values that can differ from 0. */
export function isResolved(squares: View, rankBound: number): boolean {
  const last = Math.min(squares.size, rankBound) - 1;
  return last < 0 || squares.at(last) >= RESOLVED * squares.at(0);
}

/** In flops, with room for the slow convergence of a spectrum that has no gap. */
export function iterationPays({ rows, cols }: { rows: number; cols: number }, rank: number): boolean {
  const [long, short] = [Math.max(rows, cols), Math.min(rows, cols)];
  return short * (long + 4 * short) > 16 * long * (6 * rank + 60);
}

/** Returns whether it converged; if not, a direct solver takes over. */
function byLanczos(V: View, squares: View, Z: View, { seed, onProgress }: CallOptions): boolean {
  const triplets = { U: allocateColumns(Z.rows, V.cols), s: squares, V };
  const { converged } = truncatedSvd(triplets, Z, { seed, onProgress, maxIterations: MAX_RESTARTS });
  mapVector(squares, (value) => value * value);
  return converged;
}

function byCovariance(V: View, squares: View, Z: View, { onProgress }: CallOptions): PcaSolver {
  const { scatter } = sumMoments(Z, onProgress);
  eigh(allocate(Z.cols, Z.cols).write(scatter), squares, V);
  return 'covariance';
}

/** Z·Zᵀ has the same eigenvalues, and Zᵀ carries its vectors over. QR completes those of eigenvalue 0. */
function byGram(V: View, squares: View, Z: View): PcaSolver {
  const U = allocateColumns(Z.rows, V.cols);
  eigh(gram(allocate(Z.rows, Z.rows), Z), squares, U);
  orthonormalize(multiply(V, Z.T, U));
  return 'gram';
}

function bySvd(V: View, squares: View, Z: View): PcaSolver {
  const side = Z.tall.cols;
  requireRoom(2 * Z.size);
  const [s, right] = [allocateVector(side), allocateColumns(Z.cols, side)];
  svd(Z, s, allocateColumns(Z.rows, side), right);
  copy(V, right.colRange(0, V.cols));
  mapVector(squares, (_, k) => s.at(k) * s.at(k));
  return 'svd';
}
