import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { denoise } from '../../build/lib/image.js';
import {
  contrastivePca,
  findOutliers,
  loadModel,
  pca,
  spectralClustering,
  subspaceClustering,
} from '../../build/lib/index.js';
import { pixelsOf, scene, tinted, withNoise } from '../image/pictures.js';
import { build, gaussian, plus, product, relativeError, withHoles } from '../support/matrices.js';
import { unionOfSubspaces } from '../support/subspaces.js';
import { describeOnRedis, sameBits, sameGraph } from './site.js';

const correlated = (rows, cols, seed) =>
  plus(product(gaussian(rows, 3, seed), gaussian(3, cols, seed + 1)), gaussian(rows, cols, seed + 2), 0.3);
const unplaced = (cells) => cells.map(({ shard, shardRow, ...cell }) => cell);

describeOnRedis('a fleet gives the result of one process', { workers: 2 }, (site) => {
  test.each(['none', 'feature'])('pca with scale %s, far from the origin', async (scale) => {
    const x = plus(
      correlated(3000, 8, 1),
      build(3000, 8, () => 1e9),
    );
    const stages = [];
    const options = { rank: 3, scale, onProgress: (progress) => stages.push(progress) };
    const model = await site.fleet.pca(site.shard('pca', x, 1, 700), options);
    expect(stages.at(-1)).toEqual({ stage: 'covariance', completed: 3, total: 3 });
    const alone = pca(x, options);
    expect(relativeError(model.components, alone.components)).toBeLessThan(1e-12);
    expect(relativeError(loadModel(model.toJSON()).transform(x), alone.scores)).toBeLessThan(1e-12);
  });

  test.each([
    [{}, 2],
    [{ alpha: 2 }, 1],
    [{ method: 'cpca++' }, 1],
    [{ method: 'cpca++', scale: 'none' }, 1],
  ])('contrastivePca %o with %i backgrounds', async (options, count) => {
    const [target, ...backgrounds] = [1, 11, 21].slice(0, count + 1).map((seed) => correlated(200, 8, seed));
    const shards = backgrounds.map((x, j) => site.shard(`background${j}`, x, 50));
    const fit = await site.fleet.contrastivePca(
      site.shard('target', target, 120),
      count > 1 ? shards : shards[0],
      options,
    );
    const alone = contrastivePca(target, backgrounds, options);
    expect(fit.method).toBe(alone.method);
    expect(relativeError(fit.transform(target), alone.scores)).toBeLessThan(1e-8);
    expect(fit.details.shrinkage ?? 0).toBeCloseTo(alone.details.shrinkage ?? 0, 12);
  });

  test('findOutliers, with holes, a marker, an empty column, and one that varies in a few rows only', async () => {
    const x = withHoles(correlated(60_000, 8, 1), 0.02);
    for (let i = 0; i < x.rows; i++) x.data.set([7, Number.NaN], 8 * i + 6);
    for (const row of [11, 59_000]) x.data[8 * row + 6] = row;
    for (let i = 3; i < x.rows; i += 20) x.data[8 * i] = -999;
    x.data[8 * 41_000 + 2] = 500;
    const shards = site.shard('table', x, 9_999, 40_000);
    const options = { threshold: 4, seed: 2, quality: 'fast' };
    const { cells, ...rest } = await site.fleet.findOutliers(shards, options);
    const alone = findOutliers(x, options);
    expect(unplaced(cells)).toEqual(alone.cells);
    expect(rest).toEqual({ oddRows: alone.oddRows, warnings: alone.warnings, notices: alone.notices });
    expect(rest.notices.map(({ code }) => code)).toEqual(['EMPTY_COLUMNS', 'MISSING_MARKER']);
    expect(cells).toContainEqual(expect.objectContaining({ row: 41_000, col: 2, shard: shards[2], shardRow: 1000 }));
    expect(cells).toContainEqual(expect.objectContaining({ row: 59_000, col: 6 }));
  });

  test('findOutliers goes by the headings, and says once that a column is off in a whole shard', async () => {
    const { data } = gaussian(21_000, 3);
    const lines = Array.from({ length: 21_000 }, (_, i) => {
      const [size, a, b] = data.subarray(3 * i);
      const mass = (70 + 8 * size + a) * (i >= 20_900 ? 2.2046 : i === 50 ? 10 : 1);
      return [i === 9 ? 1e9 : i, 'text', ...[170 + 9 * size, 80 + 5 * size + b, mass].map((x) => x.toFixed(1))].join();
    });
    const shards = [lines.slice(0, 20_900), lines.slice(20_900)].map((part, k) =>
      site.write(`people${k}.csv`, ['zip,note,height,leg,mass', ...part].join('\n')),
    );
    const { cells, notices } = await site.fleet.findOutliers(shards, {
      quality: 'fast',
      columns: { mass: { min: 0 } },
    });
    expect(cells[0]).toMatchObject({ row: 50, col: 3, column: 'mass', reason: 'decimal point slipped' });
    expect(cells.filter(({ column, shard }) => column === 'zip' || shard === shards[1])).toEqual([]);
    expect(notices).toMatchObject([
      { code: 'SHIFTED_COLUMN', columns: [3], message: expect.stringContaining(shards[1]) },
    ]);
    expect(notices[0].rows).toEqual(Array.from({ length: 100 }, (_, i) => 20_900 + i));
  });

  test('findOutliers on a table with few rows for its columns', async () => {
    const x = correlated(30, 20, 1);
    x.data[20 * 25] = 90;
    const { cells } = await site.fleet.findOutliers(site.shard('short', x, 10));
    expect(unplaced(cells)).toEqual(findOutliers(x).cells);
    expect(cells[0]).toMatchObject({ row: 25, shardRow: 15 });
  });

  test('the graph of s3comp, and so its clusters', async () => {
    const { x } = unionOfSubspaces({ each: 100, noise: 0.01 });
    const options = { draws: 4, sparsity: 4, average: 'uses', rescale: true, seed: 3 };
    const { coefficients, affinity } = await site.fleet.s3compGraph(site.shard('samples', x, 70, 200), options);
    const alone = subspaceClustering(x, { ...options, method: 's3comp', clusters: 3 });
    expect(coefficients.indices).toEqual(alone.coefficients.indices);
    expect(relativeError(affinity.toDense(), alone.affinity.toDense())).toBeLessThan(1e-12);
    expect(spectralClustering(affinity, { clusters: 3 }).labels).toEqual(alone.labels);
  });

  test("the manual's example runs, and lets its process end", () => {
    const [, example] = /```ts\n(.*?)```/s.exec(readFileSync('docs/many-machines.md', 'utf8'));
    const rows = Array.from({ length: 40 }, (_, i) => [i, i === 27 ? 99 : 2 * i + (i % 3), 100 - i].join());
    site.write('january.csv', rows.slice(0, 20).join('\n'));
    site.write('february.csv', rows.slice(20).join('\n'));
    mkdirSync(join(site.home, 'node_modules'));
    symlinkSync(process.cwd(), join(site.home, 'node_modules/lowrank'), 'junction');
    const env = { ...process.env, LOWRANK_REDIS: site.url, NO_COLOR: '1', FORCE_COLOR: undefined };
    const options = { cwd: site.data, env, encoding: 'utf8', timeout: 60_000 };
    const printed = execFileSync(process.execPath, [site.write('example.mjs', example)], options);
    expect(printed).toMatch(/value: 99,.*shard: 'february.csv',\s+shardRow: 7/s);
  });

  test('tables with nothing to find', async () => {
    const one = site.shard('one', gaussian(1, 3));
    expect((await site.fleet.s3compGraph(one)).affinity.rows).toBe(1);
    expect([...(await site.fleet.pca(one)).variances]).toEqual([0]);
    const zeros = site.shard(
      'zeros',
      build(20_001, 2, () => 0),
      5,
    );
    expect(await site.fleet.findOutliers(zeros)).toEqual({ cells: [], oddRows: [], warnings: [], notices: [] });
    expect((await site.fleet.s3compGraph(zeros.slice(0, 1))).affinity.data).toHaveLength(0);
  });

  test.each([
    ['grey', withNoise(scene(40, 800), 15)],
    [
      'colour',
      pixelsOf(
        tinted(scene(90, 40)).map((x, c) => withNoise(x, 15, c + 1)),
        Uint8ClampedArray,
      ),
    ],
  ])('denoise in %s', async (_, image) => {
    const there = [];
    const found = await site.fleet.denoise(image, { quality: 'fast', onProgress: (step) => there.push(step) });
    const alone = denoise(image, { quality: 'fast' });
    expect(sameBits(found.data, alone.data)).toBe(true);
    expect(found.constructor).toBe(alone.constructor);
    expect(there.at(-1)).toEqual({ stage: 'denoise', completed: there[0].total, total: there[0].total });
    expect(site.workers.flatMap(({ lines }) => lines)).toContainEqual(expect.stringMatching(/^finished denoise/));
  });
});

describeOnRedis('two workers', { workers: 2, flags: ['--lease', '3'] }, (site) => {
  test('one is killed in the middle of a job, and the other does it again', async () => {
    const { x } = unionOfSubspaces({ each: 2000, noise: 0.01 });
    const running = site.fleet.s3compGraph(site.shard('samples', x, 3000), { draws: 6 });
    const [victim, line] = await Promise.any(
      site.workers.map(async (worker) => [worker, await worker.prints(/^started s3comp/)]),
    );
    expect(await victim.stop('SIGKILL')).toEqual([null, 'SIGKILL']);

    const { coefficients } = await running;
    const survivor = site.workers.find((worker) => worker !== victim);
    expect(await survivor.stop('SIGTERM')).toEqual([0, null]);
    expect(victim.lines.at(-1)).toBe(line);
    expect(survivor.lines).toContain(line.replace('started', 'finished'));
    const alone = subspaceClustering(x, { method: 's3comp', clusters: 3, draws: 6 });
    expect(sameGraph(coefficients, alone.coefficients)).toBe(true);
  });
});
