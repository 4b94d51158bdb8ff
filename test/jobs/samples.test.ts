// The jobs on samples, called as a page calls them: on bytes, with the library as their engine.

import { expect, test } from 'vitest';
import * as engine from '../../src/index.js';
import { writeMatrix } from '../../src/io/index.js';
import { contrastSets } from '../../src/jobs/contrast.js';
import { decomposeFile } from '../../src/jobs/decompose.js';
import { reduceFile } from '../../src/jobs/pca.js';
import { figuresOf } from '../../src/jobs/samples/projection.js';
import { openSets } from '../../src/jobs/samples/sets.js';
import { gaussian, planted } from '../support/matrices.js';

const file = (name, header, rows) => ({ name, bytes: new TextEncoder().encode([header, ...rows].join('\n')) });
const linesOf = (table) => new TextDecoder().decode(writeMatrix(table)).trim().split('\n');
const [ill, well] = [gaussian(40, 3, 1), gaussian(50, 3, 2)].map((x) => x.toArray());
const target = file(
  'ill.csv',
  'id,kind,a,b,c',
  ill.map((row, i) => [`p${i}`, i % 2 ? 'x' : 'y', ...row]),
);

test('contrast matches columns in any order, and its scores keep identifiers and groups', async () => {
  const backgrounds = [
    file('well.csv', 'a,b,c', well),
    file(
      'well.csv',
      'c,age,a,b',
      well.map(([a, b, c], i) => [c, i % 7, a, b]),
    ),
  ];
  const found = [];
  for (const other of backgrounds)
    found.push(await contrastSets(await openSets([target, other], { engine }), { engine }));
  const lines = linesOf(found[1].tables.scores);
  expect(lines).toEqual(linesOf(found[0].tables.scores));
  expect([lines[0], lines[1].slice(0, 5), lines.length]).toEqual(['id,kind,cPC1,cPC2', 'p0,y,', 41]);
  expect([found[1].groups.name, found[1].views[0].columns, found[1].warnings]).toEqual(['kind', ['a', 'b', 'c'], []]);
  await expect(openSets([target, file('well.csv', 'a,b,d', well)], { engine })).rejects.toThrow(
    /^well.csv: .*no column "c"/,
  );
});

test.each([
  ['a sum of others', ([a, b]) => a + b, 'none'],
  ['a copy', ([a]) => a, 'feature'],
  ['constant', () => 0.1, 'feature'],
])('a component along a column that is %s is flagged, and not drawn', async (_, derive, scale) => {
  const files = [ill, well].map((rows) =>
    file(
      'set.csv',
      'a,b,c,d',
      rows.map((row) => [...row, derive(row)]),
    ),
  );
  const sets = await openSets(files, { engine });
  const { views, warnings } = await contrastSets(sets, { engine, options: { alpha: 50, scale } });
  expect(views[0].noise).toEqual([true, false]);
  expect(warnings).toEqual([expect.stringMatching(/^cPC1 is only rounding noise/)]);
  expect(figuresOf(sets.target, views[0]).scores.axes).toEqual(['Row', 'Component 2']);
});

test('a column in tiny units is not taken for rounding', async () => {
  const rows = ill.map(([a, b]) => [1e9 * a, b]);
  expect((await reduceFile(file('x.csv', 'a,b', rows), { engine })).result.noise).toEqual([false, false]);
});

test('warnings count rows from 1, as the list beside them does', async () => {
  const rows = planted({ rows: 40, cols: 12, rank: 1, share: 0.02 }).x.toArray();
  rows[3].fill('NA');
  const header = rows[0].map((_, j) => `s${j}`);
  const { warnings, result } = await decomposeFile(file('x.csv', header, rows), { engine });
  expect(result.notices).toMatchObject([{ code: 'EMPTY_ROWS', rows: [3] }]);
  expect(warnings).toEqual([expect.stringContaining('"row 4"')]);
});
