// Looks for exact sums on a few clean rows, and tries what it finds on all of them.

import type { Frame } from '../columns/frame.js';
import { type NumberVariable, type Schema, widthOf } from '../columns/schema.js';
import { PRIOR } from '../model/densities.js';
import { breachOf, type Sum } from './sum.js';

const PROBE_ROWS = 24;
/** Subsets of the columns are tried one and all while there are no more than this, for all the totals together. */
const SUBSETS = 20_000;
/** Longer sums are grown a part at a time, keeping this many. */
const BEAM = 4;
const MOST_COLUMNS_FOR_BEAM = 100;
/** Shares that add up to a whole. */
const CONSTANTS = [1, 100];

/** A column on the probe rows, with NaN for what is set aside. */
interface Probe {
  number: NumberVariable;
  values: Float64Array;
}

/** `rows` are those of the frame that `aside` is about. */
export function findSums(schema: Schema, frame: Frame, rows: Int32Array, aside: Int32Array): Sum[] {
  const width = widthOf(schema);
  const numbers = schema.numbers.filter(({ part }) => part === 'number');
  if (numbers.length < 2 || numbers.length > 1000) return [];
  const cells = (number: NumberVariable): Float64Array => frame.values[number.column] as Float64Array;
  const isAside = (k: number, number: NumberVariable): number =>
    aside[k * width + schema.profiles[number.column].variable];
  // Rows with holes, and idle rows of zeros, show the least.
  const blanks = Array.from(rows.subarray(0, 400), (row, k) =>
    numbers.reduce((sum, number) => sum + 2 * isAside(k, number) + Number(cells(number)[row] === 0), 0),
  );
  const picks = [...blanks.keys()].sort((a, b) => blanks[a] - blanks[b]).slice(0, PROBE_ROWS);
  const probes = numbers.map((number) => ({
    number,
    values: Float64Array.from(picks, (k) => (isAside(k, number) ? Number.NaN : cells(number)[rows[k]])),
  }));

  const found = new Map<string, Sum>();
  const search = (total: Probe | number): void => {
    const isColumn = typeof total !== 'number';
    const accept = (parts: Probe[]): boolean => {
      const members = [...(isColumn ? [total] : []), ...parts].map(({ number }) => number);
      const key = members
        .map(({ column }) => column)
        .sort()
        .join();
      const sum = found.get(key) ?? verified(members, isColumn ? 0 : total, frame, rows);
      if (sum) found.set(key, sum);
      return sum !== undefined;
    };
    const start = isColumn ? total.values : new Float64Array(picks.length).fill(total);
    const finder = new PartFinder(
      start,
      probes.filter((probe) => probe !== total),
      isColumn ? total.number.spread : total,
      accept,
    );
    if (!finder.trySubsets(SUBSETS / probes.length) && probes.length <= MOST_COLUMNS_FOR_BEAM) finder.grow();
  };
  for (const total of [...probes.filter(({ number }) => !number.discrete), ...CONSTANTS]) search(total);
  return [...found.values()];
}

/** The rule, if the rows bear it out: exactly, or else up to the rounding of its cells where that is slight. */
function verified(members: NumberVariable[], constant: number, frame: Frame, rows: Int32Array): Sum | undefined {
  const columns = Int32Array.from(members, ({ column }) => column);
  const rounding = members.reduce((sum, { step }) => sum + step / 2, 0);
  const isSlight = members.length > 2 && members.every(({ spread }) => rounding < spread / 4);
  const breaches = Array.from(rows, (row) => {
    const cell = (column: number): number => (frame.values[column] as Float64Array)[row];
    return columns.every((column) => cell(column) === 0)
      ? Number.NaN
      : Math.abs(breachOf({ columns, constant, tolerance: 0, trust: 0 }, cell));
  }).filter((breach) => !Number.isNaN(breach));
  const within = (tolerance: number): number => breaches.filter((breach) => breach <= tolerance).length;
  const tolerance = isSlight && within(0) < 0.95 * within(rounding) ? rounding : 0;
  const broken = 1 - within(tolerance) / breaches.length;
  // Wrong cells alone would break it in about this share of the rows.
  const byErrors = PRIOR * members.length;
  if (members.length < 2 || breaches.length < 8 || broken > Math.min(0.3, 0.04 + 2 * byErrors)) return undefined;
  return { columns, constant, tolerance, trust: Math.min(0.99, (1.5 * byErrors) / broken) };
}

