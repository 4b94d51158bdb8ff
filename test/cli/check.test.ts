// `clean` and `complete` on a mixed table, from a first look to a check in CI.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Random } from '../../src/core/random.js';
import { workspace } from './command.js';
import { csv, range } from './data.js';

const HEADER = ['Order No', 'site', 'length', 'width', 'mass'];
function parts(count, seed) {
  const random = new Random(seed);
  // Noise without tails, so that no right row is unusual.
  const noise = () => 2 * random.uniform() - 1;
  return range(count).map((i) => {
    const size = 50 + 30 * (i % 2) + 8 * noise();
    const measures = [size + noise(), size / 2 + noise(), 10 * size + 9 * noise()];
    return [`00${1000 * seed + i}`, ['north', 'south'][i % 2], ...measures.map((x) => x.toFixed(1))];
  });
}
const withCells = (rows, ...cells) => cells.reduce((all, [i, j, value]) => all.with(i, all[i].with(j, value)), rows);
const table = (rows) => csv([HEADER, ...rows]);
const linesOf = (text) => text.trim().split('\n');

const GOOD = parts(200, 1);
const SLIPS = [
  [4, 2, (10 * GOOD[4][2]).toFixed(1)],
  [9, 4, `${GOOD[9][4]}x`],
  [20, 1, 'nroth'],
];
const BAD = table(withCells(GOOD, ...SLIPS));

