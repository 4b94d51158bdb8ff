// What robust PCA has learnt: the subspace of the low-rank part, and where noise ends and errors begin.

import type { MatrixSource } from '../core/input.js';
import { Matrix } from '../core/matrix.js';
import { describePlaces, type Notice, type Noticed, noticed } from '../core/notices.js';
import { cosine, nonNegative } from '../core/options.js';
import { inspectSamples, type Named, namesOf, type SamplesLike } from '../core/samples.js';
import { type ModelKind, type StoredModel, store } from '../core/stored.js';
import { clone, packRows } from '../linalg/dense/copy.js';
import { subtract, zerosLike } from '../linalg/dense/entrywise.js';
import { columnLengths } from '../linalg/dense/lengths.js';
import { maxAbs, quantileAbs, spread } from '../linalg/dense/reduce.js';
import { countKnownByRow, scaleRows } from '../linalg/dense/rows.js';
import { fromMatrix, loadWithMissing, overflow, toValues } from '../linalg/dense/transfer.js';
import { hardThreshold, limitCells } from '../linalg/prox/threshold.js';
import { requireRoom, scoped, vectorOf } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import { fitWithin, leastAbsoluteFit, OUTLYING } from './split-rows.js';

export interface RobustPcaData extends Named {
  /** rank × d: the robust principal components, an orthonormal row each. */
  components: Matrix;
  /** A new cell that the low-rank part misses by more than this is an error. */
  threshold: number;
  /** About the largest magnitude in the low-rank part that was fitted. */
  magnitude: number;
  /**
   * λ times each singular value, if the fit took noise for errors and for components. Only the nuclear norm holds
   * such components down, so new rows are shrunk as the fitted ones were.
   */
  strengths?: Float64Array;
}

export interface SplitRows extends Noticed {
  /** Shaped like the rows, with a value for every cell, the missing ones included. */
  lowRank: Matrix;
  /** The gross errors, and 0 elsewhere. */
  sparse: Matrix;
  /** The length of each row of `sparse`. */
  rowScores: Float64Array;
}

export interface RobustPcaModel extends RobustPcaData {
  format: 'robust-pca';
  /** Splits new rows, each on its own, into a part within the fitted subspace and errors. Cells may be missing. */
  transform(rows: SamplesLike): SplitRows;
  /** The model without the parts of the fitted rows, for `loadModel`. */
  toJSON(): StoredModel<'robust-pca'>;
}

/** The components are right to about a hundredth of this, so a smaller miss may be theirs. */
const PRECISION = 1e-5;
/** Of so many cells of normal noise, the largest is just beyond an outlier's distance. */
const SAMPLED_CELLS = 10_000;
/** With a larger share of errors, the fit has taken noise for them. */
const MOST_WRONG = 1 / 3;
/** A band of rows and its five working copies stay in the cache. */
const BAND = { cells: 8192, leastRows: 16, copies: 12 };
/** Only the side on which an error lies matters to the fit, so one beyond this many sizes of its row is pulled in. */
const REACH = 1e6;
/** Its reciprocal is finite. */
const LEAST_SIZE = 1e-307;

/** The methods are not enumerable, so that a result can still go through `structuredClone` and `postMessage`. */
export function asRobustModel<Data extends RobustPcaData>(data: Data): Data & RobustPcaModel {
  const { components, threshold, magnitude, strengths } = data;
  const fields = { components, threshold, magnitude, strengths, ...namesOf(data) };
  const method = (value: unknown): PropertyDescriptor => ({ value, writable: true, configurable: true });
  return Object.defineProperties(
    { ...data, format: 'robust-pca' },
    {
      transform: method((rows: SamplesLike) => splitRows(rows, fields)),
      toJSON: method(() => store(storedRobustPca, fields)),
    },
  ) as Data & RobustPcaModel;
}

export const storedRobustPca: ModelKind<'robust-pca', RobustPcaModel> = {
  format: 'robust-pca',
  version: 1,
  read(fields) {
    const components = fields.matrix('components', {}, cosine);
    const { rows: rank, cols } = components;
    fields.require(cols >= 1 && rank <= cols, 'components', 'at most d rows of d columns');
    return asRobustModel({
      components,
      threshold: fields.number('threshold', nonNegative),
      magnitude: fields.number('magnitude', nonNegative),
      ...(fields.has('strengths') && { strengths: fields.doubles('strengths', rank, nonNegative) }),
      ...fields.names(cols),
    });
  },
};

/**
 * Learns from some evenly spaced rows of a split. Without the `source`, nothing is taken to be noise.
 *
 * @param lambda - PCP's weight, if the caller chose one.
 */
