import { expect, test } from 'vitest';
import { clusteringScores, Matrix, SparseMatrix, subspaceClustering } from '../../src/index.js';
import { blobs } from '../support/blobs.js';
import { expectError } from '../support/errors.js';
import { build, gaussian, product, relativeError } from '../support/matrices.js';
import { unionOfSubspaces, unitRows } from '../support/subspaces.js';

const SHAPES = [3, 30].flatMap((ambient) => [1, 2].map((dimension) => ({ ambient, dimension })));

test.each(SHAPES)('separates clean subspaces of dimension $dimension in $ambient', (shape) => {
  for (const count of [2, 3, 5]) {
    for (const each of [20, 50, 150]) {
      const { x, truth } = unionOfSubspaces({ ...shape, count, each, seed: count + each });
      const single = { rows: x.rows, cols: x.cols, data: Float32Array.from(x.data) };
      expect(clusteringScores(truth, subspaceClustering(single, { clusters: count }).labels).accuracy).toBeGreaterThan(
        0.98,
      );
    }
  }
});

test('exact subspaces are counted, and their codes rebuild the samples', () => {
  const { x, truth } = unionOfSubspaces({ count: 4, dimension: 2, ambient: 3, each: 40 });
  const { labels, coefficients, details } = subspaceClustering(x, { clusters: 'estimate' });
  expect([labels, details.graph]).toEqual([truth, 'exact subspaces']);
  const C = (coefficients as SparseMatrix).toDense();
  const coded = (a: Matrix): Matrix => Matrix.from(a.toArray().filter((_, i) => C.row(i).some((value) => value !== 0)));
  expect(coded(x).rows).toBe(x.rows - 4 * 2);
  expect(relativeError(coded(product(C, unitRows(x))), coded(unitRows(x)))).toBeLessThan(1e-10);
});

test('noisy subspaces are counted', () => {
  const { x } = unionOfSubspaces({ count: 4, dimension: 5, ambient: 12, each: 50, noise: 0.02 });
  expect(subspaceClustering(x, { clusters: 'estimate' }).clusters).toBe(4);
});

test('tight blobs in eight columns are not taken for exact subspaces', () => {
  const centres = gaussian(12, 8, 5);
  const { x } = blobs(1200, 8, 12, (c, j) => 5 * centres.get(c, j));
  expect(subspaceClustering(x, { clusters: 'estimate' }).clusters).toBe(12);
});

test('noisy planes that cross in three dimensions are mostly separated', () => {
  const scores = [1, 2, 3, 4].map((seed) => {
    const { x, truth } = unionOfSubspaces({ count: 2, dimension: 2, ambient: 3, each: 100, noise: 0.001, seed });
    return clusteringScores(truth, subspaceClustering(x, { clusters: 2 }).labels).accuracy;
  });
  expect(scores.reduce((sum, score) => sum + score) / 4).toBeGreaterThan(0.9);
});

test.each([
  { count: 3, dimension: 2, ambient: 3, each: 60 },
  { count: 5, dimension: 6, ambient: 9, each: 100 },
])('$count noisy subspaces of dimension $dimension in $ambient are refitted as a mixture', (shape) => {
  for (const seed of [1, 2, 3]) {
    const { x, truth } = unionOfSubspaces({ ...shape, noise: 0.005, seed });
    x.row(5).fill(0);
    const { labels, details } = subspaceClustering(x, { clusters: shape.count });
    expect(details.mixture).toBe(true);
    expect(clusteringScores(truth, labels).accuracy, `draw ${seed}`).toBeGreaterThan(0.95);
  }
});

test('rings, which are no subspaces, keep the cut of the graph', () => {
  const noise = gaussian(300, 3);
  const onRing = (i: number, j: number): number => (j === 2 ? 3 : (1 + (i % 2)) * Math.cos(i + (j * Math.PI) / 2));
  const { labels, details } = subspaceClustering(
    build(300, 3, (i, j) => onRing(i, j) + 0.05 * noise.get(i, j)),
    { clusters: 2 },
  );
  expect([details.mixture, labels]).toEqual([false, labels.map((_, i) => i % 2)]);
});

test('copies and multiples of samples change no label, and join their originals', () => {
  const { x } = unionOfSubspaces({ count: 4, dimension: 5, ambient: 12, each: 50, noise: 0.05 });
  const originals = x.toArray().flatMap((_, i) => (i % 3 ? [] : [i]));
  const copies = originals.map((i) => x.row(i).map((value) => Math.fround(i % 2 ? value : -3 * value)));
  const plain = subspaceClustering(x, { clusters: 4 }).labels;
  const { labels, details, affinity } = subspaceClustering([...x.toArray(), ...copies], { clusters: 4 });
  expect([details.samples, affinity.rows]).toEqual([x.rows, x.rows + copies.length]);
  expect([...labels]).toEqual([...plain, ...originals.map((i) => plain[i])]);
});

test('clean lines among many strays are not taken for copies', () => {
  const { x, truth } = unionOfSubspaces({ count: 3, dimension: 1, ambient: 20, each: 40 });
  const { labels, details } = subspaceClustering([...x.toArray(), ...gaussian(20, 20, 7).toArray()], { clusters: 3 });
  expect([details.samples, labels.slice(0, x.rows)]).toEqual([140, truth]);
});

test('details names the graph with the widest eigengap', () => {
  const { details } = subspaceClustering(unionOfSubspaces({ noise: 0.3 }).x, { clusters: 3 });
  const gaps = details.eigengaps as Record<string, number>;
  expect(Object.keys(gaps)).toEqual(expect.arrayContaining(['s3comp', 'l0-ssc', 'l1-graph']));
  expect(gaps[details.graph as string]).toBe(Math.max(...Object.values(gaps)));
});

test('many samples are labelled from some of them', () => {
  const { x, truth } = unionOfSubspaces({ ambient: 16, each: 1500 });
  x.row(0).fill(0);
  const { labels, details, affinity, predict } = subspaceClustering(x, { clusters: 3 });
  expect(clusteringScores(truth, labels).accuracy).toBeGreaterThan(0.999);
  expect([details.samples, affinity.rows, affinity instanceof SparseMatrix]).toEqual([4000, 4500, true]);
  expect(Array.from(predict([x.row(1), x.row(4499)]))).toEqual([labels[1], labels[4499]]);
});

test('what cannot be done is refused, with the way out', () => {
  const { x } = unionOfSubspaces();
  expectError(() => subspaceClustering(x, {} as never), 'INVALID_OPTION', /clusters.*"estimate".*missing/);
  expectError(() => subspaceClustering(x, { clusters: 91 }), 'INVALID_OPTION', /only 90 rows/);
  expectError(
    () => subspaceClustering([[1], [null]], { clusters: 1, method: 'ssc' }),
    'MISSING_VALUES',
    /completeMatrix/,
  );
  expectError(() => subspaceClustering(x, { clusters: 3 }).predict([[1]]), 'INVALID_SHAPE', /takes 30/);
  const many = new Matrix(100_000, 2);
  expectError(() => subspaceClustering(many, { clusters: 2, method: 'nr-l1-graph' }), 'TOO_LARGE', /"s3comp"/);
});
