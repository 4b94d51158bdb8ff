import type { TableCell } from '../../core/table/cells.js';
import { PRIOR } from '../model/densities.js';

/** A cell is reported above this probability, and mended above the next. */
export const LIKELY = 0.5;
export const SURE = 0.8;
/** However clean a table is, the odds against a cell are cut by no more than this. */
const MOST_CAUTION = 0.05;
/** The share of true values that a finding's range holds. */
export const COVERAGE = 0.9;
/** The score of a cell that is on no scale: text among numbers, or another value in a constant column. */
export const OFF_SCALE = 99;

/** A suspect cell. `column` counts the fit's columns. */
export interface Finding {
  row: number;
  column: number;
  probability: number;
  score: number;
  /** A number or time to write; NaN for a category, and where there is no telling. */
  repair: number;
  /** The level to write, in a category. */
  level?: TableCell;
  lower: number;
  upper: number;
  reason: string;
  /** Whether the repair can be trusted, if the cell is indeed wrong. */
  isMendable: boolean;
  /** Whether a plain slip accounts for it. */
  isSlip?: boolean;
  /** What is surprising, if only the model says so: the side on which a number lies, or the level found. */
  surprise?: number;
}

/**
 * Whether a finding is sure enough to mend. In a table with few wrong cells a surprise is more often true, so one that
 * no plain slip accounts for must also be sure under the table's own share of them.
 */
export function isSure({ probability, isSlip }: Finding, wrongShare: number): boolean {
  const caution = isSlip ? 1 : Math.min(Math.max(wrongShare / PRIOR, MOST_CAUTION), 1);
  return (caution * probability) / (caution * probability + 1 - probability) > SURE;
}
