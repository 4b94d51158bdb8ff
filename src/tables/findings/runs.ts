// Slips strike cells one by one. The same surprise in many neighbouring rows is more often a batch, a patient or a
// season that really differs, so it is reported and not mended.

import { exp } from '../../linalg/dense/scalar.js';
import { PRIOR } from '../model/densities.js';
import type { Finding } from './finding.js';

/** The rows on either side that count as neighbours. */
const REACH = 8;
/** Findings are a run if chance would put so many together less often than this. */
const CHANCE = 1e-3;

/** @param findings - Of the whole table. */
export function spareRuns(findings: Iterable<Finding>, rows: number): void {
  const alike = new Map<string, Finding[]>();
  for (const finding of findings) {
    if (finding.surprise === undefined) continue;
    const key = `${finding.column} ${finding.surprise}`;
    if (!alike.get(key)?.push(finding)) alike.set(key, [finding]);
  }
  for (const group of alike.values()) {
    const least = leastRun(2 * REACH * Math.min(group.length / rows, PRIOR));
    group.sort((a, b) => a.row - b.row);
    const spared = group.filter((finding, k) => {
      const near = group
        .slice(Math.max(0, k - REACH), k + REACH + 1)
        .filter(({ row }) => Math.abs(row - finding.row) <= REACH);
      // One slip made over and over, as a unit is, still has its exact repair.
      const isRepeated =
        finding.isSlip && 2 * near.filter(({ reason }) => reason === finding.reason).length > near.length;
      return near.length > least && !isRepeated;
    });
    for (const finding of spared) finding.isMendable = false;
  }
}

/** The fewest neighbours that are beyond chance, where a Poisson count has this mean. */
function leastRun(mean: number): number {
  let [count, term, tail] = [0, exp(-mean), 1];
  for (; tail > CHANCE; term *= mean / ++count) tail -= term;
  return Math.max(count, 2);
}
