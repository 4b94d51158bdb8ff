// A member that is one subspace plus a diagonal. It serves where columns are many, or rows few.

import type { Random } from '../../core/random.js';
import { copy } from '../../linalg/dense/copy.js';
import { fillGaussian } from '../../linalg/dense/gaussian.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { rowMeans, rowSquares, scaleRows, shiftRows } from '../../linalg/dense/rows.js';
import { log } from '../../linalg/dense/scalar.js';
import { refineSubspace } from '../../linalg/spectral/partial-svd.js';
import { allocate, allocateColumns, allocateVector, scoped, vectorOf } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import type { Variables } from '../columns/schema.js';
import type { Seated } from '../kernels.js';
import type { Fitted } from './member.js';
import type { Training } from './training.js';

const MOST_FACTORS = 64;
/** No column's noise is taken to be below this, in standard units. Singles resolve no finer. */
const LEAST_NOISE = 1e-5;

export function factorsSize({ numbers, levels }: Variables, rank: number): number {
  return numbers.length * (2 + rank) + levels * (1 + 2 * rank);
}

/** Where a fit stands. The next one starts from it. */
export interface Subspace {
  /** Each column's deviation about the subspace. */
  noise: Float64Array;
  /** Orthonormal columns, after each variable is divided by its noise. A few more than the rank. */
  basis: Float64Array;
  rank: number;
}

/** Finds the rank and each column's noise on all the rows, starting from an earlier stage's if there is one. */
export function findSubspace({ variables, z, doubts }: Training, random: Random, earlier?: Subspace): Subspace {
  const [n, d] = [z.rows, variables.numbers.length];
  const most = Math.max(1, Math.min(MOST_FACTORS, Math.floor(n / 3), Math.floor(d / 2)));
  return scoped(() => {
    const tried = earlier ? Math.min(most, 2 * earlier.rank + 4) : most;
    const V = fillGaussian(allocateColumns(d, tried), random);
    const doubt = rowMeans(allocateVector(d), doubts.colRange(0, d).T).read();
    let noise = earlier?.noise ?? new Float64Array(d).fill(1);
    let rank = 0;
    for (let round = 0; round < 2; round++) {
      scoped(() => {
        const { A } = whitened(z, d, noise, n, n);
        const s = allocateVector(tried);
        refineSubspace(V, s, A, 2 - round);
        rank = rankAboveNoise(s.read(), rowSquares(allocateVector(d), A.T).read(), n);
        const basis = V.colRange(0, rank);
        multiply(A, multiply(allocate(n, rank), A, basis), basis.T, -1, 1);
        const [left, own] = [rowSquares(allocateVector(d), A.T).read(), rowSquares(allocateVector(d), basis).read()];
        // A column's residual is short of its noise by what the column adds to the factors, and the factors' fit to it.
        noise = noise.map((sigma, j) => {
          const variance = (sigma * sigma * left[j]) / Math.max(n - 1 - rank, 1) / Math.max(1 - own[j], 0.25);
          return Math.max(Math.sqrt(variance + doubt[j]), LEAST_NOISE, variables.numbers[j].resolution / 4);
        });
      });
    }
    return { noise, basis: V.colRange(0, Math.min(tried, rank + 2)).T.read(), rank };
  });
}

/** The singular values that pass the largest which the rest, taken as noise, would give. At least one. */
function rankAboveNoise(s: Float64Array, columnSquares: Float64Array, n: number): number {
  const d = columnSquares.length;
  let rest = columnSquares.reduce((a, b) => a + b);
  let rank = 1;
  for (let k = 0; k < s.length; k++) {
    rest -= s[k] * s[k];
    const noise = Math.sqrt(Math.max(rest, 0) / Math.max((n - k - 2) * (d - k - 1), 1));
    if (s[k] > Math.max(1.1 * noise * (Math.sqrt(n - k) + Math.sqrt(d - k)), 1e-7 * s[0])) rank = k + 1;
  }
  return rank;
}

