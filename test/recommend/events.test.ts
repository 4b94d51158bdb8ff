import { describe, expect, test } from 'vitest';
import { fitRecommender, loadModel, SparseMatrix } from '../../src/index.js';
import { expectError } from '../support/errors.js';
import { clicks, codesOf, itemsOf } from './tastes.js';

const EVENTS = clicks({ users: 40, items: 20 });
const withValues = (value) => EVENTS.map((event, k) => [...event, value(k)]);

describe('labels', () => {
  test('may be any word', () => {
    const model = fitRecommender([
      ['__proto__', 'constructor'],
      ['__proto__', '__proto__'],
      ['toString', 'constructor'],
    ]);
    for (const each of [model, loadModel(JSON.stringify(model))]) {
      expect(each.recommend('toString')).toMatchObject([{ item: '__proto__', because: ['constructor'] }]);
      expect(codesOf(each.recommend('valueOf'))).toContain('UNKNOWN_USER');
    }
  });

  test('keep their type, and match by their spelling', () => {
    const big = 2n ** 60n + 1n;
    const model = loadModel(
      JSON.stringify(
        fitRecommender([
          [7, big],
          ['7', 'é'],
          ['007', big - 1n],
          [8n, 'e\u0301'],
        ]),
      ),
    );
    expect([model.users, model.items]).toEqual([
      [7, '007', 8n],
      [big, 'é', big - 1n],
    ]);
    expect(model.recommend('8')[0].item).toBe(big);
  });

  test('an event that lacks one is left out, with a notice', () => {
    expect(
      fitRecommender([
        ['a', 'x'],
        [null, 'y'],
        ['b', ''],
      ]).notices[0],
    ).toMatchObject({ code: 'UNNAMED_EVENTS', rows: [1, 2] });
  });
});

test('one user, or one item, has nothing to be offered', () => {
  const lonely = fitRecommender([
    ['a', 'x'],
    ['a', 'y'],
  ]);
  expect([lonely.recommend('a'), itemsOf(lonely.recommend(['x'])), codesOf(lonely)]).toEqual([[], ['y'], ['FEW_ROWS']]);
  const single = fitRecommender([
    ['a', 'x', 4],
    ['b', 'x', 2],
  ]);
  expect([single.recommend('a'), single.similar('x'), itemsOf(single.recommend('c'))]).toEqual([[], [], ['x']]);
  expect(single.predict('c', 'x')).toBeCloseTo(3);
});

test.each([
  [[], 'INVALID_SHAPE', /no event/],
  [[['a']], 'INVALID_SHAPE', /events\[0\]/],
  [[['a', {}]], 'INVALID_ENTRY', /item of event 0/],
  [[['a', 'x', 'good']], 'INVALID_ENTRY', /rating of event 0 is "good"/],
  [[['a', 'x', Number.POSITIVE_INFINITY]], 'NOT_FINITE', /event 0/],
  [[{ user: 'a', item: 'x', plays: 0 }], 'INVALID_ENTRY', /No event is a liking/],
  [[{ user: 'a', time: 5 }], 'INVALID_SHAPE', /users and one of items/],
])('%j is refused', (events, code, message) => expectError(() => fitRecommender(events), code, message));

describe('tables', () => {
  test.each([
    ['user,item,timestamp,rating', 'user,item,rating'],
    ['timestamp,movieId,title,userId', 'userId,movieId'],
    ['ISBN,User-ID,Book-Rating', 'User-ID,ISBN,Book-Rating'],
    ['InvoiceNo,StockCode,Quantity,UnitPrice,CustomerID', 'CustomerID,StockCode,Quantity'],
    ['user_id,item_id,price,avg_rating', 'user_id,item_id'],
    ['wer,was,note', 'wer,was,note'],
  ])('of %s are read by %s', (header, taken) => {
    const records = [1, 5].map((value) => Object.fromEntries(header.split(',').map((name) => [name, value])));
    const model = fitRecommender(records);
    expect(Object.values(model.eventColumns).join()).toBe(taken);
    expect(codesOf(model).includes('GUESSED_COLUMNS')).toBe(header.startsWith('wer'));
  });

  test('give what pairs and a sparse matrix give', () => {
    const expected = itemsOf(fitRecommender(EVENTS).recommend('u1', { count: 2 }));
    const table = { b: EVENTS.map(([, item]) => item), a: EVENTS.map(([user]) => user) };
    expect(itemsOf(fitRecommender(table, { user: 'a', item: 'b' }).recommend('u1', { count: 2 }))).toEqual(expected);
    expectError(() => fitRecommender(table, { user: 'c' }), 'INVALID_OPTION', /"c", which events lacks/);
    const sparse = SparseMatrix.fromTriplets(
      40,
      20,
      EVENTS.map((event) => [...event.map((label) => Number(label.slice(1))), 1]),
    );
    expect(
      fitRecommender(sparse, { values: 'none' })
        .recommend(1, { count: 2 })
        .map(({ item }) => `i${item}`),
    ).toEqual(expected);
  });
});

describe('the number beside an event', () => {
  test.each([
    ['stars', (k) => 1 + (k % 5), 'ratings', 3, []],
    ['fours and fives', (k) => 4 + (k % 2), 'ratings', undefined, []],
    ['mostly ones, and fives', (k) => (k % 3 ? 1 : 5), 'ratings', 3, []],
    ['thumbs', (k) => (k % 3 ? 1 : -1), 'ratings', 0, []],
    ['booleans', (k) => k % 3 > 0, 'ratings', 0.5, []],
    ['stars with a code', (k) => (k % 50 ? 1 + (k % 5) : 99), 'ratings', 3, ['MISSING_MARKER']],
    ['plays', (k) => Math.floor(200 / (1 + (k % 100))), 'counts', undefined, ['GUESSED_VALUES']],
    ['small counts', (k) => [1, 1, 1, 1, 2, 2, 3][k % 7], 'counts', undefined, ['GUESSED_VALUES']],
    ['times', (k) => 1.6e9 + k, 'none', undefined, ['GUESSED_VALUES']],
  ])('%s', (_, value, values, likedAbove, codes) => {
    const model = fitRecommender(withValues(value));
    expect([model.values, model.likedAbove]).toEqual([values, likedAbove]);
    expect(codesOf(model).filter((code) => code !== 'NO_BETTER_THAN_POPULAR')).toEqual(codes);
  });

  test('ratings that are all 1 are clicks', () => {
    const model = fitRecommender(withValues(() => 1));
    expect(model.recommend('u1')).toEqual(fitRecommender(EVENTS).recommend('u1'));
    expect([model.warnings[0], model.predict('u1', 'i0')]).toEqual([expect.stringContaining('Every rating is 1'), 1]);
  });

  test('counts add up, weigh more when large, and have no unit', () => {
    const listOf = (events) => fitRecommender(events, { values: 'counts' }).recommend('c', { count: 2 });
    const others = (unit) => [
      ['a', 'x', unit],
      ['a', 'p', unit],
      ['b', 'y', unit],
      ['b', 'q', unit],
      ['c', 'x', unit],
    ];
    const list = listOf([...others(1), ['c', 'y', 9]]);
    expect(itemsOf(list)).toEqual(['q', 'p']);
    expect(listOf([...others(64), ['c', 'y', 4 * 64], ['c', 'y', 5 * 64]])).toEqual(list);
  });
});
