import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Random } from '../../src/core/random.js';
import { completeMatrix, fitRecommender, loadModel, SparseMatrix } from '../../src/index.js';
import { solve } from '../../src/linalg/index.js';
import { expectError } from '../support/errors.js';
import { build } from '../support/matrices.js';
import { clicks, codesOf, itemsOf, shelfOf } from './tastes.js';

const FORMS = [
  ['more users', { users: 120, items: 60 }, {}],
  ['more items', { users: 60, items: 80, each: 12 }, {}],
  ['factors', { users: 120, items: 60 }, { rank: 12 }],
];

describe.each(FORMS)('with %s', (_, shape, options) => {
  const events = clicks(shape);
  const model = fitRecommender(events, options);
  const own = (user) => [...new Set(events.filter(([who]) => who === user).map(([, item]) => item))];

  test('finds the planted shelves, and leaves out what a user has', () => {
    const lists = model.users.map((user) => [user, itemsOf(model.recommend(user, { count: 3 }))]);
    const right = lists.flatMap(([user, items]) => items.filter((item) => shelfOf(item) === shelfOf(user)));
    expect(right.length / (3 * lists.length)).toBeGreaterThan(0.95);
    const all = itemsOf(model.recommend('u5', { count: 1000 }));
    expect([...all, ...own('u5')].sort()).toEqual(model.items.toSorted());
    expect(itemsOf(model.similar('i6', { count: 3 })).map((item) => shelfOf(item))).toEqual([2, 2, 2]);
    expect(model.heldBack.score).toBeGreaterThan(2 * model.heldBack.popularScore);
    expect(model.warnings).toEqual([]);
  });

  test('scores a user by name as by their items, and as the sum of its reasons', () => {
    const [best] = model.recommend('u5');
    const scoreFrom = (items) => model.recommend(items, { among: [best.item] })[0].score;
    expect(scoreFrom(own('u5'))).toBeCloseTo(best.score, 3);
    const shares = own('u5').map((item) => [item, scoreFrom([item])]);
    expect(shares.reduce((sum, [, share]) => sum + share, 0)).toBeCloseTo(best.score, 3);
    expect(best.because).toEqual(
      shares
        .sort((a, b) => b[1] - a[1])
        .slice(0, 3)
        .map(([item]) => item),
    );
  });

  test('is the same after storing, and with every event twice', () => {
    const answers = (m) => [m.recommend('u7'), m.recommend(['i1', 'i9']), m.similar('i2'), m.heldBack, m.lambda];
    expect(answers(loadModel(JSON.stringify(model)))).toEqual(answers(model));
    expect(answers(fitRecommender([...events, ...events], options))).toEqual(answers(model));
  });
});

test.each(FORMS.slice(0, 2))('with %s, the links are −P[i, j] / P[j, j]', (_, shape) => {
  const events = clicks(shape);
  const model = fitRecommender(events, { lambda: 7 });
  const fans = model.items.map((item) => new Set(events.filter(([, what]) => what === item).map(([user]) => user)));
  const n = fans.length;
  const G = build(n, n, (i, j) => [...fans[i]].filter((user) => fans[j].has(user)).length + 7 * Number(i === j));
  const P = solve(
    G,
    build(n, n, (i, j) => Number(i === j)),
  );
  for (const { item, score } of model.recommend([model.items[3]], { count: n })) {
    const j = model.items.indexOf(item);
    expect(score).toBeCloseTo(-P.get(3, j) / P.get(j, j), 3);
  }
});

test('direct links find small sets that a few factors cannot', () => {
  const events = clicks({ users: 900, items: 240, shelves: 60, each: 4, strays: 0 });
  const model = fitRecommender(events, { rank: 8 });
  expect(model.heldBack.score).toBeGreaterThan(0.97 * fitRecommender(events).heldBack.score);
  expect(itemsOf(model.similar('i7', { count: 3 })).sort()).toEqual(['i127', 'i187', 'i67']);
});

test('two long sides get factors, and no array of items by items', () => {
  const model = fitRecommender(clicks({ users: 4200, items: 4200, shelves: 10, each: 15 }));
  expect(model.method).toBe('factors');
  expect(itemsOf(model.recommend('u3')).map((item) => shelfOf(item, 10))).toEqual(Array(10).fill(3));
  expect(JSON.stringify(model).length).toBeLessThan((4200 * 4200) / 10);
});

test('says so when tastes are random', () => {
  expect(codesOf(fitRecommender(clicks({ users: 200, items: 60, strays: 1 })))).toEqual(['NO_BETTER_THAN_POPULAR']);
});

