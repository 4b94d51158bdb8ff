// What a sheet shows is not always what it stores. The files are from openpyxl and XlsxWriter.

import { expect, test } from 'vitest';
import { dateSerial, dateStyleOf, dateText } from '../../src/io/formats/xlsx-dates.js';
import { readMatrix } from '../../src/io/index.js';
import { workspace } from '../cli/command.js';
import { cellsOf, fixture } from './fixture.js';

const read = (name, options) => readMatrix(fixture(`${name}.xlsx`), options);

test('formulas that were never computed are missing, and are not written over', async () => {
  const table = read('uncomputed-formulas');
  expect(cellsOf(table).map((row) => row[2])).toEqual(new Array(3).fill(Number.NaN));
  expect(table.notes).toEqual([expect.stringContaining('3 formulas with no stored result')]);
  const space = workspace({ 'in.xlsx': fixture('some-formulas.xlsx') });
  expect((await space.run('complete in.xlsx -o out.xlsx')).stderr).toContain(
    'C5 have no results, and would be replaced',
  );
  expect(space.list()).toEqual(['in.xlsx']);
});

test('a merged value counts in each of its rows', () => {
  const table = read('merged-cells');
  expect(
    cellsOf(table)
      .slice(0, 5)
      .map((row) => row[6]),
  ).toEqual([10, 10, 10, 10, 20]);
  expect(table.notes).toEqual([expect.stringMatching(/^Repeated the value of \d+ merged ranges, such as G2:G5/)]);
});

test('a header of two rows gives names made of both, and a merged title or remark is neither', () => {
  const names = ['Before x', 'Before y', 'After x', 'After y'];
  expect(read('merged-header')).toMatchObject({ columns: names, rowNames: ['p', 'q', 'r'], notes: [] });
  expect(read('merged-header', { skipRows: 1 }).columns).toEqual(['x', 'y', 'x', 'y']);
  expect(read('grouped').columns).toEqual(['width', 'height', 'net', 'gross']);
  for (const name of ['titled', 'titled-libreoffice']) {
    const table = read(name);
    expect(table.columns).toEqual(['Sales 2023', 'Sales 2024', 'dose']);
    expect(table.matrix.rows).toBe(40);
  }
});

test('hidden rows and columns are noted, and left out on request', () => {
  expect(read('hidden').notes).toEqual([expect.stringContaining('1 hidden row and 1 hidden column with the rest')]);
  const shown = read('hidden', { skipHidden: true });
  expect([shown.columns, cellsOf(shown)]).toEqual([
    ['x', 'y'],
    [
      [1.5, 2.5],
      [1.9, 2.7],
    ],
  ]);
});

test('durations and fractions of a second read as the sheet shows them', () => {
  const [times, durations] = read('durations').textColumns.map(({ values }) => values.slice(0, 2));
  expect(times).toEqual(['2024-01-01 12:00:00.000', '2024-01-01 12:00:00.100']);
  expect(durations).toEqual(['37:30:00', '38:30:00']);
  for (const [id, code, serial] of [
    [46, undefined, -1.5625],
    [164, 'd.m.yy h:mm:ss.00', 45292.500001157],
    [14, undefined, 45292],
  ])
    expect(dateSerial(dateText(serial, dateStyleOf(id, code), 25569), 25569)).toBeCloseTo(serial, 8);
});
