import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { expect, onTestFinished, test, vi } from 'vitest';
import { connectFleet } from '../../build/lib/bullmq.js';
import { encode } from '../../src/bullmq/encoding.js';
import { workspace } from '../cli/command.js';
import { freePort, startRedis } from '../support/machines.js';
import { describeOnRedis } from './site.js';

const GOOD = 'a,b\n1,2\n3,5\n4,4\n';

const fails = (call, code, message) =>
  expect(call).rejects.toMatchObject({ name: 'LowRankError', code, message: expect.stringMatching(message) });

describeOnRedis('a run that cannot succeed', { workers: 1 }, (site) => {
  const good = () => site.write('good.csv', GOOD);

  function openRedis() {
    const client = new Redis(site.url);
    onTestFinished(() => client.disconnect());
    return client;
  }

  /** A fleet on a queue that no worker serves. */
  async function idleFleet() {
    const fleet = await connectFleet({ redis: site.url, data: site.data, queue: 'idle' });
    onTestFinished(() => fleet.close());
    return fleet;
  }

  async function waitingCall(options = {}) {
    const fleet = await idleFleet();
    const onProgress = vi.fn();
    const call = fleet.pca([good(), good()], { ...options, onProgress });
    await vi.waitUntil(() => onProgress.mock.calls.length > 0, 30_000);
    return { fleet, call };
  }

  async function expectNothingLeft() {
    expect(readdirSync(join(site.data, '.lowrank'))).toEqual([]);
    expect(await openRedis().keys('bull:idle*:????????-*')).toEqual([]);
  }

  test.each([
    ['a,b\n1,2\n3,\n5,6\n', 'MISSING_VALUES', /^Shard "bad.csv" failed: bad.csv\[1\]\[1\].* is missing/],
    ['', 'INVALID_FILE', /^Shard "bad.csv" failed: The file is empty/],
    ['a,b,c\n1,2,3\n4,5,6\n', 'INVALID_SHAPE', /"bad.csv" has 3 columns, but "good.csv" has 2/],
    ['b,a\n1,2\n3,4\n', 'INVALID_SHAPE', /"bad.csv" has "b" as column 0, but "good.csv" has "a"/],
    ['a,b\n1,2e-200\n3,4e-200\n', 'INVALID_ENTRY', /Column 1 is too small/],
  ])('the shard %j fails it, with its reason', async (contents, code, message) => {
    const shards = [good(), site.write('bad.csv', contents)];
    await fails(site.fleet.pca(shards), code, message);
    await fails(site.fleet.contrastivePca([shards[0]], [shards[1]]), code, message);
    await expectNothingLeft();
  });

  test('read options bring shards into line', async () => {
    const shards = [good(), site.write('swapped.csv', 'b,c,a\n1,0,8\n3,0,4\n')];
    expect([...(await site.fleet.pca(shards, { read: { columns: ['a', 'b'] } })).mean]).toEqual([4, 3]);
  });

  test('so does a shard that changes between passes', async () => {
    const onProgress = ({ completed }) => completed === 1 && site.write('good.csv', `${GOOD}7,7\n`);
    await fails(site.fleet.findOutliers([good()], { onProgress }), 'INVALID_FILE', /changed during the run/);
  });

  test('a shard is a file in the data folder', async () => {
    const outside = join(site.home, 'data-private.csv');
    writeFileSync(outside, GOOD);
    symlinkSync(outside, join(site.data, 'link.csv'));
    symlinkSync(site.home, join(site.data, 'up'));
    symlinkSync(join(site.data, good()), join(site.data, '..inside.csv'));
    for (const path of ['../data-private.csv', '../absent.csv', 'link.csv', 'up/data-private.csv']) {
      await fails(site.fleet.pca([path]), 'INVALID_FILE', /it is outside the data folder/);
    }
    await fails(site.fleet.pca([outside]), 'INVALID_FILE', /must be relative/);
    await fails(site.fleet.pca(['absent.csv']), 'INVALID_FILE', /no such file/);
    await fails(site.fleet.pca(['.']), 'INVALID_FILE', /not a file/);
    expect((await site.fleet.pca(['..inside.csv'])).samples).toBe(3);
  });

  test('bad arguments are refused before any job', async () => {
    const fleet = await idleFleet();
    await fails(fleet.pca('good.csv'), 'INVALID_SHAPE', /shards must be an array/);
    await fails(fleet.contrastivePca([good()], []), 'INVALID_SHAPE', /background must be an array/);
    await fails(fleet.contrastivePca([good()], [good()], { rnk: 1 }), 'UNKNOWN_OPTION', /Did you mean "rank"/);
    await fails(fleet.findOutliers([good()], { read: { colums: [] } }), 'UNKNOWN_OPTION', /"columns"/);
    await fails(fleet.s3compGraph([good()], { maxIterations: 3 }), 'UNKNOWN_OPTION', /maxIterations/);
    await fails(fleet.denoise([[1, null]]), 'MISSING_VALUES', /inpaint/);
  });

  test('a signal withdraws the jobs', async () => {
    const control = new AbortController();
    const { call } = await waitingCall({ signal: control.signal });
    control.abort('enough');
    await expect(call).rejects.toBe('enough');
    await expectNothingLeft();
  });

  test('so does closing the fleet', async () => {
    const { fleet, call } = await waitingCall();
    await Promise.all([fails(call, 'POOL_CLOSED', /closed/), fleet.close()]);
    await fails(fleet.pca([good()]), 'POOL_CLOSED', /closed/);
    await expectNothingLeft();
  });

  test('a worker does only a known task on a shard, for a caller of its own release', async () => {
    const queue = new Queue('lowrank', { connection: openRedis() });
    const step = randomUUID();
    mkdirSync(join(site.data, '.lowrank', step));
    site.write(`.lowrank/${step}/input`, encode({ release: '0.0.0', input: {} }));
    const shard = good();
    for (const [name, data, jobId, reason] of [
      ['constructor', { shard }, `${step}-0`, /There is no task "constructor"/],
      ['survey', { shard, output: 'x' }, `${step}-1`, /a shard and nothing else/],
      ['survey', { shard }, '../x-0', /not part of a run/],
      ['survey', { shard }, `${randomUUID()}-0`, /data folder is not the caller's/],
      ['survey', { shard }, `${step}-2`, /The caller has lowrank 0\.0\.0/],
    ]) {
      await queue.add(name, data, { jobId });
      await expect.poll(async () => (await queue.getJob(jobId)).failedReason, { timeout: 30_000 }).toMatch(reason);
    }
  });

  test('jobs that Redis loses are noticed', async () => {
    const { call } = await waitingCall();
    await Promise.all([fails(call, 'QUEUE_UNAVAILABLE', /has lost the jobs/), openRedis().flushdb()]);
  });

  test('a call works after Redis has lost its scripts', async () => {
    await site.fleet.pca([good()]);
    await openRedis().script('FLUSH');
    expect((await site.fleet.pca([good()])).samples).toBe(3);
  });

  test.each(['SIGSTOP', 'SIGKILL'])(
    'after a %s to Redis, a signal, the deadline and close() still end calls',
    async (blow) => {
      const { server, url } = await startRedis(site.home);
      onTestFinished(() => server.stop());
      const fleet = await connectFleet({ redis: url, data: site.data });
      server.child.kill(blow);
      await expect(fleet.pca([good()], { signal: AbortSignal.timeout(200) })).rejects.toMatchObject({
        name: 'TimeoutError',
      });

      vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'], shouldAdvanceTime: true });
      const hurry = setInterval(() => vi.advanceTimersByTime(1000), 10);
      await fails(fleet.pca([good()]), 'QUEUE_UNAVAILABLE', /has not answered for 30 seconds/).finally(() => {
        clearInterval(hurry);
        vi.useRealTimers();
      });
      await Promise.all([fails(fleet.pca([good()]), 'POOL_CLOSED', /closed/), fleet.close()]);
    },
  );

  test('a wrong password is reported, and not repeated', async () => {
    const { server, url } = await startRedis(site.home, '--requirepass', 'right');
    onTestFinished(() => server.stop());
    const redis = url.replace('//', '//:mistyped@');
    await fails(connectFleet({ redis, data: site.data }), 'QUEUE_UNAVAILABLE', /^(?!.*mistyped).*WRONGPASS/);
  });
});

test('without a Redis to talk to, the fleet and the command say why', async () => {
  const { run, path } = workspace();
  const [data, redis] = [path('.'), `redis://127.0.0.1:${await freePort()}`];
  await fails(connectFleet({ redis, data }), 'QUEUE_UNAVAILABLE', /Cannot use Redis at 127.*ECONNREFUSED/);
  await fails(connectFleet({ redis, data: path('absent') }), 'INVALID_FILE', /Cannot open the data folder/);
  for (const url of [undefined, '', 'redis://', 'redis:///0']) {
    await fails(connectFleet({ redis: url, data }), 'INVALID_OPTION', /a URL like redis:/);
  }
  const env = { LOWRANK_REDIS: undefined };
  expect(await run('worker', { env })).toMatchObject({ status: 2, stderr: expect.stringContaining('--redis') });
  expect(await run(`worker --redis ${redis}`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('ECONNREFUSED'),
  });
});
