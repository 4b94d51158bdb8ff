// A column of numbers: its scales, and what it can hold.
//
// The model works in standard units, u = (x − centre) / spread, so that no unit of the user's can overflow it.

import type { ColumnOptions } from '../../core/table/data-table.js';
import { exp, log } from '../../linalg/dense/scalar.js';
import { overflow } from '../../linalg/dense/transfer.js';
import { roundTo, stepOf } from './steps.js';

/** The second scale, asinh(x / knee): a logarithm that also takes 0, and on which products are sums. */
export interface Bend {
  /** In units of the spread. 0 where the column is left straight. */
  knee: number;
  centre: number;
  spread: number;
}

export interface NumberProfile {
  centre: number;
  spread: number;
  bend: Bend;
  /** The usual gap between neighbouring values, in standard units. No prediction is sharper. */
  resolution: number;
  step: number;
  /** Nothing is written outside these. */
  min: number;
  max: number;
  /** The values that each hold a good share of the cells, ascending, and their shares. */
  lumps: Float64Array;
  lumpShares: Float64Array;
  /** Whether the lumps are all that the column holds, as with codes and ratings. */
  discrete: boolean;
}

/** A normal distribution's 5% and 95% quantiles lie this many deviations apart. */
const RANGE_IN_DEVIATIONS = 3.3;
/** A column with this few repeated values is taken to hold no others. */
const MOST_CODES = 12;
/** Standard units cannot tell finer differences, as between p-values of 1e-300 and 1e-30. */
const FINEST = 1e-12;
/** Beyond this many deviations a cell is simply far, and arithmetic in singles stays finite. */
export const FARTHEST = 1e5;

export function quantileOf(sorted: ArrayLike<number>, share: number): number {
  const place = share * (sorted.length - 1);
  const below = Math.floor(place);
  return place === below ? sorted[below] : (below + 1 - place) * sorted[below] + (place - below) * sorted[below + 1];
}

/** The known cells, ascending. */
export function sortedKnown(values: Float64Array): Float64Array {
  const known = new Float64Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++) if (Number.isFinite(values[i])) known[count++] = values[i] + 0;
  return known.subarray(0, count).sort();
}

export interface Tally {
  distinct: Float64Array;
  counts: Int32Array;
  /** The place of the commonest value. */
  mode: number;
}

export function tally(sorted: Float64Array): Tally {
  const [distinct, counts] = [new Float64Array(sorted.length), new Int32Array(sorted.length)];
  let [last, mode] = [-1, 0];
  for (let i = 0; i < sorted.length; i++) {
    if (i === 0 || sorted[i] !== sorted[i - 1]) distinct[++last] = sorted[i];
    if (++counts[last] > counts[mode]) mode = last;
  }
  return { distinct: distinct.subarray(0, last + 1), counts: counts.subarray(0, last + 1), mode };
}

/** `sorted` holds at least two distinct values. */
export function profileNumbers(sorted: Float64Array, counted: Tally, stated: ColumnOptions): NumberProfile {
  const { distinct, counts, mode } = counted;
  const n = sorted.length;
  const centre = quantileOf(sorted, 0.5);
  // Where one value holds most cells, the others set the scale: they are the column's news, not its outliers.
  const others = counts[mode] > n / 2 ? sorted.filter((x) => x !== centre) : undefined;
  const spreadOn = (map: (x: number) => number): number => {
    const range = rangeOf(sorted, map) / RANGE_IN_DEVIATIONS;
    if (!others) return range || Math.abs(map(sorted[n - 1]) / 2 - map(sorted[0]) / 2);
    const away = others.map((x) => Math.abs(map(x) - map(centre))).sort();
    return Math.max(range, quantileOf(away, 0.5) / 2);
  };
  const spread = Math.max(
    spreadOn((x) => x),
    Number.MIN_VALUE,
  );
  if (!Number.isFinite(spread)) throw overflow();
  const ownKnee = kneeOf(sorted);
  const knee = ownKnee && Math.max(ownKnee, FINEST * spread);
  const bent = (x: number): number => asinh(x / knee);
  const bentSpread = knee > 0 ? spreadOn(bent) : 0;
  const gaps = distinct.subarray(1).map((x, k) => x - distinct[k]);

  const repeated = [...counts.keys()].filter((k) => counts[k] >= Math.max(3, n / 200));
  const discrete = repeated.length <= MOST_CODES && repeated.reduce((sum, k) => sum + counts[k], 0) >= 0.95 * n;
  const lumps = discrete ? repeated : counts[mode] > n / 4 && counts[mode] >= 5 ? [mode] : [];
  const codes = Float64Array.from(lumps, (k) => distinct[k]);
  const codeGap = Math.min(...codes.subarray(1).map((x, k) => x - codes[k]));
  const gap = discrete && lumps.length > 1 ? codeGap : quantileOf(gaps.sort(), 0.5);
  return {
    centre,
    spread,
    bend: bentSpread > 0 ? { knee: knee / spread, centre: bent(centre), spread: bentSpread } : STRAIGHT,
    // Among very few distinct values, the usual gap may be that to a wild cell.
    resolution: Math.min(Math.max(gap / spread, FINEST), 2 * RANGE_IN_DEVIATIONS),
    step: stated.step ?? stepOf(discrete && lumps.length > 1 ? codes : distinct),
    min: stated.min ?? sorted[0],
    max: stated.max ?? sorted[n - 1],
    lumps: codes,
    lumpShares: Float64Array.from(lumps, (k) => counts[k] / n),
    discrete,
  };
}

