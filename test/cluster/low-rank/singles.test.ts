import { expect, test } from 'vitest';
import { subspaceClustering } from '../../../src/index.js';
import { build, gaussian, plus, product, relativeError, times } from '../../support/matrices.js';

// Three subspaces of four dimensions, in noise.
const codes = gaussian(132, 12, 1);
const masked = build(132, 12, (i, j) => (i % 3 === j % 3 ? codes.get(i, j) : 0));
const x = plus(product(masked, gaussian(12, 140, 2)), gaussian(132, 140, 3), 0.1);

test.each(['lrr', 'lrrsc', 'arm', 'nlrr', 'lrssc'])('%s takes the same steps in singles as in doubles', (method) => {
  const solve = (data, tolerance) => subspaceClustering(data, { method, clusters: 3, tolerance, maxIterations: 3 });
  const doubles = solve(x, 0.99e-5);
  for (const unit of [1, 1e-29, 1e29]) {
    const singles = solve(times(x, unit), 1e-5);
    expect(singles.labels).toEqual(doubles.labels);
    expect(relativeError(singles.coefficients, doubles.coefficients)).toBeLessThan(1e-5);
  }
});
