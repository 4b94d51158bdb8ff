// From the caller's sets, or from their moments, to the covariances that the methods work on.

import { LowRankError } from '../core/errors.js';
import { isList, type MatrixSource } from '../core/input.js';
import type { CallOptions } from '../core/iteration.js';
import type { Notice } from '../core/notices.js';
import { type Named, namesOf, type SampleSource } from '../core/samples.js';
import { copy, mirrorLower } from '../linalg/dense/copy.js';
import { scale as rescale, zeroBelowDiagonal, zeros } from '../linalg/dense/entrywise.js';
import { gram, multiplyLower } from '../linalg/dense/multiply.js';
import { countNonFinite, maxAbs } from '../linalg/dense/reduce.js';
import { rowSquares } from '../linalg/dense/rows.js';
import { load, normalize, overflow, safeUnit } from '../linalg/dense/transfer.js';
import { applyQ, factorQr } from '../linalg/factor/qr.js';
import { readSamplesOrSparse } from '../linalg/sparse/samples.js';
import type { Multiplicand } from '../linalg/sparse/shifted.js';
import type { Moments } from '../stats/covariance.js';
import { staysSparse } from '../stats/sparse-axes.js';
import { type StandardizedSparse, standardizeSparse } from '../stats/sparse-columns.js';
import {
  divideColumns,
  divisorsFor,
  type Scale,
  type Standardization,
  standardize,
  standardizeInBands,
} from '../stats/standardize.js';
import { allocate, allocateColumns, allocateVector, requireRoom, scoped } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import { type Contrast, tailsOf } from './contrast.js';
import { compressed, fromSparse } from './sparse-sets.js';

/** A contrast, and the way back from its coordinates to the caller's columns. */
export interface Sets extends Contrast, Named {
  /** The target's, which new rows are given too. */
  standardization: Standardization;
  /** The mean of all the background rows. */
  backgroundMean: Float64Array;
  /** The columns of V, as directions among the features. */
  toFeatures(V: View): View;
}

export interface LoadedSets extends Sets {
  Y: Multiplicand;
  notices: readonly Notice[];
}

/** Gives the standardised rows of set j. */
interface Reader {
  begin(j: number): void;
  whole(j: number): View;
  /** Returns false, with nothing visited, if the set must be read whole. */
  inBands(j: number, visit: (band: View, top: number) => void): boolean;
}

/** The depth of one pass of GEMM, so bands add no work to it. */
const BAND_HEIGHT = 256;
/** Shorter rows are slow to copy one by one. */
const LEAST_BAND_WIDTH = 64;

/** The target and then each background, checked against each other. */
export function inspectSets(target: unknown, background: unknown): SampleSource[] {
  const first = readSamplesOrSparse(target, 'target');
  const backgrounds = isListOfSets(background)
    ? Array.from(background, (set, j) => readSamplesOrSparse(set, `background[${j}]`, first.columns))
    : [readSamplesOrSparse(background, 'background', first.columns)];
  const sources = [first, ...backgrounds];
  checkSets(sources);
  return sources;
}

export function checkSets(sets: readonly { name: string; rows: number; cols: number }[]): void {
  for (const { name, rows, cols } of sets) {
    if (cols !== sets[0].cols) {
      throw new LowRankError(
        'INVALID_SHAPE',
        `${name} has ${cols} columns, but target has ${sets[0].cols}. Give every set the same features, in the same order.`,
      );
    }
    if (rows < 2)
      throw new LowRankError('INVALID_SHAPE', `${name} has one row, so it has no variance. It needs at least 2.`);
  }
}

/** Loads and standardises each set. With fewer rows than columns in all, no features × features matrix is formed. */
export function loadSets(
  sources: SampleSource[],
  scale: Scale,
  rank: number,
  onProgress?: CallOptions['onProgress'],
): LoadedSets {
  const features = sources[0].cols;
  const samples = sources.reduce((sum, { rows }) => sum + rows, 0);
  const longest = Math.max(...sources.map(({ rows }) => rows));
  const order = Math.min(features, samples + rank);
  const held = order < features ? samples : sources[0].rows;
  const room = (held + longest + 2 * rank) * features + (sources.length + 2) * order * order;
  const sparse = staysSparse(sources, rank, room);
  if (!sparse) requireRoom(room);

  const standardizations: Standardization[] = [];
  const reader: Reader = {
    begin: (j) => onProgress?.({ stage: 'covariance', completed: j, total: sources.length }),
    whole(j) {
      const Z = load(sources[j]);
      standardizations[j] = standardize(Z, scale, Z.rows);
      return Z;
    },
    inBands(j, visit) {
      // Unscaled data must be seen whole, to find its unit.
      const pays = scale !== 'none' && features >= LEAST_BAND_WIDTH && sources[j].rows > BAND_HEIGHT;
      const found = pays && standardizeInBands(sources[j], BAND_HEIGHT, scale, visit);
      if (found) standardizations[j] = found;
      return Boolean(found);
    },
  };
  const readSparse = (j: number): StandardizedSparse => {
    reader.begin(j);
    const found = standardizeSparse(compressed(sources[j]), scale, sources[j].rows);
    standardizations[j] = found.standardization;
    return found;
  };
  const rest = sparse
    ? fromSparse(sources, readSparse, rank)
    : order < features
      ? inRowSpace(sources, reader, samples, order)
      : inFeatureSpace(sources, reader, scale);
  const backgrounds = sources.slice(1).map(({ rows }, j) => ({ count: rows, mean: standardizations[j + 1].mean }));
  // Not a spread, which would read A.
  return Object.assign(rest, {
    features,
    ...namesOf(sources[0]),
    notices: sources.flatMap((source) => source.notices),
    standardization: standardizations[0],
    backgroundMean: pooledMean(backgrounds),
  });
}