export const STRAIGHT: Bend = { knee: 0, centre: 0, spread: 1 };

/** From the 5% to the 95% quantile, but in a short column from the second value to the last but one. */
function rangeOf(sorted: Float64Array, map: (x: number) => number): number {
  const tail = sorted.length < 5 ? 0 : Math.max(0.05, 1 / (sorted.length - 1));
  const range = map(quantileOf(sorted, 1 - tail)) - map(quantileOf(sorted, tail));
  // At those quantiles, a normal distribution's range is shorter by about this much.
  return range * (1 + 4.5 * Math.max(tail - 0.05, 0));
}

/** 0 unless the column keeps to one sign and spans enough for a logarithm to differ from a line. */
function kneeOf(sorted: Float64Array): number {
  const isNegative = quantileOf(sorted, 0.98) <= 0;
  const values = isNegative ? sorted.map((x) => -x).reverse() : sorted;
  const positive = values.subarray(values.findIndex((x) => x > 0));
  if (quantileOf(values, 0.02) < 0 || quantileOf(values, 0.95) < 1.2 * quantileOf(values, 0.05)) return 0;
  return quantileOf(values, 0.005) <= 0 ? quantileOf(positive, 0.1) : quantileOf(positive, 0.02) / 4;
}

function asinh(x: number): number {
  const size = Math.abs(x);
  return Math.sign(x) * (size > 1e8 ? log(size) + Math.LN2 : log(size + Math.sqrt(size * size + 1)));
}

/** A cell in standard units, on the bent scale. */
export function bendValue({ centre, spread, bend }: NumberProfile, u: number): number {
  return bend.knee === 0 ? u : (asinh((u + centre / spread) / bend.knee) - bend.centre) / bend.spread;
}

export function unbendValue({ centre, spread, bend }: NumberProfile, z: number): number {
  if (bend.knee === 0) return z;
  const grown = exp(Math.min(Math.max(z * bend.spread + bend.centre, -200), 200));
  return (bend.knee * (grown - 1 / grown)) / 2 - centre / spread;
}

/** The derivative of `bendValue`. */
export function bendSlope({ centre, spread, bend }: NumberProfile, u: number): number {
  const x = u + centre / spread;
  return bend.knee === 0 ? 1 : 1 / (Math.sqrt(x * x + bend.knee * bend.knee) * bend.spread);
}

export function toStandard({ centre, spread }: NumberProfile, x: number): number {
  return Math.min(Math.max(x / spread - centre / spread, -FARTHEST), FARTHEST);
}

/** The nearest value that the column can hold. */
export function writable({ min, max, step, lumps, discrete }: NumberProfile, x: number): number {
  const inside = Math.min(Math.max(x, min), max);
  let nearest = discrete ? Number.POSITIVE_INFINITY : inside;
  if (discrete) for (const code of lumps) if (Math.abs(code - inside) < Math.abs(nearest - inside)) nearest = code;
  const rounded = roundTo(Math.min(Math.max(nearest, min), max), step);
  if (rounded >= min && rounded <= max) return rounded;
  const inward = rounded > max ? roundTo(max, step, Math.floor) : roundTo(min, step, Math.ceil);
  return inward >= min && inward <= max ? inward : inside;
}
