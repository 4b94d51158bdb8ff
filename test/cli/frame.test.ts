// What every subcommand shares, seen through `clean`.

import { chmodSync, lstatSync, statSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { threadsFor } from '../../src/cli/work.js';
import { delimited } from '../io/sample.js';
import { workspace } from './command.js';

const CSV = delimited();

test.each([
  ['clean absent.csv', 1, /Cannot read absent.csv: there is no such file/],
  ['pca bad.csv -o out.csv', 1, /bad.csv: Column "weight".*"heavy" in line 9.*--missing.*--exclude/],
  ['pca infinite.csv', 1, /"Sample 8" under "weight" is infinite/],
  ['clean in.csv --follow', 2, /--follow needs --model/],
  ['clean in.csv --role weight=mass', 2, /one of number, category/],
  ['clean in.csv --id nmae', 2, /Did you mean "name"/],
  ['clean in.csv --accept bad.csv -o out.csv', 1, /bad.csv: This is not a list of findings/],
  ['clean in.csv --findings list.npy', 2, /--findings cannot be written as \.npy/],
  ['complete in.csv --rank 2 --intervals', 2, /--intervals is for a table/],
  ['clean in.csv -o absent/out.csv', 1, /Cannot write absent\/out.csv/],
  ['clean in.csv --columns wieght', 2, /Did you mean "weight"/],
  ['clean in.csv --threshold 0', 2, /--threshold.*a number above 0/],
  ['clean in.csv -o same.json --report same.json', 2, /--output and --report both name/],
  ['clean in.csv --report in.csv', 2, /--report cannot be written as \.csv/],
  ['clean in.csv --report -', 2, /Only --output can be standard output/],
  ['decompose in.csv --gamma 2', 2, /--gamma does not apply to auto. It needs --method nonconvex/],
  ['decompose in.csv --method pcp --lambda big', 2, /--lambda must be a number above 0, but it is "big"/],
  ['decompose in.csv --method pca', 2, /Allowed choices are auto, pcp/],
  ['pca in.csv -o out.csv', 1, /1 missing cell, the first in "Sample 4" under "balance". Add --fill/],
  ['pca in.csv --model in.csv', 1, /in.csv: This is not a saved model/],
  ['pca in.csv --model m.json --rank 1', 2, /--model.*cannot be used with.*--rank/],
  ['pca - --model -', 2, /Only one input/],
  ['contrast in.csv', 2, /There is no background/],
  ['contrast in.csv --by group --target c', 2, /There is no value "c"/],
  ['contrast in.csv --by group --target a,b', 2, /leaves no rows/],
  ['cluster in.csv', 2, /--clusters/],
  ['cluster . --clusters 2', 1, /holds no PNG or JPEG/],
  ['complete in.csv --top 3', 2, /--format ratings/],
  ['denoise in.csv', 2, /Say where the result goes/],
  ['denoise in.csv -o out.gif', 2, /cannot be written as \.gif/],
  ['denoise in.csv -o out.png', 1, /in.csv/],
  ['background in.csv -o frames', 1, /a video is frames × height × width/],
  ['splice in.csv -o out.png', 2, /There is no detector/],
  ['claen in.csv', 2, /Did you mean clean/],
])('%s exits with %i, says why, and leaves no file', async (line, code, message) => {
  const space = workspace({
    'bad.csv': CSV.replace('672', 'heavy'),
    'in.csv': CSV,
    'infinite.csv': CSV.replace('672', 'inf'),
  });
  const { status, stdout, stderr } = await space.run(line);
  expect([status, stdout]).toEqual([code, '']);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n +at /);
  expect(space.list()).toHaveLength(3);
});

test.skipIf(process.platform === 'win32')('the input is replaced only with --force, under any name', async () => {
  const space = workspace({ 'in.csv': CSV });
  symlinkSync('in.csv', space.path('link.csv'));
  chmodSync(space.path('in.csv'), 0o660);
  expect(await space.run('clean in.csv -o link.csv')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching('--force'),
  });
  expect(space.text('in.csv')).toBe(CSV);

  expect((await space.run('clean in.csv -o link.csv --force')).status).toBe(0);
  expect(space.text('in.csv')).not.toContain('672');
  expect(lstatSync(space.path('link.csv')).isSymbolicLink()).toBe(true);
  expect(statSync(space.path('in.csv')).mode & 0o777).toBe(0o660);
});

test('control characters in a file are spelled out', async () => {
  const name = 'Sample\x1b[2J\x9b\u202e8';
  const space = workspace({ 'in.csv': CSV.replace('Sample 8', name) });
  expect((await space.run('clean in.csv')).stdout).toContain(String.raw`Sample\u001b[2J\u009b\u202e8`);
  const { stdout } = await space.run('clean in.csv --json');
  expect(stdout).toMatch(/^[ -~]*\n$/);
  expect(JSON.parse(stdout).cells[0].rowName).toBe(name);
});

test('a file that goes to a terminal has its control characters spelled out, and to a pipe does not', async () => {
  const space = workspace({ 'in.csv': CSV.replace('Sample 9', 'a\x1b]0;title\x07\x9b2J\u202e') });
  const { stdout } = await space.run('clean in.csv -o -', { terminal: true });
  expect(stdout).toContain(String.raw`a\u001b]0;title\u0007\u009b2J\u202e,`);
  expect(stdout.replace('ë', 'e')).toMatch(/^[ -~\n]*$/);
  expect((await space.run('clean in.csv -o -')).stdout).toContain('\x1b]0;title\x07');
});

test('a terminal gets a bar that is wiped at the end, and colour unless NO_COLOR is set', async () => {
  const space = workspace({ 'in.csv': CSV });
  const line = 'decompose in.csv --method pcp --max-iterations 2';
  const { stderr } = await space.run(line, { terminal: true });
  expect(stderr).toMatch(/█+░+ pcp 1\/2/);
  expect(stderr).toContain('\r\x1b[K\x1b[33mwarning:');
  expect(stderr).toContain('Raise --max-iterations');
  expect((await space.run(line, { terminal: true, env: { NO_COLOR: '1' } })).stderr).toContain('\r\x1b[Kwarning:');
  expect((await space.run(line)).stderr).toMatch(/^warning: [ -~]*\n$/);
});

test('threads give the same answer, and a small job starts none', async () => {
  const space = workspace({ 'in.csv': CSV });
  const alone = await space.json('complete in.csv --threads 1');
  expect(alone.cells).toHaveLength(1);
  expect(await space.json('complete in.csv --threads 2')).toEqual(alone);
  expect([threadsFor('robustPca', 1000), threadsFor('robustPca', 1000, 3)]).toEqual([1, 3]);
});

test.each('clean decompose complete recommend pca contrast cluster denoise inpaint background splice'.split(' '))(
  '%s --help has examples, whose flags exist',
  async (name) => {
    const { status, stdout } = await workspace().run([name, '--help']);
    const [help, examples] = stdout.split(/Examples?:/);
    expect(status).toBe(0);
    expect(examples).toContain(`lowrank ${name} `);
    for (const flag of examples.match(/ --[a-z-]+/g) ?? []) expect(help).toContain(flag);
  },
);
