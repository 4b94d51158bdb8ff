import * as arrow from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { DataTable, Matrix } from '../../src/index.js';
import { readMatrix } from '../../src/io/index.js';
import { expectError } from '../support/errors.js';

const RECORDS = Array.from({ length: 12 }, (_, i) => ({
  id: 2n ** 60n + BigInt(7 * i),
  mass: i === 1 ? null : 3.5 + ((7 * i) % 5),
  eggs: i === 2 ? null : BigInt((5 * i) % 4),
  island: i === 3 ? null : ['Dream', 'Biscoe'][i % 2],
  banded: i === 4 ? null : i % 3 === 0,
  seen: i === 5 ? null : new Date(Date.UTC(2024, 1, 1 + 2 * i)),
  remark: `seen ${i} times`,
}));
const ROLES = {
  id: 'id',
  mass: 'number',
  eggs: 'number',
  island: 'category',
  banded: 'category',
  seen: 'date',
  remark: 'text',
};
const COLUMNS = Object.fromEntries(Object.keys(ROLES).map((name) => [name, RECORDS.map((row) => row[name])]));

const rolesOf = ({ columns }) => Object.fromEntries(columns.map(({ name, role }) => [name, role]));

describe.each([
  ['records', RECORDS],
  ['columns', COLUMNS],
  ['a DataTable', DataTable.from(RECORDS)],
  ['an Arrow table', arrow.tableFromJSON(RECORDS)],
  ['an Arrow file', arrow.tableFromIPC(arrow.tableToIPC(arrow.tableFromArrays(COLUMNS), 'file'))],
])('from %s', (_, given) => {
  test('columns get their roles, and cells come back with their types', () => {
    const table = DataTable.from(given);
    expect(table.rows).toBe(12);
    expect(Object.entries(rolesOf(table))).toEqual(Object.entries(ROLES));
    expect(table.toRecords()).toStrictEqual(RECORDS);
  });

  test('the matrix has the numbers alone', () => {
    const expected = RECORDS.map(({ mass, eggs }) => [mass ?? Number.NaN, Number(eggs ?? Number.NaN)]);
    expect(DataTable.from(given).toMatrix().toArray()).toEqual(expected);
  });
});

test('Arrow: decimals, days and nanoseconds, in a slice of several batches', () => {
  const digits = Uint32Array.of(1999, 0, 0, 0, 2 ** 32 - 250, 2 ** 32 - 1, 2 ** 32 - 1, 2 ** 32 - 1);
  const days = [new Date('2024-02-29'), new Date('1969-12-31')];
  const batch = new arrow.Table({
    price: arrow.makeVector(arrow.makeData({ type: new arrow.Decimal(2, 10, 128), length: 2, data: digits })),
    day: arrow.vectorFromArray(days, new arrow.DateDay()),
    time: arrow.vectorFromArray(days, new arrow.TimestampNanosecond()),
  });
  expect(DataTable.from(batch.concat(batch).slice(1, 3)).toRecords()).toEqual([
    { price: -2.5, day: days[1], time: days[1] },
    { price: 19.99, day: days[0], time: days[0] },
  ]);
});

test("a matrix's columns are numbers, named by their places", () => {
  const rows = Array.from({ length: 8 }, (_, i) => [i, i === 2 ? null : 2 * i]);
  for (const given of [rows, Matrix.from(rows), readMatrix(rows.join('\n'))]) {
    const table = DataTable.from(given);
    expect(rolesOf(table)).toEqual({ 0: 'number', 1: 'number' });
    expect(table.toMatrix()).toEqual(Matrix.from(rows));
  }
});

test("readMatrix's text columns return to their places, and a repeated heading is told apart", () => {
  const lines = Array.from(
    { length: 6 },
    (_, i) => `${'ab'[i % 2]},${i / 2},2024-03-0${i + 1},${i === 0 ? '' : 9 - i}`,
  );
  const table = DataTable.from(readMatrix(['site,mass,day,mass', ...lines].join('\n')));
  expect(table.columns.map(({ role }) => role)).toEqual(['category', 'number', 'date', 'number']);
  expect(table.toRecords()[0]).toEqual({ site: 'a', mass: 0, day: '2024-03-01', 'mass (2)': null });
});

test('an absent key, undefined, NaN, an empty string and an invalid date are holes', () => {
  const records = [{}, { a: undefined }, { a: Number.NaN }, { a: '' }, { a: new Date(Number.NaN) }, { a: 0 }];
  expect(DataTable.from(records).toRecords()).toEqual([...Array(5).fill({ a: null }), { a: 0 }]);
});

test('digits in strings are numbers, unless they are padded as codes are', () => {
  const table = DataTable.from({
    mass: ['1.5', ' 2e1', 'n/a', '4', '-5', '6', '7o'],
    area: ['02134', '90210', '00501', '10001', '60601', '73301', '02134'],
  });
  expect(rolesOf(table)).toEqual({ mass: 'number', area: 'id' });
  expect([...table.toMatrix().data]).toEqual([1.5, 20, Number.NaN, 4, -5, 6, Number.NaN]);
  expect(table.toRecords()[6].mass).toBe('7o');
});

test('it shares nothing with what went in or came out', () => {
  const given = { mass: Float64Array.of(1, 2), seen: [new Date(0), new Date(1)] };
  const table = DataTable.from(given);
  given.mass[0] = 9;
  given.seen[0].setTime(9);
  table.toRecords()[0].seen.setTime(9);
  table.toMatrix().data[0] = 9;
  expect(table.toRecords()[0]).toEqual({ mass: 1, seen: new Date(0) });
});

test('a column may have any name', () => {
  const records = JSON.parse('[{ "__proto__": 1, "constructor": 2, "data": 3, "rows": 4 }]');
  expect(JSON.stringify(DataTable.from(records).toRecords())).toBe(JSON.stringify(records));
});

test('stated roles and bounds hold, and pass on to a table made from this one', () => {
  const table = DataTable.from(RECORDS, {
    columns: { eggs: { role: 'category' }, id: { min: 0 }, mass: { step: 0.5 } },
  });
  expect(DataTable.from(table, { columns: { mass: { max: 9 } } }).columns.slice(0, 3)).toEqual([
    { name: 'id', role: 'number', min: 0 },
    { name: 'mass', role: 'number', step: 0.5, max: 9 },
    { name: 'eggs', role: 'category' },
  ]);
});

test.each([
  [[], {}, 'INVALID_SHAPE', /no rows/],
  [[{}], {}, 'INVALID_SHAPE', /no columns/],
  [[{ a: 1 }, [2]], {}, 'INVALID_SHAPE', /table\[1\] is .*not a row/],
  [{ a: [1, 2], b: [1] }, {}, 'INVALID_SHAPE', /"a" of table has 2 cells, but "b" has 1/],
  [[{ a: 1 }, { a: { b: 2 } }], {}, 'INVALID_ENTRY', /Row 1 of column "a"/],
  [[{ mass: 1 }], { mas: {} }, 'INVALID_OPTION', /Did you mean "mass"/],
  [[{ mass: 1 }], { mass: { role: 'amount' } }, 'INVALID_OPTION', /role must be one of/],
  [[{ mass: 1 }], { mass: { min: 2, max: 1 } }, 'INVALID_OPTION', /min is above max/],
  [[{ mass: 1 }], { mass: { stp: 1 } }, 'UNKNOWN_OPTION', /"step"/],
])('%j with columns %j is refused', (given, columns, code, message) => {
  expectError(() => DataTable.from(given, { columns }), code, message);
});
