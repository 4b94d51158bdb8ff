import { Random } from '../../src/core/random.js';

export const shelfOf = (label, shelves = 4) => Number(label.slice(1)) % shelves;

/** Clicks of users who keep to one shelf of items, but for a share of strays. */
export function clicks({ users, items, each = 8, shelves = 4, strays = 0.1, seed = 0 }) {
  const random = new Random(seed);
  return Array.from({ length: users * each }, (_, k) => {
    const user = Math.floor(k / each);
    const shelf = random.uniform() < strays ? random.integer(shelves) : user % shelves;
    return [`u${user}`, `i${shelves * random.integer(items / shelves) + shelf}`];
  });
}

export const itemsOf = (list) => list.map(({ item }) => item);
export const codesOf = ({ notices }) => notices.map(({ code }) => code);
