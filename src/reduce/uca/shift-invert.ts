// The backgrounds stretch the spectrum of C = A − Σ λⱼBⱼ far below 0, which slows Lanczos. In (σI − C)⁻¹, with σ just
// above the top, that tail is folded up against 0. The Cholesky factor that applies the inverse also proves σ to be above.
// The top value often stands alone, with the rest crowded far below it. They then get a shift of their own.

import { clone, copy, packRows } from '../../linalg/dense/copy.js';
import { addToDiagonal, mapVector, scale } from '../../linalg/dense/entrywise.js';
import { gram, multiply } from '../../linalg/dense/multiply.js';
import { maxAbs } from '../../linalg/dense/reduce.js';
import { rowNorms, scaleRows } from '../../linalg/dense/rows.js';
import { cholesky, solveCholesky } from '../../linalg/factor/cholesky.js';
import { lanczos } from '../../linalg/spectral/krylov/lanczos.js';
import { KRYLOV_DEFAULTS, type KrylovOutcome } from '../../linalg/spectral/krylov/restart.js';
import { allocateLike, allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { contrasted } from '../cpca.js';
import type { DualPoint, Problem } from './dual.js';

/** The first σ lies above the top by this share of the gap below it. */
const CLEARANCE = 0.1;
/** The Lanczos restarts that each shift is given. One costs about half as much as a factorisation. */
const RESTARTS = [1, 4];

/**
 * The leading eigenpairs of the full problem at the search's multipliers, to the accuracy of `lanczos`.
 * Returns false if they were not found: the search's own values must be a fair guide.
 */
export function tryShiftInvert(
  values: View,
  V: View,
  full: Problem,
  point: DualPoint,
  seed: number | undefined,
): boolean {
  const { multipliers, e, rounding } = point;
  return scoped(() => {
    const C = contrasted(allocateLike(full.A), full, multipliers);
    const size = Math.max(maxAbs(C), Math.abs(e[0]), -e[e.length - 1]); // at most ‖C‖₂
    let [locked, top, clearance] = [0, e[0], CLEARANCE * (e[0] - e[1])];
    for (const maxIterations of RESTARTS) {
      const shift = top + clearance;
      if (clearance <= rounding || (locked > 0 && shift >= values.at(locked - 1))) return false;
      const outcome = scoped(() => {
        // L·Lᵀ = (σI − C) / size, once the locked values have been moved down out of the way.
        const L = addToDiagonal(scale(allocateLike(C), -1 / size, C), shift / size);
        if (locked > 0) gram(L, V.colRange(0, locked), 1 + (values.at(0) - shift) / size, 1);
        return cholesky(L) === L.rows && invertedPairs(values, V, locked, L, maxIterations, seed);
      });
      if (!outcome) return false;
      mapVector(values.slice(locked), (value) => shift - size / value);

      locked = residualNorms(C, values, V).findIndex((miss) => !(miss <= KRYLOV_DEFAULTS.tolerance * size));
      if (locked < 0) return outcome.converged;
      top = values.at(locked);
      clearance = (shift - top) * outcome.residual; // about the most by which `top` falls short
    }
    return false;
  });
}

/** The leading eigenpairs of (L·Lᵀ)⁻¹ beside the first `locked` columns of V, written after them. */
function invertedPairs(
  values: View,
  V: View,
  locked: number,
  L: View,
  maxIterations: number,
  seed: number | undefined,
): KrylovOutcome {
  const apply = (out: View, X: View): View => copy(out, solveCholesky(packRows(copy(out, X)), L));
  return lanczos({ rows: L.rows, cols: L.cols, flops: 2 * L.size, apply }, values.slice(locked), V.colRange(locked), {
    deflate: V.colRange(0, locked),
    // A residual r of the inverse's value θ leaves up to ‖σI − C‖·r/θ in C.
    tolerance: KRYLOV_DEFAULTS.tolerance / 10,
    relativeDownTo: 0,
    maxIterations,
    seed,
  });
}

/** ‖C·v − e·v‖ for each pair. */
function residualNorms(C: View, values: View, V: View): Float64Array {
  return scoped(() => {
    const R = multiply(scaleRows(clone(V).T, values).T, C, V, 1, -1);
    return rowNorms(allocateVector(V.cols), R.T).read();
  });
}
