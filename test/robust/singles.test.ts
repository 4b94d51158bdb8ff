// These matrices are large enough for the solvers to multiply in singles.

import { expect, test } from 'vitest';
import { robustPca } from '../../src/index.js';
import { planted, relativeError, times } from '../support/matrices.js';

const { x, lowRank } = planted({ rows: 171, cols: 131, rank: 3, share: 0.05 });

test.each([{}, { method: 'pcp' }, { method: 'pcp', growth: 1.2 }, { method: 'nonconvex' }, { method: 'wnnm' }])(
  '%o goes far past the digits of singles',
  (options) => {
    const fit = robustPca(x, { ...options, tolerance: 1e-13 });
    expect(fit.converged).toBe(true);
    expect(relativeError(fit.lowRank, lowRank)).toBeLessThan(1e-11);
  },
);

test.each([1e-150, 1e-29, 1e29, 1e150])('data times %d is out of the range of singles, and is split alike', (unit) => {
  for (const method of ['auto', 'pcp']) {
    const fit = robustPca(times(x, unit), { method });
    expect(relativeError(times(fit.lowRank, 1 / unit), lowRank)).toBeLessThan(1e-6);
  }
});
