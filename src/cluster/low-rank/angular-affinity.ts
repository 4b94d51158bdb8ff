import { clone } from '../../linalg/dense/copy.js';
import { hadamard } from '../../linalg/dense/entrywise.js';
import { gram } from '../../linalg/dense/multiply.js';
import { allocate, allocateLike, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { scaleColumns, toUnitCodes } from './scaling.js';

/** Singular values below this share of the largest are left out. */
const CUTOFF = 1e-4;

/**
 * The affinity of Liu et al.: the cosines between the rows of V·diag(σ)^½, to the power 2α.
 * V and σ are singular vectors and values of the coefficients. The result is new.
 */
export function angularAffinity(V: View, sigma: Float64Array, alpha: number): View {
  const W = allocate(V.rows, V.rows);
  return scoped(() => {
    const largest = sigma.reduce((most, value) => Math.max(most, value), 0);
    const weights = sigma.map((value) => (value > CUTOFF * largest ? Math.sqrt(value / largest) : 0));
    gram(W, toUnitCodes(scaleColumns(allocateLike(V), weights, V)));
    // By repeated squaring: the first turns cosines into their squares.
    const power = clone(hadamard(W, W, W));
    for (let left = alpha - 1; left > 0; left = Math.floor(left / 2)) {
      if (left % 2 === 1) hadamard(W, W, power);
      if (left > 1) hadamard(power, power, power);
    }
    return W;
  });
}
