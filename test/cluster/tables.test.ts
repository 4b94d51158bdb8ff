// `auto` on what is no union of subspaces.

import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { clusteringScores, cutTree, loadModel, SparseMatrix, subspaceClustering } from '../../src/index.js';
import { readMatrix } from '../../src/io/index.js';
import { blobs, onAxes } from '../support/blobs.js';
import { expectError } from '../support/errors.js';
import { build, gaussian, withHoles } from '../support/matrices.js';

const accuracy = (truth, { labels }) => clusteringScores(truth, labels.subarray(0, truth.length)).accuracy;
const codes = ({ notices }) => notices.map(({ code }) => code);
const three = (x, options = {}) => subspaceClustering(x, { clusters: 3, ...options });
const { x, truth } = blobs(240, 4, 3, onAxes(8));

describe('penguins', () => {
  const file = readMatrix(readFileSync('examples/penguins.csv'), { missing: ['37O5.0'] });
  const species = file.textColumns.find(({ name }) => /species/i.test(name)).values;
  const keeping = (pattern) => ({ ...file, textColumns: file.textColumns.filter(({ name }) => pattern.test(name)) });

  test.each([/island|sex/i, /sex/i, /^$/])('are parted by species, with the categories %s', (pattern) => {
    expect(accuracy(species, three(keeping(pattern)))).toBeGreaterThan(0.95);
  });

  test('a stored model fills holes, reads categories, and matches columns by name', () => {
    const table = keeping(/island|sex/i);
    const fit = three(table);
    const model = loadModel(JSON.stringify(fit), 'subspace-clustering');
    expect(model.predict({ ...table, textColumns: file.textColumns.toReversed() })).toEqual(fit.labels);
    expect(model.categories).toEqual(table.textColumns.map(({ name }) => name));
    expectError(() => model.predict(keeping(/sex/i)), 'INVALID_SHAPE', /lacks the column "island"/i);
  });
});

test.each([
  ['that differ only in size', 4, (c) => 10 * (c + 1)],
  ['that differ only in size, in many columns', 80, (c) => 10 * (c + 1)],
  ['far apart along one column of many', 30, (c, j) => (j ? 0 : 14 * c)],
  ['far from the origin', 3, (c, j) => 1e9 + onAxes(9)(c, j)],
])('finds blobs %s', (_, cols, centre) => {
  const data = blobs(180, cols, 3, centre);
  expect(accuracy(data.truth, three(data.x))).toBe(1);
});

test.each(['auto', 'k-means'])('the units of the columns do not matter to %s', (method) => {
  const fit = three(
    build(x.rows, x.cols, (i, j) => x.get(i, j) * 1000 ** j),
    { method },
  );
  expect([fit.labels, fit.details.standardized]).toEqual([truth, true]);
});

test('follows two moons, which k-means cuts across', () => {
  const noise = gaussian(300, 2);
  const onMoon = (i, j) => (i % 2 ? -1 : 1) * (j ? Math.sin(i / 95.5) - 0.25 : Math.cos(i / 95.5) - 0.5);
  const moons = build(300, 2, (i, j) => onMoon(i, j) + 0.05 * noise.get(i, j));
  const halves = Int32Array.from({ length: 300 }, (_, i) => i % 2);
  expect(subspaceClustering(moons, { clusters: 2 }).labels).toEqual(halves);
  expect(accuracy(halves, subspaceClustering(moons, { clusters: 2, method: 'k-means' }))).toBeLessThan(0.9);
});

test('a category decides where the numbers say nothing, and not where it says nothing', () => {
  const numbers = (matrix) =>
    Object.fromEntries([0, 1, 2].map((j) => [`x${j}`, matrix.toArray().map((row) => row[j])]));
  const kinds = (period) => Array.from(truth, (_, i) => 'abc'[Math.floor(i / period) % 3]);
  expect(accuracy(truth, three({ ...numbers(gaussian(240, 3)), kind: kinds(1) }))).toBeGreaterThan(0.95);
  expect(three({ ...numbers(x), batch: kinds(3) }).labels).toEqual(truth);
  expect(three({ kind: kinds(1) }).labels).toEqual(truth);
});

test('holes are filled, with a notice that counts them', () => {
  const wide = blobs(240, 9, 3, (c, j) => 6 * (j % 3 === c));
  const holed = withHoles(wide.x, 0.2);
  const fit = three(holed);
  expect(accuracy(truth, fit)).toBeGreaterThan(0.98);
  expect(fit.notices[0]).toMatchObject({ code: 'FILLED_HOLES', value: holed.data.filter(Number.isNaN).length });
  expectError(() => three(x).predict([[1, null, 1, 1]]), 'MISSING_VALUES');
});

