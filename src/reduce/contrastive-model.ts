import type { Matrix } from '../core/matrix.js';
import { finite, nonNegative, positive } from '../core/options.js';
import type { SamplesLike } from '../core/samples.js';
import { inspectSamples, type Named } from '../core/samples.js';
import type { SparseMatrix } from '../core/sparse-matrix.js';
import { type ModelKind, type StoredModel, store } from '../core/stored.js';
import { mapVector } from '../linalg/dense/entrywise.js';
import { multiply } from '../linalg/dense/multiply.js';
import { maxAbs } from '../linalg/dense/reduce.js';
import { rowSquares } from '../linalg/dense/rows.js';
import { fromMatrix, normalize } from '../linalg/dense/transfer.js';
import { centre, SCALES, type Scale, type Standardization, undoStandardization } from '../stats/standardize.js';
import { allocateVector, scoped } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import { mapRows, project } from './pca-model.js';

const METHODS = ['uca', 'cpca', 'cpca++'] as const;

export interface ContrastiveData extends Standardization, Named {
  method: (typeof METHODS)[number];
  /** rank × d, a row of length 1 each. They are orthogonal, except under `cpca++`. */
  components: Matrix;
  /** rank × d: the pattern that each score stands for, with atoms·componentsᵀ = I. Only `cpca++` has its own. */
  atoms: Matrix;
  /** Largest first: target variance less the weighted background variances, or under `cpca++` the ratio of the two. */
  values: Float64Array;
  /** The weight of each background: found by `uca`, `alpha` under `cpca`, and none under `cpca++`. */
  multipliers: Float64Array;
  /** The mean of all the background rows. */
  backgroundMean: Float64Array;
  scale: Scale;
}

export interface ContrastiveModel extends ContrastiveData {
  format: 'contrastive-pca';
  /** The scores of new rows, standardised as the target was: m × d in, m × rank out. */
  transform(x: SamplesLike | SparseMatrix): Matrix;
  /** The part of each row that is the target's own, without the background: m × d in and out, in the original units. */
  denoise(x: SamplesLike | SparseMatrix): Matrix;
  /** How far each row stands out from its batch along the components: from 0 to 1, which the furthest row gets. */
  scoreSamples(x: SamplesLike | SparseMatrix): Float64Array;
  /** The model without the scores of the fitted rows, for `loadModel`. */
  toJSON(): StoredModel<'contrastive-pca'>;
}

export function contrastiveModel(data: ContrastiveData): ContrastiveModel {
  const { method, components, atoms, mean, backgroundMean } = data;
  const transform = (x: SamplesLike | SparseMatrix): Matrix => project(x, components, data);
  const signal = { ...data, mean: mean.map((value, j) => value - backgroundMean[j]) };
  return {
    format: 'contrastive-pca',
    ...data,
    transform,
    denoise: (x) =>
      mapRows(inspectSamples(transform(x), 'x'), atoms.cols, (out, Y) =>
        undoStandardization(multiply(out, Y, fromMatrix(atoms)), signal),
      ),
    scoreSamples: (x) => scoped(() => relativePower(fromMatrix(transform(x))).read()),
    toJSON: () => store(storedContrastivePca, { ...data, atoms: method === 'cpca++' ? atoms : undefined }),
  };
}

/** A new vector of each row's squared distance from the mean row, as a share of the largest. Y is destroyed. */
export function relativePower(Y: View): View {
  centre(Y);
  normalize(Y);
  const power = rowSquares(allocateVector(Y.rows), Y);
  const largest = maxAbs(power);
  return largest > 0 ? mapVector(power, (value) => value / largest) : power;
}

export const storedContrastivePca: ModelKind<'contrastive-pca', ContrastiveModel> = {
  format: 'contrastive-pca',
  version: 2,
  read(fields) {
    const method = fields.value('method', METHODS);
    const components = fields.matrix('components', {}, finite);
    const { rows: rank, cols: features } = components;
    fields.require(rank >= 1 && rank <= features, 'components', 'from 1 to d rows of d columns');
    return contrastiveModel({
      method,
      components,
      atoms: method === 'cpca++' ? fields.matrix('atoms', components, finite) : components,
      values: fields.doubles('values', rank, finite),
      multipliers: fields.doubles('multipliers', undefined, nonNegative),
      mean: fields.doubles('mean', features, finite),
      meanRemainder: fields.doubles('meanRemainder', features, finite),
      divisors: fields.doubles('divisors', features, positive),
      backgroundMean: fields.doubles('backgroundMean', features, finite),
      scale: fields.value('scale', SCALES),
      ...fields.names(features),
    });
  },
};
