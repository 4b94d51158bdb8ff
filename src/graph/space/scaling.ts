// What each column is worth in a distance: whether the columns share a unit, and how much a step between levels counts.

import { clone, gatherRows } from '../../linalg/dense/copy.js';
import { mapVector } from '../../linalg/dense/entrywise.js';
import { gram } from '../../linalg/dense/multiply.js';
import { maxAbs } from '../../linalg/dense/reduce.js';
import { scaleRows, shiftRows } from '../../linalg/dense/rows.js';
import { safeUnit } from '../../linalg/dense/transfer.js';
import { standardize } from '../../stats/standardize.js';
import { allocate, scoped, vectorOf } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { spreadIndices } from '../graph.js';
import { ownersOf, type Schema } from './rows.js';

/** x becomes x·factors − origin. */
export interface Scaling {
  factors: Float64Array;
  origin: Float64Array;
}

/** A column's known values, but for a few far ones. */
export interface Profile {
  mean: number;
  deviation: number;
  /** Of the middle 98%. */
  range: number;
  /** If it has only a few values: the distance between them, on average. Otherwise 0. */
  step: number;
}

/** With more columns than this, rows are taken for pictures, spectra or the like, and compared in as many components. */
export const WIDE = 50;

/** Wide rows need only their columns' rough ranges, and have many to sort. */
const PROFILED_ROWS = { narrow: 1024, wide: 256 };
/** This share of the values at each end, and at least one, may be far out: beyond so many ranges of the others. */
const [TAIL, FENCE] = [0.01, 3];
/** A column has few values if there are no more than this, and each is repeated as often on average. */
const FEW_VALUES = 8;
/** Columns are in different units if one is this many times as spread as the least, or if wide, as the middle one. */
const UNLIKE = { narrow: 4, wide: 8 };
/** Spreads are in order if this share are below the one a quarter of the columns earlier. Chance gives a half. */
const IN_ORDER = 0.9;
/** A softened step weighs half its correlation, which is about the reach of a neighbourhood, and never quite nothing. */
const SOFT = { most: 0.5, leastSupport: 0.02 };
/** Farther out than this, squares could overflow, and all values are as good as alike. */
const FARTHEST = 1e30;

export function isWide({ numbers, levels }: Schema): boolean {
  return numbers + levels.length > WIDE;
}

/** X may have holes. */
export function profileColumns(X: View): Profile[] {
  const picks = spreadIndices(X.rows, X.cols > 4 * WIDE ? PROFILED_ROWS.wide : PROFILED_ROWS.narrow);
  const rows = picks.length;
  return scoped(() => {
    const columns = gatherRows(allocate(X.cols, rows).T, X, picks).T;
    return Array.from({ length: X.cols }, (_, j) => {
      const profile = profileOf(columns.row(j).read());
      return profile.deviation > 0 || rows === X.rows ? profile : profileOf(X.col(j).read());
    });
  });
}

function profileOf(cells: Float64Array): Profile {
  let n = cells.sort().length;
  while (n > 0 && Number.isNaN(cells[n - 1])) n--;
  if (n === 0 || cells[0] === cells[n - 1]) return { mean: n > 0 ? cells[0] : 0, deviation: 0, range: 0, step: 0 };
  const tail = n < 10 ? 0 : Math.ceil(TAIL * n);
  const steady = cells[tail] === cells[n - 1 - tail];
  const [first, last] = steady ? [cells[0], cells[n - 1]] : [cells[tail], cells[n - 1 - tail]];
  const unit = safeUnit(Math.max(-first, last));
  const [low, span] = [first / unit, last / unit - first / unit];
  let [count, sum, squares, distinct] = [0, 0, 0, 0];
  for (let i = 0; i < n; i++) {
    const z = (cells[i] / unit - low) / span;
    if (z < -FENCE || z > 1 + FENCE) continue;
    if (count++ === 0 || cells[i] !== cells[i - 1]) distinct++;
    sum += z;
    squares += z * z;
  }
  const inUnits = (z: number): number => Math.min(z * span * unit, Number.MAX_VALUE);
  return {
    mean: steady ? cells[tail] : (low + (span * sum) / count) * unit,
    deviation: inUnits(Math.sqrt(Math.max(squares - (sum * sum) / count, 0) / count)),
    range: steady ? 0 : inUnits(1),
    step: distinct <= Math.min(FEW_VALUES, n / FEW_VALUES) ? inUnits(1 / (distinct - 1)) : 0,
  };
}

