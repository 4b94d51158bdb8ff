// The rows that members are fitted on: shuffled, cut into folds, and with a guess in every cell that is set aside.

import { fill } from '../../linalg/dense/entrywise.js';
import { allocate, allocateVector } from '../../wasm/arena.js';
import type { Indices, View } from '../../wasm/view.js';
import { bendSlope, bendValue } from '../columns/numbers.js';
import { type Variables, widthOf } from '../columns/schema.js';
import type { Reading } from './reading.js';
import type { Verdict } from './verdict.js';

export const PLAIN = 0;
export const BENT = 1;

export interface Training {
  variables: Variables;
  shape: Indices;
  z: View;
  /** The variance of each number that is a guess; 1 for a level that is. */
  doubts: View;
  /** What each row counts for. The fit of a single component lowers those of far rows, for the members after it. */
  weights: View;
  /** The first row of each fold, and then the count of rows. */
  folds: readonly number[];
}

/** The rows on one scale. Numbers are limited to ±`bound`. */
export function repairedRows(
  variables: Variables,
  reading: Reading,
  { aside, expected, deviation }: Pick<Verdict, 'aside' | 'expected' | 'deviation'>,
  scale: number,
  bound: number,
): Pick<Training, 'z' | 'doubts' | 'weights'> {
  const [width, { numbers }] = [widthOf(variables), variables];
  const [rows, size] = [aside.length / width, width + numbers.length];
  const [z, doubts] = [new Float64Array(aside.length), new Float64Array(aside.length)];
  const cells = scale === BENT ? reading.bent : reading.plain;
  for (let j = 0; j < width; j++) {
    const number = numbers[j];
    const [isBent, limit] = [number && scale === BENT, number ? bound : Number.MAX_VALUE];
    let guesses = 0;
    for (let at = j; at < z.length; at += width) guesses += aside[at];
    // Half of a guess's variance predicts best, but a column that is mostly guesses needs all of it, or it would shrink.
    const share = Math.min(0.4 + guesses / rows, 1);
    for (let at = j, from = j; at < z.length; at += width, from += size) {
      const value = !aside[at] ? cells[from] : isBent ? bendValue(number, expected[at]) : expected[at];
      z[at] = Math.min(Math.max(value, -limit), limit);
      if (!aside[at]) continue;
      const error = deviation[at] * (isBent ? bendSlope(number, expected[at]) : 1);
      doubts[at] = number ? share * Math.min(error * error, 1) : 1;
    }
  }
  return {
    z: allocate(rows, width).write(z),
    doubts: allocate(rows, width).write(doubts),
    weights: fill(allocateVector(rows), 1),
  };
}
