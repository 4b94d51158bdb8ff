// What a clustering keeps in order to label new rows: some of its samples, with their labels. A new row is coded with
// a few of them, or weighs its nearest, and joins the cluster that carries most. That follows a cluster that curves, as
// a subspace or a centre fitted to it would not, and gives a sample that was kept its own label back.

import type { CallOptions } from '../core/iteration.js';
import type { Matrix } from '../core/matrix.js';
import { checkValue, count, finite, nonNegative, share } from '../core/options.js';
import type { Random } from '../core/random.js';
import { type Named, namesOf } from '../core/samples.js';
import type { SparseMatrix } from '../core/sparse-matrix.js';
import { type ModelKind, type StoredModel, store } from '../core/stored.js';
import { largestOf } from '../graph/cut/spectral.js';
import { indicesWhere } from '../graph/graph.js';
import { nearestWeights } from '../graph/neighbors/network.js';
import { type RowsLike, readRows } from '../graph/space/rows.js';
import { loadFilled, type Reading, type Space } from '../graph/space/space.js';
import { moderate, readSpace, spaceFields } from '../graph/space/stored.js';
import { prepareDictionary } from '../linalg/coding/dictionary.js';
import { omp } from '../linalg/coding/omp.js';
import { copy, gatherRows } from '../linalg/dense/copy.js';
import { fill } from '../linalg/dense/entrywise.js';
import { toUnitRows } from '../linalg/dense/lengths.js';
import { gram } from '../linalg/dense/multiply.js';
import { norm } from '../linalg/dense/reduce.js';
import { shiftRows } from '../linalg/dense/rows.js';
import { fromMatrix, toMatrix } from '../linalg/dense/transfer.js';
import { eigh } from '../linalg/factor/eigh.js';
import { centre } from '../stats/standardize.js';
import { allocate, allocateVector, scoped, vectorOf } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';

export interface SubspaceClusteringModel extends Named {
  format: 'subspace-clustering';
  clusters: number;
  /** The method that ran. */
  method: string;
  /** Those of `columns` that were read as categories, if any were. */
  categories?: readonly string[];
  /** The cluster of each new row. A row that resembles no sample, such as zeros, joins the largest. */
  predict(x: RowsLike): Int32Array;
  /** For each cluster, how many of its singular values hold this share of its samples' energy. Default 0.98. */
  dimensions(energy?: number): Int32Array;
  /** What `predict` needs, for `loadModel`. It holds up to 4,096 of the samples, scaled or in their components. */
  toJSON(): StoredModel<'subspace-clustering'>;
}

export interface Exemplars {
  /** Rows of length 1 or 0, lifted if there is a `lift`. */
  samples: Matrix;
  labels: Int32Array;
  /** The label of a row with an empty code. */
  fallback: number;
  lift?: Lift;
  /** If given, `samples` are points in this space, and a new row goes by its nearest. */
  space?: Space;
  /** Otherwise: how the holes of a new row are filled, if they are. */
  reading?: Reading;
}

/** A row x becomes (x − origin, height), which turns affine subspaces into linear ones. In the caller's units. */
type Lift = { origin: Float64Array; height: number };

/** The most samples that are kept, unless there are so many clusters that each would have fewer than `LEAST_EACH`. */
const MOST_KEPT = 4096;
const LEAST_EACH = 32;
/** Stored models predict with these. Damping keeps nearly dependent atoms from getting large weights. */
const CODING = { sparsity: 5, damping: 0.01, tolerance: 1e-3 };

/** The rest is rounding. */
const ALL_ENERGY = 1 - 1e-12;

/** An even share of each cluster, ascending. A sample labelled −1 is passed over. */
export function evenShare(labels: Int32Array, clusters: number, random: Random): Int32Array {
  const members = Array.from({ length: clusters }, (): number[] => []);
  for (let i = 0; i < labels.length; i++) if (labels[i] >= 0) members[labels[i]].push(i);
  const quota = labels.length <= MOST_KEPT ? MOST_KEPT : Math.max(LEAST_EACH, Math.floor(MOST_KEPT / clusters));
  const thin = (rows: number[]): number[] =>
    rows.length <= quota ? rows : Array.from(random.sample(rows.length, quota), (p) => rows[p]);
  return Int32Array.from(members.flatMap(thin)).sort();
}

/** X has been divided by `unit`. */
export function chooseExemplars(
  X: View,
  labels: Int32Array,
  { clusters, affine, unit, random }: { clusters: number; affine?: boolean; unit: number; random: Random },
): Exemplars {
  const [picks, fallback] = [evenShare(labels, clusters, random), largestOf(labels, clusters)];
  return scoped(() => {
    const kept = allocate(picks.length, X.cols + (affine ? 1 : 0));
    const rows = gatherRows(kept.colRange(0, X.cols), X, picks);
    let lift: Lift | undefined;
    if (affine) {
      const { mean } = centre(rows);
      const height = norm(rows) / Math.sqrt(rows.rows) || 1;
      fill(kept.col(X.cols), height);
      lift = { origin: mean.map((value) => value * unit), height: Math.min(height * unit, Number.MAX_VALUE) };
    }
    return { samples: toMatrix(toUnitRows(kept)), labels: picks.map((i) => labels[i]), fallback, lift };
  });
}

