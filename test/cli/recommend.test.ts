import { describe, expect, test } from 'vitest';
import { fitRecommender } from '../../src/index.js';
import { clicks, itemsOf, shelfOf } from '../recommend/tastes.js';
import { workspace } from './command.js';
import { csv } from './data.js';

const EVENTS = clicks({ users: 60, items: 40 });
const CLICKS = csv([['user', 'item'], ...EVENTS]);
const TIMED = csv([
  ['user', 'item', 'timestamp', 'rating'],
  ...EVENTS.map((event, k) => [...event, 1.6e9 + k, k % 5 ? 5 : 1]),
]);
const MODEL = fitRecommender(EVENTS);

describe('recommend', () => {
  test("gives the library's lists for a log of two columns, and writes them all", async () => {
    const space = workspace({ 'in.csv': CLICKS });
    const { lists, heldBack } = await space.json('recommend in.csv --top 3 -o out.csv');
    expect(lists).toEqual(MODEL.users.map((user) => ({ user, items: MODEL.recommend(user, { count: 3 }) })));
    expect(heldBack).toEqual(MODEL.heldBack);
    const lines = space.text('out.csv').trim().split('\n');
    expect([lines.length, lines[0]]).toEqual([181, 'user,rank,item,score,because,fallback']);
    expect(lines[1]).toMatch(new RegExp(`^u0,1,${lists[0].items[0].item},0\\.\\d+,i\\d+; i\\d+; i\\d+,no$`));
  });

  test('says which columns it took, and how it fares against "most popular"', async () => {
    const { stdout } = await workspace().run('recommend', { input: TIMED });
    expect(stdout).toMatch(/"user" as the user, "item" as the item, "rating" as the rating.\n {2}Not used: timestamp/);
    expect(stdout).toMatch(/scores 0\.\d+, and "most popular" 0\.\d+/);
  });

  test.each([
    ['no header', csv(EVENTS), ''],
    ['a blank line', CLICKS.replace('\nu30,', '\n\nu30,'), ''],
    ['a spare delimiter', CLICKS.replace(/(\w)$/gm, '$1,'), ''],
    ['a line without a user', `${CLICKS.trim()}\n,i3\n`, ''],
    ['times and no header', csv(EVENTS.map((event, k) => [...event, 1.6e9 + k])), ''],
    ['other names', csv([['b', 'n', 'a'], ...EVENTS.map(([user, item], k) => [item, k, user])]), ' --columns a,b'],
    ['JSON Lines', EVENTS.map(([customer, sku]) => JSON.stringify({ sku, customer })).join('\n'), ''],
  ])('reads a log with %s', async (_, input, flags) => {
    const { events, lists } = await workspace().json(`recommend --user u0${flags}`, { input });
    expect([events, lists[0].items]).toEqual([MODEL.events, MODEL.recommend('u0')]);
  });

  test('serves a saved model: by user, by item, by likings, and with later events', async () => {
    const [next] = itemsOf(MODEL.recommend('u1'));
    const space = workspace({ 'in.csv': CLICKS, 'new.csv': `user,item\nu1,${next}\nada,i2\nada,i6\n` });
    await space.json('recommend in.csv --save-model m.json');
    const listsFor = async (flags) => (await space.json(`recommend --model m.json ${flags}`)).lists;
    expect(await listsFor('--user u1')).toEqual([{ user: 'u1', items: MODEL.recommend('u1') }]);
    expect(await listsFor('--similar i2 --top 2')).toEqual([
      { similarTo: 'i2', items: MODEL.similar('i2', { count: 2 }) },
    ]);
    expect(itemsOf((await listsFor('--likes i2,i6 --among i1,i10'))[0].items)).toEqual(['i10', 'i1']);
    const [known, ada] = await listsFor('new.csv');
    expect(itemsOf(known.items)).not.toContain(next);
    expect(shelfOf(ada.items[0].item)).toBe(2);
    const { stdout, stderr } = await space.run('recommend --model m.json --user eve');
    expect([stdout, stderr]).toEqual([
      expect.stringContaining('(popular)'),
      expect.stringContaining('"eve" is unknown'),
    ]);
  });

  test('notes two spellings of a label', async () => {
    const { stderr } = await workspace().run('recommend', { input: CLICKS.replace('u1,', 'U1,') });
    expect(stderr).toContain('"U1" and "u1" count as two labels');
  });

  test('keeps labels as text', async () => {
    const input = '__proto__,item\n007,=1+1\n007,tea\n7,tea\n';
    const { stdout } = await workspace().run('recommend --user 7 -o -', { input });
    expect(stdout).toMatch(/\n7,1,'=1\+1,/);
  });
});

describe('complete', () => {
  test('finds the rating by its name, and --top points to recommend', async () => {
    const { stdout, stderr } = await workspace().run('complete --format ratings --top 1 --json', { input: TIMED });
    expect(Math.max(...JSON.parse(stdout).cells.map(({ value }) => value))).toBeLessThan(7);
    expect(stderr).toMatch(/Read "user", "item", "rating" as[\s\S]*lowrank recommend/);
  });

  test.each([
    [
      'ratings that are all 1',
      csv([['user', 'item', 'rating'], ...EVENTS.map((event) => [...event, 1])]),
      '',
      0,
      /Every known value is 1/,
    ],
    ['two columns', CLICKS, '', 1, /lowrank recommend/],
    ['times alone', TIMED.replace(/,\w+$/gm, ''), ' --format ratings', 1, /"timestamp" is a time/],
  ])('does not rank %s in silence', async (_, input, flags, status, message) => {
    expect(await workspace().run(`complete --top 1${flags}`, { input })).toMatchObject({
      status,
      stderr: expect.stringMatching(message),
    });
  });
});
