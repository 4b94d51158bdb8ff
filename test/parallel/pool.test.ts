import { getEventListeners } from 'node:events';
import { tableFromJSON } from 'apache-arrow';
import { Matrix as MlMatrix } from 'ml-matrix';
import { afterAll, afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { createPool } from '../../src/parallel/index.js';
import * as exported from '../../src/parallel/worker/library.js';
import { CALLS, digest, noise, orders } from '../package/consumer/calls.js';
import { expectError } from '../support/errors.js';

const library = { ...exported };
const { DataTable, LowRankError, Matrix, SparseMatrix } = library;

const pool = createPool({ threads: 3 });
afterAll(() => pool.close());
afterEach(() => vi.useRealTimers());

/** A pool of its own, with the Node workers that it has started so far. */
function watchedPool(threads) {
  const workers = [];
  const record = (worker) => workers.push(worker);
  const own = createPool({ threads });
  process.on('worker', record);
  onTestFinished(() => {
    process.off('worker', record);
    own.close();
  });
  return { own, workers, running: () => workers.filter(({ threadId }) => threadId !== -1).length };
}

/** A call that goes on until it is stopped, and a promise that it has begun. */
function endless(on, options = {}) {
  let onProgress: () => void;
  const begun = new Promise((resolve) => {
    onProgress = resolve;
  });
  const forever = { method: 'pcp', tolerance: 0, growth: 1, maxIterations: 1e9, onProgress };
  const ended = on.robustPca(noise(300, 120), { ...forever, ...options }).catch((error) => error);
  return { begun, ended };
}

const expectToWork = async (on) => expect(digest(await CALLS.matmul(on))).toBe(digest(CALLS.matmul(library)));

describe('results', () => {
  test('every function is on the pool', () => {
    const functions = Object.keys(library).filter((name) => !/^class\b/.test(String(library[name])));
    expect(Object.keys(pool).sort()).toEqual([...functions, 'close', 'threads'].sort());
  });

  test.each(Object.keys(CALLS))('%s gives the bits of the synchronous call', async (name) => {
    const [found, expected] = await Promise.all([CALLS[name](pool), CALLS[name](library)]);
    expect(digest(found)).toBe(digest(expected));
  });

  test('so do calls made together, between which helpers come and go', async () => {
    const calls = [CALLS.pcp, CALLS.matmul, CALLS.lasso, CALLS.pca, CALLS.matmul, CALLS.omp, CALLS.qr];
    const found = await Promise.all(calls.map((call) => call(pool)));
    expect(found.map(digest)).toEqual(calls.map((call) => digest(call(library))));
  });

  test('the digest notices the last bit', () => {
    expect(digest({ a: Float64Array.of(1 + Number.EPSILON) })).not.toBe(digest({ a: Float64Array.of(1) }));
  });

  test('matrices keep their class', async () => {
    expect((await pool.robustPca(noise(9, 5))).factors.u).toBeInstanceOf(Matrix);
    expect(await CALLS.omp(pool)).toBeInstanceOf(SparseMatrix);
  });

  test('a model keeps its methods', async () => {
    const [found, expected] = [await pool.pca(noise(30, 5), { rank: 2 }), library.pca(noise(30, 5), { rank: 2 })];
    const { inverseTransform } = found;
    expect(inverseTransform(found.scores)).toEqual(expected.inverseTransform(expected.scores));
    expect(JSON.stringify(found)).toBe(JSON.stringify(expected));
    expect((await pool.loadModel(found.toJSON())).transform(noise(2, 5))).toEqual(expected.transform(noise(2, 5)));
  });

  test('progress is that of the synchronous call', async () => {
    for (const [name, x, options] of [
      ['robustPca', noise(40, 30), { method: 'pcp' }],
      ['pca', noise(9000, 30), {}],
    ]) {
      const [found, expected] = [[], []];
      await pool[name](x, { ...options, onProgress: (progress) => found.push(progress) });
      library[name](x, { ...options, onProgress: (progress) => expected.push(progress) });
      expect(found).toEqual(expected);
      expect(found.length).toBeGreaterThan(1);
    }
  });
});

describe('tables', () => {
  const records = orders(120);
  const columns = Object.fromEntries(Object.keys(records[0]).map((name) => [name, records.map((row) => row[name])]));

  test.each([
    [
      'columns, one of them called signal',
      { ...columns, signal: BigInt64Array.from(records, (_, i) => BigInt(i % 7)) },
    ],
    ['a DataTable', DataTable.from(records, { columns: { paid: { role: 'text' } } })],
    ['an Arrow table', tableFromJSON(records)],
  ])('%s', async (_, table) => {
    const options = { quality: 'fast', columns: { price: { min: 0 } } };
    const [found, expected] = [await pool.fillHoles(table, options), library.fillHoles(table, options)];
    expect(found.table).toBeInstanceOf(DataTable);
    expect(found.table.toRecords()).toEqual(expected.table.toRecords());
    expect(found.table.toRecords()[5]).toMatchObject({ id: 1005n, day: expect.any(Date) });
    expect(digest(found)).toBe(digest(expected));
  });

  test('the model in a result keeps its methods', async () => {
    const [{ model }, expected] = [await pool.findOutliers(records), library.findOutliers(records).model];
    expect(model.check(orders(9)).cells).toMatchObject([{ row: 7, column: 'price' }]);
    expect(digest(model.fill(orders(9)))).toBe(digest(expected.fill(orders(9))));
    expect(JSON.stringify(model)).toBe(JSON.stringify(expected));
  });

  test('a long table stays whole on both sides', async () => {
    const table = DataTable.from(noise(9000, 2));
    const { table: filled } = await pool.fillHoles(table, { quality: 'fast' });
    for (const side of [table, filled]) expect(digest(side.toMatrix())).toBe(digest(noise(9000, 2)));
  });
});

describe('arguments', () => {
  const rows = [
    [1, 2],
    [3, 4],
  ];

  class WithGetters {
    #data = [1, 2, 3, 4];
    get data() {
      return this.#data;
    }
    get shape() {
      return [2, 2];
    }
  }

  test.each([
    ['nested arrays', rows],
    ['typed rows', rows.map((row) => Float32Array.from(row))],
    ['a Matrix', Matrix.from(rows)],
    ['ml-matrix', new MlMatrix(rows)],
    ['a strided array with a method', { data: [0, 1, 3, 2, 4], shape: [2, 2], stride: [1, 2], offset: 1, get() {} }],
    ['a Buffer', { data: Buffer.from([1, 2, 3, 4]), rows: 2, cols: 2 }],
    ['a class with getters', new WithGetters()],
    ['a SparseMatrix', SparseMatrix.fromTriplets(2, 2, { row: [0, 0, 1, 1], col: [0, 1, 0, 1], data: [1, 2, 3, 4] })],
  ])('%s', async (_, a) => {
    expect((await pool.matmul(a, [[1], [10]])).toArray()).toEqual([[21], [43]]);
  });

  test('are copied at the call, and left whole, even if it has to wait', async () => {
    const { own } = watchedPool(1);
    const [large, nested] = [{ data: Buffer.alloc(100_000, 2), rows: 1, cols: 100_000 }, [[3]]];
    const products = [own.matmul([[1]], [[1]]), own.matmul(nested, large)];
    nested[0][0] = 0;
    expect(large.data.fill(0)).toHaveLength(100_000);
    expect((await products[1]).data.every((value) => value === 6)).toBe(true);
  });

  test.each([
    ['robustPca', [[[1, 2], [3]]]],
    ['robustPca', [[[1, 'two']]]],
    ['robustPca', [rows, { rnak: 1 }]],
    ['robustPca', [rows, { onProgress: 3 }]],
    ['robustPca', []],
    ['pca', [[[1, null]]]],
    ['cholesky', [[[-1]]]],
    ['fitTable', [[{ a: { b: 1 } }]]],
    ['fillHoles', [{ a: [1], b: [1, 2] }]],
  ])('%s(%j) is refused as it is without a pool', async (name, args) => {
    const error = await pool[name](...args).catch((reason) => reason);
    expect(error).toBeInstanceOf(LowRankError);
    expectError(() => library[name](...args), error.code, new RegExp(error.message.replace(/\W/g, '.')));
  });

  test('a function cannot cross', async () => {
    const refusal = { code: 'INVALID_OPTION', message: expect.stringContaining('call lanczos without the pool') };
    const operator = { rows: 2, cols: 2, multiply: (x) => x };
    await expect(pool.lanczos(operator, { rank: 1 })).rejects.toMatchObject(refusal);
    await expect(pool.lanczos(Object.create(operator), { rank: 1 })).rejects.toMatchObject(refusal);
  });

  test('bad settings are refused', async () => {
    expectError(() => createPool({ threads: 0 }), 'INVALID_OPTION', /threads/);
    expectError(() => createPool({ thread: 2 }), 'UNKNOWN_OPTION', /Did you mean "threads"/);
    await expect(pool.pca(rows, { signal: new AbortController() })).rejects.toThrow(/signal must be an AbortSignal/);
  });
});

describe('stopping', () => {
  test('a signal rejects with its reason, ends the threads, and leaves the pool usable', async () => {
    const { own, running } = watchedPool(2);
    const controller = new AbortController();
    const { begun, ended } = endless(own, { signal: controller.signal });
    await begun;
    expect(running()).toBe(2);
    controller.abort('enough');
    expect(await ended).toBe('enough');
    await expect.poll(running, { timeout: 20_000 }).toBe(0);
    await expectToWork(own);
  });

  test('a function without options takes its signal last', async () => {
    await expect(pool.matmul([[1]], [[1]], { signal: AbortSignal.abort() })).rejects.toMatchObject({
      name: 'AbortError',
    });
    const { signal } = new AbortController();
    expect((await pool.matmul([[2]], [[3]], { signal })).get(0, 0)).toBe(6);
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });

  test('a waiting call is withdrawn without harm to the running one', async () => {
    const { own, workers } = watchedPool(1);
    const controller = new AbortController();
    const [first, second] = [expectToWork(own), endless(own, { signal: controller.signal })];
    controller.abort();
    expect((await second.ended).name).toBe('AbortError');
    await first;
    await expectToWork(own);
    expect(workers).toHaveLength(1);
  });

  test('a long call does not hold up others, nor does stopping one end another', async () => {
    const { own } = watchedPool(2);
    const [first, second] = [new AbortController(), new AbortController()];
    const long = endless(own, { signal: first.signal });
    await long.begun;
    await expectToWork(own);
    const other = endless(own, { signal: second.signal });
    await other.begun;
    first.abort('first');
    await expectToWork(own);
    second.abort('second');
    expect(await Promise.all([long.ended, other.ended])).toEqual(['first', 'second']);
  });

  test('onProgress may throw to abandon the call', async () => {
    const failure = new Error('stop');
    const onProgress = () => {
      throw failure;
    };
    expect(await endless(pool, { onProgress }).ended).toBe(failure);
    await expectToWork(pool);
  });

  test.each([
    ['lead', 0],
    ['helper', 1],
  ])('a %s that dies rejects its call and is replaced', async (_, place) => {
    const { own, workers } = watchedPool(2);
    const { begun, ended } = endless(own);
    await begun;
    workers[place].terminate();
    expect(await ended).toMatchObject({ code: 'WORKER_FAILED', message: expect.stringContaining('exited') });
    await expectToWork(own);
    expect(workers).toHaveLength(4);
  });

  test('close rejects the running, the waiting and the later calls', async () => {
    const { own, running } = watchedPool(1);
    const calls = [endless(own), endless(own)];
    await calls[0].begun;
    own.close();
    for (const { ended } of [...calls, endless(own)]) expect(await ended).toMatchObject({ code: 'POOL_CLOSED' });
    await expect.poll(running, { timeout: 20_000 }).toBe(0);
  });

  test('an idle pool keeps its threads after a small call, and ends them after a large one', async () => {
    const { own, workers, running } = watchedPool(2);
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    await CALLS.pca(own);
    vi.runAllTimers();
    await own.matmul(noise(3000, 1), noise(1, 3000));
    expect(workers).toHaveLength(2);
    vi.runAllTimers();
    vi.useRealTimers();
    await expect.poll(running, { timeout: 20_000 }).toBe(0);
    await expectToWork(own);
  });
});
