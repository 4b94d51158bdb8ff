// From a user or an item to a list of items.

import { describe, describeList } from '../core/errors.js';
import { type Notice, noticed } from '../core/notices.js';
import { count, type Rule, type Rules } from '../core/options.js';
import { rowOf } from './histories.js';
import { isLabel } from './labels.js';
import type { Profile } from './links/links.js';
import { BARRED, bestItems } from './ranking.js';
import { weightOf } from './scale.js';
import type { Parts } from './stored.js';
import type {
  EventLabel,
  ItemHistory,
  Recommendation,
  Recommendations,
  RecommendOptions,
  SimilarOptions,
} from './types.js';

const USUAL_COUNT = 10;
const MOST_REASONS = 3;

const isRated = (x: unknown): boolean =>
  Array.isArray(x) && x.length === 2 && isLabel(x[0]) && (x[1] === null || Number.isFinite(x[1]));
const isArrayOf = (x: unknown, accepts: (entry: unknown) => boolean): boolean =>
  Array.isArray(x) && [...x].every(accepts);
const isHistory = (x: unknown): boolean => isArrayOf(x, (entry) => isLabel(entry) || isRated(entry));
const HISTORY = 'an array of items or of [item, rating]';

export const labelRule: Rule = { expected: 'a string or a number', accepts: isLabel };
export const askerRule: Rule = {
  expected: `a string, a number, or ${HISTORY}`,
  accepts: (x) => isLabel(x) || isHistory(x),
};
export const similarRules: Rules<SimilarOptions> = {
  count,
  among: { expected: 'an array of items', accepts: (x) => isArrayOf(x, isLabel) },
};
export const recommendRules: Rules<RecommendOptions> = {
  ...similarRules,
  recent: { expected: HISTORY, accepts: isHistory },
};

/** The weight of each item that someone has, by its number. It is 0 for one that they do not like. */
type Owned = Map<number, number>;

export class Server {
  /** How many users like each item. */
  readonly popularity: Int32Array;
  private readonly scores: Float64Array;

  constructor(private readonly parts: Parts) {
    const { cols, indices, data } = parts.histories;
    this.popularity = new Int32Array(cols);
    for (let p = 0; p < data.length; p++) if (weightOf(parts.scale, data[p]) > 0) this.popularity[indices[p]]++;
    this.scores = new Float64Array(cols);
  }

  recommend(asker: EventLabel | ItemHistory, options: RecommendOptions): Recommendations {
    const { users, histories, scale } = this.parts;
    const notices: Notice[] = [];
    const owned: Owned = new Map();
    const user = isLabel(asker) ? users.find(asker) : -1;
    if (user >= 0) {
      const { items, values } = rowOf(histories, user);
      for (let k = 0; k < items.length; k++) owned.set(items[k], weightOf(scale, values[k]));
    } else if (isLabel(asker) && !options.recent?.length) {
      notices.push({ code: 'UNKNOWN_USER', message: `The user ${describe(asker)} is unknown.` });
    }
    const changed = this.add(owned, [...(isLabel(asker) ? [] : asker), ...(options.recent ?? [])], notices);
    const list = this.rank(owned, user >= 0 && !changed ? user : undefined, options, notices);
    return withNotices(list, notices);
  }

  /** Row i of B, as far as it is positive. An item that goes with none gets the popular ones. */
  similar(item: EventLabel, options: SimilarOptions): Recommendations {
    const notices: Notice[] = [];
    const owned: Owned = new Map();
    this.add(owned, [item], notices);
    const list = this.rank(owned, undefined, options, notices);
    const linked = list.filter(({ score, fallback }) => score > 0 && !fallback);
    return withNotices(linked.length > 0 ? linked : list.filter(({ fallback }) => fallback), notices);
  }

  /** Returns whether anything has changed. */
  private add(owned: Owned, history: ItemHistory, notices: Notice[]): boolean {
    const { items, scale } = this.parts;
    const unknown: EventLabel[] = [];
    let changed = false;
    for (const entry of history) {
      const [label, value] = isLabel(entry) ? [entry, null] : entry;
      const item = items.find(label);
      const weight = value === null ? (owned.get(item) ?? 1) : weightOf(scale, value);
      changed ||= item >= 0 && owned.get(item) !== weight;
      if (item >= 0) owned.set(item, weight);
      else unknown.push(label);
    }
    if (unknown.length > 0) notices.push(unknownItems('Left out items that the model has not seen', unknown));
    return changed;
  }

  private rank(owned: Owned, user: number | undefined, options: SimilarOptions, notices: Notice[]): Recommendation[] {
    const { scores, popularity } = this;
    const { items, links } = this.parts;
    const liked = [...owned.keys()].filter((item) => owned.get(item)).sort((a, b) => a - b);
    const profile: Profile = { items: liked, values: liked.map((item) => owned.get(item) as number), user };
    if (liked.length > 0) links.score(scores, profile);
    else scores.fill(0);
    for (const item of owned.keys()) scores[item] = BARRED;
    if (options.among) this.barAllBut(options.among, notices);
    return bestItems(scores, popularity, options.count ?? USUAL_COUNT).map((item) => {
      const fallback = scores[item] === 0;
      const score = liked.length > 0 ? scores[item] || 0 : popularity[item] / this.parts.histories.rows;
      return { item: items.names[item], score, because: fallback ? [] : this.reasonsFor(item, profile), fallback };
    });
  }

  private barAllBut(among: readonly EventLabel[], notices: Notice[]): void {
    const { scores, popularity } = this;
    const places = among.map((label) => this.parts.items.find(label));
    const kept = places.map((item) => scores[item]);
    scores.fill(BARRED);
    for (const [k, item] of places.entries()) if (item >= 0) scores[item] = kept[k];
    const unliked = among.filter((_, k) => !popularity[places[k]]);
    if (unliked.length > 0) notices.push(unknownItems('Cannot offer items that no user is known to like', unliked));
  }

  private reasonsFor(item: number, { items, values }: Profile): EventLabel[] {
    const shares = this.parts.links.into(item, items);
    for (let k = 0; k < shares.length; k++) shares[k] = shares[k] > 0 ? shares[k] * values[k] : BARRED;
    return bestItems(shares, new Int32Array(shares.length).fill(1), MOST_REASONS).map(
      (k) => this.parts.items.names[items[k]],
    );
  }
}

const unknownItems = (lead: string, labels: readonly EventLabel[]): Notice => ({
  code: 'UNKNOWN_ITEMS',
  message: `${lead}: ${describeList(labels.map(describe))}.`,
  value: labels.length,
});

function withNotices(list: Recommendation[], notices: Notice[]): Recommendations {
  const value = list.filter(({ fallback }) => fallback).length;
  const which = value === list.length ? 'These are' : `${value} of these are`;
  const message = `${which} just the most popular items, for want of likings that lead to others.`;
  const said = noticed(value > 0 ? [...notices, { code: 'POPULAR_FALLBACK', message, value }] : notices);
  const hidden = { warnings: { value: said.warnings }, notices: { value: said.notices } };
  return Object.defineProperties(list, hidden) as Recommendations;
}
