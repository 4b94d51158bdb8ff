// A category's levels, and what to make of a label that is not among them.

import { editDistance } from '../../core/spelling.js';
import { type ColumnCells, cellAt, labelOf, type TableCell } from '../../core/table/cells.js';

export interface LevelProfile {
  /** Commonest first, as the table holds them. */
  levels: TableCell[];
  counts: Int32Array;
  /** That a right cell holds a label which is not among the levels. Good and Turing's estimate. */
  novelty: number;
}

/** More levels than this cost much and tell little. The rarer ones count as novel. */
const MOST_LEVELS = 256;

const fold = (label: string): string => label.normalize('NFKC').toLowerCase().replace(/\s+/g, ' ').trim();

export function profileLevels(cells: ColumnCells): LevelProfile {
  const seen = new Map<string, { level: TableCell; count: number }>();
  let known = 0;
  for (let i = 0; i < cells.length; i++) {
    const level = cellAt(cells, i);
    if (level === null) continue;
    const entry = seen.get(labelOf(level));
    if (entry) entry.count++;
    else seen.set(labelOf(level), { level, count: 1 });
    known++;
  }
  const commonest = new Map<string, number>();
  let misspelt = 0;
  const kept = [...seen]
    .sort(([, a], [, b]) => b.count - a.count)
    .filter(([label, { count }]) => {
      const usual = commonest.get(fold(label));
      if (usual === undefined) commonest.set(fold(label), count);
      // "usa" beside a far commoner "USA" is a slip however often it is made. Single letters differ by case on purpose.
      const isVariant = usual !== undefined && usual >= 5 * count && (label.length > 1 || count === 1);
      misspelt += isVariant ? count : 0;
      return count > 1 && !isVariant;
    })
    .slice(0, MOST_LEVELS);
  const counts = Int32Array.from(kept, ([, { count }]) => count);
  const novel = known - misspelt - counts.reduce((a, b) => a + b, 0);
  return { levels: kept.map(([, { level }]) => level), counts, novelty: Math.max(novel, 0.5) / Math.max(known, 1) };
}

export interface Spelling {
  /** The place of the level that was probably meant. */
  level: number;
  /** `same` but for case and blanks; two letters `swapped`; or merely `near`, as Iran is to Iraq. */
  match: 'same' | 'swapped' | 'near';
}

export function nearestSpelling(label: string, levels: readonly TableCell[]): Spelling | undefined {
  const typed = fold(label);
  const names = levels.map((level) => fold(labelOf(level)));
  if (names.includes(typed)) return { level: names.indexOf(typed), match: 'same' };
  if (typed.length < 3 || typed.length > 60) return undefined;

  const distances = names.map((name) => (Math.abs(name.length - typed.length) > 2 ? 3 : editDistance(typed, name)));
  const least = Math.min(...distances);
  const level = distances.indexOf(least);
  if (least > (typed.length >= 8 ? 2 : 1) || distances.lastIndexOf(least) !== level) return undefined;
  // Among codes such as VS1 and VS2, or sizes and versions, one more that is a character away is likely one more code.
  const digits = (text: string): string => text.replace(/\D/g, '');
  const isCrowded = names.some((name, k) => k !== level && editDistance(name, names[level]) <= least);
  if (isCrowded || (digits(names[level]) !== '' && digits(typed) !== digits(names[level]))) return undefined;
  const letters = (text: string): string => [...text].sort().join('');
  return { level, match: least === 1 && letters(typed) === letters(names[level]) ? 'swapped' : 'near' };
}
