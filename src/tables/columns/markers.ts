// Values that stand for "missing": -999 among temperatures, or 0 for a blood pressure.

import { quantileOf, type Tally } from './numbers.js';

/** Fewer repeats than this share of a column are found one by one, as wrong cells. */
const LEAST_SHARE = 0.02;

/** 99, -999, 9999.9, 999.99 and so on, and the ends of the integer types. */
export function looksLikeMarker(x: number): boolean {
  return /^(-9|-?9{2,})(\.9+)?$/.test(String(x)) || [-32_768, 32_767, 65_535, 2_147_483_647].includes(x);
}

/** The values at either end of a column that repeat, and lie far from all the others. */
export function markersOf(sorted: Float64Array, { distinct, counts }: Tally): number[] {
  const n = sorted.length;
  const repeats = (k: number): boolean => counts[k] >= Math.max(3, LEAST_SHARE * n);
  const last = distinct.length - 1;
  // A few wrong cells may lie further out still.
  const ends = [...counts.keys()].filter(repeats).filter((k, place, all) => {
    const beyond = place === 0 ? k : place === all.length - 1 ? last - k : n;
    return Math.min(beyond, all.length === 1 ? last - k : n) <= LEAST_SHARE * n;
  });
  const named = ends.filter((k) => looksLikeMarker(distinct[k])).map((k) => distinct[k]);
  return ends
    .map((k) => distinct[k])
    .filter((value) => {
      const rest = sorted.filter((x) => x !== value && !named.includes(x));
      if (rest.length < 5) return false;
      const [low, high] = [quantileOf(rest, 0.02), quantileOf(rest, 0.98)];
      const gap = Math.max(low - value, value - high);
      if (named.includes(value)) return gap > Math.max(high - low, 0.2 * Math.abs(value));
      // Other values must stand against a measured quantity: 0 among 90 and 100 is a valve that is shut.
      const isMeasured = distinct.length > 12 && high > low;
      const isImpossible = value === 0 || (value === -1 && quantileOf(rest, 0.002) >= 0);
      return isMeasured && gap > (isImpossible ? 0.7 : 5) * (high - low);
    });
}

/** Whether another column is idle in the same rows: then the value is a state of the machine, and no marker. */
export function isState(value: number, column: Float64Array, others: readonly Float64Array[]): boolean {
  const first = column.indexOf(value);
  return others.some((other) => {
    let [rows, together, apart] = [0, 0, 0];
    for (let i = 0; i < column.length; i++) {
      rows += Number(column[i] === value);
      if (other[i] !== other[first]) continue;
      if (column[i] === value) together++;
      else if (!Number.isNaN(column[i])) apart++;
    }
    return other !== column && together >= 0.7 * rows && apart <= 0.1 * together;
  });
}
