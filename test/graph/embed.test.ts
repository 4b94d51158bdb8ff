import { expect, test } from 'vitest';
import { clusteringScores, embed, loadModel, neighborGraph, spectralClustering } from '../../src/index.js';
import { blobs, onAxes } from '../support/blobs.js';
import { expectError } from '../support/errors.js';
import { build, gaussian } from '../support/matrices.js';

const { x, truth } = blobs(300, 60, 5, onAxes(9));
const map = embed(x);

/** For each of `places`, the nearest row of `among`, but for itself. */
function nearestRows(places, among = places) {
  const rows = among.toArray();
  return places.toArray().map((place, i) => {
    const gaps = rows.map((row, j) =>
      among === places && i === j ? 1e9 : Math.hypot(...row.map((z, c) => z - place[c])),
    );
    return gaps.indexOf(Math.min(...gaps));
  });
}
const keepsLabels = (places, among) =>
  nearestRows(places, among).filter((j, i) => truth[j] === truth[i]).length / places.rows;

test.each([1, 2, 3])('keeps clusters apart in %i dimensions', (rank) => {
  expect(keepsLabels(embed(x, { rank }).scores)).toBeGreaterThan(rank > 1 ? 0.99 : 0.9);
});

test('unrolls a helix in its order', () => {
  const helix = build(300, 3, (i, j) => [Math.cos(i / 12), Math.sin(i / 12), i / 90][j]);
  const steps = nearestRows(embed(helix).scores).map((j, i) => Math.abs(j - i));
  expect(Math.max(...steps)).toBeLessThan(8);
});

test('follows its seed', () => {
  expect(embed(x).scores).toEqual(map.scores);
  expect(embed(x, { seed: 1 }).scores).not.toEqual(map.scores);
});

test('places its own rows where they are, and new ones in their clusters, also when stored', () => {
  const fresh = blobs(100, 60, 5, onAxes(9), 2).x;
  expect(map.transform(x)).toEqual(map.scores);
  expect(keepsLabels(map.transform(fresh), map.scores)).toBeGreaterThan(0.98);
  expect(loadModel(JSON.stringify(map), 'embedding').transform(fresh)).toEqual(map.transform(fresh));
});

test('copies share a place, and a far row does not crush the map', () => {
  const narrow = blobs(300, 5, 5, onAxes(9)).x;
  const { scores, notices } = embed([...narrow.toArray(), narrow.row(7), [1e12, 0, 0, 0, 0]]);
  expect(scores.row(300)).toEqual(scores.row(7));
  expect(notices).toMatchObject([{ code: 'FAR_ROWS', rows: [301] }]);
  expect(keepsLabels(build(300, 2, (i, j) => scores.get(i, j)))).toBeGreaterThan(0.99);
});

test('maps an affinity, and says so if it might have been samples', () => {
  const W = neighborGraph(x);
  const [sparse, dense] = [embed(W), embed(W.toDense())];
  expect(keepsLabels(sparse.scores)).toBeGreaterThan(0.99);
  expect([dense.scores, sparse.notices, dense.notices[0].code]).toEqual([sparse.scores, [], 'TAKEN_FOR_GRAPH']);
  expect(keepsLabels(sparse.transform(W), sparse.scores)).toBeGreaterThan(0.99);
  expectError(() => embed(x, { input: 'affinity' }), 'NOT_SYMMETRIC');
});

test('the fine cut parts long clusters that the plain one cuts across', () => {
  const noise = gaussian(600, 2);
  const onMoon = (i, j) => (i % 2 ? -1 : 1) * (j ? Math.sin(i / 191) - 0.25 : Math.cos(i / 191) - 0.5);
  const W = neighborGraph(build(600, 2, (i, j) => onMoon(i, j) + 0.1 * noise.get(i, j)));
  const rows = Array.from({ length: 600 }, (_, i) => i % 2);
  const [plain, fine] = ['plain', 'fine'].map((cut) => spectralClustering(W, { clusters: 2, cut }));
  expect(fine.tree.cuts[1]).toBeLessThan(plain.tree.cuts[1]);
  expect(clusteringScores(rows, fine.labels).accuracy).toBeGreaterThan(0.97);
});
