// The covariance model, for tables with more rows than columns: the rows are normal, and a hole takes its expectation
// given the rest of its row. Fitted by expectation–maximisation. It needs no gap in the spectrum, which tables rarely have.

import { Iteration, type IterationOptions } from '../core/iteration.js';
import { clone, copy } from '../linalg/dense/copy.js';
import { addScaled, addToDiagonal, fill, mapVector, setIdentity, zeros } from '../linalg/dense/entrywise.js';
import { gram, multiply } from '../linalg/dense/multiply.js';
import { fixSigns, rowMeans, scaleRows, shiftRows } from '../linalg/dense/rows.js';
import { toMatrix } from '../linalg/dense/transfer.js';
import { cholesky, invertCholesky } from '../linalg/factor/cholesky.js';
import { eigh } from '../linalg/factor/eigh.js';
import { type Cells, columnCounts, rowCounts } from '../linalg/sparse/compressed.js';
import { allocate, allocateLike, allocateVector, scoped, vectorOf } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import { loadDense } from './cells.js';
import { expectHoles } from './kernels.js';
import type { Estimate, Fit } from './method.js';

/** The least ridge. It bounds the condition of the covariance where columns depend on each other exactly. */
const FLOOR = 1e-11;
/** The fit is final when no column's unexplained variance changes by more than this share. */
const SETTLED = 0.02;

/** Where an iteration stands, for another on like cells to go on from. */
export interface Normal {
  mean: Float64Array;
  precision: Float64Array;
}

export function fitCovariance(cells: Cells, options: IterationOptions, start?: Normal): { fit: Fit; normal: Normal } {
  return scoped(() => {
    const { rows: n, cols: d } = cells;
    const loop = new Iteration('covariance', options, { tolerance: SETTLED, maxIterations: 1000 });
    const X = loadDense(cells);
    const Z = allocateLike(X);
    const [mean, drift] = [zeros(1, d), allocateVector(d)];
    const [covariance, precision] = [allocate(d, d), setIdentity(allocate(d, d))];
    const [counts, order] = [columnCounts(cells), rowsByHoles(cells)];
    if (start) {
      mean.write(start.mean);
      precision.write(start.precision);
    }
    let unexplained = precision
      .diagonal()
      .read()
      .map((entry) => 1 / entry);
    let change: number;

    const expect = (doubt: View): void =>
      expectHoles(shiftRows(copy(Z, X).T, -1, mean).T, precision, fill(doubt, 0), order);
    do {
      expect(covariance);
      shiftRows(Z.T, -1, rowMeans(drift, Z.T));
      addScaled(mean, 1, drift);
      gram(covariance, Z.T, 1 / n, 1 / n);
      // The ridge of a regression whose d coefficients each have a prior variance of 1/d. It vanishes with the noise.
      const ridge = (j: number): number => FLOOR + unexplained[j] * (d / n);
      mapVector(covariance.diagonal(), (variance, j) => (counts[j] > 0 ? variance + ridge(j) : 1));
      invert(precision, covariance);

      const before = unexplained;
      unexplained = before.map((_, j) => 1 / precision.get(j, j));
      change = unexplained.reduce((most, now, j) => Math.max(most, Math.abs(now / before[j] - 1)), 0);
    } while (loop.continues(change));

    expect(allocate(d, d));
    const fit = { method: 'covariance', ...asFactors(Z, mean, covariance), ...loop.outcome() };
    return { fit, normal: { mean: mean.read(), precision: precision.read() } };
  });
}

/** The rows that have holes, by their number: rows alike in that take the same branches, which are then predicted. */
function rowsByHoles(cells: Cells): Int32Array {
  const known = rowCounts(cells);
  return known
    .map((_, i) => i)
    .filter((i) => known[i] < cells.cols)
    .sort((a, b) => known[a] - known[b] || a - b);
}

/** Should rounding have cost the covariance its definiteness, its diagonal is raised until it has it again. */
function invert(out: View, covariance: View): void {
  scoped(() => {
    const L = clone(covariance);
    for (let ridge = FLOOR; cholesky(L) < L.rows && ridge < 1; ridge *= 10) copy(L, addToDiagonal(covariance, ridge));
    invertCholesky(out, L);
  });
}

/**
 * A covariance is V·Vᵀ + σ²I, where σ² is its least eigenvalue. The expectation of a hole is then
 * what a ridge regression on V predicts, with penalty σ²: the form that every other solver gives.
 */
function asFactors(Z: View, mean: View, covariance: View): Estimate {
  const { rows: n, cols: d } = Z;
  const [spectrum, axes] = [allocateVector(d), allocate(d, d)];
  eigh(covariance, spectrum, axes);
  const noise = Math.max(spectrum.at(d - 1), FLOOR);
  const variances = spectrum.read().filter((variance) => variance > noise + 100 * FLOOR);
  const lengths = variances.map((variance) => Math.sqrt(variance - noise));
  const V = axes.colRange(0, variances.length);
  fixSigns(V.T);
  const U = multiply(allocate(n, V.cols), Z, V);
  return {
    left: toMatrix(scaleRows(U.T, vectorOf(lengths.map((length, k) => length / variances[k]))).T),
    right: toMatrix(scaleRows(V.T, vectorOf(lengths)).T),
    rowOffsets: new Float64Array(n),
    columnOffsets: mean.read(),
    penalties: Float64Array.of(Number.POSITIVE_INFINITY, ...variances.map(() => noise)),
  };
}
