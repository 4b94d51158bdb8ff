import { expect, test } from 'vitest';
import * as engine from '../../src/index.js';
import { writeMatrix } from '../../src/io/index.js';
import { clusterFile } from '../../src/jobs/cluster/cluster.js';
import { blobs } from '../support/blobs.js';

const { x, truth } = blobs(200, 2, 4, (c, j) => (j ? 14 * (c % 2) : 40 * (c >> 1)));
const file = { name: 'in.csv', bytes: writeMatrix({ matrix: x, columns: ['east', 'north'] }) };

test('estimates the count, and moves to another on the same map without a refit', async () => {
  let calls = 0;
  const counting =
    (call) =>
    (...args) =>
      ++calls && call(...args);
  const { at, places, mostClusters } = await clusterFile(file, {
    engine: { ...engine, subspaceClustering: counting(engine.subspaceClustering), embed: counting(engine.embed) },
  });
  expect(at().labels).toEqual(truth);
  for (const count of [1, 2, 4, mostClusters]) {
    const found = at(count);
    expect([found.lines.length, found.figure(await places()).names.length]).toEqual([count, count]);
  }
  expect(calls).toBe(2);
  expect(at(4).lines[3]['set apart by']).toMatch(/east 40.*; north 14|north 1[34].*; east (39|40)/);
});

test('keeps a sparse file sparse', async () => {
  const entries = Array.from({ length: 600 }, (_, p) => [p % 60, 90_000 * (p % 2) + ((p * p) % 37), 1]);
  const bytes = writeMatrix({ matrix: engine.SparseMatrix.fromTriplets(60, 100_000, entries) }, { format: 'mtx' });
  const { at, samples } = await clusterFile({ name: 'in.mtx', bytes }, { engine, options: { clusters: 2 } });
  expect([samples.matrix.constructor, at().labels]).toEqual([engine.SparseMatrix, at().labels.map((_, i) => i % 2)]);
});
