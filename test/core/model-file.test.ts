import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { toModelFile } from '../../src/core/model-file.js';
import { completeMatrix, loadModel, pca, SparseMatrix } from '../../src/index.js';
import { expectError } from '../support/errors.js';

const records = [0, 1, 2, 4].map((x) => ({ x, y: 7 - x * x }));

test('a file of the first release opens whole, and its model gets the names beside it', () => {
  const model = loadModel(readFileSync('test/fixtures/models/model-file-1.json', 'utf8'), 'pca');
  expect(model.transform([{ y: 7, x: 5 }]).toArray()).toEqual([[3]]);
  expect(loadModel(JSON.stringify(model)).columns).toEqual(['x', 'y']);
});

test('a file opens whole or by its model, and not with its names swapped', () => {
  const fitted = pca(records);
  const file = JSON.parse(JSON.stringify(toModelFile(fitted)));
  for (const stored of [file, file.model])
    expect(loadModel(stored).transform(records)).toEqual(fitted.transform(records));
  expectError(() => loadModel({ ...file, columns: ['y', 'x'] }), 'INVALID_MODEL', /altered/);
  expectError(() => loadModel({ ...file, version: 2 }), 'INVALID_MODEL', /Upgrade/);
  expectError(() => loadModel({ ...file, model: null }), 'INVALID_MODEL');
  expectError(() => loadModel(file, 'k-means'), 'INVALID_MODEL', /"pca", not "k-means"/);
});

test('the names of sparse columns are stored, and matched', () => {
  const table = (rows, columns, entries) => ({
    matrix: SparseMatrix.fromTriplets(rows, columns.length, entries),
    columns,
    textColumns: [],
  });
  const cells = [1, 2, 3].flatMap((a, i) => [1, 2, 3].map((b, j) => [i, j, a * b]));
  const model = loadModel(JSON.stringify(completeMatrix(table(3, ['a', 'b', 'c'], cells))), 'completion');
  // biome-ignore format: one matrix
  const completed = model.complete(table(1, ['c', 'new', 'a'], [[0, 0, 30], [0, 1, 5], [0, 2, 10]]));
  expect(completed.toArray()).toEqual([[10, expect.closeTo(20, 5), 30]]);
  expectError(() => model.complete(table(1, ['z'], [[0, 0, 1]])), 'INVALID_SHAPE', /none of the model's columns/);
});
