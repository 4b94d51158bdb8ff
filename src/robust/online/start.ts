// The first model of a stream: robust PCA of its first rows, each column in its own units, and then a few passes of the
// online steps over the same rows, which find how noisy each column is.

import { Matrix } from '../../core/matrix.js';
import { Random } from '../../core/random.js';
import { isRounding } from '../../core/rounding.js';
import { clone } from '../../linalg/dense/copy.js';
import { MEDIAN_TO_DEVIATION, quantile, spread } from '../../linalg/dense/reduce.js';
import { rowMeans, shiftRows } from '../../linalg/dense/rows.js';
import { fromMatrix } from '../../linalg/dense/transfer.js';
import { clip } from '../../linalg/prox/threshold.js';
import { gramSvd, lowRankSvd } from '../../linalg/spectral/partial-svd.js';
import { allocateVector, scoped, vectorOf } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { solveStaged } from '../staged/staged.js';
import { judgeAndLearn, Row } from './kernels.js';
import { addMoments, CANDIDATE, DEVIATION, FLOOR, growRank, MEMORY, SEEN, type Subspace } from './subspace.js';

/** No cell counts as further from its column's centre than this many scales, so that nothing overflows. */
const FURTHEST = 1e9;
/** Nor, for the first fit, than this many. */
const FURTHEST_AT_FIRST = 6;
/** The least deviation, in scales. The normal matrix squares it. */
export const LEAST_DEVIATION = 1e-5;
/** The deviation of a column that has had no reading. */
const UNSEEN = 1e20;
/** How many rows the online steps go through, and the most passes that they make for it. */
const POLISH = { rows: 1200, passes: 12 };
/** With no more columns than this the spectrum says little, and a spare component does no harm. */
const FEW_COLUMNS = 8;

/** The rank leaves at least half of the columns to check the others. */
export const mostRankFor = (cols: number): number => cols >> 1;

/** One cell in the model's units. */
export function standardized({ centre, scale }: Pick<Subspace, 'centre' | 'scale'>, value: number, j: number): number {
  return Math.max(-FURTHEST, Math.min(value / scale[j] - centre[j], FURTHEST));
}

export function fitSubspace(rows: Matrix, mostRank: number, seed?: number): Subspace {
  const { rows: n, cols: d } = rows;
  const random = new Random(seed);
  const columns = Array.from({ length: d }, (_, j) => unitsOf(columnOf(rows, j)));
  const scale = Float64Array.from(columns, (column) => column.scale);
  const units = { scale, centre: Float64Array.from(columns, (column) => column.centre / column.scale) };
  const Z = new Matrix(
    n,
    d,
    rows.data.map((value, k) => standardized(units, value, k % d)),
  );

  const { basis, deviations } = scoped(() => firstBasis(fromMatrix(Z), Math.min(mostRank, n >> 2), random));
  const noise = new Matrix(4, d);
  for (const [j, { step, known }] of columns.entries()) {
    noise.row(FLOOR)[j] = Math.max(LEAST_DEVIATION, Math.min(step / scale[j], 1) / 2);
    noise.row(DEVIATION)[j] = Math.max(noise.get(FLOOR, j), known === 0 ? UNSEEN : deviations[j]);
    noise.row(CANDIDATE)[j] = (random.uniform() < 0.5 ? -1 : 1) / Math.sqrt(d);
  }
  const [trend, sums] = [new Matrix(basis.rows, d), new Float64Array(basis.rows * (basis.rows - 1))];
  const model = { ...units, noise, basis, trend, sums, summed: 0, age: n, memory: n, agreement: 0, energy: 1 };
  polish(model, Z, mostRank, random);
  model.noise.row(SEEN).set(columns.map(({ known }) => known));
  model.trend.data.fill(0);
  return Object.assign(model, { age: n, memory: MEMORY.first });
}

/** A column's first reading is all that tells its units. */
export function adoptIfUnseen({ noise, basis, centre, scale }: Subspace, value: number, j: number): void {
  if (noise.data[DEVIATION * noise.cols + j] !== UNSEEN || Number.isNaN(value)) return;
  scale[j] = Math.abs(value) || 1;
  centre[j] = Math.sign(value);
  noise.row(DEVIATION)[j] = 1;
  for (let k = 0; k < basis.rows; k++) basis.row(k)[j] = 0;
}

export function columnOf({ rows, cols, data }: Matrix, j: number): Float64Array {
  const column = new Float64Array(rows);
  for (let i = 0; i < rows; i++) column[i] = data[i * cols + j];
  return column;
}