/** The same from the moments of the target and then of each background. */
export function setsFromMoments(moments: Moments[], scale: Scale): Sets {
  const features = moments[0].mean.length;
  const covariances = moments.map(({ scatter, count }) =>
    rescale(allocate(features, features).write(scatter), 1 / count),
  );
  if (covariances.some((C) => countNonFinite(C) > 0)) throw overflow();
  const divisors = covariances.map((C, j) => divisorsFor(C.diagonal().read().map(Math.sqrt), moments[j].mean, scale));
  const [A, ...B] = covariances.map((C, j) => divideColumns(divideColumns(C, divisors[j]).T, divisors[j]).T);
  const unit = safeUnit(Math.sqrt(Math.max(...covariances.map(maxAbs))));
  if (unit !== 1) for (const C of covariances) rescale(rescale(C, 1 / unit), 1 / unit);

  const { mean, meanRemainder } = moments[0];
  const standardization = { mean, meanRemainder, divisors: divisors[0] };
  return { A, B, unit, features, standardization, backgroundMean: pooledMean(moments.slice(1)), toFeatures: (V) => V };
}

type Coordinates = Pick<LoadedSets, 'A' | 'B' | 'Y' | 'unit' | 'tails' | 'toFeatures'>;

/** At most one background is in memory at a time, so each set is normalised alone and brought to one unit afterwards. */
function inFeatureSpace(sources: MatrixSource[], reader: Reader, scale: Scale): Coordinates {
  const [A, ...B] = sources.map(({ cols }) => allocate(cols, cols));
  const sizes = sources.map(() => 1);
  const normalized = (j: number): View => {
    const Z = reader.whole(j);
    if (scale === 'none') sizes[j] = maxAbs(Z);
    if (safeUnit(sizes[j]) !== 1) normalize(Z);
    return Z;
  };
  reader.begin(0);
  const Y = normalized(0);
  const [tails] = B.map((C, j) =>
    scoped(() => {
      const squares = allocateVector(sources[j + 1].rows);
      const add = (Z: View, top: number): void => {
        multiplyLower(C, Z.T, Z, 1 / squares.size, top === 0 ? 0 : 1);
        rowSquares(squares.slice(top, top + Z.rows), Z);
      };
      reader.begin(j + 1);
      if (!reader.inBands(j + 1, add)) add(normalized(j + 1), 0);
      mirrorLower(C);
      return tailsOf(squares);
    }),
  );

  const unit = safeUnit(Math.max(...sizes));
  const [targetShare, ...shares] = sizes.map((size) => safeUnit(size) / unit);
  if (targetShare < 1) rescale(Y, targetShare);
  for (const [j, share] of shares.entries()) if (share < 1) rescale(B[j], share * share);
  let formed: View | undefined;
  return {
    get A(): View {
      formed ??= gram(A, Y.T, 1 / Y.rows);
      return formed;
    },
    B,
    Y,
    unit,
    tails,
    toFeatures: (V) => V,
  };
}

/**
 * With [Y; X₁; …]ᵀ = Q·R, the columns of R are the samples in the coordinates Q. Coordinates beyond the samples are
 * directions in which nothing varies: their eigenvalue of 0 outranks the negative ones, here as among the features.
 */
function inRowSpace(sources: MatrixSource[], reader: Reader, samples: number, order: number): Coordinates {
  const features = sources[0].cols;
  const rowsOfEach = (all: View): View[] => {
    let top = 0;
    return sources.map(({ rows }) => {
      top += rows;
      return all.rowRange(top - rows, top);
    });
  };
  const [stack, tau] = [allocate(samples, features), allocateVector(samples)];
  for (const [j, rows] of rowsOfEach(stack).entries()) {
    reader.begin(j);
    scoped(() => copy(rows, reader.whole(j)));
  }
  const unit = normalize(stack);
  factorQr(stack.T, tau);

  const R = zeroBelowDiagonal(copy(allocateColumns(order, samples), stack.T.rowRange(0, order)));
  const sets = rowsOfEach(R.T);
  const [A, ...B] = sets.map((Z) => gram(allocate(order, order), Z.T, 1 / Z.rows));
  const toFeatures = (V: View): View => {
    const padded = zeros(V.cols, features).T;
    copy(padded.rowRange(0, order), V);
    return applyQ(padded, stack.T, tau);
  };
  const tails = tailsOf(rowSquares(allocateVector(sets[1].rows), sets[1]));
  return { A, B, Y: sets[0], unit, tails, toFeatures };
}

function pooledMean(sets: Pick<Moments, 'count' | 'mean'>[]): Float64Array {
  const total = sets.reduce((sum, { count }) => sum + count, 0);
  const pooled = new Float64Array(sets[0].mean.length);
  for (const { count, mean } of sets) for (let j = 0; j < mean.length; j++) pooled[j] += mean[j] * (count / total);
  return pooled;
}

/** The first item of one set is a row or a record, which holds cells. That of a list holds rows, columns or data. */
function isListOfSets(value: unknown): value is unknown[] {
  const first: unknown = Array.isArray(value) ? value[0] : undefined;
  if (typeof first !== 'object' || first === null) return false;
  const parts = isList(first) ? [first[0]] : Object.values(first);
  return (
    ('rows' in first && 'get' in first) ||
    parts.some((part) => typeof part === 'object' && part !== null && !(part instanceof Date))
  );
}
