// Most of a large mixture's components have no weight for a given row. A rough distance, at a cost linear in the
// columns, picks the pairs that are worth conditioning on.

import { get, getIndex, set, setIndex } from '../access';
import { pairVectors, vectorAt } from './pairs';
import { Shape } from './shape';

/** No cell counts for more than this, squared: it may be the wrong one. */
const MOST_PER_CELL: f64 = 2;
/** What a level's log probability counts for beside the squared distances. */
const LEVEL_WEIGHT: f64 = 0.25;

function roughDistance(s: Shape, pair: usize, z: usize, aside: usize): f64 {
  const d = s.numbers;
  let sum = f64x2.splat(0);
  for (let i = 0; i < d; i++) {
    if (getIndex(aside, i)) continue;
    const v = f64x2.sub(f64x2.splat(get(z, i)), v128.load(vectorAt(pair, 1 + i)));
    sum = f64x2.add(sum, f64x2.pmin(f64x2.mul(v, v), f64x2.splat(MOST_PER_CELL)));
  }
  for (let j = d; j < s.variables; j++) {
    if (getIndex(aside, j)) continue;
    const logShare = v128.load(vectorAt(pair, 1 + d + s.levels + (get(z, j) as i32)));
    sum = f64x2.sub(sum, f64x2.mul(logShare, f64x2.splat(LEVEL_WEIGHT)));
  }
  return min(f64x2.extract_lane(sum, 0), f64x2.extract_lane(sum, 1));
}

/** `chosen` ← the indices of the m ≤ count pairs that lie nearest to the row z. `distances` is scratch of m. */
// biome-ignore format: model, row, output
export function nearestPairs(
  s: Shape, count: i32, pairs: usize,
  z: usize, aside: usize,
  m: i32, chosen: usize, distances: usize,
): void {
  const size = pairVectors(s);
  for (let pair = 0; pair < count; pair++) {
    const distance = m < count ? roughDistance(s, vectorAt(pairs, pair * size), z, aside) : 0;
    if (pair >= m && distance >= get(distances, m - 1)) continue;
    let place = min(pair, m - 1);
    for (; place > 0 && get(distances, place - 1) > distance; place--) {
      set(distances, place, get(distances, place - 1));
      setIndex(chosen, place, getIndex(chosen, place - 1));
    }
    set(distances, place, distance);
    setIndex(chosen, place, pair);
  }
}
