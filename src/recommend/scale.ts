// What the number beside an event means, and how much of a liking it is.

import { LowRankError } from '../core/errors.js';
import type { Notice } from '../core/notices.js';
import { log } from '../linalg/dense/scalar.js';
import type { Events } from './events.js';
import type { Recommender } from './types.js';

export interface Scale {
  values: Recommender['values'];
  /** The least and the greatest rating. */
  lowest: number;
  highest: number;
  /** For ratings, the highest that is no liking. For counts, the usual one. */
  pivot: number;
}

export const VALUES = ['ratings', 'counts', 'none'] as const;

const CLICKS: Scale = { values: 'none', lowest: 1, highest: 1, pivot: 1 };
/** Seconds since 1970 are above this, and so are dates written as 20240131. */
const LEAST_TIME = 1e7;
/** The bounds on the weight of a count, where the usual one has 1. */
const [LIGHTEST, HEAVIEST] = [0.01, 3];
/** Raters favour the top half of a scale. Counts hardly reach the top half of their range. */
const RARE = 0.1;

/**
 * The entry of X. A rating counts from ½ just above the middle of the scale to 1 at its top: on MovieLens that finds
 * held-back favourites better (0.335) than every rating as 1 (0.302) or a step at 3 or 4 stars (0.322, 0.317).
 * Stored models were fitted on these weights, so they may not change.
 */
export function weightOf({ values, highest, pivot }: Scale, value: number): number {
  if (values === 'none' || Number.isNaN(value)) return 1;
  if (values === 'counts')
    return value > 0 ? Math.max(LIGHTEST, Math.min(HEAVIEST, log(1 + value / pivot) / Math.LN2)) : 0;
  if (pivot === highest) return 1;
  return value > pivot ? 0.5 + 0.5 * Math.min(1, (value / 2 - pivot / 2) / (highest / 2 - pivot / 2 || 1)) : 0;
}

/** Adds to the events' notices whatever it assumes. */
export function findScale({ value, named, notices }: Events, stated?: Scale['values']): Scale {
  const sorted = value?.filter(Number.isFinite).sort();
  if (!sorted?.length) {
    if (stated === undefined || stated === 'none') return CLICKS;
    throw new LowRankError('INVALID_OPTION', `No event has a number, so they cannot be read as ${stated}.`);
  }
  const assume = (message: string): number => notices.push({ code: 'GUESSED_VALUES', message });
  if (!stated && !named && sorted[0] > LEAST_TIME) {
    assume('The numbers beside the events look like times, and were not used. If they are not, set the values option.');
    return CLICKS;
  }
  // A column called "rating" often holds plays, since other tools ask for that name.
  const isCounted = named === 'counts' || (looksCounted(sorted) && (!named || sorted[sorted.length - 1] > 10));
  if ((stated ?? (isCounted ? 'counts' : 'ratings')) === 'ratings') return ratingScale(sorted, notices);
  if (!stated && named !== 'counts')
    assume('The numbers beside the events were taken as counts. If they are ratings, set the values option.');
  const positive = sorted.filter((count) => count > 0);
  return { ...CLICKS, values: 'counts', pivot: positive[positive.length >> 1] ?? 1 };
}

const at = (sorted: Float64Array, share: number): number => sorted[Math.floor(share * (sorted.length - 1))];

/** Counts have a long tail; or, where they are small, fall off from 1. */
function looksCounted(all: Float64Array): boolean {
  // One value far above all the others is a code, not a tail.
  const rest = all.subarray(0, all.indexOf(at(all, 1)));
  const sorted = rest.length > all.length / 2 && at(all, 1) > Math.max(10, 3 * at(rest, 1)) ? rest : all;
  const [bottom, top] = [at(sorted, 0.01), at(sorted, 0.995)];
  if (bottom < 0 || top <= 1 || bottom === top) return false;
  const middle = bottom / 2 + top / 2;
  if (at(sorted, 1 - RARE) < middle) return true;
  const [once, twice, most] = [1, 2, top].map((count) => sorted.lastIndexOf(count) - sorted.indexOf(count));
  return at(sorted, 0.5) === 1 && sorted.includes(2) && once > twice && twice >= most;
}

function ratingScale(sorted: Float64Array, notices: Notice[]): Scale {
  // A code such as 99 or −999 would move the middle of the scale past every true rating.
  const reach = 3 * Math.max(Math.abs(at(sorted, 0.05)), Math.abs(at(sorted, 0.95))) || Number.POSITIVE_INFINITY;
  const usual = sorted.filter((rating) => Math.abs(rating) <= Math.max(reach, 10));
  const [lowest, highest] = [usual[0], usual[usual.length - 1]];
  if (usual.length < sorted.length) {
    const value = sorted[0] < lowest ? sorted[0] : sorted[sorted.length - 1];
    const message = `Ratings far outside ${lowest} to ${highest}, such as ${value}, were taken as missing.`;
    notices.push({ code: 'MISSING_MARKER', message, value });
  }
  if (lowest === highest) {
    const message = `Every rating is ${lowest}, so the events were ranked as clicks.`;
    notices.push({ code: 'GUESSED_VALUES', message, value: lowest });
    return { values: 'ratings', lowest, highest, pivot: highest };
  }
  // A scale starts at 1 or lower even if nobody gave that: among fours and fives, a four is a liking.
  const start = Math.min(lowest, highest > 1 ? 1 : 0);
  return { values: 'ratings', lowest, highest, pivot: start / 2 + highest / 2 };
}
