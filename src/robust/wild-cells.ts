// Solvers take their first penalty and their tolerance from the size of X, which one sentinel such as 1e12 would set.
// Under an ℓ1 penalty only the side on which an error lies matters. So wild cells can be pulled in for the solve,
// and what was cut off added to S, provided that L does not come near them.

import type { MatrixSource } from '../core/input.js';
import { addScaled } from '../linalg/dense/entrywise.js';
import { countBeyond, maxAbs, quantileAbs, quantileAbsNonZero } from '../linalg/dense/reduce.js';
import { reload } from '../linalg/dense/transfer.js';
import { limitCells, softThreshold } from '../linalg/prox/threshold.js';
import type { View } from '../wasm/view.js';

/** How many times the upper quartile of the magnitudes a cell may be, in successive attempts. The last one pulls in none. */
export const REACHES = [1e3, 1e6, Number.POSITIVE_INFINITY];

/** Limits the cells of X to the given reach. Returns the bound, or `Infinity` if no cell was beyond it. */
export function pullInWildCells(X: View, reach: number): number {
  const largest = maxAbs(X);
  // Counting is cheaper than a quantile, and nearly always shows that the quartile is within reach.
  if (countBeyond(X, largest / reach) > X.size / 4 + 1) return Number.POSITIVE_INFINITY;
  const bound = largest && reach * (quantileAbs(X, 0.75) || quantileAbsNonZero(X, 0.5));
  if (largest <= bound) return Number.POSITIVE_INFINITY;
  limitCells(X, bound);
  return bound;
}

/** X ← unit·S + what `pullInWildCells` cut off. Returns X. */
export function restoreWildCells(X: View, source: MatrixSource, bound: number, S: View, unit: number): View {
  return addScaled(softThreshold(X, reload(X, source), bound), unit, S);
}
