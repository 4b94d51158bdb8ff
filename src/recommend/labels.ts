import { describe, LowRankError } from '../core/errors.js';
import type { EventLabel } from './types.js';

export const isLabel = (x: unknown): x is EventLabel =>
  typeof x === 'string' || typeof x === 'bigint' || Number.isFinite(x);

/** The most keys that V8 allows a Map. */
const MOST_LABELS = 16_777_216;

/** Numbers labels in the order in which they first appear. */
export class Labels {
  readonly names: EventLabel[] = [];
  private readonly places = new Map<string | number, number>();

  add(label: EventLabel): number {
    const place = this.find(label);
    if (place >= 0) return place;
    if (this.names.length === MOST_LABELS)
      throw new LowRankError('TOO_LARGE', `${describe(label)} is one label more than the ${MOST_LABELS} that fit.`);
    this.places.set(keyOf(label), this.names.length);
    return this.names.push(label) - 1;
  }

  /** −1 if it is not there. */
  find(label: EventLabel): number {
    return this.places.get(label as string) ?? this.places.get(keyOf(label)) ?? -1;
  }
}

/** An id is a number in a database and a string in a URL, so both have one key. `'007'` is not 7. */
function keyOf(label: EventLabel): string | number {
  if (typeof label === 'number') return label;
  const text = String(label).normalize();
  const number = Number(text);
  return Number.isFinite(number) && String(number) === text ? number : text;
}
