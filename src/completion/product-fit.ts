import { clone, gatherRows } from '../linalg/dense/copy.js';
import { gram, multiply } from '../linalg/dense/multiply.js';
import { fixSigns, rowMeans, shiftRows } from '../linalg/dense/rows.js';
import { toMatrix } from '../linalg/dense/transfer.js';
import { eigh } from '../linalg/factor/eigh.js';
import { type Cells, rowCounts } from '../linalg/sparse/compressed.js';
import { allocate, allocateVector, scoped } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import { type Estimate, LEAST_NOISE } from './method.js';
import { placeRows } from './model.js';

/**
 * U·Vᵀ as a fit that extends to new rows. The average row becomes the column offsets, and the factors are turned
 * until those of the rows are uncorrelated. Each one's penalty is then the variance of the `noise` over its own.
 */
export function productFit(U: View, V: View, noise: number): Estimate {
  return scoped(() => {
    const rank = U.cols;
    const mean = rowMeans(allocate(rank, 1), U.T);
    const centred = shiftRows(clone(U).T, -1, mean).T;

    const [variances, axes] = [allocateVector(rank), allocate(rank, rank)];
    eigh(gram(allocate(rank, rank), centred.T, 1 / U.rows), variances, axes);
    const [left, right] = [centred, V].map((factor) => multiply(allocate(factor.rows, rank), factor, axes));
    fixSigns(right.T, left.T);
    const penalties = variances.read().map((variance) => Math.max(noise, LEAST_NOISE) / Math.max(variance, 0));
    return {
      left: toMatrix(left),
      right: toMatrix(right),
      rowOffsets: new Float64Array(U.rows),
      columnOffsets: multiply(allocate(V.rows, 1), V, mean).read(),
      penalties: Float64Array.of(Number.POSITIVE_INFINITY, ...penalties),
    };
  });
}

/** `productFit` of the rows that have a known cell for each factor. The others are placed as new rows would be. */
export function decidedFit(U: View, V: View, cells: Cells, noise: number): Estimate {
  const [rank, counts] = [U.cols, rowCounts(cells)];
  const decided = [...counts.keys()].filter((i) => counts[i] >= rank);
  if (decided.length === U.rows || decided.length <= rank) return productFit(U, V, noise);
  return scoped(() => {
    const fit = productFit(gatherRows(allocate(decided.length, rank), U, decided), V, noise);
    const placed = placeRows(cells, { ...fit, columnScales: new Float64Array(V.rows).fill(1) }, fit);
    for (const [k, i] of decided.entries()) placed.left.data.set(fit.left.row(k), i * rank);
    return { ...fit, ...placed };
  });
}