describe('serving', () => {
  const events = [
    ['ada', 'tea'],
    ['ada', 'scones'],
    ['bo', 'tea'],
    ['cy', 'beer'],
    ['di', 'tea'],
    ['di', 'jam'],
  ];
  const model = fitRecommender(events);

  test('falls back to what is popular, and says so', () => {
    for (const [list, code] of [
      [model.recommend('eve'), 'UNKNOWN_USER'],
      [model.recommend(['ale']), 'UNKNOWN_ITEMS'],
      [model.similar('ale'), 'UNKNOWN_ITEMS'],
    ]) {
      expect(list[0]).toEqual({ item: 'tea', score: 0.75, because: [], fallback: true });
      expect(codesOf(list)).toEqual([code, 'POPULAR_FALLBACK']);
    }
    expect(
      model
        .recommend('bo')
        .map(({ item, fallback }) => [item, fallback])
        .at(-1),
    ).toEqual(['beer', true]);
  });

  test('keeps to `among`, and counts what is `recent`', () => {
    const list = model.recommend('bo', { among: ['jam', 'tea', 'ale', 'jam'] });
    expect([itemsOf(list), list.warnings]).toEqual([['jam'], [expect.stringContaining('"ale"')]]);
    expect(model.recommend('bo', { recent: ['jam'] })).toEqual(model.recommend(['tea', 'jam']));
    expect(model.recommend('bo', { among: [] })).toEqual([]);
  });

  test('refuses what is no user, and a rating where there are none', () => {
    expectError(() => model.recommend({ user: 'bo' }), 'INVALID_OPTION', /user must be/);
    expectError(() => model.recommend('bo', { top: 3 }), 'UNKNOWN_OPTION', /count/);
    expectError(() => model.predict('bo', 'jam'), 'INVALID_OPTION', /no ratings/);
  });
});

describe('ratings', () => {
  // Everyone tries their own shelf and the next, and likes their own.
  const random = new Random(1);
  const events = clicks({ users: 120, items: 60, strays: 0 }).flatMap(([user, item]) => [
    [user, item, 4 + random.integer(2)],
    [user, `i${(Number(item.slice(1)) + 1) % 60}`, 1 + random.integer(2)],
  ]);
  const model = fitRecommender(events);

  test('a low one is not a liking, and its item is not offered', () => {
    expect(model).toMatchObject({ values: 'ratings', likedAbove: 3 });
    expect(itemsOf(model.recommend('u0', { count: 5 })).map((item) => shelfOf(item))).toEqual([0, 0, 0, 0, 0]);
    const list = model.recommend(
      [
        ['i0', 1],
        ['i1', 5],
      ],
      { count: 100 },
    );
    expect(itemsOf(list)).not.toContain('i0');
    expect(list[0]).toMatchObject({ because: ['i1'] });
  });

  test("predict is completeMatrix's, inside the scale, also after storing", () => {
    const cells = new Map(
      events.map(([user, item, stars]) => [user + item, [model.users.indexOf(user), model.items.indexOf(item), stars]]),
    );
    const completion = completeMatrix(SparseMatrix.fromTriplets(120, 60, [...cells.values()]));
    const loaded = loadModel(JSON.stringify(model));
    for (const [j, item] of model.items.entries()) {
      expect(model.predict('u2', item)).toBeCloseTo(Math.max(1, Math.min(5, completion.predict(2, j))), 3);
      expect(loaded.predict('u2', item)).toBe(model.predict('u2', item));
    }
  });

  test('an unknown user or item gets an average, and says which', () => {
    const asked = [
      ['eve', 'i0'],
      ['u0', 'new'],
      ['eve', 'new'],
    ].map(([user, item]) => model.estimate(user, item));
    expect(asked).toEqual(['item', 'user', 'average'].map((basis) => ({ basis, rating: expect.closeTo(3, -0.3) })));
  });

  test('the last of a pair stands', () => {
    expect(
      fitRecommender([
        ['a', 'x', 1],
        ['b', 'x', 5],
        ['a', 'x', 4],
      ]).estimate('a', 'x'),
    ).toEqual({ rating: 4, basis: 'given' });
  });
});

test.each(readdirSync('test/fixtures/models').filter((name) => name.startsWith('recommender')))(
  '%s gives the answers that it gave',
  (name) => {
    const { model, answers } = JSON.parse(readFileSync(`test/fixtures/models/${name}`, 'utf8'));
    const loaded = loadModel(model, 'recommender');
    const rating = loaded.values === 'ratings' ? loaded.predict('u1', 'i3') : null;
    expect([loaded.recommend('u1', { count: 2 }), loaded.similar('i1', { count: 2 }), rating]).toEqual(answers);
  },
);
