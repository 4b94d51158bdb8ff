// Predicted ratings: `completeMatrix`'s model, without the known cells, which the recommender holds anyway.

import { completeMatrix } from '../completion/index.js';
import { finite, wholeNumber } from '../core/options.js';
import { findEntry } from '../core/sparse-input.js';
import type { Storable, StoredFields } from '../core/stored.js';
import { type Cells, mapCells } from '../linalg/sparse/compressed.js';
import { packSingles, readSingles } from './packing.js';
import type { Scale } from './scale.js';
import type { RatingEstimate } from './types.js';

/** A rating's place on the scale, from 0 to 1, is items[j] + users[i] + left[i]·right[j]. */
export interface RatingModel {
  rank: number;
  left: Float32Array;
  right: Float32Array;
  /** The mean row of `left`, which stands for an unknown user. */
  usual: Float32Array;
  users: Float32Array;
  items: Float32Array;
  average: number;
}

export function fitRatings(histories: Cells, { lowest, highest }: Scale, seed?: number): RatingModel {
  const known = mapCells(histories, (rating) => (rating / 2 - lowest / 2) / (highest / 2 - lowest / 2 || 1));
  const { rank, factors } = completeMatrix(known, { seed });
  const { left, right, rowOffsets, columnOffsets, columnScales } = factors;
  // Sparse cells share one unit, except in the least-squares fit of a few, which has no row offsets.
  const unit = columnScales.reduce((sum, scale) => sum + scale, 0) / known.cols;
  const usual = new Float64Array(rank);
  for (let p = 0; p < left.data.length; p++) usual[p % rank] += left.data[p] / known.rows;
  return {
    rank,
    left: new Float32Array(left.data),
    right: Float32Array.from(right.data, (entry, p) => entry * columnScales[Math.floor(p / rank)]),
    usual: new Float32Array(usual),
    users: Float32Array.from(rowOffsets, (offset) => offset * unit),
    items: new Float32Array(columnOffsets),
    average: known.data.reduce((sum, place) => sum + place, 0) / known.data.length,
  };
}

/** `user` and `item` are −1 if unknown. */
export function estimateRating(
  model: RatingModel,
  histories: Cells,
  { lowest, highest }: Scale,
  user: number,
  item: number,
): RatingEstimate {
  const given = user >= 0 && item >= 0 ? histories.data[findEntry(histories, user, item)] : undefined;
  if (Number.isFinite(given)) return { rating: given as number, basis: 'given' };
  const { rank, left, right, usual, users, items, average } = model;
  let place = (items[item] ?? average) + (users[user] ?? 0);
  const taste = user < 0 ? usual : left.subarray(user * rank);
  if (item >= 0) for (let c = 0; c < rank; c++) place += taste[c] * right[item * rank + c];
  place = Math.max(0, Math.min(1, place));
  const rating = Math.max(lowest, Math.min(highest, (1 - place) * lowest + place * highest));
  return { rating, basis: user < 0 ? (item < 0 ? 'average' : 'item') : item < 0 ? 'user' : 'model' };
}

export function ratingFields({ rank, average, ...arrays }: RatingModel): Record<string, Storable> {
  return {
    rank,
    average,
    ...Object.fromEntries(Object.entries(arrays).map(([key, list]) => [key, packSingles(list)])),
  };
}

export function readRatingModel(fields: StoredFields, { rows, cols }: Cells): RatingModel {
  const rank = fields.number('rank', wholeNumber);
  return {
    rank,
    left: readSingles(fields, 'left', rows * rank),
    right: readSingles(fields, 'right', cols * rank),
    usual: readSingles(fields, 'usual', rank),
    users: readSingles(fields, 'users', rows),
    items: readSingles(fields, 'items', cols),
    average: fields.number('average', finite),
  };
}