test('sparse counts are clustered by topic, whatever the length of the document', () => {
  const words = gaussian(300, 60).data.map(Math.abs);
  const entries = Array.from({ length: 300 }, (_, i) =>
    Array.from({ length: 15 + (i % 7) * 7 }, (_, p) => [
      i,
      (p % 2 ? 0 : 2000 * (1 + (i % 3))) + Math.floor(30 * words[60 * i + p]),
      1,
    ]),
  );
  const counts = SparseMatrix.fromTriplets(300, 8000, entries.flat());
  const fit = three(counts);
  expect(fit.labels).toEqual(fit.labels.map((_, i) => i % 3));
  expect(fit.predict(counts)).toEqual(fit.labels);
});

describe('awkward rows', () => {
  test('copies change nothing, and join their originals', () => {
    const { labels } = three([...x.toArray(), ...Array(60).fill(x.row(1))]);
    expect([...labels]).toEqual([...truth, ...Array(60).fill(1)]);
  });

  test('fewer distinct rows than clusters make fewer clusters', () => {
    const fit = three(build(40, 2, (i, j) => (i % 2) + j));
    expect([fit.clusters, fit.labels, codes(fit)]).toEqual([2, fit.labels.map((_, i) => i % 2), ['FEW_DISTINCT_ROWS']]);
  });

  test.each([4, 70])('one far row among %i columns takes no cluster, and is named', (cols) => {
    const data = blobs(240, cols, 3, onAxes(12));
    const fit = three([...data.x.toArray(), Array(cols).fill(1e9)]);
    expect(accuracy(truth, fit)).toBe(1);
    if (cols === 4) expect(fit.notices).toMatchObject([{ code: 'FAR_ROWS', rows: [240] }]);
  });

  test('of more separate groups than clusters, the nearest are put together', () => {
    const data = blobs(240, 2, 4, (c, j) => (j ? 30 * (c % 2) : 90 * (c >> 1)));
    const fit = subspaceClustering(data.x, { clusters: 2, scale: 'none' });
    expect([fit.labels, codes(fit)]).toEqual([data.truth.map((c) => c >> 1), ['GRAPH_PARTS']]);
  });
});

describe('the result', () => {
  const nested = blobs(320, 2, 4, (c, j) => (j ? 14 * (c % 2) : 40 * (c >> 1)));

  test('gives other counts without a refit, each inside the last', () => {
    const { tree, labels } = subspaceClustering(nested.x, { clusters: 4, scale: 'none' });
    expect([cutTree(tree, 4), labels]).toEqual([nested.truth, nested.truth]);
    expect(cutTree(JSON.parse(JSON.stringify(tree, (_, v) => (v.buffer ? [...v] : v))), 2)).toEqual(
      labels.map((c) => c >> 1),
    );
    for (let count = 2; count <= tree.cuts.length; count++)
      expect(clusteringScores(cutTree(tree, count - 1), cutTree(tree, count)).purity).toBe(1);
    expect(tree.counts[0].clusters).toBe(4);
    expectError(() => cutTree(tree, 99), 'INVALID_OPTION', /holds at most 16/);
  });

  test.each([2, 3, 7])('estimates %i blobs', (count) => {
    const fit = subspaceClustering(blobs(50 * count, 8, count, onAxes(7)).x, { clusters: 'estimate' });
    expect([fit.clusters, fit.tree.counts[0].clusters, codes(fit)]).toEqual([count, count, ['ESTIMATED_CLUSTERS']]);
  });

  test('is least firm about the rows between clusters', () => {
    const data = blobs(400, 2, 2, (c, j) => (j ? 0 : 4 * c - 2));
    const { firmness } = subspaceClustering(data.x, { clusters: 2 });
    const where = (holds) => firmness.filter((_, i) => holds(Math.abs(data.x.get(i, 0))));
    expect(Math.min(...where((far) => far > 2))).toBeGreaterThan(0.9);
    expect(Math.min(...where((far) => far < 0.5))).toBeLessThan(0.6);
  });

  test('names the column that sets each cluster apart, with its means', () => {
    const leading = three(x).traits.map(([trait]) => trait);
    expect(leading.map(({ column }) => column)).toEqual([0, 1, 2]);
    const meanOf = (holds) =>
      x
        .toArray()
        .filter((_, i) => holds(truth[i]))
        .reduce((sum, row, _, all) => sum + row[0] / all.length, 0);
    expect([leading[0].mean, leading[0].others]).toEqual([
      expect.closeTo(
        meanOf((c) => c === 0),
        9,
      ),
      expect.closeTo(
        meanOf((c) => c > 0),
        9,
      ),
    ]);
  });
});

test('rows beyond the nodes of the graph go by their nearest', () => {
  const many = blobs(21_000, 3, 3, onAxes(12));
  const fit = three(many.x);
  expect([fit.labels, fit.details.samples, fit.affinity.rows]).toEqual([many.truth, 20_000, 21_000]);
  expect(cutTree(fit.tree, 3)).toEqual(fit.labels);
});
