// The forms in which programs hold events, each read into numbered users and items.

import { describe, describeList, LowRankError } from '../core/errors.js';
import { isList } from '../core/input.js';
import type { Notice } from '../core/notices.js';
import { suggest } from '../core/options.js';
import { inspectSparse, isSparse, type SparseLike } from '../core/sparse-input.js';
import { type ColumnCells, cellAt, labelOf, numberIn, saysNothing, type TableCell } from '../core/table/cells.js';
import { columnsOf } from '../core/table/data-table.js';
import { findEventColumns } from './columns.js';
import { isLabel, Labels } from './labels.js';
import type { EventLabel, FitRecommenderOptions, Recommender } from './types.js';

export interface Events {
  users: Labels;
  items: Labels;
  user: Int32Array;
  item: Int32Array;
  /** NaN where an event has none. */
  value?: Float64Array;
  /** What the name of their column says that the values are. */
  named?: 'ratings' | 'counts';
  columns?: Recommender['eventColumns'];
  notices: Notice[];
}

type Field = (row: number) => unknown;

export function readEvents(events: unknown, options: FitRecommenderOptions): Events {
  const isTuples = Array.isArray(events) && (events.length === 0 || isList(events[0]));
  if (!isTuples && !isSparse(events)) return fromTable(events, options);
  const column = (['user', 'item', 'rating'] as const).find((key) => options[key] !== undefined);
  if (column) throw new LowRankError('INVALID_OPTION', `${column} names a column, but these events are no table.`);
  return isSparse(events) ? fromSparse(inspectSparse(events, 'events'), options) : fromTuples(events as [], options);
}

function fromTuples(events: readonly ArrayLike<unknown>[], { values }: FitRecommenderOptions): Events {
  const bad = events.findIndex((event) => !isList(event) || event.length < 2 || event.length > 3);
  if (bad >= 0) {
    throw new LowRankError(
      'INVALID_SHAPE',
      `events[${bad}] is not of the form [user, item] or [user, item, rating]. Pass longer rows as objects.`,
    );
  }
  const isRated = values !== 'none' && events.some((event) => event.length === 3);
  const [user, item, value] = [0, 1, 2].map((j) => (row: number) => events[row][j]);
  return gather(events.length, user, item, isRated ? value : undefined);
}

function fromSparse({ rows, indptr, indices, data }: SparseLike, { values }: FitRecommenderOptions): Events {
  const owners = new Int32Array(data.length);
  for (let i = 0; i < rows; i++) owners.fill(i, indptr[i], indptr[i + 1]);
  const [user, item, value] = [owners, indices, data].map((list) => (row: number) => list[row]);
  return gather(data.length, user, item, values === 'none' ? undefined : value);
}

function fromTable(table: unknown, options: FitRecommenderOptions): Events {
  const { rows, columns, named } = columnsOf(table, 'events');
  const names = columns.map(({ name }) => name);
  if (!named && names.length > 3) {
    throw new LowRankError(
      'INVALID_SHAPE',
      `events has ${names.length} columns without names. Pass rows of user, item and rating, or a SparseMatrix of users by items.`,
    );
  }
  const [user, item, rating] = (['user', 'item', 'rating'] as const).map((key) => {
    const name = options[key];
    if (name === undefined || names.includes(name)) return name === undefined ? name : names.indexOf(name);
    throw new LowRankError(
      'INVALID_OPTION',
      `${key} names ${describe(name)}, which events lacks.${suggest(name, names)} Its columns are ${describeList(names.map(describe))}.`,
    );
  });
  const found = findEventColumns(names, { user, item, rating }, (j) => holdsNumbers(columns[j].cells));
  const valueAt = options.values === 'none' ? undefined : found.rating;
  const field = (j: number): Field => cellAt.bind(null, columns[j].cells);
  const events = gather(rows, field(found.user), field(found.item), valueAt === undefined ? valueAt : field(valueAt));
  if (!named) return events;

  const taken = { user: names[found.user], item: names[found.item] };
  if (found.guessed) {
    events.notices.push({
      code: 'GUESSED_COLUMNS',
      message: `Took ${describe(taken.user)} as the user and ${describe(taken.item)} as the item. If that is wrong, set the user and item options.`,
      columns: [found.user, found.item],
    });
  }
  return {
    ...events,
    named: found.values,
    columns: valueAt === undefined ? taken : { ...taken, rating: names[valueAt] },
  };
}

const holdsNumbers = (cells: ColumnCells): boolean =>
  cells instanceof Float64Array || cells.every((cell) => saysNothing(cell) || !Number.isNaN(numberIn(cell)));

function gather(rows: number, userIn: Field, itemIn: Field, valueIn?: Field): Events {
  const [users, items] = [new Labels(), new Labels()];
  const [user, item, value] = [new Int32Array(rows), new Int32Array(rows), valueIn && new Float64Array(rows)];
  const unnamed: number[] = [];
  let count = 0;
  for (let row = 0; row < rows; row++) {
    const who = toLabel(userIn(row), row, 'user');
    const what = toLabel(itemIn(row), row, 'item');
    if (who === undefined || what === undefined) {
      unnamed.push(row);
      continue;
    }
    if (value) value[count] = toValue(valueIn?.(row), row);
    user[count] = users.add(who);
    item[count++] = items.add(what);
  }
  if (count === 0) throw new LowRankError('INVALID_SHAPE', 'There is no event with both a user and an item.');
  const message = `Left out events that lack a user or an item: ${describeList(unnamed)}.`;
  const notices: Notice[] = unnamed.length > 0 ? [{ code: 'UNNAMED_EVENTS', message, rows: unnamed }] : [];
  const [who, what] = [user, item].map((list) => list.subarray(0, count));
  return { users, items, user: who, item: what, value: value?.subarray(0, count), notices };
}

function toLabel(cell: unknown, row: number, role: string): EventLabel | undefined {
  if (cell === null || cell === undefined || cell === '' || Number.isNaN(cell)) return undefined;
  if (isLabel(cell)) return cell;
  if (cell instanceof Date || typeof cell === 'boolean') return Number.isNaN(Number(cell)) ? undefined : labelOf(cell);
  throw new LowRankError(
    'INVALID_ENTRY',
    `The ${role} of event ${row} is ${describe(cell)}. Use a string or a number.`,
  );
}

function toValue(given: unknown, row: number): number {
  const cell = (given ?? null) as TableCell;
  const value = typeof cell === 'boolean' ? Number(cell) : numberIn(cell);
  if (Number.isFinite(value) || Number.isNaN(cell) || saysNothing(cell)) return value;
  throw new LowRankError(
    Number.isNaN(value) ? 'INVALID_ENTRY' : 'NOT_FINITE',
    `The rating of event ${row} is ${describe(cell)}. Use a finite number or null, or set values to "none".`,
  );
}
