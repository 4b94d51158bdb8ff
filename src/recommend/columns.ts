// Which columns of a log hold the user, the item, and the rating or count.

import { describe, describeList, LowRankError } from '../core/errors.js';

/** Usual names, the likeliest first. */
const NAMES = {
  user: 'user customer client visitor member reviewer listener viewer reader buyer shopper player account person profile uid cust session basket cart order invoice transaction row',
  item: 'item product movie film book song track video game article artist anime recipe business sku asin isbn stock iid album show course post page url content title col column',
  ratings: 'rating stars score overall grade vote rate liked',
  counts: 'count playcount plays clicks views listens purchases visits quantity qty frequency times n',
  either: 'value weight',
};
const TIME = /^(.* )?(timestamp|time|date|datetime|ts|at|day|year)$/;
const SUFFIX = / ?(id|idx|name|key|code|no|number|uuid)$/;

export interface EventColumns {
  user: number;
  item: number;
  rating?: number;
  /** What the name of the rating's column says that it holds. */
  values?: 'ratings' | 'counts';
  /** Whether the user or the item was taken by its place. */
  guessed: boolean;
}

type Stated = Partial<Record<'user' | 'item' | 'rating', number>>;

/** "Book-Rating" and "userId" as "book rating" and "user id". */
const wordsOf = (name: string): string =>
  name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();

export const namesTime = (name: string): boolean => TIME.test(wordsOf(name));

/**
 * @param names - "" for a column that has none.
 * @param holdsNumbers - Whether a column could be ratings or counts.
 * @param open - The columns that may be taken.
 */
export function findEventColumns(
  names: readonly string[],
  stated: Stated,
  holdsNumbers: (position: number) => boolean,
  open: readonly number[] = [...names.keys()],
): EventColumns {
  const given = Object.values(stated).filter((position) => position !== undefined);
  const twice = given.find((position, k) => given.indexOf(position) < k);
  if (twice !== undefined)
    throw new LowRankError('INVALID_OPTION', `${describe(names[twice])} cannot be two of user, item and rating.`);
  const words = names.map(wordsOf);
  const free = new Set(open.filter((j) => !given.includes(j) && !namesTime(names[j])));
  const take = (position: number | undefined): number | undefined => {
    free.delete(position as number);
    return position;
  };
  const isLabel = (j: number, usual: string): boolean => [words[j], words[j].replace(SUFFIX, '')].includes(usual);
  const isValue = (j: number, usual: string): boolean => words[j].split(' ').at(-1) === usual;
  const named = (usual: string, matches: typeof isLabel): number | undefined =>
    take(usual.split(' ').flatMap((name) => [...free].filter((j) => matches(j, name)))[0]);

  let user = stated.user ?? named(NAMES.user, isLabel);
  let item = stated.item ?? named(NAMES.item, isLabel);
  // An average or a total describes the item, not the event.
  const isOwn = (j: number, usual: string): boolean =>
    isValue(j, usual) && !/\b(avg|average|mean|total|ratings?|reviews?) count$|\b(avg|average|mean)\b/.test(words[j]);
  let rating = stated.rating ?? named(`${NAMES.ratings} ${NAMES.counts} ${NAMES.either}`, isOwn);
  const guessed = user === undefined || item === undefined;
  // Pandas and R write their row numbers under no name.
  if (words[0] === '' && words.some(Boolean) && names.length > 2) free.delete(0);
  user ??= take([...free][0]);
  item ??= take([...free][0]);
  if (user === undefined || item === undefined) {
    throw new LowRankError(
      'INVALID_SHAPE',
      `Events need a column of users and one of items, but ${open.length === 1 ? 'there is only one' : `the columns are ${describeList(open.map((j) => describe(names[j])))}`}.`,
    );
  }
  if (guessed && (open.length === 3 || !words.some(Boolean))) rating ??= [...free].slice(0, 1).find(holdsNumbers);
  const holds = (kind: 'ratings' | 'counts'): boolean =>
    rating !== undefined && NAMES[kind].split(' ').some((usual) => isValue(rating, usual));
  return { user, item, rating, values: (['ratings', 'counts'] as const).find(holds), guessed };
}