/** The numbers of all rows but those from `from` up to `to`, centred and divided by their noise. */
function whitened(z: View, d: number, noise: Float64Array, from: number, to: number): { A: View; mean: Float64Array } {
  const A = allocate(z.rows - (to - from), d);
  copy(A.rowRange(0, from), z.block(0, 0, from, d));
  copy(A.rowRange(from), z.block(to, 0, z.rows - to, d));
  const mean = rowMeans(allocateVector(d), A.T);
  scaleRows(shiftRows(A.T, -1, mean), vectorOf(noise.map((sigma) => 1 / sigma)));
  return { A, mean: mean.read() };
}

/** The factors without each fold, and if `whole` also on all the rows. */
export function fitFactors(training: Training, subspace: Subspace, whole: boolean): Fitted {
  const { z, folds } = training;
  const size = subspace.rank;
  const without = (from: number, to: number): Float64Array =>
    scoped(() => factorsWithout(training, subspace, from, to));
  const seats = folds
    .slice(1)
    .map((to, f): Seated => ({ kind: 'factors', size, parameters: vectorOf(without(folds[f], to)) }));
  return { seats, whole: whole ? { kind: 'factors', size, parameters: without(z.rows, z.rows) } : undefined };
}

function factorsWithout(
  { variables, z }: Training,
  { noise, basis, rank }: Subspace,
  from: number,
  to: number,
): Float64Array {
  const d = noise.length;
  const { A, mean } = whitened(z, d, noise, from, to);
  const n = A.rows;
  const V = allocate(basis.length / d, d).write(basis).T;
  const s = allocateVector(V.cols);
  // Each step also takes the start's memory of the fold further out of the subspace.
  refineSubspace(V, s, A, n < 4 * d ? 3 : 1);

  const variances = Array.from({ length: rank }, (_, k) => Math.max((s.at(k) * s.at(k)) / n - 1, 1e-6));
  const out = new Float64Array(factorsSize(variables, rank));
  out.set(mean);
  out.set(noise, d);
  for (let j = 0; j < d; j++)
    for (let k = 0; k < rank; k++) out[2 * d + j * rank + k] = V.get(j, k) * Math.sqrt(variances[k]);
  if (variables.levels === 0) return out;

  const scores = multiply(allocate(n, rank), A, V.colRange(0, rank));
  const t = scaleRows(scores.T, vectorOf(variances.map((variance) => Math.sqrt(variance) / (1 + variance)))).T.read();
  variables.categories.forEach(({ firstLevel, counts }, j) => {
    const labels = Int32Array.from({ length: n }, (_, i) => z.get(i < from ? i : i + to - from, d + j) - firstLevel);
    out.set(levelsAmong(t, rank, labels, counts.length), d * (2 + rank) + firstLevel * (1 + 2 * rank));
  });
  return out;
}

/** For each level: its log count, its mean of the factors t, and the pooled precisions about that. */
function levelsAmong(t: Float64Array, rank: number, labels: Int32Array, levels: number): Float64Array {
  const size = 1 + 2 * rank;
  const [out, counts, squares] = [
    new Float64Array(levels * size),
    new Float64Array(levels).fill(1),
    new Float64Array(rank).fill(1),
  ];
  for (const label of labels) counts[label]++;
  labels.forEach((label, i) => {
    for (let k = 0; k < rank; k++) out[label * size + 1 + k] += t[i * rank + k] / counts[label];
  });
  labels.forEach((label, i) => {
    for (let k = 0; k < rank; k++) {
      const gap = t[i * rank + k] - out[label * size + 1 + k];
      squares[k] += gap * gap;
    }
  });
  const precisions = squares.map((sum) => labels.length / sum);
  counts.forEach((count, l) => {
    out[l * size] = log(count);
    out.set(precisions, l * size + 1 + rank);
  });
  return out;
}
