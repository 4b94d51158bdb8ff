import { LowRankError } from '../core/errors.js';
import { type CallOptions, callRules } from '../core/iteration.js';
import type { Matrix } from '../core/matrix.js';
import { type Noticed, noticed } from '../core/notices.js';
import { checkOptions, checkRank, count, flag, type Rules } from '../core/options.js';
import type { SamplesLike } from '../core/samples.js';
import { namesOf, type SampleSource } from '../core/samples.js';
import type { SparseMatrix } from '../core/sparse-matrix.js';
import { multiply } from '../linalg/dense/multiply.js';
import { countNonFinite } from '../linalg/dense/reduce.js';
import { fixSigns, rowSquares } from '../linalg/dense/rows.js';
import { load, normalize, overflow, toMatrix } from '../linalg/dense/transfer.js';
import { eigh } from '../linalg/factor/eigh.js';
import { operandSize } from '../linalg/sparse/operand.js';
import { areSparse, inspectSamplesOrSparse, type SparseSamples } from '../linalg/sparse/samples.js';
import { multiplyAny } from '../linalg/sparse/shifted.js';
import { axesInBands, projectBands } from '../stats/banded-axes.js';
import type { Moments } from '../stats/covariance.js';
import { PCA_SOLVERS, type PcaSolver, principalAxes } from '../stats/principal-axes.js';
import { sparseAxes, staysSparse } from '../stats/sparse-axes.js';
import { normalizeShifted, standardizeSparse } from '../stats/sparse-columns.js';
import {
  divideColumns,
  divisorsFor,
  SCALES,
  type Scale,
  type Standardization,
  standardize,
} from '../stats/standardize.js';
import { allocate, allocateColumns, allocateVector, requireRoom, scoped } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import { type PcaData, type PcaModel, pcaModel, whitened } from './pca-model.js';

export interface PcaOptions extends CallOptions {
  /** The solver to start with. Default `'auto'`: the cheapest for the shape. One that falls short hands over to another. */
  method?: 'auto' | PcaSolver;
  /** The number of components. Default: all min(n, d) of them. */
  rank?: number;
  /** After centring, what gets a variance of 1: `'none'` (default), each `'feature'`, or the `'average'` feature. */
  scale?: Scale;
  /** Whether the scores get a variance of 1 along each component. Along one that is only rounding they are 0. */
  whiten?: boolean;
}

export interface PcaResult extends PcaModel, Noticed {
  /** n × rank: each row's coordinates along the components. */
  scores: Matrix;
  /** The solver that the data's shape and spectrum called for. */
  method: PcaSolver;
}

export const pcaRules: Rules<PcaOptions> = {
  method: ['auto', ...PCA_SOLVERS],
  rank: count,
  scale: SCALES,
  whiten: flag,
  ...callRules,
};

/**
 * Principal component analysis: the orthogonal directions along which the rows vary most.
 *
 * @param x - n × d, one sample per row. A sparse matrix stays sparse.
 * @throws If a cell is missing or infinite, `rank` exceeds min(n, d), or a variance is too large for a double.
 * @example
 * const { variances, scores } = pca([[1, 5, 2], [2, 5, 4], [3, 5, 6]], { rank: 1 });
 * Math.round(variances[0]); // 5
 * scores.rows; // 3
 */
export function pca(x: SamplesLike | SparseMatrix, options: PcaOptions = {}): PcaResult {
  checkOptions(options, pcaRules, 'pca');
  const source = inspectSamplesOrSparse(x, 'x');
  checkRank(options.rank, source);
  const { rows: n, cols: d } = source;
  const { rank = Math.min(n, d), scale = 'none', whiten = false } = options;
  const denseRoom = n * d + (n + 2 * d) * rank;
  const mayIterate = [undefined, 'auto', 'lanczos'].includes(options.method);
  const sparse = mayIterate && areSparse(source) && staysSparse([source], rank, denseRoom) ? source : undefined;
  if (areSparse(source) && options.rank === undefined) requireRank(denseRoom, source);
  // Dense rows take a quarter of their room at the least, if they are whole numbers.
  requireRoom((sparse ? operandSize(source) : (n * d) / 4) + (n + 2 * d) * rank);

  return scoped(() => {
    const [V, squares] = [allocateColumns(d, rank), allocateVector(rank)];
    const { standardization, unit, columnSquares, method, project } = sparse
      ? fitSparse(V, squares, sparse, scale, options)
      : (fitInBands(V, squares, source, scale, options) ?? fitLoaded(V, squares, source, scale, options));
    const axes = describeAxes(V, squares, columnSquares, n, unit);
    const data = { ...axes, ...standardization, scale, whiten, ...namesOf(source) };
    const S = project(allocate(n, rank));
    return {
      scores: whiten ? toMatrix(whitened(S, data, unit)) : toMatrix(S, unit),
      ...pcaModel(data),
      method,
      ...noticed([...source.notices]),
    };
  });
}

