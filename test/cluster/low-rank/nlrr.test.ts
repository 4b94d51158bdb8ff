import { expect, test } from 'vitest';
import { fitMaxNorm } from '../../../src/cluster/low-rank/max-norm.js';
import { clusteringScores } from '../../../src/index.js';
import { fromMatrix, toMatrix } from '../../../src/linalg/dense/transfer.js';
import { qr, svd } from '../../../src/linalg/index.js';
import { allocate, scoped } from '../../../src/wasm/arena.js';
import { expectError } from '../../support/errors.js';
import {
  build,
  frobenius,
  gaussian,
  identity,
  planted,
  plus,
  product,
  relativeError,
  times,
  transpose,
} from '../../support/matrices.js';
import { unionOfSubspaces } from '../../support/subspaces.js';
import { cluster, lengths, nuclearNorm, sum } from './support.js';

const { x, truth } = unionOfSubspaces({ each: 15, dimension: 3, ambient: 20, noise: 0.05 });
const nlrr = (data, options = {}) => cluster(data, { method: 'nlrr', rank: 9, ...options });

test.each([{}, { solver: 'alm' }])("recovers the paper's subspaces with 3 cells in 10 corrupt: %o", (options) => {
  const { x: clean } = unionOfSubspaces({ count: 4, dimension: 5, each: 100, ambient: 100 });
  const { sparse } = planted({ rows: 400, cols: 100, share: 0.3 });
  const { details } = nlrr(plus(sparse, clean, 10), { clusters: 4, rank: 20, ...options });
  const { vt } = svd(clean);
  const overlap = product(
    build(20, 100, (i, j) => vt.get(i, j)),
    qr(transpose(details.basis)).q,
  );
  expect(frobenius(overlap) ** 2 / 20).toBeGreaterThanOrEqual(0.99);
});

test.each([{}, { solver: 'alm', growth: 1 }])('without errors it is LRR with the Frobenius loss: %o', (options) => {
  const found = nlrr(x, {
    rank: 12,
    lambda: 1e9,
    beta: 2,
    scale: 'none',
    tolerance: 1e-10,
    maxIterations: 5000,
    ...options,
  });
  const expected = cluster(x, { method: 'lrr', loss: 'frobenius', lambda: 1 });
  expect(relativeError(found.coefficients, expected.coefficients)).toBeLessThan(1e-6);
});

test('the fast solver does as well as the ALM', () => {
  const data = times(x, 3);
  const huber = (miss) => (Math.abs(miss) < 0.1 ? (miss * miss) / 2 : 0.1 * Math.abs(miss) - 0.005);
  const [fast, alm] = ['fast', 'alm'].map((solver) => {
    const C = nlrr(data, { solver, lambda: 0.1, scale: 'none' }).coefficients;
    return nuclearNorm(C) + sum(plus(data, product(C, data), -1).data.map(huber));
  });
  expect(fast).toBeLessThan(1.001 * alm);
});

test('elastic without ℓ1 is plain, and with it the codes have zeros', () => {
  const [plain, elastic] = [{ solver: 'alm' }, { variant: 'elastic', tau: 0 }].map((options) =>
    nlrr(x, { ...options, tolerance: 1e-6 }),
  );
  expect(relativeError(elastic.coefficients, plain.coefficients)).toBeLessThan(1e-2);
  for (const variant of ['elastic', 'lasso']) {
    const { codes } = nlrr(x, { variant, tau: 0.3 }).details;
    expect(codes.data.filter((value) => value === 0).length).toBeGreaterThan(0.1 * codes.data.length);
  }
});

test('no perturbation improves the codes of the max-norm', () => {
  const D = gaussian(4, 6, 1);
  const [G, B] = [times(product(D, transpose(D)), 0.1), gaussian(12, 4, 2)];
  const V = scoped(() => {
    const out = allocate(12, 4);
    fitMaxNorm(out, fromMatrix(G), fromMatrix(B));
    return toMatrix(out);
  });
  const cost = (codes) =>
    sum(plus(times(product(codes, G), 0.5), B, -1).data.map((value, k) => value * codes.data[k])) +
    Math.max(...lengths(codes)) ** 2 / 2;
  const moves = [V, times(V, -1), ...Array.from({ length: 50 }, (_, seed) => gaussian(12, 4, 10 + seed))];
  for (const move of moves) expect(cost(plus(V, move, 1e-4))).toBeGreaterThan(cost(V));
});

test('the atoms of the max-norm have codes of length at most 1', () => {
  // With the identity as the dictionary, D = Uᵀ.
  const { details } = nlrr(times(x, 10), {
    variant: 'max-norm',
    dictionary: identity(20),
    scale: 'none',
    tolerance: 1e-5,
  });
  expect(Math.max(...lengths(transpose(details.basis)))).toBeCloseTo(1, 3);
});

test.each(['average', 'sample', 'none'])('details are in the units of the data: scale %s', (scale) => {
  const data = times(x, 7);
  const { cleaned, errors, codes, basis } = nlrr(data, { scale, lambda: 1 }).details;
  expect(relativeError(product(codes, basis), cleaned)).toBeLessThan(1e-14);
  expect(relativeError(plus(cleaned, errors), data)).toBeLessThan(1e-14);
  expect(relativeError(cleaned, data)).toBeLessThan(0.4);
});

test('takes any dictionary', () => {
  expect(nlrr(x, { dictionary: x }).coefficients).toEqual(nlrr(x).coefficients);
  const { coefficients, labels } = nlrr(x, { dictionary: x.toArray().filter((_, i) => i % 2 === 0) });
  expect([coefficients.rows, coefficients.cols]).toEqual([45, 23]);
  expect(clusteringScores(truth, labels).accuracy).toBe(1);
  expect(
    clusteringScores(truth, nlrr(x, { dictionary: 'robust', affinity: 'absolute' }).labels).accuracy,
  ).toBeGreaterThan(0.9);
});

test('refuses what cannot work', () => {
  expectError(() => nlrr(x, { rank: 21 }), 'INVALID_OPTION', /at most 20/);
  expectError(() => nlrr(x, { tau: 1 }), 'INVALID_OPTION', /tau has no effect/);
  expectError(() => nlrr(x, { dictionary: identity(3) }), 'INVALID_SHAPE', /3 columns, but x has 20/);
  expectError(() => nlrr(x, { dictionary: times(x, 0) }), 'INVALID_ENTRY', /all zeros/);
  expectError(() => nlrr(x, { dictionary: identity(20), affinity: 'absolute' }), 'INVALID_SHAPE', /an atom for each/);
  expectError(() => nlrr(times(x, 1e200), { scale: 'none' }), 'INVALID_OPTION', /"average"/);
});