describe('clean', () => {
  test('numbers go under cells, and other findings under others', async () => {
    const found = await workspace().json('clean', { input: BAD });
    expect(found).toMatchObject({
      cols: 3,
      roles: { 'Order No': 'id', site: 'category', mass: 'number' },
      cells: [{ row: 4, col: 0, rowName: '001004', columnName: 'length', expected: Number(GOOD[4][2]), mended: true }],
      findings: 3,
    });
    expect(found.others.sort((a, b) => a.row - b.row)).toMatchObject([
      { kind: 'cell', row: 9, col: 2, value: SLIPS[1][2] },
      { kind: 'cell', row: 20, columnName: 'site', value: 'nroth', expected: 'north' },
    ]);
  });

  test.each([
    ['all', table(GOOD), 'Mended 3 cells, and only reported 0.'],
    ['none', BAD, 'Mended 0 cells, and only reported 3.'],
    ['blank', table(withCells(GOOD, ...SLIPS.map(([i, j]) => [i, j, '']))), 'Emptied 3 cells'],
  ])('--mend %s', async (mend, expected, summary) => {
    const { stdout, stderr } = await workspace().run(`clean --mend ${mend} -o -`, { input: BAD });
    expect(stdout).toBe(expected);
    expect(stderr).toContain(summary);
  });

  test('accepted findings are neither counted nor mended, wherever their rows have moved', async () => {
    const moved = table(withCells(GOOD, ...SLIPS).reverse());
    const space = workspace({ 'in.csv': BAD, 'moved.csv': moved });
    expect((await space.run('clean in.csv --fail-on 4')).status).toBe(0);
    expect((await space.run('clean in.csv --fail-on 3 --findings known.csv')).status).toBe(3);
    expect(space.text('known.csv')).toContain('\ncell,21,001020,site,nroth,north,');
    const { status, stdout, stderr } = await space.run('clean moved.csv --accept known.csv --fail-on 1 -o -');
    expect([status, stdout]).toEqual([0, moved]);
    expect(stderr).toContain('Left alone 3 accepted findings.');
  });

  test('a marker is a finding, which names the flag that settles it', async () => {
    const input = table(GOOD.map((row, i) => (i % 5 ? row : row.with(3, '-999'))));
    const { others } = await workspace().json('clean', { input });
    expect(others).toMatchObject([
      { kind: 'marker', columnName: 'width', reason: expect.stringContaining('--missing -999') },
    ]);
    expect((await workspace().json('clean --missing -999', { input })).findings).toBe(0);
  });

  test('in ten rows of three, only the typo changes', async () => {
    const input =
      'height,weight,waist\n156,49,72\n1600,54,77\n167,74,75\n176,73,90\n186,82,88\n183,87,91\n157,65,81\n156,59,77\n168,73,85\n160,64,68\n';
    expect((await workspace().run('clean -o -', { input })).stdout).toBe(input.replace('1600', '160'));
  });

  test('a number with a large offset is printed with the digits that tell it from the expected one', async () => {
    const rows = range(200).map((i) => {
      const along = ((37 * i) % 200) / 200;
      const slip = i === 7 ? 0.0009 : 0;
      return [
        (-122.3 + 0.002 * along + 1e-5 * Math.sin(i) + slip).toFixed(6),
        (500 * along + Math.cos(3 * i)).toFixed(1),
      ];
    });
    const { stdout } = await workspace().run('clean', { input: csv([['longitude', 'metres'], ...rows]) });
    const [, found, expected] = stdout.match(/^ +8 +longitude +(\S+) +(\S+)/m) ?? [];
    expect(found - expected).toBeCloseTo(0.0009, 4);
  });

  test('a long barcode is carried along digit for digit, and a repeated row is only reported', async () => {
    const coded = (rows) => [...rows, rows[50]].map((row) => row.with(0, `98765432109876${row[0]}`));
    const space = workspace({ 'in.csv': table(coded(withCells(GOOD, ...SLIPS))) });
    const { others } = await space.json('clean in.csv --mend all -o out.csv');
    expect(space.text('out.csv')).toBe(table(coded(GOOD)));
    expect(others).toContainEqual(
      expect.objectContaining({ kind: 'repeat', row: 200, rowName: '98765432109876001050' }),
    );
  });

  test('the example has its planted errors found, and changes in the mended cells alone', async () => {
    const space = workspace({ 'in.csv': readFileSync('examples/penguins.csv') });
    const { cells, others } = await space.json('clean in.csv -o out.csv');
    const [before, after] = ['in.csv', 'out.csv'].map((file) =>
      linesOf(space.text(file)).map((line) => line.split(',')),
    );
    const changed = before.flatMap((fields, i) =>
      before[0].filter((_, j) => fields[j] !== after[i][j]).map((column) => `${i - 1} ${column}`),
    );
    const mended = [...cells, ...others].filter((finding) => finding.mended);
    expect(changed.sort()).toEqual(mended.map(({ row, columnName }) => `${row} ${columnName}`).sort());
    expect([...cells, ...others].map(({ row }) => row + 1)).toEqual(
      expect.arrayContaining([13, 58, 101, 190, 260, 300]),
    );
  });

  test('the report shows each value against its range, with the reason', async () => {
    const space = workspace({ 'in.csv': BAD });
    const { cells } = await space.json('clean in.csv --report page.html');
    expect(space.text('page.html')).toMatch(
      new RegExp(`${cells[0].value}</td>.*?<circle cx='95.0'.*?${cells[0].reason}`),
    );
  });
});

