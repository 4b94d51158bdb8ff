import { expect, test } from 'vitest';
import { robustPca } from '../../src/index.js';
import { shrinkByTangents, shrinkReweighted } from '../../src/linalg/prox/spectral-threshold.js';
import { expectError } from '../support/errors.js';
import { planted, plus, relativeError } from '../support/matrices.js';

const method = 'wnnm';
const { x, lowRank } = planted({ rows: 60, cols: 60, share: 0.05 });

test('reweighted shrinkage is the limit of reweighting by c/d', () => {
  const [closed, iterated] = [Float64Array.of(5, 4, 3.9), Float64Array.of(5, 3.9)];
  shrinkReweighted(closed, 4);
  shrinkByTangents(iterated, iterated, (d) => 4 / d);
  expect([...closed]).toEqual([4, 2, 0]);
  expect([...iterated]).toEqual([expect.closeTo(4, 12), 0]);
});

test('recovers a rank of 30% of the side, where PCP fails', () => {
  const { x, lowRank } = planted({ rows: 100, cols: 100, rank: 30 });
  const fit = robustPca(x, { method });
  expect(fit.rank).toBe(30);
  expect(relativeError(fit.lowRank, lowRank)).toBeLessThan(1e-5);
  expect(relativeError(plus(fit.lowRank, fit.sparse), x)).toBeLessThan(2e-7);
  expect(relativeError(robustPca(x, { method: 'pcp' }).lowRank, lowRank)).toBeGreaterThan(0.05);
});

test('equal weights, and a power of 1, are the nuclear norm', () => {
  const { x } = planted({ rows: 30, cols: 30, noise: 0.1 });
  const weighted = robustPca(x, { method, weights: Array(30).fill(Math.sqrt(30)) }).lowRank;
  expect(relativeError(robustPca(x, { method, power: 1, c: Math.sqrt(30) }).lowRank, weighted)).toBeLessThan(1e-6);
  expect(relativeError(robustPca(x, { method: 'pcp', growth: 1.02 }).lowRank, weighted)).toBeLessThan(2e-3);
});

test('leading zero weights give the truncated nuclear norm', () => {
  const weights = Array.from({ length: 60 }, (_, i) => (i < 3 ? 0 : 50));
  expect(relativeError(robustPca(x, { method, weights }).lowRank, lowRank)).toBeLessThan(1e-5);
});

test('refuses weights of the wrong length or sign, or together with c', () => {
  expectError(() => robustPca(x, { method, weights: [1] }), 'INVALID_OPTION', /must have 60 numbers/);
  expectError(() => robustPca([[1]], { method, weights: [-1] }), 'INVALID_OPTION', /0 or more/);
  expectError(() => robustPca([[1]], { method, weights: [1], c: 2 }), 'INVALID_OPTION', /c has no effect/);
});
