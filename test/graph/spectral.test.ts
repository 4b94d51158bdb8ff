import { describe, expect, test } from 'vitest';
import { Random } from '../../src/core/random.js';
import { degreesOf, indicesBelow, normalizedProduct } from '../../src/graph/graph.js';
import { clusteringScores, type Matrix, SparseMatrix, spectralClustering } from '../../src/index.js';
import { fromMatrix, toMatrix } from '../../src/linalg/dense/transfer.js';
import { eigh } from '../../src/linalg/index.js';
import { allocate, scoped } from '../../src/wasm/arena.js';
import { expectError } from '../support/errors.js';
import { build, gaussian, relativeError, times } from '../support/matrices.js';

type Edge = [from: number, to: number, weight: number];

const graphOf = (n: number, edges: Edge[]): SparseMatrix =>
  SparseMatrix.fromTriplets(n, n, [...edges, ...edges.map(([i, j, weight]) => [j, i, weight])]);
const blocks = (count: number, size: number): number[] =>
  Array.from({ length: count * size }, (_, i) => Math.floor(i / size));

/** Rings with random chords, each joined to the next by one edge of weight `bridge`. */
function communities(count: number, size: number, bridge: number, chords = 2): SparseMatrix {
  const random = new Random(1);
  const edges = blocks(count, size).flatMap((block, i): Edge[] => {
    const inside = (offset: number): number => block * size + ((i + offset) % size);
    const links = Array.from(
      { length: chords },
      (): Edge => [i, inside(1 + random.integer(size - 1)), random.uniform()],
    );
    return [[i, inside(1), 1], ...links, ...(i % size === 0 && i > 0 ? [[i, i - 1, bridge] as Edge] : [])];
  });
  return graphOf(count * size, edges);
}

describe.each([
  ['sparse', (W: SparseMatrix): Matrix | SparseMatrix => W],
  ['dense', (W: SparseMatrix): Matrix | SparseMatrix => W.toDense()],
])('a %s graph', (_, form) => {
  test.each([0, 1e-300, 1e-9, 1e-3])('of 20 communities with bridges of %d gives every copy of 1', (bridge) => {
    const found = spectralClustering(form(communities(20, 25, bridge)), { clusters: 20 });
    expect(Array.from(found.labels)).toEqual(blocks(20, 25));
    expect(found.eigenvalues[19]).toBeGreaterThanOrEqual(1 - bridge - 1e-9);
    expect([found.components, found.warnings]).toEqual([bridge > 0 ? 1 : 20, []]);
  });

  test('has the eigenvalues of a direct solver, and an embedding of unit rows', () => {
    const W = communities(3, 60, 0.5);
    const degrees = degreesOf(W);
    const { values } = eigh(build(180, 180, (i, j) => W.get(i, j) / Math.sqrt(degrees[i] * degrees[j])));
    const { eigenvalues, embedding } = spectralClustering(form(W), { clusters: 3, extraVectors: 2 });
    expect(eigenvalues).toHaveLength(5);
    for (const [j, value] of eigenvalues.entries()) expect(value).toBeCloseTo(values[179 - j], 7);
    for (const row of embedding.toArray()) expect(Math.hypot(...row)).toBeCloseTo(1, 12);
  });

  test('is not cut along the eigenvalue −1 of a bipartite graph', () => {
    const W = communities(2, 100, 0.01, 0);
    expect(Array.from(spectralClustering(form(W), { clusters: 2 }).labels)).toEqual(blocks(2, 100));
  });

  test('of three cliques and an isolated node gives every number of clusters', () => {
    const cliques = blocks(3, 5).flatMap((block, i) =>
      Array.from({ length: i % 5 }, (_, j): Edge => [i, 5 * block + j, 1]),
    );
    for (let clusters = 1; clusters <= 16; clusters++) {
      const { labels, warnings } = spectralClustering(form(graphOf(16, cliques)), { clusters });
      expect(new Set(labels).size).toBe(clusters);
      expect(warnings.some((warning) => warning.includes('4 unconnected parts'))).toBe(
        clusters === 2 || clusters === 3,
      );
      if (clusters === 4) expect(Array.from(labels)).toEqual([...blocks(3, 5), 3]);
    }
  });

  test('with more faint parts than clusters keeps each part whole', () => {
    const { labels, warnings } = spectralClustering(form(communities(30, 10, 1e-12)), { clusters: 3 });
    expect([clusteringScores(labels, blocks(30, 10)).purity, warnings]).toEqual([1, []]);
  });

  test('places a node that hangs by a thread', () => {
    const W = communities(3, 60, 0.01).toDense();
    const hung = build(181, 181, (i, j) => (i < 180 && j < 180 ? W.get(i, j) : Math.min(i, j) === 100 ? 1e-40 : 0));
    const { labels } = spectralClustering(form(SparseMatrix.fromTriplets(181, 181, entriesOf(hung))), { clusters: 3 });
    expect(Array.from(labels)).toEqual([...blocks(3, 60), 1]);
  });

  test('shows its number of clusters by a clear eigengap, with a warning', () => {
    const { clusters, warnings } = spectralClustering(form(communities(6, 20, 0.01, 8)), { clusters: 'estimate' });
    expect([clusters, warnings]).toEqual([6, [expect.stringContaining('unreliable')]]);
  });

  test('is refused if it is negative, asymmetric or too small', () => {
    const cluster = (entries: number[][], clusters = 2): unknown =>
      spectralClustering(form(SparseMatrix.fromTriplets(2, 2, entries)), { clusters });
    // biome-ignore format: a matrix a line
    expectError(() => cluster([[0, 1, -2], [1, 0, -2]]), 'INVALID_ENTRY', /affinity\[0\]\[1\].* is -2/);
    expectError(() => cluster([[0, 1, 2]]), 'NOT_SYMMETRIC');
    expectError(() => cluster([], 3), 'INVALID_OPTION', /clusters is 3.*only 2 rows/);
  });
});

function entriesOf({ data, cols }: Matrix): number[][] {
  return Array.from(data, (value, p) => [Math.floor(p / cols), p % cols, value]).filter((entry) => entry[2] > 0);
}

test.each([1e-300, 1e307])('weights times %d change nothing', (factor) => {
  const W = times(communities(3, 20, 0.1).toDense(), factor);
  expect(Array.from(spectralClustering(W, { clusters: 3 }).labels)).toEqual(blocks(3, 20));
});

test('a long path, whose eigenvalues crowd at 1, is cut in the middle', () => {
  const path = Array.from({ length: 1999 }, (_, i): Edge => [i, i + 1, 1]);
  const { labels, eigenvalues } = spectralClustering(graphOf(2000, path), { clusters: 2 });
  expect(clusteringScores(blocks(2, 1000), labels).accuracy).toBeGreaterThan(0.995);
  expect(eigenvalues[1]).toBeCloseTo(Math.cos(Math.PI / 1999), 10);
});

test('a graph that stores each edge once multiplies as the whole matrix does', () => {
  const W = SparseMatrix.fromTriplets(30, 30, [...entriesOf(communities(3, 10, 1).toDense()), [4, 4, 2]]);
  const [whole, half] = [false, true].map((once) =>
    scoped(() => {
      const out = allocate(30, 3);
      normalizedProduct(W, degreesOf(W), indicesBelow(30), once)(out, fromMatrix(gaussian(30, 3)), 2, 0);
      return toMatrix(out);
    }),
  );
  expect(relativeError(half, whole)).toBeLessThan(1e-15);
});
