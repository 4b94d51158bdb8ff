// Parquet and Arrow as pandas, Polars and DuckDB write them. test/package/read-back.test.ts has them read ours.

import { tableFromArrays, tableFromIPC, tableToIPC } from 'apache-arrow';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decimal, integer, single, timestamp } from '../../src/io/columnar/scalars.js';
import { readMatrix, writeMatrix } from '../../src/io/index.js';
import { workspace } from '../cli/command.js';
import { expectError } from '../support/errors.js';
import { cellsOf, fixture } from './fixture.js';

const FILES = [
  ...['pandas', 'polars', 'duckdb', 'lz4', 'gzip-spark'].map((writer) => `${writer}.parquet`),
  ...['pandas.feather', 'polars.arrow', 'zstd.arrows'],
];

test.each(FILES)('%s gives the table that was saved', (name) => {
  const table = readMatrix(fixture(name));
  expect(table.format).toBe(name.endsWith('parquet') ? 'parquet' : 'arrow');
  expect(table.columns).toEqual(['weight', 'length', 'count', 'price']);
  expect(cellsOf(table)[0]).toEqual([25.47, 7.71, 251, -50.46]);
  expect(cellsOf(table)).toEqual(cellsOf(readMatrix(fixture(FILES[0]))));
  expect([40, 41, 42].map((row) => table.matrix.get(row, row - 39))).toEqual(new Array(3).fill(Number.NaN));
  expect(table.rowNames[1]).toBe('90071992548409934');
  expect(Object.fromEntries(table.textColumns.map(({ name, values }) => [name, values[0]]))).toEqual({
    barcode: '90071992547409931',
    kind: 'large',
    maker: 'a maker with a long name',
    heavy: 'true',
    day: '2024-09-15',
    seen: expect.stringMatching(/^2023-12-14 13:29:54\.123456(789)?Z?$/),
    tags: '[0,1]',
  });
});

test.each(['parquet', 'arrow'])('what is written as %s reads back the same', (format) => {
  const matrix = [
    [1, 0.1, Number.POSITIVE_INFINITY],
    [2, Number.NaN, -1e-300],
  ];
  const table = { matrix, columns: ['a', 'b', 'c'], textColumns: [{ name: 'who', values: ['Åsa', ''], position: 1 }] };
  const again = readMatrix(writeMatrix(table, { format }));
  expect({ ...again, matrix: cellsOf(again) }).toMatchObject({ ...table, format });
});

test('a stream that replaces its dictionary keeps every level when it is written again', async () => {
  const part = (level, first) =>
    tableFromArrays({
      level: new Array(20).fill(level),
      x: Float64Array.from({ length: 20 }, (_, i) => Math.sin(first + i)),
    });
  const space = workspace({ 'in.arrows': tableToIPC(part('one', 0).concat(part('two', 20)), 'stream') });
  expect((await space.run('clean in.arrows -o out.arrows')).status).toBe(0);
  const levels = [...tableFromIPC(space.bytes('out.arrows')).getChild('level')];
  expect(levels).toEqual([...new Array(20).fill('one'), ...new Array(20).fill('two')]);
});

test('what cannot be read is refused by name', () => {
  expectError(() => readMatrix(fixture('brotli.parquet')), 'INVALID_FILE', /compressed with BROTLI/);
  for (const name of FILES) {
    expectError(() => readMatrix(fixture(name).subarray(0, -20)), 'INVALID_FILE', /damaged or cut short/);
    expectError(() => readMatrix(fixture(name), { maxBytes: 2000 }), 'TOO_LARGE');
  }
});

test('a value reads as it was stored, and one that does not fit its type is not stored', () => {
  fc.assert(
    fc.property(fc.float({ noNaN: true }), (x) => Math.fround(single.read(x)) === x),
    { seed: 1 },
  );
  expect([127, 128, -129].map((x) => integer(8, true).store(x))).toEqual([127, undefined, undefined]);
  expect(integer(64, false).store(-1)).toBeUndefined();
  expect([1.005, -9.99, 10].map((x) => decimal(3, 2).store(x))).toEqual([101n, -999n, undefined]);
  expect(timestamp(6, false).read(-1n)).toBe('1969-12-31 23:59:59.999999');
});
