import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { loadModel } from '../../src/index.js';
import { sensors, spoilt } from '../support/sensors.js';
import { workspace } from './command.js';

const NAMES = [...'abcdefgh'];
const { readings, units } = sensors({ rows: 700, cols: 8, rank: 2 });
const spiked = [50, 250].reduce((rows, i) => spoilt(rows, 1, i, i + 1, (value) => value + 3 * units[1]), readings);
const ROWS = spoilt(spiked, 4, 300, 600, () => 0);
const HEADER = `time,${NAMES}`;
const LINES = ROWS.map((row, i) => `${i / 2},${row}`);
const csv = (lines) => `${[HEADER, ...lines].join('\n')}\n`;
const FINDINGS = [
  { kind: 'cell', row: 50, columnName: 'b' },
  { kind: 'cell', row: 250, columnName: 'b' },
  { kind: 'stuck', event: 'start', start: 300, columnName: 'e', value: 0 },
  { kind: 'stuck', event: 'end', start: 300, end: 600 },
];

async function findings(input, flags = '', space = workspace()) {
  const { status, stdout, stderr } = await space.run(`watch --json ${flags}`.trim(), { input });
  expect(status, stderr).toBe(0);
  return stdout
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}
/** A fault's first cells are reported before it is known to last. */
const settled = (found) => found.filter(({ kind, row }) => !(kind === 'cell' && row >= 300 && row < 308));

test('it says in words what is wrong, and leaves the clock alone', async () => {
  const { stdout, stderr } = await workspace().run('watch', { input: csv(LINES) });
  expect(stderr).toMatch(/Not watching "time".*Watching 8 columns.*Judged 700 rows/s);
  expect(stdout).toMatch(/^row 51 \(25\), b: .*, expected .*deviations too high\n/);
  expect(stdout).toMatch(
    /e: stuck at 0 since row 301\nrow 603 \(301\), e: no longer stuck, after 300 rows, from 301 to 600\n$/,
  );
});

const records = ROWS.map((row, i) => ({
  at: new Date(1e12 + 1000 * i),
  ...Object.fromEntries(row.map((value, j) => [NAMES[j], value])),
}));
test.each([
  ['CSV', csv(LINES)],
  ['semicolons, commas and CRLF', csv(LINES).replaceAll(',', ';').replaceAll('.', ',').replaceAll('\n', '\r\n')],
  ['a title, and a separator at the end of each line', `Plant 4\n${csv(LINES).replaceAll('\n', ',\n')}`],
  ['JSON lines', records.map((record) => JSON.stringify(record)).join('\n')],
  [
    'a log that starts again in another order',
    csv([...LINES.slice(0, 220), ...[HEADER, ...LINES.slice(220)].map((line) => line.split(',').reverse().join())]),
  ],
])('%s', async (_, input) => {
  expect(settled(await findings(input))).toMatchObject(FINDINGS);
});

test('a stream that is joined in the middle of a line', async () => {
  const cut = settled(await findings(['7,8', ...LINES].join('\n')));
  expect(cut.map(({ kind, row }) => [kind, row])).toEqual([
    ['cell', 50],
    ['cell', 250],
    ['stuck', 307],
    ['stuck', 602],
  ]);
  const json = ['4,"h":1}', ...records.map((record) => JSON.stringify(record))].join('\n');
  expect(settled(await findings(json))).toMatchObject([{ kind: 'line', line: 1 }, ...FINDINGS]);
});

test('a malformed line or cell is a finding, and the run goes on', async () => {
  const lines = LINES.toSpliced(220, 1, '1,2', '"open', LINES[220].replace(/[^,]+$/, 'ERR\u001b'));
  expect(settled(await findings(csv(lines)))).toMatchObject([
    FINDINGS[0],
    { kind: 'line', line: 222, reason: 'has 2 fields, not 9' },
    { kind: 'line', line: 223 },
    { kind: 'cell', row: 220, value: 'ERR\u001b', reason: 'not a number' },
    ...FINDINGS.slice(1),
  ]);
  expect((await workspace().run('watch', { input: csv(lines) })).stdout).not.toContain('\u001b');
});

test('a checkpoint goes on as if the run had never stopped', async () => {
  const [space, whole] = [workspace(), workspace()];
  const parts = [];
  for (const lines of [LINES.slice(0, 400), LINES.slice(400)])
    parts.push(...(await findings(csv(lines), '--checkpoint state.json', space)));
  const expected = await findings(csv(LINES), '--checkpoint state.json', whole);
  expect(parts.map(({ line, ...rest }) => rest)).toEqual(expected.map(({ line, ...rest }) => rest));
  const saved = space.text('state.json');
  expect(JSON.parse(saved)).toEqual(JSON.parse(whole.text('state.json')));

  const other = await space.run('watch --checkpoint state.json', { input: 'x,y\n1,2\n' });
  expect(other).toMatchObject({ status: 1, stderr: expect.stringMatching(/The checkpoint watches "a"/) });
  expect([space.list(), space.text('state.json')]).toEqual([['state.json'], saved]);
});

test('a file that is no checkpoint is left alone, and too few rows are refused', async () => {
  const space = workspace({ 'notes.json': '{"mine":1}' });
  expect((await space.run('watch --checkpoint notes.json', { input: csv(LINES) })).status).toBe(1);
  expect(space.text('notes.json')).toBe('{"mine":1}');
  expect((await space.run('watch', { input: csv(LINES.slice(0, 5)) })).stderr).toMatch(/Found 5 rows/);
});

describe.skipIf(process.platform === 'win32')('in a process of its own', () => {
  function start(space, flags) {
    const child = spawn(process.execPath, [resolve('build/lib/cli.js'), 'watch', ...flags.split(' ')], {
      cwd: space.path('.'),
    });
    onTestFinished(() => void child.kill('SIGKILL'));
    return child;
  }
  const patiently = (check) => vi.waitFor(check, { timeout: 60_000 });

  test.each(['SIGINT', 'SIGTERM'])('findings come while the input is open, and %s saves', async (signal) => {
    const space = workspace();
    const child = start(space, '--checkpoint state.json');
    let printed = '';
    child.stdout.on('data', (chunk) => (printed += chunk));
    child.stdin.write(csv(LINES.slice(0, 308)));
    await patiently(() => expect(printed).toMatch(/stuck at 0/));
    child.kill(signal);
    expect(await once(child, 'exit')).toEqual([null, signal]);
    expect(loadModel(space.text('state.json'))).toMatchObject({ samples: 308, faults: [{ name: 'e' }] });
  });

  test('the timer saves, and a slow reader holds up the input', async () => {
    const space = workspace();
    const child = start(space, '--checkpoint state.json --every 0.05');
    child.stdin.write(csv(LINES.slice(0, 200)));
    await patiently(() => expect(existsSync(space.path('state.json'))).toBe(true));
    // Each of these is a finding, and far more of them than the pipes hold.
    const flood = `${'x'.repeat(99)}\n`.repeat(30_000);
    let taken = false;
    child.stdin.end(flood, () => (taken = true));
    await sleep(700);
    expect(taken).toBe(false);
    let lines = 0;
    for await (const chunk of child.stdout) lines += String(chunk).split('\n').length - 1;
    expect(lines).toBe(30_001);
  });
});
