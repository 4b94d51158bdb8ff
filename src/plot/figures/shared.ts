// A figure is what a chart shows, as plain JSON whose size does not grow with the data. Making one needs no library.

import { LowRankError } from '../../core/errors.js';
import { isList } from '../../core/input.js';
import type { Rule } from '../../core/options.js';

/** One for each row, or for each column. */
export type Labels = ArrayLike<string | number>;

export const labelsRule: Rule = { expected: 'an array', accepts: isList };

export const indicesRule: Rule = {
  expected: 'an array of whole numbers, counted from 0',
  accepts: (x) => Array.isArray(x) && x.length > 0 && x.every((index) => Number.isInteger(index) && index >= 0),
};

/** Names each of `count` rows or columns by the caller's labels, or else by its number from 1. */
export function namer(labels: Labels | undefined, count: number, option: string, noun: string): (i: number) => string {
  if (labels && labels.length !== count) {
    throw new LowRankError(
      'INVALID_SHAPE',
      `${option} has ${labels.length} entries, but needs ${count}: one a ${noun}.`,
    );
  }
  return (i) => (labels ? String(labels[i]) : `${noun} ${i + 1}`);
}

/** The names that a result has from its table. */
export function columnsIn(result: unknown): Labels | undefined {
  return has(result, 'columns') && Array.isArray(result.columns) ? result.columns : undefined;
}

export function checkComponents(chosen: readonly number[], rank: number): void {
  const absent = chosen.find((index) => index >= rank);
  if (absent === undefined) return;
  throw new LowRankError('INVALID_OPTION', `There is no component ${absent}: there are ${rank}, counted from 0.`);
}

/** Such as "Component 1 (42%)". */
export function componentName(index: number, explained?: ArrayLike<number>): string {
  return `Component ${index + 1}${explained ? ` (${Number((100 * explained[index]).toPrecision(2))}%)` : ''}`;
}

/** Whether a caller's value is an object with this field. */
export function has<Key extends string>(x: unknown, key: Key): x is Record<Key, unknown> {
  return typeof x === 'object' && x !== null && key in x;
}

export function notDrawable(caller: string, takes: string): LowRankError {
  return new LowRankError('INVALID_SHAPE', `${caller} takes ${takes}.`);
}

/** Runs of neighbouring rows or columns, as nearly equal as can be. */
export class Bins {
  readonly count: number;
  private readonly items: number;

  constructor(items: number, most: number) {
    this.items = items;
    this.count = Math.min(items, most);
  }

  of(item: number): number {
    return Math.floor((item * this.count) / this.items);
  }

  /** The first item of each bin, and then the number of items. */
  edges(): number[] {
    return Array.from({ length: this.count + 1 }, (_, bin) => Math.ceil((bin * this.items) / this.count));
  }
}

export function extent(values: Iterable<number>): [least: number, most: number] {
  let [least, most] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const value of values) {
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return [least, most];
}

/** More digits than a chart can show would only make a page larger. */
export const brief = (value: number): number => Number(value.toPrecision(6));
