// Principal axes of a large matrix that stays as it came: in 16 bits if it holds whole numbers, else in the caller's array.

import type { MatrixSource } from '../core/input.js';
import type { CallOptions } from '../core/iteration.js';
import { gatherRows } from '../linalg/dense/copy.js';
import { fill } from '../linalg/dense/entrywise.js';
import { multiply } from '../linalg/dense/multiply.js';
import { maxAbs } from '../linalg/dense/reduce.js';
import { safeUnit } from '../linalg/dense/transfer.js';
import { eigh } from '../linalg/factor/eigh.js';
import { orthonormalize } from '../linalg/factor/qr.js';
import { loadMultiples } from '../linalg/narrow/multiples.js';
import { lanczos } from '../linalg/spectral/krylov/lanczos.js';
import type { Operator } from '../linalg/spectral/krylov/operator.js';
import { symmetricOperatorOf } from '../linalg/spectral/krylov/symmetric.js';
import { allocate, allocateColumns, attempt, scoped } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import { type BandedRows, scatterInBands, WholeRows } from './banded-rows.js';
import { isResolved, iterationPays, MAX_RESTARTS, type PcaSolver } from './principal-axes.js';
import type { Scale } from './standardize.js';

/** With a shorter side, reading the rows several times costs more than their products. */
const LEAST_SIDE = 128;
/** Lanczos on the rows takes about 3·rank + 30 products. Their exact Gram matrix costs as much at a side of this many times that. */
const WHOLE_SIDES = 16;
/** Below this share of the first value, rounding keeps a residual from reaching Lanczos's tolerance. */
const LEAST_ITERATED = 1e-5;

/**
 * `principalAxes` of the standardised rows of a caller's matrix. Undefined, with nothing allocated, if the matrix is
 * small, not finite or far from 1 in size, another route is faster, or the last value is too small to be found by squaring.
 */
export function axesInBands(
  V: View,
  squares: View,
  source: MatrixSource,
  scale: Scale,
  options: CallOptions,
): { rows: BandedRows; method: PcaSolver } | undefined {
  const { rows: n, cols: d } = source;
  if (Math.min(n, d) < LEAST_SIDE) return undefined;
  const iterates = iterationPays(source, V.cols);
  const resolved = ({ columnSquares }: BandedRows): boolean =>
    isResolved(squares, Math.min(n - 1, columnSquares.filter((value) => value > 0).length));

  return attempt(() => {
    const multiples = loadMultiples(source);
    if (multiples) {
      const rows = new WholeRows(multiples, scale, V.cols);
      const method = scoped(() => {
        const axes = allocateColumns(rows.kept.length, V.cols);
        const found = wholeAxes(axes, squares, rows, n, scale, iterates, options);
        fill(V, 0);
        for (let k = 0; k < V.cols; k++)
          for (let row = 0; row < axes.rows; row++) V.set(rows.kept[row], k, axes.get(row, k));
        return found;
      });
      return method && resolved(rows) ? { rows, method } : undefined;
    }
    if (iterates || n < d || !source.packed) return undefined;
    return scoped(() => {
      const G = allocate(d, d);
      const rows = scatterInBands(G, source, scale, options);
      if (!rows || safeUnit(Math.sqrt(maxAbs(G))) !== 1) return undefined;
      eigh(G, squares, V);
      return resolved(rows) ? { rows, method: 'covariance' as const } : undefined;
    });
  });
}

/** out ← Z·V. Returns `out`. */
export function projectBands(out: View, rows: BandedRows, V: View): View {
  return scoped(() => {
    const axes = rows.kept ? gatherRows(allocate(rows.kept.length, V.cols), V, rows.kept) : V;
    rows.forEachBand((band, top) => multiply(out.rowRange(top, top + band.rows), band, axes));
    return out;
  });
}

/** Undefined if there are fewer rows than columns and these are scaled, unless Lanczos on the rows settles it. */
function wholeAxes(
  V: View,
  squares: View,
  rows: WholeRows,
  n: number,
  scale: Scale,
  iterates: boolean,
  options: CallOptions,
): PcaSolver | undefined {
  const d = V.rows;
  const formsGram = Math.min(n, d) < WHOLE_SIDES * (3 * V.cols + 30) && (n >= d || scale === 'none');
  if (iterates && !formsGram) return byLanczos(rows.scatterOperator(), squares, V, options);
  if (n >= d) return solve(rows.scatter(options), squares, V, iterates, options) ?? 'covariance';
  return scale === 'none' ? byGram(rows, allocateColumns(n, V.cols), squares, V, iterates, options) : undefined;
}

/** Z·Zᵀ has the same eigenvalues, and Zᵀ carries its vectors U over. */
function byGram(rows: WholeRows, U: View, squares: View, V: View, iterates: boolean, options: CallOptions): PcaSolver {
  const method = solve(rows.gram(), squares, U, iterates, options) ?? 'gram';
  rows.forEachBand((band, top) => multiply(V, band.T, U.rowRange(top, top + band.rows), 1, top === 0 ? 0 : 1));
  orthonormalize(V);
  return method;
}

/** The leading eigenpairs of G, which is destroyed. Says so if iteration found them. */
function solve(G: View, values: View, vectors: View, iterates: boolean, options: CallOptions): 'lanczos' | undefined {
  const method = iterates ? scoped(() => byLanczos(symmetricOperatorOf(G), values, vectors, options)) : undefined;
  if (!method) eigh(G, values, vectors);
  return method;
}

/** In blocks of two, which need a third fewer products than blocks of four. Undefined if it did not settle every value. */
function byLanczos(A: Operator, values: View, vectors: View, { seed, onProgress }: CallOptions): 'lanczos' | undefined {
  const settings = { seed, onProgress, block: 2, maxIterations: MAX_RESTARTS, relativeDownTo: LEAST_ITERATED };
  const { converged } = lanczos(A, values, vectors, settings);
  return converged && values.at(values.size - 1) >= LEAST_ITERATED * values.at(0) ? 'lanczos' : undefined;
}
