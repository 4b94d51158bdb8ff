// One ordinary call of each function that takes a matrix, for the edge cases that apply to all of them.

import { build, gaussian, planted, plus, product, transpose } from '../support/matrices.js';
import { LIBRARY as lib } from './calls.js';

const N = 24;
/** Symmetric, positive definite and positive, with a gap in its spectrum: every function takes it. */
export const ORDINARY = (() => {
  const root = planted({ rows: N, cols: N, share: 0, noise: 0.3 }).x;
  const square = product(root, transpose(root));
  return build(N, N, (i, j) => Math.abs(square.get(i, j)) / N + 3 * Number(i === j));
})();
export const OTHER = plus(ORDINARY, gaussian(N, N));

const halves = Array.from({ length: N }, (_, i) => i % 2);
const mask = build(N, N, (i, j) => Number(i > 15 && j > 15));
const projection = lib.randomProjection(N, N, 300);

function streamOf(x) {
  const stream = lib.OnlineSubspaceClustering({ clusters: 2, atoms: 4, warmup: 12 });
  stream.push(x);
  return stream;
}

type Entry = [
  name: string,
  argument: string,
  /** `unit` is what 1 has become in x, for the arguments that share its units. */
  call: (x, options: object, unit: number) => unknown,
  /** The power of the unit that the result carries. */
  degree: number,
];

const times = (x, unit) => ({ ...x, data: x.data.map((value) => value * unit) });