describe('a saved model', () => {
  const NEW = parts(60, 2);
  const WRONG = withCells(NEW, [1, 4, '8.5']);
  const IN_KG = table(NEW.map((row) => row.with(4, (row[4] * 0.4536).toFixed(1))));
  async function fitted(files = {}) {
    const space = workspace({ 'good.csv': table(GOOD), ...files });
    await space.json('clean good.csv --save-model m.json');
    return space;
  }

  test('checks new rows by the names of their columns, and names those that differ', async () => {
    const space = await fitted({
      'new.csv': csv([HEADER, ...WRONG].map((row) => row.toReversed())),
      'other.csv': table(NEW).replace('mass', 'weight'),
      'kg.csv': IN_KG,
    });
    expect((await space.json('clean new.csv --model m.json')).cells).toMatchObject([
      { row: 1, col: 0, columnName: 'mass' },
    ]);
    expect(await space.run('clean other.csv --model m.json')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/other.csv: .*lacks "mass", and has "weight" instead/),
    });
    expect(await space.json('clean kg.csv --model m.json')).toMatchObject({
      findings: 1,
      others: [{ kind: 'shift', columnName: 'mass' }],
    });
  });

  test('follows CSV and JSON Lines, past a line that cannot be read', async () => {
    const space = await fitted();
    const records = WRONG.slice(0, 3).map((row) =>
      JSON.stringify(Object.fromEntries(HEADER.map((name, j) => [name, row[j]]))),
    );
    for (const input of [`${table(WRONG.slice(0, 3))}1,2\n`, `${records.join('\n')}\n{"site`]) {
      const { status, stdout } = await space.run('clean --model m.json --follow --json --fail-on 2', { input });
      expect(status).toBe(3);
      expect(linesOf(stdout).map((line) => JSON.parse(line))).toMatchObject([
        { kind: 'cell', row: 1, rowName: '002001', columnName: 'mass', value: 8.5 },
        { kind: 'row', row: 3 },
      ]);
    }
    const { stdout } = await space.run('clean --model m.json --follow', { input: IN_KG });
    expect(stdout.match(/^mass: many cells, starting with 002000, are about 0.45\d? times/gm)).toHaveLength(1);
  });

  test('answers a line while the pipe is still open', async () => {
    const space = await fitted();
    const child = spawn(process.execPath, [
      resolve('build/lib/cli.js'),
      'clean',
      '--follow',
      '--model',
      space.path('m.json'),
    ]);
    onTestFinished(() => void child.kill('SIGKILL'));
    child.stdin.write(table(WRONG.slice(0, 2)));
    expect(String(await once(child.stdout, 'data'))).toMatch(/^row 2 \(002001\), mass: 8.5, expected/);
    child.stdin.end();
    expect(await once(child, 'exit')).toEqual([0, null]);
  });
});

describe('complete', () => {
  test('fills numbers and categories, and adds the bounds', async () => {
    const input = table(withCells(GOOD, [3, 1, ''], [6, 4, '']));
    const [head, ...rows] = linesOf((await workspace().run('complete --intervals -o -', { input })).stdout).map(
      (line) => line.split(','),
    );
    expect(head).toEqual([...HEADER, 'mass lower', 'mass upper']);
    expect(rows.toSpliced(6, 1)).toEqual(GOOD.toSpliced(6, 1).map((row) => [...row, '', '']));
    const [mass, lower, upper] = rows[6].slice(4).map(Number);
    expect([lower < mass, mass < upper, Math.abs(mass - GOOD[6][4]) < 20]).toEqual([true, true, true]);
  });

  test('writes over "NA" among words only if it is known to be a hole', async () => {
    const input = table(withCells(GOOD, [3, 1, 'NA']));
    expect(await workspace().run('complete -o -', { input })).toMatchObject({
      stdout: input,
      stderr: expect.stringContaining('--missing=NA'),
    });
    expect((await workspace().run('complete --missing=NA -o -', { input })).stdout).toBe(table(GOOD));
  });

  test('a model of a matrix from the first release still fills rows', async () => {
    const space = workspace({ 'm.json': readFileSync('test/fixtures/models/completion-1.json') });
    const { cells } = await space.json('complete --model m.json', { input: 'a,b,c\n10,,30\n1,2,3\n' });
    expect(cells).toMatchObject([{ row: 0, col: 1, value: expect.closeTo(20, 4) }]);
  });

  test('with --rank it completes a matrix, and applies that model', async () => {
    const space = workspace({ 'in.csv': table(withCells(GOOD, [3, 1, ''], [6, 4, ''])) });
    expect(await space.json('complete in.csv --rank 1 --save-model m.json')).toMatchObject({
      rank: 1,
      cells: [{ row: 6 }],
    });
    expect(await space.json('complete in.csv --model m.json')).toMatchObject({ rank: 1, cells: [{ row: 6 }] });
  });
});
