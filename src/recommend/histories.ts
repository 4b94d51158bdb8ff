// Each user's items, once each.

import { type Cells, mapCells } from '../linalg/sparse/compressed.js';
import type { Events } from './events.js';
import { type Scale, weightOf } from './scale.js';

/** Some items in ascending order, each with a number. */
export interface Row {
  items: ArrayLike<number>;
  values: ArrayLike<number>;
}

export function rowOf({ indptr, indices, data }: Cells, i: number): Row {
  return { items: indices.subarray(indptr[i], indptr[i + 1]), values: data.subarray(indptr[i], indptr[i + 1]) };
}

/** Users by items, with the rating, the count, or NaN. Repeated counts add up, and the last rating stands. */
export function historiesOf({ users, items, user, item, value }: Events, scale: Scale): Cells {
  const [rows, cols] = [users.names.length, items.names.length];
  const order = sortedBy(user, rows, sortedBy(item, cols));
  const indptr = new Int32Array(rows + 1);
  const indices = new Int32Array(order.length);
  const data = new Float64Array(order.length).fill(Number.NaN);
  let count = 0;
  for (let k = 0, i = 0; i < rows; indptr[++i] = count) {
    for (; k < order.length && user[order[k]] === i; k++) {
      const event = order[k];
      if (count === indptr[i] || indices[count - 1] !== item[event]) indices[count++] = item[event];
      if (value) data[count - 1] = merged(scale, data[count - 1], value[event]);
    }
  }
  return { rows, cols, indptr, indices: indices.subarray(0, count), data: data.subarray(0, count) };
}

function merged({ values, lowest, highest }: Scale, earlier: number, value: number): number {
  if (values === 'ratings') return value >= lowest && value <= highest ? value : earlier;
  if (values === 'none' || Number.isNaN(value)) return earlier;
  return Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, (earlier || 0) + value));
}

/** X: the weight of each liking. */
export function likingsOf(histories: Cells, scale: Scale): Cells {
  return mapCells(histories, (value) => weightOf(scale, value) || Number.NaN);
}

/** A stable counting sort of the events' numbers. */
function sortedBy(keys: Int32Array, range: number, order?: Int32Array): Int32Array {
  const next = new Int32Array(range + 1);
  for (let k = 0; k < keys.length; k++) next[keys[k] + 1]++;
  for (let key = 0; key < range; key++) next[key + 1] += next[key];
  const sorted = new Int32Array(keys.length);
  for (let k = 0; k < keys.length; k++) {
    const event = order ? order[k] : k;
    sorted[next[keys[event]]++] = event;
  }
  return sorted;
}
