import { LowRankError } from '../core/errors.js';
import { type CallOptions, callRules } from '../core/iteration.js';
import type { Matrix } from '../core/matrix.js';
import { type Noticed, noticed } from '../core/notices.js';
import { checkOptions, checkRank, count, flag, type Rules } from '../core/options.js';
import type { SamplesLike } from '../core/samples.js';
import { namesOf, type SampleSource } from '../core/samples.js';
import type { SparseMatrix } from '../core/sparse-matrix.js';
import { countNonFinite } from '../linalg/dense/reduce.js';
import { fixSigns, rowSquares } from '../linalg/dense/rows.js';
import { load, normalize, overflow, toMatrix } from '../linalg/dense/transfer.js';
import { eigh } from '../linalg/factor/eigh.js';
import { operandSize } from '../linalg/sparse/operand.js';
import { areSparse, inspectSamplesOrSparse, type SparseSamples } from '../linalg/sparse/samples.js';
import { multiplyAny, type Shifted } from '../linalg/sparse/shifted.js';
import type { Moments } from '../stats/covariance.js';
import { type PcaSolver, principalAxes } from '../stats/principal-axes.js';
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
import { View } from '../wasm/view.js';
import { type PcaData, type PcaModel, pcaModel, whitened } from './pca-model.js';

export interface PcaOptions extends CallOptions {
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

export const pcaRules: Rules<PcaOptions> = { rank: count, scale: SCALES, whiten: flag, ...callRules };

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
  const sparse = areSparse(source) && staysSparse([source], rank, denseRoom) ? source : undefined;
  if (areSparse(source) && options.rank === undefined) requireRank(denseRoom, source);
  requireRoom(sparse ? operandSize(source) + (n + 2 * d) * rank : denseRoom);

  return scoped(() => {
    const [V, squares] = [allocateColumns(d, rank), allocateVector(rank)];
    const { Z, standardization, unit, columnSquares } = sparse
      ? loadSparseRows(sparse, scale)
      : loadRows(source, scale);
    const varying = columnSquares.filter((squares) => squares > 0).length;
    const method =
      Z instanceof View
        ? principalAxes(V, squares, Z, Math.min(n - 1, varying), options)
        : sparseAxes(V, squares, Z, options);
    const axes = describeAxes(V, squares, columnSquares, n, unit);
    const data = { ...axes, ...standardization, scale, whiten, ...namesOf(source) };
    const S = multiplyAny(allocate(n, rank), Z, V);
    return {
      scores: whiten ? toMatrix(whitened(S, data, unit)) : toMatrix(S, unit),
      ...pcaModel(data),
      method,
      ...noticed([...source.notices]),
    };
  });
}

/** Standardised rows, in `unit`s. */
interface Rows {
  Z: View | Shifted;
  standardization: Standardization;
  unit: number;
  columnSquares: Float64Array;
}

function loadRows(source: SampleSource, scale: Scale): Rows {
  const Z = load(source);
  const standardization = standardize(Z, scale, degreesOfFreedom(Z.rows));
  const unit = normalize(Z);
  return { Z, standardization, unit, columnSquares: rowSquares(allocateVector(Z.cols), Z.T).read() };
}

function loadSparseRows(source: SparseSamples, scale: Scale): Rows {
  const { Z, standardization, lengths } = standardizeSparse(source, scale, degreesOfFreedom(source.rows));
  const unit = normalizeShifted(Z);
  return { Z, standardization, unit, columnSquares: lengths.map((length) => (length / unit) * (length / unit)) };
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
    const divisors = divisorsFor(deviations, scale);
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
