import { describe, LowRankError } from '../core/errors.js';
import { noticed } from '../core/notices.js';
import { checkOptions, checkValue } from '../core/options.js';
import { type ModelKind, store } from '../core/stored.js';
import { estimateRating } from './ratings.js';
import { askerRule, labelRule, recommendRules, Server, similarRules } from './serve.js';
import { fieldsOf, type Parts, readParts } from './stored.js';
import type { EventLabel, RatingEstimate, Recommender } from './types.js';

export const storedRecommender: ModelKind<'recommender', Recommender> = {
  format: 'recommender',
  version: 1,
  read: (fields) => recommender(readParts(fields)),
};

export function recommender(parts: Parts): Recommender {
  const { users, items, histories, scale, links, ratings, columns, heldBack } = parts;
  const server = new Server(parts);
  const estimate = (user: EventLabel, item: EventLabel, caller: string): RatingEstimate => {
    checkValue(user, labelRule, 'user', caller);
    checkValue(item, labelRule, 'item', caller);
    if (ratings) return estimateRating(ratings(), histories, scale, users.find(user), items.find(item));
    throw new LowRankError(
      'INVALID_OPTION',
      `The events had no ratings, so there is none to predict for ${describe(item)}. To rank items, use recommend with among.`,
    );
  };
  return {
    format: 'recommender',
    users: [...users.names],
    items: [...items.names],
    events: histories.data.length,
    likings: server.popularity.reduce((sum, count) => sum + count, 0),
    eventColumns: columns,
    values: scale.values,
    likedAbove:
      scale.values === 'ratings' && scale.pivot >= scale.lowest && scale.pivot < scale.highest
        ? scale.pivot
        : undefined,
    method: links.form === 'factors' ? 'factors' : 'exact',
    lambda: links.lambda,
    rank: links.rank,
    heldBack,
    ...noticed(parts.notices),
    recommend(user, options = {}) {
      checkValue(user, askerRule, 'user', 'recommend');
      checkOptions(options, recommendRules, 'recommend');
      return server.recommend(user, options);
    },
    similar(item, options = {}) {
      checkValue(item, labelRule, 'item', 'similar');
      checkOptions(options, similarRules, 'similar');
      return server.similar(item, options);
    },
    predict: (user, item) => estimate(user, item, 'predict').rating,
    estimate: (user, item) => estimate(user, item, 'estimate'),
    toJSON: () => store(storedRecommender, fieldsOf(parts)),
  };
}
