// Holes are filled from the typical rows that the known cells are nearest to. A column's mean would put the row
// between the clusters, and rows with the same hole in a cluster of their own.

import type { Matrix } from '../../core/matrix.js';
import { aboutColumns, describePlaces, type Notice } from '../../core/notices.js';
import { clone, gatherRows } from '../../linalg/dense/copy.js';
import { hadamard, mapVector, zeroMissing } from '../../linalg/dense/entrywise.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { countNonFinite } from '../../linalg/dense/reduce.js';
import { countKnownByRow } from '../../linalg/dense/rows.js';
import { exp } from '../../linalg/dense/scalar.js';
import { fromMatrix, loadBands, loadWithMissing, toMatrix } from '../../linalg/dense/transfer.js';
import { lloyd } from '../../stats/k-means/lloyd.js';
import { allocate, allocateLike, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { indicesBelow, indicesWhere, spreadIndices } from '../graph.js';
import { ownersOf, type Rows } from './rows.js';
import { applyScaling, type Scaling } from './scaling.js';

export interface Filler extends Scaling {
  /** Scaled rows that stand for the others. */
  prototypes: Matrix;
  /** The variance of a scaled cell about its prototype. */
  noise: number;
  /** In the caller's units, for the columns that the scaling leaves out. */
  means: Float64Array;
}

const PROTOTYPES = { most: 48, rowsEach: 12 };
/** Fitting and filling take turns, from the columns' means. */
const ROUNDS = 3;
const FITTED_ROWS = 2048;
/** Cells in a band of rows, which then stays in cache. */
const BAND_CELLS = 131_072;

export function bandHeight(cols: number): number {
  return Math.max(64, Math.floor(BAND_CELLS / cols));
}

/** Looks at every cell. Refuses an infinite one, and tells of the missing ones. */
export function findHoles(rows: Rows): Notice[] {
  if (rows.sparse) return [];
  const { columns: names } = rows.schema;
  const owners = ownersOf(rows.schema);
  const firsts = owners.map((_, j) => j).filter((j) => owners[j] !== owners[j - 1]);
  const counts = new Int32Array(firsts.length);
  const [holed, empty]: number[][] = [[], []];
  loadBands(rows, bandHeight(rows.cols), (band, top) => {
    if (countNonFinite(band) === 0) return;
    const cells = loadWithMissing(
      rows,
      indicesBelow(band.rows).map((i) => top + i),
    ).read();
    for (let i = 0; i < band.rows; i++) {
      const holes = firsts.filter((j) => Number.isNaN(cells[i * band.cols + j]));
      for (const j of holes) counts[owners[j]]++;
      if (holes.length > 0) holed.push(top + i);
      if (holes.length === firsts.length) empty.push(top + i);
    }
  });
  if (holed.length === 0) return [];
  const value = counts.reduce((sum, count) => sum + count);
  const places = aboutColumns([...indicesWhere(counts.length, (j) => counts[j] > 0)], names);
  const filled = `Filled ${value} missing ${value > 1 ? 'cells' : 'cell'} of ${describePlaces(places)} from similar rows.`;
  const guessed = `Nothing is known of ${describePlaces({ rows: empty })}, so ${empty.length > 1 ? 'they were' : 'it was'} taken for average.`;
  return [
    { code: 'FILLED_HOLES', message: filled, rows: holed, ...places, value },
    ...(empty.length > 0 ? [{ code: 'EMPTY_ROWS' as const, message: guessed, rows: empty }] : []),
  ];
}

/** X is in the caller's units, and may have holes. */
export function fitFiller(X: View, scaling: Scaling, means: Float64Array, seed?: number): Filler {
  return scoped(() => {
    const picks = spreadIndices(X.rows, FITTED_ROWS);
    const n = picks.length;
    const holed = applyScaling(gatherRows(allocate(n, X.cols), X, picks), scaling);
    const Z = zeroMissing(allocateLike(holed), holed);
    const count = Math.min(PROTOTYPES.most, Math.ceil(n / PROTOTYPES.rowsEach));
    for (let round = 1; ; round++) {
      const { centres, inertia } = lloyd(Z, count, { seed, restarts: 1, maxIterations: 10 });
      const noise = Math.max(inertia / Z.size, Number.EPSILON);
      if (round === ROUNDS || countNonFinite(holed) === 0)
        return { ...scaling, prototypes: toMatrix(centres), noise, means };
      scoped(() => {
        const [cells, guesses] = [holed.read(), expectedRows(holed, centres, noise).read()];
        Z.write(cells.map((cell, p) => (Number.isNaN(cell) ? guesses[p] : cell)));
      });
    }
  });
}

/** In place, in the caller's units. Returns X. */
export function fillFrom(filler: Filler, X: View): View {
  if (countNonFinite(X) === 0) return X;
  const { prototypes, noise, factors, origin, means } = filler;
  const known = countKnownByRow(X);
  const picks = indicesWhere(X.rows, (i) => known[i] < X.cols);
  return scoped(() => {
    const holed = applyScaling(gatherRows(allocate(picks.length, X.cols), X, picks), filler);
    const guesses = expectedRows(holed, fromMatrix(prototypes), noise);
    for (const [p, i] of picks.entries()) {
      mapVector(X.row(i), (cell, j) => {
        if (!Number.isNaN(cell)) return cell;
        const guess = (guesses.get(p, j) + origin[j]) / factors[j];
        return Number.isFinite(guess) ? guess : means[j];
      });
    }
    return X;
  });
}

/** New rows: the mean of the prototypes, each weighted by the normal density of a row's known cells about it. */
function expectedRows(holed: View, prototypes: View, noise: number): View {
  const isKnown = mapVector(clone(holed).reshape(1, holed.size), (z) => Number(!Number.isNaN(z)));
  const squares = hadamard(allocateLike(prototypes), prototypes, prototypes);
  const weights = multiply(allocate(holed.rows, prototypes.rows), isKnown.reshape(holed.rows, holed.cols), squares.T);
  multiply(weights, zeroMissing(allocateLike(holed), holed), prototypes.T, -2, 1);
  for (let i = 0; i < holed.rows; i++) {
    const distances = weights.row(i).read();
    const least = Math.min(...distances);
    const densities = distances.map((distance) => exp((least - distance) / (2 * noise)));
    const total = densities.reduce((sum, density) => sum + density);
    weights.row(i).write(densities.map((density) => density / total));
  }
  return multiply(allocateLike(holed), weights, prototypes);
}
