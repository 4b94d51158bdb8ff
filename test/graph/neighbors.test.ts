import { expect, test } from 'vitest';
import { indexPoints, searchCells } from '../../src/graph/neighbors/search.js';
import { neighborGraph, SparseMatrix } from '../../src/index.js';
import { fromMatrix } from '../../src/linalg/dense/transfer.js';
import { scoped } from '../../src/wasm/arena.js';
import { blobs, onAxes } from '../support/blobs.js';
import { expectError } from '../support/errors.js';
import { build, gaussian, relativeError } from '../support/matrices.js';

/** By the definition: [row, squared distance], nearest first. */
function nearest(rows, i, count) {
  const gaps = rows.map((row, j) => [j, row.reduce((sum, value, c) => sum + (value - rows[i][c]) ** 2, 0)]);
  return gaps.sort((a, b) => a[1] - b[1]).slice(1, count + 1);
}

test.each([
  ['noise', gaussian(301, 7)],
  ['tight blobs far apart', blobs(400, 3, 3, onAxes(1e5)).x],
])('is exact on %s, with the weights that it promises', (_, x) => {
  const rows = x.toArray();
  const entries = rows.flatMap((_, i) => {
    const list = nearest(rows, i, 6);
    return list.flatMap(([j, gap]) =>
      [
        [i, j],
        [j, i],
      ].map((pair) => [...pair, Math.exp((-4 * gap) / list[5][1]) / 2]),
    );
  });
  const expected = SparseMatrix.fromTriplets(x.rows, x.rows, entries);
  const found = neighborGraph(x, { neighbors: 6, scale: 'none' });
  expect(found.indices).toEqual(expected.indices);
  expect(relativeError(found.toDense(), expected.toDense())).toBeLessThan(1e-9);
});

test.each([3, 12, 40])('finds 95%% of the neighbours in %i dimensions without visiting every cell', (cols) => {
  const x = gaussian(6000, cols);
  const [{ indices }, share] = scoped(() => {
    const index = indexPoints(fromMatrix(x), 10);
    return [searchCells(index, 10), index.visits / index.centres.rows];
  });
  const rows = x.toArray();
  const hits = Array.from({ length: 100 }, (_, p) =>
    nearest(rows, 60 * p, 10).filter(([j]) => indices.subarray(600 * p, 600 * p + 10).includes(j)),
  );
  expect(hits.flat().length).toBeGreaterThanOrEqual(950);
  expect(share).toBeLessThan(cols === 3 ? 0.2 : 1);
});

test('a narrow sparse matrix has the graph of its dense form', () => {
  const noise = gaussian(50, 6);
  const dense = build(50, 6, (i, j) => Math.max(noise.get(i, j), 0));
  const entries = dense.toArray().flatMap((row, i) => row.map((value, j) => [i, j, value]).filter((entry) => entry[2]));
  expect(neighborGraph(SparseMatrix.fromTriplets(50, 6, entries))).toEqual(neighborGraph(dense));
});

test('refuses holes, and more neighbours than there are', () => {
  expectError(() => neighborGraph([[1], [null], [3]]), 'MISSING_VALUES', /row 1/);
  expectError(() => neighborGraph([[1], [2]], { neighbors: 2 }), 'INVALID_OPTION', /only 1 other/);
});
