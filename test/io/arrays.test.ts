// Files that NumPy and SciPy wrote.

import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { SparseMatrix } from '../../src/index.js';
import { readMatrix, writeMatrix } from '../../src/io/index.js';
import { expectError } from '../support/errors.js';
import { A, COUNTS, CUBE, cellsOf, fixture, readCells } from './fixture.js';

const mapped = (rows, change) => rows.map((row) => row.map(change));
const PATTERN = mapped(COUNTS, Math.sign);

describe('NumPy', () => {
  test.each([
    ['plain.npy', A, [2, 3]],
    ['version-3.npy', A, [2, 3]],
    ['fortran.npy', CUBE, [2, 3, 4]],
    ['vector.npy', [[1.5], [-2], [0]], [3]],
  ])('%s', (name, cells, shape) => {
    const table = readMatrix(fixture(name));
    expect(table).toMatchObject({ format: 'npy', shape, notes: [] });
    expect(cellsOf(table)).toEqual(cells);
  });

  test.each('b1 i1 i2 i4 i8 u1 u2 u4 u8 f2 f4 f8 f16'.split(' '))('the dtype %s, in both byte orders', (type) => {
    const cells = { b: PATTERN, i: mapped(COUNTS, (x) => 0 - x), u: COUNTS, f: A }[type[0]];
    for (const order of '<>') expect(readCells(fixture('dtypes.npz'), { variable: order + type })).toEqual(cells);
  });

  test('of several arrays, the largest of numbers is taken unless one is named', () => {
    const file = fixture('several.npz');
    expect(readMatrix(file)).toMatchObject({ shape: [2, 3, 4], notes: [expect.stringMatching(/"cube".*variable/)] });
    expect(readCells(file, { variable: 'small' })).toEqual(A);
    expectError(() => readMatrix(file, { variable: 'smal' }), 'INVALID_OPTION', /Did you mean "small"/);
  });

  test.each(['csr', 'csc', 'coo'])('a sparse matrix in the %s layout', (layout) => {
    const table = readMatrix(fixture(`${layout}.npz`));
    expect(table.matrix).toBeInstanceOf(SparseMatrix);
    expect(cellsOf(table)).toEqual(A);
  });

  test('columns and missing values can be chosen', () => {
    expect(readCells(fixture('plain.npy'), { exclude: ['column 1'], missing: ['-2'] })).toEqual([
      [Number.NaN, 0],
      [0.25, 6],
    ]);
  });

  test('complex numbers and a file that is cut short are refused', () => {
    expectError(() => readMatrix(fixture('complex.npy')), 'INVALID_FILE', /complex.*x\.real/);
    expectError(() => readMatrix(fixture('plain.npy').subarray(0, -1)), 'INVALID_FILE', /cut short/);
  });
});

describe.each(['v5.mat', 'v7.mat'])('MATLAB: %s', (name) => {
  test.each(
    Object.entries({ A, single: A, sparse: A, 'Problem.A': A, cube: CUBE, logical: PATTERN, pattern: PATTERN }),
  )('%s', (variable, cells) => expect(readCells(fixture(name), { variable })).toEqual(cells));

  test('the largest array of numbers is the default', () => {
    expect(readMatrix(fixture(name))).toMatchObject({ shape: [2, 3, 4], notes: [expect.stringMatching(/"cube"/)] });
  });

  test.each(['text', 'complex'])('%s is refused', (variable) => {
    expectError(() => readMatrix(fixture(name), { variable }), 'INVALID_FILE', new RegExp(`is ${variable}`));
  });
});

test('MATLAB: big-endian', () => expect(readCells(fixture('big-endian.mat'))).toEqual(A));

test('MATLAB: version 7.3 is told how to be saved again', () => {
  const header = Buffer.from(`${'MATLAB 7.3 MAT-file'.padEnd(124)}\0\x02IM`);
  expectError(() => readMatrix(header), 'INVALID_FILE', /7\.3.*'-v7'/);
});

describe('Matrix Market', () => {
  // biome-ignore format: a matrix a line
  test.each([
    ['general', A],
    ['symmetric', [[4, 1, 0], [1, 5, 2], [0, 2, 6]]],
    ['skew-symmetric', [[0, -1, 3], [1, 0, -2], [-3, 2, 0]]],
  ])('%s, as an array and as coordinates', (symmetry, cells) => {
    expect(readCells(fixture(`array-${symmetry}.mtx`))).toEqual(cells);
    expect(readCells(fixture(`coordinate-${symmetry}.mtx`))).toEqual(cells);
  });

  test('a pattern, gzipped', () => expect(readCells(gzipSync(fixture('pattern.mtx')))).toEqual(PATTERN));

  test.each([
    ['general\n2 2 1\n0 1 5', /Line 3.*count from 1/],
    ['general\n2 2 2\n1 1 5', /1 of its 2 entries/],
    ['general\n2 2 1\n1 1 5\n2 2 5', /Line 4 comes after/],
    ['general\n2 2 1\n1 1 5,5', /"5,5" in line 3/],
    ['symmetric\n2 2 2\n2 1 5\n1 2 5', /Line 4 is in the other triangle/],
  ])('%j is refused', (rest, message) => {
    expectError(() => readMatrix(`%%MatrixMarket matrix coordinate real ${rest}`), 'INVALID_FILE', message);
  });
});

test.each([
  [
    'unsigned.mtx',
    [
      [1, 0, 2],
      [0, 3, 0],
    ],
  ],
  [
    'stored-false.mat',
    [
      [0, 0, 1],
      [0, 1, 0],
    ],
  ],
])('%s is read as SciPy reads it', (name, cells) => expect(readCells(fixture(name))).toEqual(cells));

test('whole numbers that a matrix cannot hold are noted', () => {
  const bytes = writeMatrix([[1, 2]], { format: 'npy' });
  bytes.set(Buffer.from('<i8'), Buffer.from(bytes).indexOf('<f8'));
  expect(readMatrix(bytes).notes).toEqual([expect.stringContaining('Rounded whole numbers past 2⁵³')]);
});