// biome-ignore format: one call a line
export const CALLS: Entry[] = [
  ['robustPca', 'x', (x, o) => lib.robustPca(x, o).lowRank, 1],
  ['findOutliers', 'x', (x, o) => lib.findOutliers(x, o).expected, 1],
  ['fitTable', 'table', (x, o, unit) => lib.fitTable(x, o).check(times(OTHER, unit)).expected, 1],
  ['fitTable', 'rows', (x, _, unit) => lib.fitTable(times(OTHER, unit)).check(x).expected, 1],
  ['fillHoles', 'table', (x, o) => lib.fillHoles(x, o).errors.map(({ error }) => error), 1],
  ['estimateRank', 'x', (x, o) => [lib.estimateRank(x, o)], 0],
  ['randomProjection', 'x', (x) => projection.forward(x), 1],
  ['completeMatrix', 'x', (x, o) => lib.completeMatrix(x, o).completed, 1],
  ['completeMatrix', 'newRows', (x, _, unit) => lib.completeMatrix(times(OTHER, unit), { rank: 2 }).complete(x), 1],
  ['pca', 'x', (x, o) => lib.pca(x, { rank: 2, ...o }).scores, 1],
  ['pca', 'scores', (x, _, unit) => lib.pca(times(ORDINARY, unit), { rank: N }).inverseTransform(x), 1],
  ['contrastivePca', 'target', (x, o) => lib.contrastivePca(x, OTHER, o).scores, 0],
  ['contrastivePca', 'background', (x, o) => lib.contrastivePca(OTHER, x, o).scores, 0],
  ['contrastiveViews', 'target', (x, o) => lib.contrastiveViews(x, OTHER, o).at(-1).scores, 0],
  ['subspaceClustering', 'x', (x, o) => lib.subspaceClustering(x, { clusters: 2, ...o }).labels, 0],
  ['spectralClustering', 'affinity', (x, o) => lib.spectralClustering(x, { clusters: 2, ...o }).eigenvalues, 0],
  ['neighborGraph', 'x', (x, o) => lib.neighborGraph(x, o).toDense(), 0],
  ['embed', 'x', (x, o) => [lib.embed(x, o).scores.rows], 0],
  ['kMeans', 'x', (x, o) => lib.kMeans(x, { clusters: 2, ...o }).centroids, 1],
  ['l2GraphProjection', 'x', (x, o) => lib.l2GraphProjection(x, { rank: 2, ...o }).scores, 0],
  ['supportPoints', 'x', (x, o) => lib.supportPoints(x, { points: 3, ...o }).points, 1],
  ['OnlineSubspaceClustering', 'x', (x) => streamOf(x).labels(), 0],
  ['OnlineRobustPca', 'firstRows', (x, o, unit) => lib.OnlineRobustPca(x, o).push(times(OTHER, unit)).lowRank, 1],
  ['OnlineRobustPca', 'rows', (x, _, unit) => lib.OnlineRobustPca(times(OTHER, unit)).push(x).lowRank, 1],
  ['graphScores', 'coefficients', (x) => lib.graphScores(halves, x).connectivity, 0],
  ['matmul', 'a', (x) => lib.matmul(x, OTHER), 1],
  ['matmul', 'b', (x) => lib.matmul(OTHER, x), 1],
  ['qr', 'a', (x, o) => lib.qr(x, o).r, 1],
  ['svd', 'a', (x, o) => lib.svd(x, o).s, 1],
  ['eigh', 'a', (x, o) => lib.eigh(x, o).values, 1],
  ['cholesky', 'a', (x) => lib.cholesky(x), 0.5],
  ['solve', 'a', (x) => lib.solve(x, OTHER), -1],
  ['solve', 'b', (x) => lib.solve(OTHER, x), 1],
  ['lstsq', 'a', (x, o) => lib.lstsq(x, OTHER, o), -1],
  ['lstsq', 'b', (x, o) => lib.lstsq(OTHER, x, o), 1],
  ['lanczos', 'a', (x, o) => lib.lanczos(x, { rank: 2, ...o }).values, 1],
  ['truncatedSvd', 'a', (x, o) => lib.truncatedSvd(x, { rank: 2, ...o }).s, 1],
  ['omp', 'atoms', (x, o) => lib.omp(x, OTHER, { sparsity: 3, ...o }).toDense(), -1],
  ['omp', 'signals', (x, o) => lib.omp(OTHER, x, { sparsity: 3, ...o }).toDense(), 1],
  ['lasso', 'atoms', (x, o, unit) => lib.lasso(x, OTHER, { lambda: unit, ...o }).toDense(), -1],
  ['lasso', 'signals', (x, o, unit) => lib.lasso(OTHER, x, { lambda: unit, ...o }).toDense(), 1],
  ['softThreshold', 'x', (x, _, unit) => lib.softThreshold(x, unit), 1],
  ['hardThreshold', 'x', (x, _, unit) => lib.hardThreshold(x, unit), 1],
  ['firmThreshold', 'x', (x, _, unit) => lib.firmThreshold(x, unit, 2 * unit), 1],
  ['rowThreshold', 'x', (x, _, unit) => lib.rowThreshold(x, unit), 1],
  ['singularValueThreshold', 'x', (x, _, unit) => lib.singularValueThreshold(x, 4 * unit), 1],
  ['weightedSingularValueThreshold', 'x', (x, _, unit) => lib.weightedSingularValueThreshold(x, halves.map((k) => k * unit)), 1],
  ['reweightedSingularValueThreshold', 'x', (x, _, unit) => lib.reweightedSingularValueThreshold(x, unit * unit), 1],
  ['denoise', 'image', (x, _, unit) => lib.denoise(x, { sigma: 0.04 * unit, quality: 'fast' }), 1],
  ['estimateNoise', 'image', (x) => lib.estimateNoise(x).luminance, 1],
  ['inpaint', 'image', (x) => lib.inpaint(x, { mask: build(N, N, (i, j) => Number(i === 9 && j > 15)), quality: 'fast' }), 1],
  ['removeShadows', 'images[0]', (x, o) => lib.removeShadows([x, x, x], o).images[0], 1],
  ['separateBackground', 'frames[0]', (x, o) => lib.separateBackground([x, x, x], o).background[0], 1],
  ['OnlineBackground', 'firstFrames[0]', (x, o) => lib.OnlineBackground([x, x, x], o).push(x).background, 1],
  ['trainSpliceDetector', 'examples[0].image', (x) => lib.trainSpliceDetector([{ image: x, mask, edges: build(N, N, () => 1) }], { patchSize: 4 }).values, 0],
];

/** These take no matrix, or only hold one. */
export const EXEMPT =
  /^(DataTable|Matrix|SparseMatrix|loadModel$|fitRecommender$|clusteringScores$|cutTree$|compressivePcp$)/;
