// WebAssembly has 4 GiB. A job that needs more is refused before its data is read,
// and the upper half, where a signed address would be negative, is as good as the lower.

import { expect, test } from 'vitest';
import { SparseMatrix } from '../../src/index.js';
import { allocateBytes, scoped } from '../../src/wasm/allocator.js';
import { expectError } from '../support/errors.js';
import { LIBRARY as lib } from './calls.js';
import { methodsOf } from './options.js';
import { CALLS, ORDINARY } from './ordinary.js';

/** A matrix of any size, at no cost, that fails the test if it is read. */
const unread = (rows, columns) => ({ rows, columns, get: () => expect.unreachable('a cell was read') });
const [huge, N] = [unread(30_000, 30_000), 30_000];
const nearlyEmpty = (side) => SparseMatrix.fromTriplets(side, side, [[0, 0, 1]]);
const needs = (method) => (['awls', 'rbf'].includes(method) ? { method, rank: 2 } : { method });

const byMethod = (name, call) => methodsOf(call).map((method) => [`${name} ${method}`, () => call(needs(method))]);
const byName = (names, ...args) => names.map((name) => [name, () => lib[name](...args)]);
/** These never hold a matrix of n × n. */
const LINEAR_IN_SAMPLES = /(auto|k-means|l2-graph|ssc-omp|s3comp| l1-graph| ssc|l0-ssc|ensc|coupled-lrr)$/;

// biome-ignore format: one kind of job a line
const JOBS = [
  // The input alone would fit in these.
  ...byMethod('robustPca', (options) => lib.robustPca(unread(20_000, 15_000), options)),
  ...byMethod('subspaceClustering of many samples', (options) => lib.subspaceClustering(unread(N, 5), { clusters: 2, ...options })).filter(([name]) => !LINEAR_IN_SAMPLES.test(name)),
  ...byMethod('contrastivePca', (options) => lib.contrastivePca(unread(15_000, 15_000), unread(15_000, 15_000), { ...options, alpha: options.method === 'cpca' ? 1 : undefined })),
  ...byName(['svd', 'qr', 'eigh', 'findOutliers', 'fitTable', 'fillHoles', 'denoise', 'estimateNoise', 'inpaint'], unread(20_000, 20_000)),
  ...byName(['removeShadows', 'separateBackground'], Array(200).fill(unread(1080, 1920))),
  ...byMethod('subspaceClustering into many clusters', (options) => lib.subspaceClustering(unread(1e5, 2), { clusters: 5e4, ...options })),
  ['complete', () => lib.completeMatrix([[1, 2]]).complete(unread(2 ** 31, 2))],
  ...['check', 'fill'].map((name) => [name, () => lib.fitTable([[1, 2]])[name](unread(2 ** 31, 2))]),
  ['matmul', () => lib.matmul(unread(N, 1), unread(1, N))],
  ['completeMatrix wnnm', () => lib.completeMatrix(SparseMatrix.fromTriplets(N, N, Array.from({ length: N }, (_, i) => [i, i, 1 + i])), { method: 'wnnm' })],
  ['completed', () => lib.completeMatrix(nearlyEmpty(N)).completed],

  ...byMethod('subspaceClustering', (options) => lib.subspaceClustering(unread(N, 1e6), { clusters: 2, ...options })),
  ...byName(['embed', 'neighborGraph'], unread(N, 1e6)),
  ...byName(['pca', 'estimateRank', 'cholesky'], huge),
  ...byName(['solve', 'lstsq', 'contrastiveViews'], huge, huge),
  ...byName(['lanczos', 'truncatedSvd', 'l2GraphProjection'], huge, { rank: 2 }),
  ...byName(['kMeans', 'spectralClustering'], huge, { clusters: 2 }),
  ...byName(['softThreshold', 'hardThreshold', 'rowThreshold', 'singularValueThreshold', 'reweightedSingularValueThreshold'], huge, 1),
  ['omp', () => lib.omp(huge, huge, { sparsity: 2 })],
  ['lasso', () => lib.lasso(huge, huge, { lambda: 1 })],
  ['supportPoints', () => lib.supportPoints(huge, { points: 2 })],
  ['graphScores', () => lib.graphScores(new Int32Array(N), huge)],
  ['a stream', () => lib.OnlineSubspaceClustering({ clusters: 2 }).push(huge)],
  ['OnlineRobustPca', () => lib.OnlineRobustPca(huge)],
  ['randomProjection', () => lib.randomProjection(N, N, 5)],
  ['compressivePcp', () => lib.compressivePcp([1], { rows: N, cols: N, forward: huge.get, adjoint: huge.get }, { rank: 1 })],
  ['trainSpliceDetector', () => lib.trainSpliceDetector([{ image: huge, mask: huge }])],
];

test.each(JOBS)('%s', (_, job) => {
  expectError(job, 'TOO_LARGE', /[MG]iB/);
  expect(lib.matmul([[2]], [[3]]).get(0, 0)).toBe(6);
});

test.each([2 ** 31 - 6000, 4e9])('every function gives the same bits from address %d up', (address) => {
  const run = () => CALLS.map(([, , call]) => call(ORDINARY, {}, 1));
  // The plain allocator does not touch what it skips, so those pages cost nothing.
  expect(scoped(() => allocateBytes(address - allocateBytes(0)) && run())).toEqual(run());
});
