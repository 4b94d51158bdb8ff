// An exact rule: one column is the sum of others, or a copy of one, or some columns add up to a constant.

import type { Schema } from '../columns/schema.js';
import { roundTo } from '../columns/steps.js';

/** Σ signs·cells = constant. */
export interface Sum {
  /** Columns. Unless the constant is the total, the first is, with the sign −1. */
  columns: Int32Array;
  constant: number;
  /** How far rounding may leave the two sides apart. */
  tolerance: number;
  /** That a row which breaks it holds a wrong cell, and is not simply an exception. */
  trust: number;
}

/** A row's cells, by column. */
export type CellsOfRow = (column: number) => number;

export const signIn = ({ constant }: Sum, place: number): number => (constant === 0 && place === 0 ? -1 : 1);

/** How far a row is from keeping the rule: 0 if it does, and NaN if it has a hole there. */
export function breachOf(sum: Sum, cell: CellsOfRow): number {
  let [excess, size] = [-sum.constant, 0];
  for (let place = 0; place < sum.columns.length; place++) {
    const value = cell(sum.columns[place]);
    excess += signIn(sum, place) * value;
    size += Math.abs(value);
  }
  return Math.abs(excess) <= sum.tolerance + 1e-12 * size ? 0 : excess;
}

/** The value at `place` that keeps the rule, or NaN if its column cannot hold it. */
export function impliedBy(sum: Sum, place: number, cell: CellsOfRow, schema: Schema): number {
  const column = sum.columns[place];
  const withValue =
    (value: number): CellsOfRow =>
    (other) =>
      other === column ? value : cell(other);
  const exact = -signIn(sum, place) * breachOf({ ...sum, tolerance: 0 }, withValue(0)) + 0;
  const { step, min, max } = schema.numbers[schema.profiles[column].variable];
  const value =
    [roundTo(exact, step), Number(exact.toPrecision(13)), exact].find((x) => breachOf(sum, withValue(x)) === 0) ??
    exact;
  // The rule outranks the range seen so far, but not the column's sign or what the user has stated.
  const stated = schema.columns[column];
  const isHeld = value >= (stated.min ?? (min >= 0 ? 0 : value)) && value <= (stated.max ?? (max <= 0 ? 0 : value));
  return isHeld && (stated.step === undefined || value === roundTo(value, stated.step)) ? value : Number.NaN;
}
