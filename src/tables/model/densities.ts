// How likely a cell's value is if it is wrong, and if it is right but has nothing to do with the rest of its row.
// All are densities in standard units.

import { bendSlope, toStandard } from '../columns/numbers.js';
import type { CategoryVariable, NumberVariable } from '../columns/schema.js';

/** The odds that a cell is wrong, before it is looked at. */
export const PRIOR = 0.02;
/** The shares of the kinds of wrong number. The figures barely move with them. */
const ERRORS = { anything: 0.55, otherRow: 0.3, slip: 0.1 };

/** Student's t with 4 degrees of freedom, at r. */
export function student(r: number, scale: number): number {
  const u = 1 + (r * r) / (4 * scale * scale);
  return 0.375 / (scale * u * u * Math.sqrt(u));
}

/** A wrong number is anything at all, a Cauchy twice as wide as the column, or a value from some other row. */
export function densityIfWrong(number: NumberVariable, u: number, bent: number): number {
  return (
    ERRORS.anything / (2 * Math.PI * (1 + (u * u) / 4)) + ERRORS.otherRow * student(bent, 1) * bendSlope(number, u)
  );
}

/** Or it is the right one, which is predicted as `expected`, with its decimal point one place off. */
export function densityIfSlipped(
  { centre, spread }: NumberVariable,
  u: number,
  expected: number,
  deviation: number,
): number {
  const [x, right] = [u + centre / spread, expected + centre / spread];
  const scale = 0.8 * deviation;
  // Near 0 every miss resembles a slip, so one that is within a few deviations does not count as such.
  const miss = (u - expected) / (4 * deviation);
  const share = (ERRORS.slip * miss * miss * miss * miss) / (1 + miss * miss * miss * miss);
  return x === 0 ? 0 : share * (student(x / 10 - right, scale) / 10 + student(10 * x - right, scale) * 10);
}

/** A wrong level is another row's, or any. */
export function sharesIfWrong({ counts }: CategoryVariable): Float64Array {
  const total = counts.reduce((a, b) => a + b);
  return Float64Array.from(counts, (count) => count / total / 2 + 0.5 / counts.length);
}

/** Which of a column's lumps holds u, or −1. */
export function lumpAt(number: NumberVariable, u: number): number {
  for (let k = 0; k < number.lumps.length; k++) if (toStandard(number, number.lumps[k]) === u) return k;
  return -1;
}

/** A bell fits a rare flag, or a column of mostly zeros, so badly that it would report every exception. */
export function densityAlone(number: NumberVariable, u: number, bent: number): number {
  const lump = lumpAt(number, u);
  if (lump >= 0) return number.lumpShares[lump] / number.resolution;
  const rest = 1 - number.lumpShares.reduce((a, b) => a + b, 0);
  return Math.max(rest, 0) * student(bent, 2) * bendSlope(number, u);
}
