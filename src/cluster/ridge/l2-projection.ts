// Subspace learning with the L2-graph (Peng, Yu, Tang and Yi, Algorithm 1, as their code has it): the directions t with
// the largest e in XᵀW·X·t = e·XᵀX·t. With X = U·S·Vᵀ they are V·S⁻¹·R, where R holds the eigenvectors of UᵀW·U.

import { LowRankError } from '../../core/errors.js';
import type { CallOptions } from '../../core/iteration.js';
import type { Matrix } from '../../core/matrix.js';
import { type Noticed, noticed } from '../../core/notices.js';
import {
  callback,
  checkOptions,
  checkRank,
  checkValue,
  cosine,
  count,
  positive,
  type Rules,
} from '../../core/options.js';
import { inspectSamples, type Named, namesOf, type SamplesLike } from '../../core/samples.js';
import { type ModelKind, type StoredModel, store } from '../../core/stored.js';
import { clone } from '../../linalg/dense/copy.js';
import { toUnitRows } from '../../linalg/dense/lengths.js';
import { gram, multiply, multiplySymmetric } from '../../linalg/dense/multiply.js';
import { maxAbs } from '../../linalg/dense/reduce.js';
import { fixSigns, normalizeRows, scaleRows } from '../../linalg/dense/rows.js';
import { fromMatrix, load, toMatrix } from '../../linalg/dense/transfer.js';
import { eigh } from '../../linalg/factor/eigh.js';
import { loadSparse, multiplySparse } from '../../linalg/sparse/operand.js';
import { allocate, allocateColumns, allocateVector, requireRoom, scoped, vectorOf } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { gramMemory } from '../samples.js';
import { ridgeGraphOfFactor } from './ridge-graph.js';

export interface L2GraphProjectionOptions extends Pick<CallOptions, 'onProgress'> {
  /** The number of dimensions to keep. */
  rank: number;
  /** The ridge penalty. Default 0.1. */
  lambda?: number;
  /** The weights kept for each sample. Default 6. */
  neighbors?: number;
}

export interface L2GraphProjectionModel extends Named {
  format: 'l2-graph-projection';
  /** rank × d: the directions, a row of length 1 each. They are not orthogonal. */
  components: Matrix;
  /** The scores of new rows, which are first scaled to length 1: m × d in, m × rank out. */
  transform(x: SamplesLike): Matrix;
  /** The components, for `loadModel`. */
  toJSON(): StoredModel<'l2-graph-projection'>;
}

export interface L2GraphProjectionResult extends L2GraphProjectionModel, Noticed {
  /** n × rank, with orthogonal columns. */
  scores: Matrix;
}

const RULES: Rules<L2GraphProjectionOptions> = {
  rank: count,
  lambda: positive,
  neighbors: count,
  onProgress: callback,
};
/** Directions whose squared singular value is below this share of the largest are dropped. */
const FAINT = 1e-10;

/**
 * Learns a linear map to `rank` dimensions that keeps together the samples that rebuild each other.
 * Nearest neighbours there recognise corrupted images better than after PCA.
 *
 * @param x - One sample per row, with no missing cells.
 * @throws If `rank` is missing, or exceeds the rank of x.
 * @example
 * const x = [[2, 0, 0], [3, 0, 0], [4, 0, 0], [0, 5, 0], [0, 1, 0]];
 * l2GraphProjection(x, { rank: 2 }).transform([[7, 0, 0]]).cols; // 2
 */
export function l2GraphProjection(x: SamplesLike, options: L2GraphProjectionOptions): L2GraphProjectionResult {
  checkOptions(options, RULES, 'l2GraphProjection');
  checkValue(options?.rank, count, 'rank', 'l2GraphProjection');
  const { rank, lambda = 0.1, neighbors = 6, onProgress } = options;
  const source = inspectSamples(x, 'x');
  checkRank(rank, source);
  const { rows: n, cols: d } = source;
  requireRoom(n * d + (4 * n + 2 * d) * Math.min(n, d) + gramMemory(n));

  return scoped(() => {
    const X = toUnitRows(load(source));
    const { U, squares, whitening } = whiten(X, rank);
    const filter = vectorOf(squares.map((square) => Math.sqrt(square / (square + lambda))));
    const W = scoped(() => ridgeGraphOfFactor(scaleRows(clone(U).T, filter).T, { lambda, neighbors, onProgress }));

    const WU = multiplySparse(allocate(n, U.cols), loadSparse(W.affinity), U);
    const R = allocateColumns(U.cols, rank);
    eigh(multiplySymmetric(allocate(U.cols, U.cols), U.T, WU), allocateVector(rank), R);
    const components = normalizeRows(multiply(allocate(rank, d), R.T, whitening.T));
    fixSigns(components);
    return {
      ...projectionModel(toMatrix(components), source),
      ...noticed([...source.notices]),
      scores: toMatrix(multiply(allocate(n, rank), X, components.T)),
    };
  });
}

export const storedL2GraphProjection: ModelKind<'l2-graph-projection', L2GraphProjectionModel> = {
  format: 'l2-graph-projection',
  version: 2,
  read(fields) {
    const components = fields.matrix('components', {}, cosine);
    fields.require(components.data.length > 0, 'components', 'at least 1 × 1');
    return projectionModel(components, fields.names(components.cols));
  },
};

function projectionModel(components: Matrix, { columns }: Named): L2GraphProjectionModel {
  const transform = (x: SamplesLike): Matrix =>
    scoped(() => {
      const X = toUnitRows(load(inspectSamples(x, 'x', { cols: components.cols, columns })));
      return toMatrix(multiply(allocate(X.rows, components.rows), X, fromMatrix(components).T));
    });
  const toJSON = (): StoredModel<'l2-graph-projection'> => store(storedL2GraphProjection, { components, columns });
  return { format: 'l2-graph-projection', components, ...namesOf({ columns }), transform, toJSON };
}

/** U, S² and V·S⁻¹ without the faint directions, from the Gram matrix of the short side. */
function whiten(X: View, needed: number): { U: View; squares: Float64Array; whitening: View } {
  const side = X.tall.cols;
  const [values, vectors] = [allocateVector(side), allocateColumns(side, side)];
  scoped(() => eigh(gram(allocate(side, side), X.tall.T), values, vectors));
  const floor = FAINT * maxAbs(values);
  const squares = values.read().filter((square) => square > floor);
  const rank = squares.length;
  if (rank < needed) {
    const wayOut = rank > 0 ? `Use a rank of at most ${rank}.` : 'All its rows are zero.';
    throw new LowRankError('INVALID_OPTION', `rank is ${needed}, but x spans only ${rank} dimensions. ${wayOut}`);
  }
  const basis = vectors.colRange(0, rank);
  if (X.rows >= X.cols) {
    const whitening = scaleRows(basis.T, vectorOf(squares.map((square) => 1 / Math.sqrt(square)))).T;
    return { U: multiply(allocate(X.rows, rank), X, whitening), squares, whitening };
  }
  const XU = multiply(allocateColumns(X.cols, rank), X.T, basis); // Xᵀ·U = V·S
  return { U: basis, squares, whitening: scaleRows(XU.T, vectorOf(squares.map((square) => 1 / square))).T };
}