export function learnFrom(
  split: Pick<SplitRows, 'lowRank' | 'sparse'> & { method: string; factors: { s: Float64Array; vt: Matrix } },
  source?: MatrixSource,
  lambda?: number,
): RobustPcaData {
  const { lowRank, sparse, factors } = split;
  const { rows, cols } = lowRank;
  const count = Math.min(rows, Math.ceil(SAMPLED_CELLS / cols));
  const noise = new Matrix(count, cols);
  let [magnitude, known, wrong] = [0, 0, 0];
  for (let k = 0; k < count; k++) {
    const i = Math.floor((k * rows) / count);
    const [rest, fit, errors] = [noise.row(k), lowRank.row(i), sparse.row(i)];
    source?.copyRow(i, rest, 0);
    for (let j = 0; j < cols; j++) {
      magnitude = Math.max(magnitude, Math.abs(fit[j]));
      if (!Number.isNaN(rest[j])) known++;
      if (errors[j] !== 0) wrong++;
      rest[j] = errors[j] === 0 ? rest[j] - fit[j] : Number.NaN;
    }
  }
  const widest = (N: View): number => Math.max(maxAbs(N), OUTLYING * spread(N) || 0);
  const ofNoise = source ? scoped(() => widest(fromMatrix(noise))) : 0;
  const isShrunk =
    wrong > MOST_WRONG * known && (split.method === 'pcp' || factors.s.length > Math.min(rows, cols) / 3);
  const weight = lambda ?? Math.sqrt(noise.data.length / known / Math.max(rows, cols));
  return {
    components: factors.vt,
    threshold: Math.min(Math.max(ofNoise, PRECISION * magnitude), Number.MAX_VALUE),
    magnitude,
    ...(isShrunk && { strengths: factors.s.map((s) => Math.min(weight * s, Number.MAX_VALUE)) }),
    ...namesOf(source ?? {}),
  };
}

function splitRows(x: SamplesLike, model: RobustPcaData): SplitRows {
  const { rows: rank, cols } = model.components;
  const source = inspectSamples(x, 'rows', { cols, columns: model.columns });
  const { rows } = source;
  const height = Math.min(rows, Math.max(BAND.leastRows, Math.ceil(BAND.cells / cols)));
  requireRoom((BAND.copies * height + 2 * rank) * cols);
  const [lowRank, sparse] = [new Matrix(rows, cols), new Matrix(rows, cols)];
  const [rowScores, known] = [new Float64Array(rows), new Float64Array(rows)];
  scoped(() => {
    const V = packRows(fromMatrix(model.components).T);
    for (let top = 0; top < rows; top += height) {
      scoped(() => {
        const X = loadWithMissing(
          source,
          Int32Array.from({ length: Math.min(height, rows - top) }, (_, i) => top + i),
        );
        known.set(countKnownByRow(X), top);
        const L = splitBand(X, V, model);
        lowRank.data.set(toValues(L), top * cols);
        sparse.data.set(toValues(X), top * cols);
        rowScores.set(
          columnLengths(X.T).map((length) => Math.min(length, Number.MAX_VALUE)),
          top,
        );
      });
    }
  });
  if (![lowRank, sparse].every(({ data }) => data.every(Number.isFinite))) throw overflow();
  return { lowRank, sparse, rowScores, ...noticed([...source.notices, ...noticesOfShortRows(known, rank, cols)]) };
}

/** Returns the low-rank part, and leaves the errors in X. */
function splitBand(X: View, V: View, { threshold, magnitude, strengths }: RobustPcaData): View {
  const least = Math.max(magnitude, LEAST_SIZE);
  const sizes = Float64Array.from({ length: X.rows }, (_, i) => Math.max(least, quantileAbs(X.row(i), 0.5) || 0));
  const scaled = limitCells(scaleRows(clone(X), vectorOf(sizes.map((size) => 1 / size))), REACH);
  const level = Math.min(Math.max(threshold / least, PRECISION), REACH);
  const penalties = strengths?.map((strength) => least / strength);
  const fitScaled = (): View =>
    penalties ? leastAbsoluteFit(scaled, V, level, penalties) : fitWithin(scaled, V, level);
  const L = V.cols > 0 ? scaleRows(fitScaled(), vectorOf(sizes)) : zerosLike(X);
  subtract(X, X, L);
  for (const [i, size] of sizes.entries()) hardThreshold(X.row(i), X.row(i), Math.max(threshold, PRECISION * size));
  return L;
}

/** Any `rank` cells can be met exactly, whatever they hold. */
function noticesOfShortRows(known: Float64Array, rank: number, cols: number): Notice[] {
  const rows = [...known.keys()].filter((i) => known[i] <= rank && known[i] < cols);
  if (rows.length === 0) return [];
  const message = `No more cells than the rank, ${rank}, are known in ${describePlaces({ rows })}, so no error can show there, and the holes are guesses.`;
  return [{ code: 'UNDECIDED_HOLES', message, rows }];
}
