// The fleet and the charts as an app has them: with the oldest and newest peers, bundled, and on other runtimes.

import { execSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { beforeAll, expect, inject, onTestFinished, test } from 'vitest';
import { describeInBrowser } from '../support/browser.js';
import { Program, startRedis } from '../support/machines.js';
import { findOnPath, skipUnlessCi } from '../support/programs.js';
import { inProject, run, tool } from './tools.js';

const { peerDependencies, devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const lowestOf = (range) => `${/[\d.]+/.exec(range)[0]}.0.0`.split('.').slice(0, 3).join('.');
const ENDS = {
  oldest: Object.entries(peerDependencies).map(([name, range]) => `${name}@${lowestOf(range)}`),
  newest: ['bullmq', 'ioredis'].map((name) => `${name}@${lowestOf(devDependencies[name])}`),
};

// Beside the project, whose own modules must not be found from here.
const appWith = (end) => `${inProject()}-${end}`;

beforeAll(() => {
  for (const [end, peers] of Object.entries(ENDS)) {
    const cwd = appWith(end);
    mkdirSync(cwd);
    writeFileSync(join(cwd, 'package.json'), '{ "private": true, "type": "module", "version": "7.7.7" }');
    execSync(`npm install --prefer-offline --no-audit --no-fund ${peers.join(' ')} "${inject('tarball')}"`, {
      cwd,
      stdio: 'pipe',
    });
    cpSync('test/package/consumer/fleet-caller.js', join(cwd, 'fleet-caller.js'));
    for (const name of ['pandas.parquet', 'polars.arrow']) cpSync(`test/fixtures/files/${name}`, join(cwd, name));
  }
  return () => {
    for (const end of Object.keys(ENDS)) rmSync(appWith(end), { recursive: true });
  };
});

/** Starts Redis and a worker on Node, and gives the way to run a caller. */
async function startFleet(cwd) {
  const { server, url } = await startRedis(cwd);
  const line = `node_modules/lowrank/build/lib/cli.js worker --redis ${url} --data . --threads 1`;
  const worker = new Program(process.execPath, line.split(' '), cwd);
  onTestFinished(() => Promise.all([worker.stop(), server.stop()]));
  await worker.prints(/^Taking jobs/);
  return (program, ...args) =>
    expect(JSON.parse(run(program, [...args, url, '.'], { cwd }))).toEqual({
      samples: 180,
      rows: 24,
      refusal: 'INVALID_FILE',
    });
}

if (!findOnPath(['redis-server'])) skipUnlessCi('a fleet in an app', 'redis-server is not on PATH. Install it.');
else {
  test('a fleet runs on the oldest peers', async () => {
    (await startFleet(appWith('oldest')))(process.execPath, 'fleet-caller.js');
  });

  test("Node's workers serve a caller that is bundled, or on Deno or Bun", async () => {
    const cwd = appWith('newest');
    const expectCall = await startFleet(cwd);
    const outfile = join(cwd, 'dist/app/caller.cjs');
    buildSync({
      entryPoints: [join(cwd, 'fleet-caller.js')],
      bundle: true,
      platform: 'node',
      outfile,
      logLevel: 'error',
    });
    expectCall(process.execPath, outfile);
    expectCall(tool('.bin/deno'), 'run', '--allow-net=127.0.0.1', '-RWES', 'fleet-caller.js');
    expectCall(tool('.bin/bun'), 'run', '--no-install', 'fleet-caller.js');
  });
}

describeInBrowser('the oldest Observable Plot', (open) => {
  test('draws every chart', async () => {
    const stdin = { contents: "export * from 'lowrank'; export * from 'lowrank/plot';", resolveDir: appWith('oldest') };
    const [{ text }] = buildSync({ stdin, bundle: true, write: false, globalName: 'lowrank' }).outputFiles;
    const page = await open('about:blank');
    await page.addScriptTag({ content: text });
    const marks = await page.evaluate(() => {
      const x = Array.from({ length: 40 }, (_, i) =>
        [0, 1, 2, 3].map((j) => (j % 2 === i % 2 ? (i + 1) * (j + 1) : 0)),
      );
      const [history, components] = [[], lowrank.pca(x)];
      const clustered = lowrank.subspaceClustering(x, { clusters: 2, method: 'l2-graph' });
      x[7][1] += 500;
      const robust = lowrank.robustPca(x, { method: 'pcp', onProgress: (progress) => history.push(progress) });
      return [
        ...[lowrank.plotScores, lowrank.plotSpectrum, lowrank.plotLoadings].map((plot) => plot(components)),
        ...[lowrank.plotOutliers(robust), lowrank.plotAffinity(clustered), lowrank.plotConvergence(history)],
      ].map((chart) => chart.querySelectorAll('circle, rect, path, image').length);
    });
    expect(Math.min(...marks)).toBeGreaterThan(3);
  });
});
