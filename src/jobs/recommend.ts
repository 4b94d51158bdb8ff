// The job of recommending: a log of events in; a model, and a list of items for each user, out.

import { describe, describeList } from '../core/errors.js';
import type { CallOptions } from '../core/iteration.js';
import type { Notice } from '../core/notices.js';
import { plural } from '../io/failure.js';
import type { Field } from '../io/table/grid.js';
import type {
  EventLabel,
  EventsLike,
  FitRecommenderOptions,
  ItemHistory,
  Recommendation,
  Recommendations,
  Recommender,
} from '../recommend/index.js';
import type { EventFile } from './event-file.js';
import { ListWriter } from './list-writer.js';
import type { Destination } from './table-writer.js';

export interface Fitting extends Omit<FitRecommenderOptions, 'user' | 'item' | 'rating'> {
  /** The library, or a pool. */
  engine: { fitRecommender(events: EventsLike, options: FitRecommenderOptions): Recommender | Promise<Recommender> };
}

export async function fitEvents(file: EventFile, { engine, ...options }: Fitting): Promise<Recommender> {
  const { users, items, ratings, columns } = file;
  const table: [string, ArrayLike<string | number>][] = [
    [columns.user, users],
    [columns.item, items],
  ];
  if (ratings) table.push([columns.rating as string, ratings]);
  return engine.fitRecommender(Object.fromEntries(table), { ...options, ...columns });
}

export interface Serving extends Pick<CallOptions, 'onProgress'> {
  /** How many items a list has. */
  top: number;
  /** Whom to serve. Default: the users of `recent`, or else all that the model knows. */
  users?: readonly string[];
  /** Instead, one new user who likes these items. */
  likes?: readonly string[];
  /** Instead, the items that go with each of these. */
  similar?: readonly string[];
  among?: readonly string[];
  /** Events that came after the fit. */
  recent?: EventFile;
  /** How many lists to return. Without an output, no more are made. */
  keep: number;
  output?: Destination;
}

export interface Served {
  /** What each list is for. */
  subject: 'user' | 'similarTo';
  lists: { name: string; items: Recommendation[] }[];
  /** How many there are in all. */
  total: number;
  warnings: string[];
}

/** Lists between writes and reports of progress. */
const BATCH = 200;
/** Warnings of one kind that are spelled out. */
const SHOWN = 3;

export async function serveLists(model: Recommender, serving: Serving): Promise<Served> {
  const { keep, output, onProgress } = serving;
  const subject = serving.similar ? 'similarTo' : 'user';
  const { names, listFor } = askersOf(model, serving);
  const total = output ? names.length : Math.min(keep, names.length);
  const writer = output && new ListWriter([subject, 'rank', 'item', 'score', 'because', 'fallback'], output);
  const lists: Served['lists'] = [];
  const gaps = new Gaps();
  for (let from = 0; from < total; from += BATCH) {
    const batch = names
      .slice(from, Math.min(from + BATCH, total))
      .map((label) => ({ name: String(label), items: listFor(label) }));
    for (const { name, items } of batch) gaps.add(name, items);
    lists.push(...batch.slice(0, keep - lists.length));
    await writer?.write(batch.flatMap(({ name, items }) => items.map((entry, k) => toFields(name, k + 1, entry))));
    onProgress?.({ stage: 'lists', completed: from + batch.length, total });
  }
  await writer?.end();
  return { subject, lists, total: names.length, warnings: gaps.warnings() };
}

function toFields(name: string, rank: number, { item, score, because, fallback }: Recommendation): Field[] {
  return [name, rank, String(item), Number(score.toPrecision(4)), because.join('; '), fallback ? 'yes' : 'no'];
}

function askersOf(
  model: Recommender,
  { top: count, users, likes, similar, among, recent }: Serving,
): { names: readonly EventLabel[]; listFor(name: EventLabel): Recommendations } {
  if (similar) return { names: similar, listFor: (item) => model.similar(item, { count, among }) };
  if (likes) return { names: ['new user'], listFor: () => model.recommend(likes, { count, among }) };
  const histories = recent && historiesIn(recent, model.values === 'counts');
  return {
    names: users ?? (histories ? [...histories.keys()] : model.users),
    listFor: (user) => model.recommend(user, { count, among, recent: histories?.get(String(user))?.() }),
  };
}

/** For each user, a function that gives their items. */
function historiesIn({ users, items, ratings }: EventFile, addsUp: boolean): Map<string, () => ItemHistory> {
  const lines = new Map<string, number[]>();
  for (const [line, user] of users.entries()) if (!lines.get(user)?.push(line)) lines.set(user, [line]);
  const historyOf = (own: number[]): ItemHistory => {
    const values = new Map<string, number | null>();
    for (const line of own) {
      const [earlier, value] = [values.get(items[line]) ?? null, ratings?.[line] ?? Number.NaN];
      values.set(items[line], Number.isNaN(value) ? earlier : value + (addsUp ? (earlier ?? 0) : 0));
    }
    return [...values];
  };
  return new Map([...lines].map(([user, own]) => [user, () => historyOf(own)]));
}

/** What the lists say of themselves, once for all of them. */
class Gaps {
  private readonly popular: string[] = [];
  private readonly empty: string[] = [];
  private readonly said = new Map<Notice['code'], Set<string>>();

  add(name: string, list: Recommendations): void {
    if (list.length === 0) this.empty.push(name);
    for (const { code, message } of list.notices) {
      if (code === 'POPULAR_FALLBACK') this.popular.push(name);
      else this.said.set(code, (this.said.get(code) ?? new Set()).add(message));
    }
  }

  warnings(): string[] {
    const named = (names: string[]): string => describeList(names.map(describe), 5);
    const said = [...this.said.values()].flatMap((messages) => [
      ...[...messages].slice(0, SHOWN),
      ...(messages.size > SHOWN ? [`The like holds for ${plural(messages.size - SHOWN, 'other list')}.`] : []),
    ]);
    if (this.popular.length > 0)
      said.push(`Popular items fill the list for ${named(this.popular)}, for want of likings that lead to others.`);
    if (this.empty.length > 0) said.push(`There is no item left to offer for ${named(this.empty)}.`);
    return said;
  }
}

/** What the model learnt from, and how far to trust it, a line each. */
export function describeRecommender(model: Recommender): string[] {
  const { users, items, events, likings, values, likedAbove, heldBack, rank, lambda } = model;
  const unit = { ratings: 'rating', counts: 'count', none: 'pair' }[values];
  const liked =
    likedAbove === undefined ? '' : ` The ${likings.toLocaleString('en-US')} above ${likedAbove} count as likings.`;
  const fit = `${rank === undefined ? 'exact' : plural(rank, 'factor')}, penalty ${Number(lambda.toPrecision(3))}`;
  return [
    `The model has ${plural(events, unit)} of ${plural(users.length, 'user')} and ${plural(items.length, 'item')} (${fit}).${liked}`,
    ...(heldBack
      ? [
          `On ${plural(heldBack.events, 'held-back event')} it scores ${heldBack.score.toFixed(3)}, and "most popular" ${heldBack.popularScore.toFixed(3)} (NDCG@10).`,
        ]
      : []),
  ];
}