/** What is known of the standardised rows Z, in `unit`s, once their axes are in V and `squares`. */
interface Fit {
  standardization: Standardization;
  unit: number;
  columnSquares: Float64Array;
  method: PcaSolver;
  /** out ← Z·V. Returns `out`. */
  project(out: View): View;
}

function fitLoaded(V: View, squares: View, source: SampleSource, scale: Scale, options: PcaOptions): Fit {
  const { rows: n, cols: d } = source;
  requireRoom(n * d + (n + d) * V.cols);
  const Z = load(source);
  const standardization = standardize(Z, scale, degreesOfFreedom(n));
  const unit = normalize(Z);
  const columnSquares = rowSquares(allocateVector(d), Z.T).read();
  const varying = columnSquares.filter((sum) => sum > 0).length;
  const method = principalAxes(V, squares, Z, Math.min(n - 1, varying), options, options.method);
  return { standardization, unit, columnSquares, method, project: (out) => multiply(out, Z, V) };
}

function fitInBands(V: View, squares: View, source: SampleSource, scale: Scale, options: PcaOptions): Fit | undefined {
  const found = axesInBands(V, squares, source, scale, options);
  if (!found || ![undefined, 'auto', found.method].includes(options.method)) return undefined;
  const { rows, method } = found;
  const { standardization, columnSquares } = rows;
  return { standardization, unit: 1, columnSquares, method, project: (out) => projectBands(out, rows, V) };
}

function fitSparse(V: View, squares: View, source: SparseSamples, scale: Scale, options: CallOptions): Fit {
  const { Z, standardization, lengths } = standardizeSparse(source, scale, degreesOfFreedom(source.rows));
  const unit = normalizeShifted(Z);
  const columnSquares = lengths.map((length) => (length / unit) * (length / unit));
  const method = sparseAxes(V, squares, Z, options);
  return { standardization, unit, columnSquares, method, project: (out) => multiplyAny(out, Z, V) };
}

/** All the components of a sparse matrix are as large as its dense copy. */
function requireRank(room: number, { name, rows, cols }: SampleSource): void {
  try {
    requireRoom(room);
  } catch (cause) {
    const message = `All ${Math.min(rows, cols)} components of ${name} do not fit in memory. Set rank to the number that you need, such as 50.`;
    throw new LowRankError('TOO_LARGE', message, { cause });
  }
}

/** PCA of rows that are no longer at hand. Variances below about 1e-15 of the largest are lost in the moments. */
export function pcaFromMoments(
  moments: Moments,
  options: Pick<PcaOptions, 'rank' | 'scale' | 'whiten'> = {},
): PcaModel {
  const { count: n, mean, meanRemainder } = moments;
  const d = mean.length;
  checkRank(options.rank, { name: 'x', rows: n, cols: d });
  const { rank = Math.min(n, d), scale = 'none', whiten = false } = options;

  return scoped(() => {
    const scatter = allocate(d, d).write(moments.scatter);
    if (countNonFinite(scatter) > 0) throw overflow();
    const deviations = mean.map((_, j) => Math.sqrt(scatter.get(j, j) / degreesOfFreedom(n)));
    const divisors = divisorsFor(deviations, mean, scale);
    divideColumns(divideColumns(scatter, divisors).T, divisors);
    const unit = Math.sqrt(normalize(scatter));
    const columnSquares = scatter.diagonal().read();

    const [V, squares] = [allocateColumns(d, rank), allocateVector(rank)];
    eigh(scatter, squares, V);
    return pcaModel({
      ...describeAxes(V, squares, columnSquares, n, unit),
      mean,
      meanRemainder,
      divisors,
      scale,
      whiten,
    });
  });
}

/** One row has no spread; its variances are 0 rather than 0/0. */
function degreesOfFreedom(samples: number): number {
  return Math.max(samples - 1, 1);
}

/** Settles the signs of V, and turns sums of squares in `unit`s into variances. */
function describeAxes(
  V: View,
  squares: View,
  columnSquares: Float64Array,
  samples: number,
  unit: number,
): Pick<PcaData, 'components' | 'variances' | 'explained' | 'samples'> {
  const total = columnSquares.reduce((sum, value) => sum + value, 0);
  const along = squares.read().map((value) => Math.min(Math.max(value, 0), total));
  const variances = along.map((value) => (value / degreesOfFreedom(samples)) * unit * unit);
  if (!Number.isFinite(variances[0])) throw overflow();
  fixSigns(V.T);
  return { components: toMatrix(V.T), variances, explained: along.map((value) => value / (total || 1)), samples };
}
