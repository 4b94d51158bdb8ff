// `lowrank clean` must get through a CSV of 500 MB in under 400 MB of memory, and still mend the errors planted in it.

import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Random } from '../../src/core/random.js';
import { printTable } from '../support/measure.js';

const MEGABYTES = Number(process.env.LOWRANK_BENCH_MEGABYTES ?? 500);
const MOST_MEGABYTES = 400;
const LEAST_FOUND = 0.95;
/** One row in so many has a slipped decimal point. */
const SLIP_EVERY = 1000;
const MEASURES = 12;

const COMMAND = fileURLToPath(new URL('../../build/lib/cli.js', import.meta.url));
/** Loaded into the command's process, which then ends its output with what it used. */
const METER = `data:text/javascript,import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => console.log(JSON.stringify(process.resourceUsage())));`;

const random = new Random(1);
const bell = (): number => random.uniform() + random.uniform() + random.uniform() - 1.5;

function line(row: number): string {
  const [site, size, shape] = [random.integer(4), bell(), bell()];
  const measures = Array.from({ length: MEASURES }, (_, j) => {
    const value = 200 + 15 * site * (j % 3) + 40 * size + 6 * (j - 5) * shape + 4 * bell();
    return (row % SLIP_EVERY === 0 && j === 3 ? 10 * value : value).toFixed(3);
  });
  const day = new Date(Date.UTC(2020, 0, 1 + random.integer(1000))).toISOString().slice(0, 10);
  return `order-${1e9 + row},${day},${['north', 'south', 'east', 'west'][site]},${measures},"Part ${row}, as delivered"\n`;
}

const folder = mkdtempSync(join(tmpdir(), 'lowrank-'));
const [input, output, list] = ['in.csv', 'out.csv', 'findings.csv'].map((name) => join(folder, name));
try {
  writeFileSync(input, `order id,day,site,${Array.from({ length: MEASURES }, (_, j) => `m${j}`)},note\n`);
  let rows = 0;
  while (statSync(input).size < 1e6 * MEGABYTES)
    appendFileSync(input, Array.from({ length: SLIP_EVERY }, () => line(rows++)).join(''));

  const args = ['--import', METER, COMMAND, 'clean', input, '-o', output, '--findings', list];
  const printed = execFileSync(process.execPath, args, { encoding: 'utf8' }).trim().split('\n');
  const { maxRSS, userCPUTime, systemCPUTime }: NodeJS.ResourceUsage = JSON.parse(printed[printed.length - 1]);
  const mended = readFileSync(list, 'utf8')
    .split('\n')
    .filter((entry) => entry.includes(',yes,'));
  const planted = mended.filter((entry) => /^cell,(\d*00)?1,[^,]*,m3,/.test(entry)).length;
  const [peak, found] = [(1024 * maxRSS) / 1e6, planted / (rows / SLIP_EVERY)];
  printTable([
    {
      'file, MB': MEGABYTES,
      rows,
      'peak memory, MB': peak,
      'CPU, s': (userCPUTime + systemCPUTime) / 1e6,
      'planted errors mended': found,
      'other cells changed': mended.length - planted,
    },
  ]);
  if (peak >= MOST_MEGABYTES || found < LEAST_FOUND) process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true });
}
