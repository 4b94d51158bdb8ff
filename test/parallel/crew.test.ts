import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { build } from 'esbuild';
import { beforeAll, expect, test } from 'vitest';
import { TASKS } from '../../src/parallel/worker/tasks.js';

const LEAD = 0;
let seen: Record<string, unknown[]>;

beforeAll(async () => {
  const outfile = 'build/test/probe.mjs';
  await build({ entryPoints: ['test/parallel/probe.ts'], outfile, bundle: true, platform: 'node', format: 'esm' });
  const child = fork(outfile, { serialization: 'advanced', execArgv: [], timeout: 100_000 });
  [seen] = await Promise.race([once(child, 'message'), once(child, 'close').then(() => Promise.reject('No report'))]);
});

test('every thread takes blocks, and they are merged in order', () => {
  expect(new Set(seen.threads).size).toBe(3);
  expect(seen.order).toEqual([...Array(500).keys()]);
});

test('inputs and results cross intact', () => {
  expect(seen.echoes).toEqual([seen.sent, seen.sent, seen.sent]);
  expect(seen.classesKept).toEqual([true, true, true]);
});

test('large results are not overwritten while they wait', () => {
  expect(seen.bulky).toEqual(Array(24).fill(true));
});

test("a block too large for a helper's slab is run by the lead", () => {
  expect(seen.greedy).toEqual([LEAD, LEAD, LEAD, LEAD]);
});

test('so is a task whose input cannot cross', () => {
  expect(seen.unsendable).toEqual([LEAD, LEAD, LEAD]);
});

test('the error is that of the first block to fail', () => {
  expect(seen.failure).toBe('block 1');
});

test('a task gives back its room, but not what the merge allocated', () => {
  expect(seen.leaked).toBe(0);
  expect(seen.kept).toEqual([0, 1, 2]);
});

test('helpers know every task, each by a name of its own', () => {
  const declared = readdirSync('src', { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts') && !file.startsWith('bullmq'))
    .flatMap((file) => [...readFileSync(`src/${file}`, 'utf8').matchAll(/: Task<[^=(]*= \{\s*name: '(.+?)'/g)])
    .map((match) => match[1]);
  expect(TASKS.map(({ name }) => name).sort()).toEqual(declared.sort());
  expect(new Set(declared).size).toBe(declared.length);
});
