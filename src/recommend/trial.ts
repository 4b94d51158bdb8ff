// Some likings are held back, and a candidate is judged by how high it ranks them.

import type { CallOptions } from '../core/iteration.js';
import type { Notice } from '../core/notices.js';
import { Random } from '../core/random.js';
import { log } from '../linalg/dense/scalar.js';
import { type Cells, columnCounts, mapCells, rowCounts } from '../linalg/sparse/compressed.js';
import { rowOf } from './histories.js';
import type { Links } from './links/links.js';
import { BARRED, bestItems } from './ranking.js';
import type { HeldBackScore } from './types.js';

const HELD_SHARE = 0.2;
const USERS = { least: 20, most: 1000 };
/** NDCG is reported at the first depth. A choice rests on both, since the deeper one is steadier. */
const DEPTHS = [10, 50];
/** About how many candidates a search tries, for progress. */
const USUAL_CANDIDATES = 12;

const mean = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

export class Trial {
  /** X without the held-back likings. */
  readonly training: Cells;
  private readonly held = new Map<number, Set<number>>();
  private readonly popularity: Int32Array;
  private readonly discounts = Array.from({ length: DEPTHS[1] }, (_, place) => 1 / log(place + 2));
  /** Each user's NDCG at the first depth, by candidate. */
  private readonly gains = new WeakMap<Links, number[]>();
  private judged = 0;

  /** None if too few users have two likings. */
  static of(X: Cells, histories: Cells, options: CallOptions): Trial | undefined {
    const counts = rowCounts(X);
    const able = Int32Array.from(counts.keys()).filter((user) => counts[user] > 1);
    return able.length < USERS.least ? undefined : new Trial(X, able, histories, options);
  }

  private constructor(
    X: Cells,
    able: Int32Array,
    private readonly histories: Cells,
    private readonly options: CallOptions,
  ) {
    const random = new Random(options.seed);
    const isHeld = new Uint8Array(X.data.length);
    for (const user of random.sample(able.length, USERS.most).map((k) => able[k])) {
      const [start, count] = [X.indptr[user], X.indptr[user + 1] - X.indptr[user]];
      const places = random.sample(count, Math.max(1, Math.round(HELD_SHARE * count))).map((k) => start + k);
      for (const place of places) isHeld[place] = 1;
      this.held.set(user, new Set(places.map((place) => X.indices[place])));
    }
    let p = 0;
    this.training = mapCells(X, (weight) => (isHeld[p++] ? Number.NaN : weight));
    this.popularity = columnCounts(this.training);
  }

  readonly judge = (links: Links): number => {
    const [shallow, deep] = this.measure((out, user) => links.score(out, { ...rowOf(this.training, user), user }));
    this.gains.set(links, shallow);
    const completed = ++this.judged;
    this.options.onProgress?.({ stage: 'held-back', completed, total: Math.max(completed, USUAL_CANDIDATES) });
    return mean(shallow) + mean(deep);
  };

  /** The score of a candidate that has been judged, beside that of "most popular". */
  verdict(links: Links): { heldBack: HeldBackScore; notices: Notice[] } {
    const gains = this.gains.get(links) as number[];
    const [popular] = this.measure((out) => out.fill(0));
    const [score, popularScore] = [mean(gains), mean(popular)];
    const events = [...this.held.values()].reduce((sum, items) => sum + items.size, 0);
    const heldBack = { users: gains.length, events, score, popularScore };
    const misses = gains.map((gain, k) => gain - popular[k] - (score - popularScore));
    const error = Math.sqrt(mean(misses.map((miss) => miss * miss)) / gains.length);
    if (score - popularScore > 2 * error) return { heldBack, notices: [] };
    const message = `On held-back events this is not clearly better than a list of the most popular items (${score.toFixed(3)} against ${popularScore.toFixed(3)}). It needs more events for each user and item.`;
    return { heldBack, notices: [{ code: 'NO_BETTER_THAN_POPULAR', message }] };
  }

  /** For each depth, each user's NDCG. */
  private measure(score: (out: Float64Array, user: number) => void): number[][] {
    const { discounts, histories, popularity } = this;
    const scores = new Float64Array(histories.cols);
    const gains = DEPTHS.map((): number[] => []);
    for (const [user, held] of this.held) {
      score(scores, user);
      for (const item of histories.indices.subarray(histories.indptr[user], histories.indptr[user + 1]))
        if (!held.has(item)) scores[item] = BARRED;
      const best = bestItems(scores, popularity, discounts.length);
      DEPTHS.forEach((depth, d) => {
        const found = best.slice(0, depth).reduce((sum, item, k) => sum + (held.has(item) ? discounts[k] : 0), 0);
        gains[d].push(found / discounts.slice(0, Math.min(depth, held.size)).reduce((sum, gain) => sum + gain));
      });
    }
    return gains;
  }
}
