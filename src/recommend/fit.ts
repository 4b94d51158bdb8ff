import { LowRankError } from '../core/errors.js';
import { callRules } from '../core/iteration.js';
import type { Notice } from '../core/notices.js';
import { checkOptions, positive, type Rules, text } from '../core/options.js';
import { readEvents } from './events.js';
import { historiesOf, likingsOf } from './histories.js';
import { chooseExact } from './links/exact.js';
import { rankRule } from './links/factor-links.js';
import { chooseFactors } from './links/factors.js';
import { recommender } from './model.js';
import { fitRatings, type RatingModel } from './ratings.js';
import { findScale, VALUES } from './scale.js';
import type { Parts } from './stored.js';
import { Trial } from './trial.js';
import type { EventsLike, FitRecommenderOptions, Recommender } from './types.js';

/** The exact model grows with the square of the short side, and its fit with the cube. Here it takes 32 MiB. */
const LONGEST_EXACT = 4096;

const rules: Rules<FitRecommenderOptions> = {
  user: text,
  item: text,
  rating: text,
  values: VALUES,
  lambda: positive,
  rank: rankRule,
  ...callRules,
};

const UNTESTED: Notice = {
  code: 'FEW_ROWS',
  message:
    'Too few users like two items or more to hold events back, so nothing shows that these recommendations are good.',
};

/**
 * Learns what to recommend from who chose what. Each item is regressed on the others, with a penalty that is chosen on
 * held-back events; `heldBack` has the score there, beside that of a list of the most popular items.
 *
 * @param events - Clicks, purchases, ratings or counts. A low rating is not a liking.
 * @throws If no event is a liking, a column cannot be found, or a rating is not a number.
 * @example
 * const model = fitRecommender([['ada', 'tea'], ['ada', 'scones'], ['bo', 'tea'], ['cy', 'beer']]);
 * const [{ item, because }] = model.recommend('bo');
 * [item, because]; // ['scones', ['tea']]
 */
export function fitRecommender(events: EventsLike, options: FitRecommenderOptions = {}): Recommender {
  checkOptions(options, rules, 'fitRecommender');
  const { histories, scale, notices, ...described } = readHistories(events, options);
  const X = likingsOf(histories, scale);
  if (X.data.length === 0)
    throw new LowRankError(
      'INVALID_ENTRY',
      'No event is a liking. To count every event as one, set the values option to none.',
    );

  const trial = Trial.of(X, histories, options);
  const choose = options.rank === undefined && Math.min(X.rows, X.cols) <= LONGEST_EXACT ? chooseExact : chooseFactors;
  const choice = choose(trial?.training ?? X, trial?.judge, options);
  const verdict = trial?.verdict(choice.links);
  return recommender({
    ...described,
    histories,
    scale,
    links: trial ? choice.refit(X) : choice.links,
    ratings: scale.values === 'ratings' ? once(fitRatings.bind(null, histories, scale, options.seed)) : undefined,
    heldBack: verdict?.heldBack,
    notices: [...notices, ...(verdict?.notices ?? [{ ...UNTESTED }])],
  });
}

/** In a function of its own, so that the raw events can be freed before the fit. */
function readHistories(given: EventsLike, options: FitRecommenderOptions): Omit<Parts, 'links'> {
  const events = readEvents(given, options);
  const scale = findScale(events, options.values);
  const { users, items, columns, notices } = events;
  return { users, items, columns, notices, scale, histories: historiesOf(events, scale) };
}

/** Ratings take longer to fit than the ranking, and many callers never ask for one. */
function once(make: () => RatingModel): () => RatingModel {
  let model: RatingModel | undefined;
  return () => {
    model ??= make();
    return model;
  };
}
