// The pattern for a model: plain data, a function that puts methods on it, and a stored kind that reads it back.

import type { MatrixLike, MatrixSource } from '../core/input.js';
import type { Matrix } from '../core/matrix.js';
import { count, finite, nonNegative, positive, share } from '../core/options.js';
import { inspectSamples, type Named, namesOf, type SamplesLike } from '../core/samples.js';
import { type ModelKind, type StoredModel, store } from '../core/stored.js';
import { multiply } from '../linalg/dense/multiply.js';
import { countNonFinite } from '../linalg/dense/reduce.js';
import { fromMatrix, load, overflow, toMatrix } from '../linalg/dense/transfer.js';
import {
  applyStandardization,
  SCALES,
  type Scale,
  type Standardization,
  undoStandardization,
} from '../stats/standardize.js';
import { allocate, requireRoom, scoped } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';

export interface PcaData extends Standardization, Named {
  /** rank × d: the principal directions, an orthonormal row each. */
  components: Matrix;
  /** The variance along each component, largest first, with divisor n − 1. */
  variances: Float64Array;
  /** Each component's share of the total variance. */
  explained: Float64Array;
  scale: Scale;
  /** The number of rows that were fitted. */
  samples: number;
}

export interface PcaModel extends PcaData {
  format: 'pca';
  /** The scores of new rows: m × d in, m × rank out. */
  transform(x: SamplesLike): Matrix;
  /** The rows that scores stand for, in the original units: m × rank in, m × d out. */
  inverseTransform(scores: MatrixLike): Matrix;
  /** The model without the scores of the fitted rows, for `loadModel`. */
  toJSON(): StoredModel<'pca'>;
}

export function pcaModel(data: PcaData): PcaModel {
  const { components, variances, explained, mean, meanRemainder, divisors, scale, samples } = data;
  const fields = { components, variances, explained, mean, meanRemainder, divisors, scale, samples, ...namesOf(data) };
  return {
    format: 'pca',
    ...fields,
    transform: (x) => project(x, components, fields),
    inverseTransform: (scores) =>
      mapRows(inspectSamples(scores, 'scores', { cols: components.rows }), components.cols, (out, S) =>
        undoStandardization(multiply(out, S, fromMatrix(components)), fields),
      ),
    toJSON: () => store(storedPca, fields),
  };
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
      ...fields.names(features),
    });
  },
};

/** The coordinates of a caller's rows, once standardised, along each row of `components`. */
export function project(x: SamplesLike, components: Matrix, fitted: Standardization & Named): Matrix {
  return mapRows(
    inspectSamples(x, 'x', { cols: components.cols, columns: fitted.columns }),
    components.rows,
    (out, X) => multiply(out, applyStandardization(X, fitted), fromMatrix(components).T),
  );
}

/** Loads a caller's rows, and returns the `to` columns that `map` makes of them. */
export function mapRows(source: MatrixSource, to: number, map: (out: View, X: View) => View): Matrix {
  requireRoom(source.rows * (source.cols + to) + source.cols * to);
  return scoped(() => {
    const out = map(allocate(source.rows, to), load(source));
    if (countNonFinite(out) > 0) throw overflow();
    return toMatrix(out);
  });
}
