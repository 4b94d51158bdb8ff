import { describe, expect, test } from 'vitest';
import { loadModel, OnlineRobustPca } from '../../src/index.js';
import { expectError } from '../support/errors.js';
import { sensors, spoilt } from '../support/sensors.js';

const FIRST = 200;
const { readings, units, noise } = sensors({ rows: 4500 });

/** Pushes all but the first rows, and notes the row at which each fault was reported. */
function watch(rows, options = {}) {
  const stream = new OnlineRobustPca(rows.slice(0, FIRST), options);
  const results = rows.slice(FIRST).map((row) => stream.push([row]));
  const faults = results.flatMap((result, i) => result.faults.map((fault) => ({ ...fault, at: FIRST + i })));
  const alarms = (bound, counts = () => true) =>
    results.reduce((sum, { scores }) => sum + scores.data.filter((score, j) => score > bound && counts(j)).length, 0);
  return { stream, results, faults, alarms };
}

function errorOf({ results }, { truth, units: scales }) {
  const squares = results.flatMap(({ lowRank }, i) =>
    scales.map((unit, j) => ((lowRank.data[j] - truth[FIRST + i][j]) / unit) ** 2),
  );
  return Math.sqrt(squares.reduce((sum, square) => sum + square) / squares.length);
}

const healthy = watch(readings);

test('on healthy sensors the scores are deviations, and nothing is a fault', () => {
  const share = healthy.alarms(2) / (20 * healthy.results.length);
  expect(share).toBeGreaterThan(0.035);
  expect(share).toBeLessThan(0.055);
  expect([healthy.alarms(5.5), healthy.faults]).toEqual([0, []]);
});

describe('one of 20 sensors fails for 2,000 rows', () => {
  const others = (j) => j !== 7;
  test.each([
    ['stuck', 'stuck', () => readings[2000][7]],
    ['silent', 'silent', () => null],
    ['offset', 'shifted', (value) => value + 0.6 * units[7]],
    ['dead, with noise', 'shifted', () => 0.01 * units[7] * noise()],
  ])('%s', (_, kind, change) => {
    const { faults, alarms, results } = watch(spoilt(readings, 7, 2000, 4000, change));
    expect(faults).toMatchObject([
      { kind, column: 7 },
      { kind, column: 7, end: 4000 },
    ]);
    expect(Math.abs(faults[0].start - 2000)).toBeLessThan(3);
    expect(faults[0].at).toBeLessThan(2020);
    expect(faults[1].at).toBeLessThan(4030);
    expect(alarms(5, others)).toBeLessThanOrEqual(healthy.alarms(5, others));
    // At 3.5 deviations some 40 alarms are noise, and chance alone moves their number.
    expect(alarms(3.5, others)).toBeLessThan(1.25 * healthy.alarms(3.5, others));
    expect(Math.abs(results[3999 - FIRST].lowRank.data[7] - readings[3999][7])).toBeLessThan(0.3 * units[7]);
  });
});

test('a sensor that sticks while the rest drift is back in step at once', () => {
  const rows = sensors({ rows: 3000, turn: 1 }).readings;
  const { faults } = watch(spoilt(rows, 2, 500, 2500, () => 5));
  expect(faults.map(({ kind, end }) => [kind, end])).toEqual([
    ['stuck', undefined],
    ['stuck', 2500],
  ]);
});

test('coarse readings that repeat by themselves are not stuck', () => {
  const rows = Array.from({ length: 3000 }, (_, i) =>
    [1, 2, 3, 4, 5, 6].map((j) => Math.round(100 + j * Math.sin(i / 200) + (7 - j) * Math.cos(i / 130) + noise() / 20)),
  );
  expect(watch(rows).faults).toEqual([]);
});

test('wrong cells and holes are found and filled, and teach the model nothing', () => {
  const data = sensors({ rows: 1500, seed: 2 });
  const isWrong = (i, j) => (7 * i + 3 * j) % 23 === 0;
  const spoil = (value, i, j) =>
    isWrong(i, j) ? value + (i % 9 ? 2 : 1e12) * data.units[j] : (i + j) % 17 ? value : null;
  const run = watch(data.readings.map((row, i) => row.map((value, j) => spoil(value, i, j))));
  expect(errorOf(run, data)).toBeLessThan(0.03);
  const misjudged = run.results.flatMap(({ scores }, i) =>
    [...scores.data].filter((score, j) => score > 5 !== isWrong(FIRST + i, j)),
  );
  expect([misjudged, run.faults]).toEqual([[], []]);
});

