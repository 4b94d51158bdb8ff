// What the rows that were held back teach about the committee's own errors.

import { pow } from '../../linalg/dense/scalar.js';
import { quantileOf, toStandard, writable } from '../columns/numbers.js';
import { type NumberVariable, type Variables, widthOf } from '../columns/schema.js';
import type { Verdict } from './verdict.js';

/** The shares at which a column's errors are tabulated, and there the quantiles of Student's t with 4 degrees of freedom. */
const SHARES = [0.005, 0.025, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.975, 0.995];
const STUDENT = [-4.604, -2.776, -2.132, -1.533, -0.741, 0, 0.741, 1.533, 2.132, 2.776, 4.604];
export const KNOTS = SHARES.length;
const MEDIAN = SHARES.indexOf(0.5);
/** The cells set aside include some right ones, so the others' tails are taken a little further out. */
const RIGHT_BUT_ASIDE = 0.005;

export interface Calibration {
  /** Quantiles of (cell − prediction) / deviation, at `SHARES`. Empty for a category. */
  quantiles: Float64Array;
  /** A prediction this near the column's commonest value, in standard units, does better to be that value. */
  snap: number;
  /** The mean absolute error and that of the median; for a category, the shares that are wrong. */
  error: number;
  baseline: number;
}

export function calibrate(variables: Variables, x: Float64Array, verdict: Verdict): Calibration[] {
  const width = widthOf(variables);
  return Array.from({ length: width }, (_, j) => {
    const known: number[] = [];
    const isNumber = j < variables.numbers.length;
    for (let at = j; at < x.length; at += width)
      if (isNumber ? !verdict.aside[at] : !Number.isNaN(x[at])) known.push(at);
    const mean = (of: (at: number) => number): number =>
      known.reduce((sum, at) => sum + of(at), 0) / Math.max(known.length, 1);
    if (!isNumber) {
      const commonest = variables.categories[j - variables.numbers.length].firstLevel;
      const [error, baseline] = [
        mean((at) => Number(x[at] !== verdict.expected[at])),
        mean((at) => Number(x[at] !== commonest)),
      ];
      return { quantiles: new Float64Array(0), snap: 0, error, baseline };
    }
    const number = variables.numbers[j];
    const residuals = new Float64Array(known.length).map(
      (_, k) => (x[known[k]] - verdict.expected[known[k]]) / verdict.deviation[known[k]],
    );
    const partial = { quantiles: quantilesOf(residuals.sort()), snap: 0 };
    partial.snap = snapOf(
      number,
      known.map((at) => [centreOf(number, partial, verdict, at), x[at]]),
    );
    const inUnits = (u: number): number => Math.min(number.spread * u, Number.MAX_VALUE);
    const error = inUnits(mean((at) => Math.abs(x[at] - centreOf(number, partial, verdict, at))));
    return { ...partial, error, baseline: inUnits(mean((at) => Math.abs(x[at]))) };
  });
}

/** Where few residuals lie beyond a quantile, it leans on Student's. */
function quantilesOf(sorted: Float64Array): Float64Array {
  const n = sorted.length;
  const own = n < 2 ? 0 : (quantileOf(sorted, 0.9) - quantileOf(sorted, 0.1)) / (2 * 1.533);
  const scale = (n * own + 5) / (n + 5);
  let floor = Number.NEGATIVE_INFINITY;
  return Float64Array.from(SHARES, (share, k) => {
    const tail = Math.min(share, 1 - share);
    const moved = 0.5 + Math.sign(share - 0.5) * (0.5 - tail + Math.min(tail / 10, RIGHT_BUT_ASIDE));
    const weight = (n * tail) / (n * tail + (k === MEDIAN ? 30 : 3));
    floor = Math.max(floor, (n > 0 ? weight * quantileOf(sorted, moved) : 0) + (1 - weight) * scale * STUDENT[k]);
    return floor;
  });
}

/** The median is the best guess, and where over half the chance lies on one value, as on 0 for rain, it is that value. */
function snapOf(number: NumberVariable, pairs: [predicted: number, found: number][]): number {
  if (number.discrete || number.lumps.length === 0) return 0;
  const lump = toStandard(number, number.lumps[0]);
  let [gain, best, snap] = [0, 0, 0];
  for (const [predicted, found] of pairs.sort(([a], [b]) => Math.abs(a - lump) - Math.abs(b - lump))) {
    gain += Math.abs(found - predicted) - Math.abs(found - lump);
    if (gain > best) [best, snap] = [gain, Math.abs(predicted - lump)];
  }
  return snap;
}

type Tables = Pick<Calibration, 'quantiles' | 'snap'>;

/** A cell's prediction in standard units: the median of what it could be. */
export function centreOf(number: NumberVariable, { quantiles, snap }: Tables, verdict: Verdict, at: number): number {
  const centre = verdict.expected[at] + quantiles[MEDIAN] * verdict.deviation[at];
  if (snap === 0) return centre;
  const lump = toStandard(number, number.lumps[0]);
  return Math.abs(centre - lump) <= snap ? lump : centre;
}

/** The residual that this share of the true values lie below. */
export function residualAt({ quantiles }: Tables, share: number): number {
  const k = SHARES.findIndex((knot) => knot >= share);
  const stretched = (end: number, tail: number): number =>
    quantiles[MEDIAN] + (quantiles[end] - quantiles[MEDIAN]) * pow(SHARES[0] / tail, 1 / 4);
  if (k < 0) return stretched(KNOTS - 1, 1 - share);
  if (k === 0) return stretched(0, share);
  return quantiles[k - 1] + ((quantiles[k] - quantiles[k - 1]) * (share - SHARES[k - 1])) / (SHARES[k] - SHARES[k - 1]);
}

/** What a deviation is multiplied by, for nine in ten scores to lie within 1.645. */
export function wideningOf(calibration: Tables): number {
  return Math.max((residualAt(calibration, 0.95) - residualAt(calibration, 0.05)) / 3.29, 0.5);
}

export interface Estimate {
  value: number;
  lower: number;
  upper: number;
}

/** A cell's prediction and interval in the column's own units, as values that the column can hold. */
export function estimateOf(
  number: NumberVariable,
  calibration: Tables,
  verdict: Verdict,
  at: number,
  coverage: number,
): Estimate {
  const write = (u: number): number => writable(number, number.centre + number.spread * u);
  const end = (share: number): number =>
    write(verdict.expected[at] + residualAt(calibration, share) * verdict.deviation[at]);
  const value = write(centreOf(number, calibration, verdict, at));
  return { value, lower: Math.min(end((1 - coverage) / 2), value), upper: Math.max(end((1 + coverage) / 2), value) };
}
