// The pattern for a model: plain data, a function that puts methods on it, and a stored kind that reads it back.

import { LowRankError } from '../core/errors.js';
import type { MatrixLike, MatrixSource } from '../core/input.js';
import type { Matrix } from '../core/matrix.js';
import { count, finite, flag, nonNegative, positive, share } from '../core/options.js';
import type { SamplesLike } from '../core/samples.js';
import { inspectSamples, type Named, namesOf } from '../core/samples.js';
import type { SparseMatrix } from '../core/sparse-matrix.js';
import { type ModelKind, type StoredModel, store } from '../core/stored.js';
import { multiply } from '../linalg/dense/multiply.js';
import { countNonFinite } from '../linalg/dense/reduce.js';
import { scaleRows } from '../linalg/dense/rows.js';
import { fromMatrix, load, overflow, toMatrix } from '../linalg/dense/transfer.js';
import { operandSize } from '../linalg/sparse/operand.js';
import { areSparse, inspectSamplesOrSparse } from '../linalg/sparse/samples.js';
import { multiplyAny } from '../linalg/sparse/shifted.js';
import { loadStandardized } from '../stats/sparse-columns.js';
import {
  applyStandardization,
  SCALES,
  type Scale,
  type Standardization,
  undoStandardization,
} from '../stats/standardize.js';
import { allocate, requireRoom, scoped, vectorOf } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';

export interface PcaData extends Standardization, Named {
  /** rank × d: the principal directions, an orthonormal row each. */
  components: Matrix;
  /** The variance along each component, largest first, with divisor n − 1. */
  variances: Float64Array;
  /** Each component's share of the total variance. */
  explained: Float64Array;
  scale: Scale;
  /** Whether scores are divided by the standard deviation along their component. */
  whiten?: boolean;
  /** The number of rows that were fitted. */
  samples: number;
}

export interface PcaModel extends PcaData {
  format: 'pca';
  /** The scores of new rows: m × d in, m × rank out. */
  transform(x: SamplesLike | SparseMatrix): Matrix;
  /** The rows that scores stand for, in the original units: m × rank in, m × d out. */
  inverseTransform(scores: MatrixLike): Matrix;
  /** The model without the scores of the fitted rows, for `loadModel`. */
  toJSON(): StoredModel<'pca'>;
}

/** Below this, the variances that count would be subnormal. */
const LEAST_VARIANCE = 1e-275;

export function pcaModel(data: PcaData): PcaModel {
  const { components, variances, explained, mean, meanRemainder, divisors, scale, samples, whiten = false } = data;
  const fields = {
    components,
    variances,
    explained,
    mean,
    meanRemainder,
    divisors,
    scale,
    samples,
    whiten,
    ...namesOf(data),
  };
  return {
    format: 'pca',
    ...fields,
    transform: (x) => project(x, components, fields, whiten ? (S) => whitened(S, fields) : undefined),
    inverseTransform: (scores) =>
      mapRows(inspectSamples(scores, 'scores', { cols: components.rows }), components.cols, (out, S) =>
        undoStandardization(multiply(out, whiten ? unwhitened(S, fields) : S, fromMatrix(components)), fields),
      ),
    toJSON: () => store(storedPca, fields),
  };
}

/** Divides scores, which are in `unit`s, by their deviations in place. That would blow rounding up, so it becomes 0. */
export function whitened(S: View, data: PcaData, unit = 1): View {
  const factors = deviationsOf(data).map((deviation) => deviation && unit / deviation);
  return scaleRows(S.T, vectorOf(factors)).T;
}

function unwhitened(S: View, data: PcaData): View {
  return scaleRows(S.T, vectorOf(deviationsOf(data))).T;
}

/** 0 past the numerical rank, as NumPy's `matrix_rank` counts it. Centring also takes one from the rank of the rows. */
function deviationsOf({ variances, explained, samples, components }: PcaData): Float64Array {
  if (explained[0] > 0 && variances[0] < LEAST_VARIANCE)
    throw new LowRankError(
      'NOT_FINITE',
      'The variances are too small for a double, so the scores cannot be whitened. Scale the data up.',
    );
  const floor = Math.max(samples, components.cols) * Number.EPSILON * Math.sqrt(variances[0]);
  return variances.map(Math.sqrt).map((deviation, k) => (deviation > floor && k < samples - 1 ? deviation : 0));
}

export const storedPca: ModelKind<'pca', PcaModel> = {
  format: 'pca',
  version: 2,
  read(fields) {
    const components = fields.matrix('components', {}, finite);
    const { rows: rank, cols: features } = components;
    fields.require(rank >= 1 && rank <= features, 'components', 'from 1 to d rows of d columns');
    return pcaModel({
      components,
      variances: fields.doubles('variances', rank, nonNegative),
      explained: fields.doubles('explained', rank, share),
      mean: fields.doubles('mean', features, finite),
      meanRemainder: fields.doubles('meanRemainder', features, finite),
      divisors: fields.doubles('divisors', features, positive),
      scale: fields.value('scale', SCALES),
      samples: fields.number('samples', count),
      whiten: fields.has('whiten') && fields.value<boolean>('whiten', flag),
      ...fields.names(features),
    });
  },
};

/** The coordinates of a caller's rows, once standardised, along each row of `components`. */
export function project(
  x: SamplesLike | SparseMatrix,
  components: Matrix,
  fitted: Standardization & Named,
  finish = (S: View): View => S,
): Matrix {
  const source = inspectSamplesOrSparse(x, 'x', { cols: components.cols, columns: fitted.columns });
  return resultFor(source, components.rows, (out) => {
    const Z = areSparse(source) ? loadStandardized(source, fitted) : applyStandardization(load(source), fitted);
    return finish(multiplyAny(out, Z, fromMatrix(components).T));
  });
}

/** Loads a caller's rows, and returns the `to` columns that `map` makes of them. */
export function mapRows(source: MatrixSource, to: number, map: (out: View, X: View) => View): Matrix {
  return resultFor(source, to, (out) => map(out, load(source)));
}

function resultFor(source: MatrixSource, cols: number, fill: (out: View) => View): Matrix {
  requireRoom(operandSize(source) + (source.rows + source.cols) * cols);
  return scoped(() => {
    const out = fill(allocate(source.rows, cols));
    if (countNonFinite(out) > 0) throw overflow();
    return toMatrix(out);
  });
}
