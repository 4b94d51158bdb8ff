import { Random } from '../../src/core/random.js';

export interface Tastes {
  events: { user: Int32Array; item: Int32Array };
  /** More events of the first users, which are not among the others. */
  future: Set<number>[];
}

export const GENRES = 40;
const STRAYS = 0.2;
const TESTED_USERS = 1000;
const FUTURE_EVENTS = 10;

/** Each user has two genres, and a fifth of their choices are from any. Items and users both have a long tail. */
export function plantedTastes(users: number, items: number, count: number): Tastes {
  const random = new Random(1);
  const genres = Int32Array.from({ length: 2 * users }, () => random.integer(GENRES));
  const choose = (user: number): number => {
    const genre = random.uniform() < STRAYS ? random.integer(GENRES) : genres[2 * user + random.integer(2)];
    return genre + GENRES * Math.floor((items / GENRES) * random.uniform() ** 2);
  };
  const [user, item] = [new Int32Array(count), new Int32Array(count)];
  const order = random.permutation(users);
  const future = Array.from(
    { length: TESTED_USERS },
    (_, u) => new Set(Array.from({ length: FUTURE_EVENTS }, () => choose(u))),
  );
  for (let k = 0; k < count; k++) {
    user[k] = order[Math.floor(users * random.uniform() ** 1.5)];
    item[k] = choose(user[k]);
    future[user[k]]?.delete(item[k]);
  }
  return { events: { user, item }, future };
}
