// The few things that only the built command, in a process of its own, can show.

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { workspace } from './command.js';
import { csv, grey, LINES } from './data.js';

const COMMAND = resolve('build/lib/cli.js');

test('it reads a pipe, runs on threads, writes a report, and exits with its code', () => {
  const space = workspace();
  const lowrank = (line) =>
    spawnSync(process.execPath, [COMMAND, ...line.split(' ')], {
      cwd: space.path('.'),
      input: csv(LINES),
      encoding: 'utf8',
    });
  expect(lowrank('cluster --clusters 2 --threads 2 --report page.html -o -')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('s1,odd,1'),
  });
  expect(space.text('page.html')).toContain('<h2>Affinity</h2>');
  expect(lowrank('cluster').status).toBe(2);
});

test.skipIf(process.platform === 'win32').each([1, 2])(
  'Ctrl-C ends a job on %i threads, and leaves no file',
  async (threads) => {
    const space = workspace({
      'in.csv': `A title\n\n${csv(grey(300, 300, (i, j) => Math.sin(i * i * j + j).toFixed(3)))}`,
    });
    const endless = `decompose in.csv --method pcp --growth 1 --tolerance 0 --max-iterations 1000000000 -o out.csv --threads ${threads}`;
    const child = spawn(process.execPath, [COMMAND, ...endless.split(' ')], { cwd: space.path('.') });
    onTestFinished(() => void child.kill('SIGKILL'));
    // The note about the title comes just before the work.
    await once(child.stderr, 'data');
    setTimeout(() => child.kill('SIGINT'), 300);
    expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
    expect(space.list()).toEqual(['in.csv']);
  },
);

const WIDE = csv(grey(400, 8, (i, j) => (Math.sin(i) * (j + 1) + Math.cos(i * i + j) / 10).toFixed(6)));
const inShell = (space, line) =>
  spawnSync('bash', ['-c', line.replaceAll('lowrank', `"${process.execPath}" "${COMMAND}"`)], {
    cwd: space.path('.'),
    encoding: 'utf8',
    timeout: 60_000,
  });

test.runIf(process.platform === 'linux').each([
  ['ulimit -f 8; lowrank clean in.csv -o - > out', 'standard output: it has reached the largest size'],
  ['ulimit -f 1; lowrank pca in.csv --json > out', 'standard output: it has reached the largest size'],
  ['lowrank pca in.csv > /dev/full', 'standard output: the disk is full'],
  ['ulimit -f 8; lowrank clean in.csv -o out.csv', 'out.csv: it has reached the largest size'],
])('a write that is cut short fails: %s', (line, reason) => {
  const space = workspace({ 'in.csv': WIDE });
  expect(inShell(space, line)).toMatchObject({ status: 1, stderr: expect.stringContaining(`Cannot write ${reason}`) });
  expect(space.list().filter((name) => name !== 'out')).toEqual(['in.csv']);
});

test.runIf(process.platform === 'linux').each(['pca -', 'clean -', 'pca <(cat)'])(
  'an endless pipe is refused at its limit: %s',
  (line) => {
    expect(inShell(workspace(), `yes 1,2,3 | lowrank ${line} --max-bytes 1000000`)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('is longer than 3.877 MiB, too much for a limit of 976.6 KiB'),
    });
  },
);
