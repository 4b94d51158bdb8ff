import { linkSync, lstatSync, mkdirSync, symlinkSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { jsonPieces } from '../../src/cli/json-text.js';
import { workspace } from './command.js';
import { csv, LINES } from './data.js';

const TABLE = { 'in.csv': csv(LINES) };

test.each([
  ['a link', (space) => symlinkSync('old.csv', space.path('b.csv')), 'old.csv'],
  ['a hard link', (space) => linkSync(space.path('old.csv'), space.path('b.csv')), 'old.csv'],
  ['a link to a file that is not there yet', (space) => symlinkSync('new.csv', space.path('b.csv')), 'new.csv'],
  ['a link to its folder', (space) => symlinkSync('.', space.path('here')), 'here/b.csv'],
])('two outputs that are one file through %s are refused', async (_, link, other) => {
  const space = workspace({ ...TABLE, 'old.csv': 'old' });
  link(space);
  expect(await space.run(`clean in.csv -o ${other} --findings b.csv`)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Give each its own file'),
  });
});

test('a dangling link is followed, and one that leads nowhere is refused', async () => {
  const space = workspace(TABLE);
  mkdirSync(space.path('deep'));
  symlinkSync('../real.csv', space.path('deep/link.csv'));
  expect((await space.run('pca in.csv -o deep/link.csv')).status).toBe(0);
  expect(lstatSync(space.path('deep/link.csv')).isSymbolicLink()).toBe(true);
  expect(space.table('real.csv').matrix.rows).toBeGreaterThan(1);

  symlinkSync('loop.csv', space.path('loop.csv'));
  symlinkSync('absent/file.csv', space.path('lost.csv'));
  expect((await space.run('pca in.csv -o loop.csv')).stderr).toContain('its links lead in a circle');
  expect((await space.run('pca in.csv -o lost.csv')).stderr).toContain('there is no such file or folder');
});

test.each(['svg', 'h5', 'docx', 'zst'])('a table is not written under the name of a .%s', async (extension) => {
  const space = workspace(TABLE);
  expect(await space.run(`pca in.csv -o p.${extension}`)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`cannot be written as .${extension}`),
  });
});

test('sizes that no machine has are refused before any work', async () => {
  const banner = '%%MatrixMarket matrix coordinate real general';
  const space = workspace({ ...TABLE, 'vast.mtx': `${banner}\n20000000 20000000 3\n1 1 1\n2 2 2\n3 3 3\n` });
  expect((await space.run('pca in.csv --threads 100000')).stderr).toContain('at most 1024');
  for (const command of ['pca', 'complete', 'clean'])
    expect((await space.run(`${command} vast.mtx`)).stderr).toMatch(
      /20000000 × 20000000 matrix with 3 entries would take/,
    );
});

test('JSON in pieces is the same JSON, and no piece is long', () => {
  const joined = (value) => [...jsonPieces(value)].join('');
  fc.assert(
    fc.property(fc.jsonValue(), (value) => joined(value) === JSON.stringify(value)),
    { seed: 1 },
  );
  const rows = Array.from({ length: 50_000 }, (_, i) => Float64Array.of(i, Number.NaN));
  const value = { skipped: undefined, when: new Date(0), rows, flat: new Int32Array(50_000), holes: [undefined] };
  expect(JSON.parse(joined(value))).toEqual({
    when: '1970-01-01T00:00:00.000Z',
    rows: rows.map((_, i) => [i, null]),
    flat: new Array(50_000).fill(0),
    holes: [null],
  });
  expect(Math.max(...[...jsonPieces(value)].map(({ length }) => length))).toBeLessThan(20_000);
});

test('text that a spreadsheet would run stays text under any delimiter, and numbers with units stay as typed', async () => {
  const notes = ['-1 A', '+1e1 cmd', 'a;=6+6', 'plain', 'words', 'of', 'some', 'kind'];
  const lines = notes.map((note, i) => `${note},${i - 4} kg,${2 * i + (i % 2) / 10}`);
  const space = workspace({ 'in.csv': `note,change,twice\n${lines.join('\n')}\n` });
  expect((await space.run('clean in.csv -o out.csv')).stderr).toContain('Put an apostrophe');
  expect(space.text('out.csv').split('\n').slice(1, 4)).toEqual([
    "'-1 A,-4 kg,0",
    "'+1e1 cmd,-3 kg,2.1",
    '"a;=6+6",-2 kg,4',
  ]);
  await space.run('clean in.csv -o out.tsv');
  expect(space.text('out.tsv')).toContain(`'+1e1 cmd\t-3 kg\t2.1\n"a;=6+6"\t-2 kg`);
});

test('whole numbers past 2⁵³ keep every digit from format to format', async () => {
  const codes = Array.from({ length: 12 }, (_, i) => String(90071992547409931n + 1000003n * BigInt(i * i)));
  const records = codes.map((code, i) => `{"barcode":${code},"a":${i % 5},"b":${2 * (i % 5) + i / 100}}`);
  const space = workspace({ 'in.json': `[${records}]` });
  for (const line of [
    'clean in.json -o a.csv',
    'clean a.csv -o b.xlsx',
    'clean b.xlsx -o c.jsonl',
    'pca c.jsonl -o d.csv',
  ])
    expect((await space.run(line)).status).toBe(0);
  expect(space.table('d.csv').rowNames).toEqual(codes);
  expect((await space.run('pca a.csv --columns barcode,a')).stderr).toContain(`Rounded ${codes[0]}`);
});