/** The labels of rows in the caller's units. It overwrites X. */
export function classify(X: View, { samples, labels, fallback, lift }: Exemplars): Int32Array {
  return scoped(() => {
    const signals = lift ? allocate(X.rows, X.cols + 1) : X;
    if (lift) {
      copy(signals.colRange(0, X.cols), shiftRows(X.T, -1, vectorOf(lift.origin)).T);
      fill(signals.col(X.cols), lift.height);
    }
    return vote(codeOnExemplars(toUnitRows(signals), fromMatrix(samples)), labels).map((j) => (j < 0 ? fallback : j));
  });
}

/** Both have rows of length 1 or 0. */
export function codeOnExemplars(signals: View, atoms: View, onProgress?: CallOptions['onProgress']): SparseMatrix {
  const scans = signals.rows * CODING.sparsity;
  return scoped(() => omp({ ...CODING, dictionary: prepareDictionary(atoms, scans), signals }, onProgress));
}

/** For each code, the label whose atoms have the largest sum of magnitudes, or −1 if it is empty. */
export function vote({ rows, indptr, indices, data }: SparseMatrix, labels: Int32Array): Int32Array {
  return new Int32Array(rows).map((_, i) => {
    let [winner, most] = [-1, 0];
    for (let p = indptr[i]; p < indptr[i + 1]; p++) {
      const label = labels[indices[p]];
      let mass = 0;
      for (let q = p; q < indptr[i + 1]; q++) if (labels[indices[q]] === label) mass += Math.abs(data[q]);
      if (label >= 0 && mass > most) [winner, most] = [label, mass];
    }
    return winner;
  });
}

function subspaceDimensions({ samples, labels, lift, space }: Exemplars, clusters: number, energy: number): Int32Array {
  checkValue(energy, share, 'energy', 'dimensions');
  return scoped(() => {
    const X = fromMatrix(samples);
    return new Int32Array(clusters).map((_, cluster) => {
      const members = indicesWhere(labels.length, (i) => labels[i] === cluster);
      const squares = scoped(() => {
        const rows = gatherRows(allocate(members.length, X.cols), X, members);
        if (space && !space.byAngle && rows.rows > 0) centre(rows);
        const A = rows.tall;
        const values = allocateVector(A.cols);
        eigh(gram(allocate(A.cols, A.cols), A.T), values);
        return values.read();
      });
      const wanted = Math.min(energy, ALL_ENERGY) * squares.reduce((sum, square) => sum + square, 0);
      let rank = 0;
      for (let held = 0; held < wanted; rank++) held += squares[rank];
      return lift ? Math.max(rank - 1, 0) : rank;
    });
  });
}

export function clusteringModel(
  exemplars: Exemplars,
  clusters: number,
  method: string,
  columns?: readonly string[],
): SubspaceClusteringModel {
  const { space, reading = space, ...kept } = exemplars;
  const schema = reading?.schema ?? { columns, numbers: kept.samples.cols - (kept.lift ? 1 : 0), levels: [] };
  const predict = (x: RowsLike): Int32Array => {
    const rows = readRows(x, 'x', schema);
    if (space) return vote(nearestWeights(space, kept.samples, rows), kept.labels);
    return scoped(() => classify(loadFilled(rows, reading?.filler), exemplars));
  };
  return {
    format: 'subspace-clustering',
    clusters,
    method,
    ...namesOf(schema),
    ...(schema.levels.length > 0 && { categories: schema.columns?.slice(schema.numbers) }),
    predict,
    dimensions: (energy = 0.98) => subspaceDimensions(exemplars, clusters, energy),
    toJSON: () =>
      store(storedSubspaceClustering, { clusters, method, columns, ...kept, ...(reading && spaceFields(reading)) }),
  };
}

export const storedSubspaceClustering: ModelKind<'subspace-clustering', SubspaceClusteringModel> = {
  format: 'subspace-clustering',
  version: 2,
  read(fields) {
    const clusters = fields.number('clusters', count);
    const label = {
      expected: `from 0 to ${clusters - 1}`,
      accepts: (x: unknown) => Number.isInteger(x) && (x as number) >= 0 && (x as number) < clusters,
    };
    const samples = fields.matrix('samples', {}, finite);
    fields.require(samples.data.length > 0, 'samples', 'at least 1 × 1');
    fields.require(clusters <= samples.rows, 'clusters', `at most ${samples.rows}, the number of samples`);
    const group = fields.has('lift') ? fields.group('lift') : undefined;
    const lift = group && {
      origin: group.doubles('origin', samples.cols - 1, finite),
      height: group.number('height', nonNegative),
    };
    const labels = fields.integers('labels', samples.rows, label);
    const method = fields.value<string>('method', { expected: 'a string', accepts: (x) => typeof x === 'string' });
    const kept = { samples, labels, fallback: fields.number('fallback', label), lift };
    if (!fields.has('space'))
      return clusteringModel(kept, clusters, method, fields.names(samples.cols - (lift ? 1 : 0)).columns);
    const { space, dimensions } = readSpace(fields);
    fields.matrix('samples', { cols: dimensions }, moderate);
    fields.require(!lift, 'lift', 'absent beside a space');
    const isSpace = space.scaling !== undefined || space.projection !== undefined;
    return clusteringModel(isSpace ? { ...kept, space } : { ...kept, reading: space }, clusters, method);
  },
};