class PartFinder {
  private readonly total: Float64Array;
  private readonly parts: Probe[];
  private readonly slack: number;
  private readonly accept: (parts: Probe[]) => boolean;

  constructor(total: Float64Array, parts: Probe[], spread: number, accept: (parts: Probe[]) => boolean) {
    [this.total, this.parts, this.accept] = [total, parts, accept];
    this.slack = spread / 50;
  }

  /** Tries every set of parts, whatever their signs, from the smallest sets up. Returns whether one was accepted. */
  trySubsets(budget: number): boolean {
    const count = this.parts.length;
    for (let size = 1, sets = count; size <= count && (size === 1 || sets <= budget); sets *= (count - size) / ++size) {
      const rests = Array.from({ length: size }, () => new Float64Array(this.total.length));
      if (this.extend([], this.total, 0, rests)) return true;
    }
    return false;
  }

  /** Takes off the parts that leave the least and never too much, which finds long sums of amounts. */
  grow(): void {
    let beam = [{ chosen: [] as Probe[], rest: this.total, left: 0 }];
    while (beam.length > 0 && beam[0].chosen.length < 32) {
      const next: { from: (typeof beam)[number]; part: Probe; left: number }[] = [];
      for (const from of beam) {
        const margin = this.marginOf(from.chosen);
        for (const part of this.parts) {
          const left = this.shareLeft(from.rest, part.values, margin + part.number.step);
          if (!(left < 1) || from.chosen.includes(part) || next.some((other) => Math.abs(other.left - left) < 1e-12))
            continue;
          if (this.closes(from.rest, part, margin) && this.accept([...from.chosen, part])) return;
          const place = next.findIndex((other) => other.left > left);
          if (place >= 0 || next.length < BEAM) next.splice(place < 0 ? next.length : place, 0, { from, part, left });
          next.length = Math.min(next.length, BEAM);
        }
      }
      beam = next.map(({ from, part, left }) => ({
        chosen: [...from.chosen, part],
        rest: from.rest.map((x, i) => x - part.values[i]),
        left,
      }));
    }
  }

  private extend(chosen: Probe[], rest: Float64Array, first: number, rests: Float64Array[]): boolean {
    const margin = this.marginOf(chosen);
    for (let k = first; k < this.parts.length; k++) {
      const part = this.parts[k];
      if (chosen.length === rests.length - 1) {
        if (this.closes(rest, part, margin) && this.accept([...chosen, part])) return true;
        continue;
      }
      const next = rests[chosen.length];
      for (let i = 0; i < rest.length; i++) next[i] = rest[i] - part.values[i];
      if (this.extend([...chosen, part], next, k + 1, rests)) return true;
    }
    return false;
  }

  private marginOf(chosen: Probe[]): number {
    return chosen.reduce((sum, { number }) => sum + number.step, this.slack * 1e-7);
  }

  /** Whether this part leaves nothing in most of the rows. */
  private closes(rest: Float64Array, { values, number }: Probe, margin: number): boolean {
    const allowed = Math.min(margin + number.step, this.slack);
    let [hits, misses] = [0, 0];
    for (let i = 0; i < rest.length && misses <= 2 + hits / 2; i++) {
      const gap = Math.abs(rest[i] - values[i]);
      if (gap <= allowed) hits++;
      else if (gap > allowed) misses++;
    }
    return hits >= 4 && misses <= hits / 3;
  }

  /** The mean share of the total that is left after this part, or NaN if the part is too often negative or too large. */
  private shareLeft(rest: Float64Array, values: Float64Array, margin: number): number {
    let [sum, fits, overshoots] = [0, 0, 0];
    for (let i = 0; i < rest.length; i++) {
      const left = rest[i] - values[i];
      if (left < -margin || values[i] < 0) {
        if (++overshoots > 1 + fits / 5) return Number.NaN;
      } else if (this.total[i] > 0 && !Number.isNaN(left)) {
        sum += left / this.total[i];
        fits++;
      }
    }
    return fits >= 4 ? sum / fits : Number.NaN;
  }
}
