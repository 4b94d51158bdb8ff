import { execSync } from 'node:child_process';
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { freePort } from '../support/machines.js';

const project = inject('project');
const lowrank = (line) => execSync(`npx --no -- lowrank ${line}`, { cwd: project, encoding: 'utf8' });
const fieldsOf = (name) => readFileSync(join(project, name), 'utf8').split(/[,\n]/);

test('the installed command cleans the example, and changes only the cells that it reports', () => {
  copyFileSync('examples/Data_Cortex_Nuclear.csv', join(project, 'mice.csv'));
  const { rows, cols, cells } = JSON.parse(lowrank('clean mice.csv -o cleaned.csv --json'));
  expect([rows, cols]).toEqual([1080, 77]);
  expect(cells.length).toBeGreaterThan(0);

  const [before, after] = [fieldsOf('mice.csv'), fieldsOf('cleaned.csv')];
  const reported = cells.filter(({ mended }) => mended).map(({ row, col }) => (row + 1) * 82 + col + 1);
  expect([...after.keys()].filter((k) => after[k] !== before[k])).toEqual(reported.toSorted((a, b) => a - b));
  expect(Number(after[reported[0]])).toBeCloseTo(cells.find(({ mended }) => mended).expected, 7);
});

test('the installed command knows its version', () => {
  expect(lowrank('--version').trim()).toBe(JSON.parse(readFileSync('package.json', 'utf8')).version);
});

test('without their optional packages, the worker and lowrank/bullmq say what to install', async () => {
  const advice = /Run: npm install bullmq ioredis/;
  const redis = `redis://127.0.0.1:${await freePort()}`;
  const script = `require('lowrank/bullmq').connectFleet({ redis: '${redis}', data: '.' })`;
  const run = (line) => () => execSync(line, { cwd: project, stdio: 'pipe' });
  expect(run(`npx --no -- lowrank worker --redis ${redis}`)).toThrow(advice);
  expect(run(`node -e "${script}"`)).toThrow(advice);
});

test('the installed command writes a report, with its script inside', () => {
  copyFileSync('examples/Data_Cortex_Nuclear.csv', join(project, 'proteins.csv'));
  lowrank('pca proteins.csv --fill --report proteins.html');
  expect(readFileSync(join(project, 'proteins.html'), 'utf8')).toMatch(/data-figure=.*<script>.*@observablehq\/plot/s);
});