/** A column's median and spread, and the step of its readings if they are so coarse that they repeat. */
function unitsOf(column: Float64Array): { centre: number; scale: number; step: number; known: number } {
  const readings = column.filter((value) => !Number.isNaN(value)).sort();
  const known = readings.length;
  const centre = readings[known >> 1] ?? 0;
  const sorted = readings.map((value) => (isRounding(value - centre, centre) ? centre : value));
  const distances = sorted.map((value) => Math.abs(value / 2 - centre / 2)).sort();
  const moved = distances.filter((distance) => distance > 0);
  const usual = MEDIAN_TO_DEVIATION * (distances[known >> 1] || moved[moved.length >> 1]);
  const scale = Math.min(2 * usual || Math.abs(centre) || 1, Number.MAX_VALUE);
  const gaps = sorted.map((value, i) => value - sorted[i - 1]).filter((gap) => gap > 0);
  // A lone jump from a constant is more likely an error than a step.
  const step = gaps.length < 0.9 * known && moved.length > 2 ? gaps.reduce((a, b) => Math.min(a, b)) : 0;
  return { centre, scale, step, known };
}

function firstBasis(Z: View, mostRank: number, random: Random): { basis: Matrix; deviations: Float64Array } {
  const { rows: n, cols: d } = Z;
  clip(Z, Z, FURTHEST_AT_FIRST);
  const rank = d <= FEW_COLUMNS ? mostRank : Math.min(mostRank, countStrong(Z));
  const deviationsOf = (R: View): Float64Array => Float64Array.from({ length: d }, (_, j) => spread(R.col(j)));
  if (rank === 0 || !(quantile(Z, 1) > quantile(Z, 0))) return { basis: new Matrix(1, d), deviations: deviationsOf(Z) };

  // The medians need not lie in the subspace, which takes one more component until the fit is centred.
  const options = { seed: random.seed(), tolerance: 1e-4, maxIterations: 100 };
  const { L } = solveStaged(Z, Math.min(rank + 1, n, d), false, options) as { L: View };
  const offset = rowMeans(allocateVector(d), L.T);
  const { s, V } = lowRankSvd(shiftRows(clone(L).T, -1, offset).T, rank, random);
  const residual = Z.read().map((value, k) => value - L.get(Math.floor(k / d), k % d));
  const deviations = deviationsOf(fromMatrix(new Matrix(n, d, residual)));
  const usual = quantile(vectorOf(deviations), 0.5);

  const strengths = s.read().filter((value) => value > usual * (Math.sqrt(n) + Math.sqrt(d)));
  const basis = new Matrix(1 + strengths.length, d);
  basis.row(0).set(offset.read());
  for (const [k, strength] of strengths.entries())
    for (let j = 0; j < d; j++) basis.row(k + 1)[j] = (V.get(j, k) * strength) / Math.sqrt(n);
  // No narrower than usual, since the fit may have spent a component on one column.
  return { basis, deviations: deviations.map((deviation) => Math.max(deviation, usual)) };
}

/** The singular values above Gavish and Donoho's threshold for noise of unknown size (2014). */
function countStrong(Z: View): number {
  return scoped(() => {
    const { rows, cols } = Z.tall;
    const s = allocateVector(cols);
    const filled = Z.read().map((value) => value || 0);
    gramSvd(fromMatrix(new Matrix(Z.rows, Z.cols, filled)).tall, s);
    const aspect = cols / rows;
    const threshold = (((0.56 * aspect - 0.95) * aspect + 1.82) * aspect + 1.43) * quantile(s, 0.5);
    return s.read().filter((value) => value > Math.max(threshold, LEAST_DEVIATION * s.at(0))).length;
  });
}

/** The rows come in random order, so that the model ends up as close to the first as to the last. */
function polish(model: Subspace, Z: Matrix, mostRank: number, random: Random): void {
  const row = new Row(Z.cols);
  const steps = Math.min(POLISH.passes * Z.rows, Math.max(POLISH.rows, Z.rows));
  const order = random.permutation(Z.rows);
  model.noise.row(SEEN).fill(MEMORY.least);
  for (let step = 0; step < steps; step++) {
    row.x.set(Z.row(order[step % Z.rows]));
    for (let j = 0; j < Z.cols; j++) row.trusted[j] = row.learns[j] = Number.isNaN(row.x[j]) ? 0 : 1;
    model.memory = Math.max(Z.rows, step);
    const lesson = judgeAndLearn(model, row, () => true);
    addMoments(model, row.moments);
    if (lesson) growRank(model, lesson, Math.min(mostRank, Z.rows >> 2));
  }
}