test('the memory follows the drift, and Infinity freezes the model', () => {
  const data = sensors({ rows: 2500, turn: 0.6 });
  const [own, long] = [{}, { memory: 1000, rank: 3 }].map((options) => watch(data.readings, options));
  expect(own.stream.memory).toBeLessThan(healthy.stream.memory / 10);
  expect(errorOf(own, data)).toBeLessThan(Math.min(0.04, errorOf(long, data) / 2));

  const frozen = new OnlineRobustPca(data.readings.slice(0, FIRST), { memory: Infinity });
  const before = frozen.transform(data.readings.slice(0, 5));
  frozen.push(data.readings);
  expect(frozen.transform(data.readings.slice(0, 5))).toEqual(before);
});

test.each([0.08, 2])('a new cause of size %d is learnt', (size) => {
  const loadings = units.map((unit, j) => unit * size * (j % 2 ? 1 : -0.7));
  const rows = readings.slice(0, 2500).map((row, i) => {
    const cause = i < 1000 ? 0 : noise();
    return row.map((value, j) => value + cause * loadings[j]);
  });
  const { stream, results } = watch(rows);
  expect(stream.rank).toBeGreaterThan(3);
  expect(stream.faults).toEqual([]);
  expect(results.slice(-500).filter(({ scores }) => Math.max(...scores.data) > 5)).toEqual([]);
});

const changed = [...readings.slice(0, 600), ...sensors({ rows: 300, seed: 5 }).readings];

test('a change of everything is one finding, and is relearnt in 60 rows', () => {
  const { faults, results } = watch(changed);
  expect(faults).toEqual([
    { kind: 'changed', start: 600, at: 607 },
    { kind: 'changed', start: 600, end: 660, at: 659 },
  ]);
  expect(results.slice(660 - FIRST).filter(({ scores }) => Math.max(...scores.data) > 5.5)).toEqual([]);
});

test('rows one by one, in chunks, and through checkpoints give the same bits', () => {
  const rows = spoilt(
    spoilt(changed, 3, 300, 400, () => 1),
    4,
    350,
    500,
    (value) => value + units[4],
  );
  const whole = new OnlineRobustPca(rows.slice(0, FIRST));
  const expected = whole.push(rows.slice(FIRST));
  let stream = new OnlineRobustPca(rows.slice(0, FIRST));
  const parts = [];
  for (let at = FIRST, size = 0; at < rows.length; at += size, size = (size + 1) % 20) {
    parts.push(stream.push(rows.slice(at, at + size)));
    stream = loadModel(JSON.stringify(stream), 'online-robust-pca');
  }
  for (const field of ['lowRank', 'sparse', 'scores'])
    expect(Float64Array.from(parts.flatMap((part) => [...part[field].data]))).toEqual(expected[field].data);
  expect(parts.flatMap(({ faults }) => faults)).toEqual(expected.faults);
  expect(expected.faults).toHaveLength(6);
  expect(stream.toJSON()).toEqual(whole.toJSON());
});

const records = readings.slice(0, 260).map(([a, b, c, d, e, f, g, h], i) => ({ at: `t${i}`, a, b, c, d, e, f, g, h }));

test('columns go by name, also after a checkpoint', () => {
  const first = new OnlineRobustPca(records.slice(0, FIRST));
  const stream = loadModel(JSON.stringify(first));
  const later = records.slice(FIRST).map((record) => ({ ...record, c: null }));
  const result = stream.push(later.map((record) => Object.fromEntries(Object.entries(record).reverse())));
  expect(result).toEqual(first.push(later));
  expect([result.columns, stream.faults]).toEqual([
    [...'abcdefgh'],
    [{ kind: 'silent', column: 2, name: 'c', start: 200 }],
  ]);
});

test('a chunk with a bad cell is refused whole', () => {
  const stream = new OnlineRobustPca(records.slice(0, FIRST));
  const before = stream.toJSON();
  const push = (b) => () => stream.push([records[200], { ...records[201], b }]);
  expectError(push(Infinity), 'NOT_FINITE', /row 1, column "b"/);
  expectError(push('ERR'), 'INVALID_ENTRY', /row 1, column "b"/);
  expectError(() => stream.push([[1, 2]]), 'INVALID_SHAPE', /2 columns/);
  expect(stream.toJSON()).toEqual(before);
});

test('doubtful first rows are named, and a column that starts late is learnt', () => {
  const rows = spoilt(readings.slice(0, 700), 0, 0, 300, () => null).map((row) => [...row, 21.5]);
  const { stream, faults, results } = watch(rows);
  expect(stream.notices).toMatchObject([
    { code: 'EMPTY_COLUMNS', columns: [0] },
    { code: 'CONSTANT_COLUMNS', columns: [20] },
  ]);
  expect(faults).toEqual([]);
  expect(Math.abs(results.at(-1).lowRank.data[0] - rows[699][0])).toBeLessThan(0.3 * units[0]);
  expect(stream.push([readings[700].with(0, readings[700][0] + units[0]).concat(21.5)]).scores.data[0]).toBeGreaterThan(
    5,
  );
  expectError(() => new OnlineRobustPca(readings.slice(0, 9)), 'INVALID_SHAPE', /at least 10/);
});
