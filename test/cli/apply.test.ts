import { expect, test } from 'vitest';
import { workspace } from './command.js';

const TABLE =
  'Stock\n\nsite;share;mass\nnorth;39%;18,0\nsouth;410%;19,5\nnorht;40%;185,0\nsouth;38%;17,5\nnorth;37%;0,1\n';
const list = (...lines) => ['row,column,found,expected,mended', ...lines].join('\n');
const apply = async (text) => {
  const folder = workspace({ 'in.csv': TABLE, 'list.csv': text });
  return { ...(await folder.run('clean in.csv --apply list.csv -o out.csv')), folder };
};

test('only what a list marks is changed: a repair in the style of its column, and an edit as it was typed', async () => {
  const { status, stderr, folder } = await apply(
    list('2,share,4.1,0.41,yes', '3,mass,185,"18,525",edited', '3,site,norht,north,no', '5,mass,0.1,,edited'),
  );
  expect(status, stderr).toBe(0);
  expect(folder.text('out.csv')).toBe(TABLE.replace('410%', '41%').replace('185,0', '18,525').replace('0,1\n', '\n'));
});

test.each([
  ['1,mass,185,18.5,yes', /row 1 has 18 under "mass", and not 185/],
  ['9,mass,185,18.5,yes', /row 9, and the table has 5 rows/],
  ['3,weight,185,18.5,yes', /no column "weight"/],
  ['3,mass,185,18.5,maybe', /yes, no or edited/],
  ['3,mass,185,,yes', /nothing under "expected"/],
  ['3,mass,185,18,yes\n3,mass,185,19,yes', /twice/],
])('the list %j is refused, and nothing is written', async (line, message) => {
  const { status, stderr, folder } = await apply(list(line));
  expect([status, folder.list()]).toEqual([1, ['in.csv', 'list.csv']]);
  expect(stderr).toMatch(message);
});
