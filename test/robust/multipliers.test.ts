import { expect, test } from 'vitest';
import { Iteration } from '../../src/core/iteration.js';
import { scale, zerosLike } from '../../src/linalg/dense/entrywise.js';
import { fromMatrix } from '../../src/linalg/dense/transfer.js';
import { splitByMultipliers } from '../../src/linalg/prox/multipliers.js';
import { scoped } from '../../src/wasm/arena.js';
import { read } from '../support/guarded.js';
import { build, gaussian, largest, plus, relativeError, times } from '../support/matrices.js';

const x = gaussian(7, 5);
const [lambda, growth, iterations] = [0.3, 1.4, 4];
const soft = (b, t) => build(7, 5, (i, j) => Math.sign(b.get(i, j)) * Math.max(Math.abs(b.get(i, j)) - t, 0));
const softRows = (b, t) => build(7, 5, (i, j) => b.get(i, j) * Math.max(1 - t / Math.hypot(...b.row(i)), 0));

test.each([
  ['errors first', soft],
  ['errors last', soft],
  ['row errors last', softRows],
])('the fused sweep "%s" follows the textbook iteration', (sweep, shrink) => {
  let [L, S, Y, mu] = [times(x, 0), times(x, 0), times(x, 0), 1];
  for (let k = 0; k < iterations; k++, mu *= growth) {
    const moveErrors = () => shrink(plus(plus(x, L, -1), Y, 1 / mu), lambda / mu);
    if (sweep === 'errors first') S = moveErrors();
    L = times(plus(plus(x, S, -1), Y, 1 / mu), mu / (1 + mu));
    if (sweep !== 'errors first') S = moveErrors();
    Y = plus(Y, plus(plus(x, L, -1), S, -1), mu);
  }

  scoped(() => {
    const X = fromMatrix(x);
    const dual = zerosLike(X);
    const loop = new Iteration('test', {}, { tolerance: 0, maxIterations: iterations });
    const fitLowRank = (out, A, mu) => scale(out, mu / (1 + mu), A);
    const found = splitByMultipliers(X, loop, { fitLowRank, lambda, penalty: { first: 1, growth }, sweep, Y: dual });
    expect(relativeError(read(found.L), L)).toBeLessThan(1e-13);
    expect(relativeError(read(dual), Y)).toBeLessThan(1e-13);
    expect(loop.outcome().residual).toBeCloseTo(relativeError(plus(L, S), x), 13);
    // When the errors move last, the multipliers are a subgradient of λ‖S‖.
    if (sweep !== 'errors first') expect(largest(shrink(read(dual), lambda))).toBeLessThan(1e-15);
  });
});
