export { fitRecommender } from './fit.js';
export type {
  EventLabel,
  EventsLike,
  FitRecommenderOptions,
  HeldBackScore,
  ItemHistory,
  RatingEstimate,
  Recommendation,
  Recommendations,
  Recommender,
  RecommendOptions,
  SimilarOptions,
} from './types.js';