/** Whether the columns would have to be standardised to have a say. Principal scores fall in order, and share a unit. */
export function unitsDiffer(profiles: Profile[], schema: Schema): boolean {
  if (schema.levels.length > 0) return true;
  const spreads = profiles.map((column) => (isWide(schema) ? column.range : column.deviation)).filter((x) => x > 0);
  const lag = Math.ceil(spreads.length / 4);
  const falls = spreads.filter((spread, j) => spread < spreads[j - lag]).length;
  if (lag > 2 && falls >= IN_ORDER * (spreads.length - lag)) return false;
  spreads.sort((a, b) => b - a);
  return isWide(schema)
    ? spreads[0] > UNLIKE.wide * spreads[spreads.length >> 1]
    : spreads[0] > UNLIKE.narrow * spreads[spreads.length - 1];
}

/** One factor for all columns, which leaves distances in proportion. */
export function commonScaling(profiles: Profile[]): Scaling {
  const largest = (key: 'range' | 'deviation'): number => profiles.reduce((most, each) => Math.max(most, each[key]), 0);
  const factor = reciprocal(largest('range') || largest('deviation') || 1);
  return scalingBy(profiles, () => factor);
}

/** A variance of 1, except that a step between few values, or a change of level, costs what two rows differ by on average. */
export function standardScaling(profiles: Profile[], { numbers }: Schema): Scaling {
  return scalingBy(profiles, ({ deviation, step }, j) =>
    j < numbers ? deviation && reciprocal(Math.max(deviation, step * Math.SQRT1_2)) : 1,
  );
}

/** The columns that hold levels, or so few values that they might as well. */
export function steppedColumns(profiles: Profile[], { numbers }: Schema): number[] {
  return [...profiles.keys()].filter((j) => j >= numbers || profiles[j].step > 0);
}

/**
 * At full weight, every combination of levels is an island, and a graph of neighbours says nothing of which are alike.
 * So a stepped column counts only as far as it is correlated with some other: a year or a batch then hardly does.
 *
 * @param X - Without holes.
 */
export function softenSteps(scaling: Scaling, X: View, stepped: number[], schema: Schema): Scaling {
  const owners = ownersOf(schema);
  const support = new Float64Array(owners.length);
  scoped(() => {
    const Z = applyScaling(clone(X), scaling);
    standardize(Z, 'feature', Z.rows);
    const correlations = gram(allocate(Z.cols, Z.cols), Z.T, 1 / Z.rows);
    for (const j of stepped) {
      const others = correlations
        .row(j)
        .read()
        .filter((_, other) => owners[other] !== owners[j]);
      support[owners[j]] = others.reduce((most, r) => Math.max(most, Math.abs(r)), support[owners[j]]);
    }
  });
  const weights = new Float64Array(owners.length).fill(1);
  for (const j of stepped) weights[j] = SOFT.most * Math.max(support[owners[j]], SOFT.leastSupport);
  return {
    factors: scaling.factors.map((x, j) => x * weights[j]),
    origin: scaling.origin.map((x, j) => x * weights[j]),
  };
}

/** In place. Holes stay holes. Returns X. */
export function applyScaling(X: View, { factors, origin }: Scaling): View {
  scoped(() => shiftRows(scaleRows(X.T, vectorOf(factors)), -1, vectorOf(origin)));
  if (maxAbs(X) > FARTHEST) mapVector(X.reshape(1, X.size), (z) => Math.max(-FARTHEST, Math.min(z, FARTHEST)));
  return X;
}

function scalingBy(profiles: Profile[], factorOf: (profile: Profile, col: number) => number): Scaling {
  const factors = Float64Array.from(profiles, (profile, j) => {
    const factor = factorOf(profile, j);
    return Math.abs(factor * profile.mean) < FARTHEST ? factor : 0;
  });
  return { factors, origin: factors.map((factor, j) => factor * profiles[j].mean) };
}

const reciprocal = (x: number): number => Math.min(1 / x, Number.MAX_VALUE);
