// Sets of which some are sparse, and too large to spell out.

import type { SampleSource } from '../core/samples.js';
import type { SparseLike } from '../core/sparse-input.js';
import { load } from '../linalg/dense/transfer.js';
import { toSparse } from '../linalg/sparse/matrices.js';
import { areSparse } from '../linalg/sparse/samples.js';
import type { Shifted } from '../linalg/sparse/shifted.js';
import { basisSize } from '../linalg/spectral/krylov/restart.js';
import { staysSparse } from '../stats/sparse-axes.js';
import { normalizeShifted, type StandardizedSparse } from '../stats/sparse-columns.js';
import { SparseCovariance } from '../stats/sparse-covariance.js';
import { scoped } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import { type Contrast, tailsOf } from './contrast.js';

/** The matrices of the order of the features that a method needs beside the covariances. */
const WORKING = 3;

export function compressed(source: SampleSource): SparseLike {
  return areSparse(source) ? source : scoped(() => toSparse(load(source)));
}

/** The covariances are formed only if they are small beside the sets. `read` gives set j. */
export function fromSparse(
  sources: SampleSource[],
  read: (j: number) => StandardizedSparse,
  rank: number,
): Omit<Contrast, 'features'> & { Y: Shifted; toFeatures(V: View): View } {
  const sets = sources.map((_, j) => read(j));
  const unit = normalizeShifted(...sets.map(({ Z }) => Z));
  const implicit = sets.map(
    ({ Z, lengths }) =>
      new SparseCovariance(
        Z,
        lengths.map((length) => ((length / unit) * (length / unit)) / Z.rows),
      ),
  );
  const tails = scoped(() => tailsOf(implicit[1].rowSquares()));
  const order = sources[0].cols;
  const loaded = sets.reduce((sum, { Z }) => sum + 1.5 * Z.stored.data.size, 0);
  const tooLarge = staysSparse(sources, rank, loaded + (sets.length + WORKING) * order * order);
  const [A, ...B] = tooLarge && order > 2 * basisSize(rank) ? implicit : implicit.map((M) => M.form());
  return { A, B, Y: sets[0].Z, unit, tails, toFeatures: (V) => V };
}
