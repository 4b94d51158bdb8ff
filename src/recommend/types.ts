import type { MatrixLike } from '../core/input.js';
import type { CallOptions } from '../core/iteration.js';
import type { Noticed } from '../core/notices.js';
import type { SparseLike } from '../core/sparse-input.js';
import type { StoredModel } from '../core/stored.js';
import type { TableLike } from '../core/table/data-table.js';

/** The name of a user or an item. `7`, `7n` and `'7'` are one label, which comes back as it was first given. */
export type EventLabel = string | number | bigint;

/** `[user, item]` or `[user, item, rating]` for each event; a table of them; or a sparse matrix of users by items. */
export type EventsLike = readonly (readonly (EventLabel | null | undefined)[])[] | TableLike | MatrixLike | SparseLike;

/** Items that someone likes, or `[item, rating]` pairs. */
export type ItemHistory = readonly (EventLabel | readonly [item: EventLabel, rating: number | null])[];

export interface FitRecommenderOptions extends CallOptions {
  /** The table's column of users. Default: found by its name. */
  user?: string;
  /** Likewise of items. */
  item?: string;
  /** Likewise of ratings or counts. */
  rating?: string;
  /** What that column holds; `'none'` leaves it unread. Default: told from its name, or else from its numbers. */
  values?: 'ratings' | 'counts' | 'none';
  /** The ridge penalty. Default: chosen on held-back events. */
  lambda?: number;
  /** Keep at most so many factors an item, up to 512, for a smaller model. Default: a small problem is solved exactly. */
  rank?: number;
}

export interface SimilarOptions {
  /** The most items to give. Default 10. */
  count?: number;
  /** Choose among these alone, such as what is in stock. */
  among?: readonly EventLabel[];
}

export interface RecommendOptions extends SimilarOptions {
  /** What the user has chosen since the fit. */
  recent?: ItemHistory;
}

export interface Recommendation {
  item: EventLabel;
  /** Higher is better. It orders one list, and is neither a rating nor a probability. */
  score: number;
  /** Up to three of the user's items that did the most for this one, strongest first. */
  because: EventLabel[];
  /** True if nothing links it to the user's items, and it is here for being popular. */
  fallback: boolean;
}

/** Best first. `warnings` and `notices` are not enumerable, so that it compares and prints as a plain array. */
export type Recommendations = Recommendation[] & Noticed;

export interface RatingEstimate {
  rating: number;
  /** The user's own rating, the model's, the item's average, the user's level on an average item, or the average of all. */
  basis: 'given' | 'model' | 'item' | 'user' | 'average';
}

/** How well a fit without some likings found them again, as NDCG@10: 1 is perfect. */
export interface HeldBackScore {
  users: number;
  events: number;
  score: number;
  /** The same for a list of the most popular items. */
  popularScore: number;
}

export interface Recommender extends Noticed {
  format: 'recommender';
  /** In the order in which they first appear. */
  users: readonly EventLabel[];
  items: readonly EventLabel[];
  /** Distinct pairs of user and item. */
  events: number;
  /** How many of them count as a liking. */
  likings: number;
  /** The columns that were taken from a table. */
  eventColumns?: { user: string; item: string; rating?: string };
  values: 'ratings' | 'counts' | 'none';
  /** Ratings above this are likings. Absent if all are. */
  likedAbove?: number;
  method: 'exact' | 'factors';
  lambda: number;
  /** The factors an item, if the method is `factors`. */
  rank?: number;
  /** Absent if there were too few events to hold any back. */
  heldBack?: HeldBackScore;
  /** The best items that a user lacks. A new user is given as an array of their items. */
  recommend(user: EventLabel | ItemHistory, options?: RecommendOptions): Recommendations;
  /** The items that go with one. */
  similar(item: EventLabel, options?: SimilarOptions): Recommendations;
  /** A rating inside the scale. The first call fits the model of ratings. */
  predict(user: EventLabel, item: EventLabel): number;
  /** `predict`, with what the figure rests on. */
  estimate(user: EventLabel, item: EventLabel): RatingEstimate;
  /** For `loadModel`. It holds every user's label, items, and ratings or counts. */
  toJSON(): StoredModel<'recommender'>;
}
