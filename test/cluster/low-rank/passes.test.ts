import { expect, test } from 'vitest';
import { dampRows, huberTarget, projectOnSimplex } from '../../../src/cluster/low-rank/kernels.js';
import { fromMatrix, toMatrix } from '../../../src/linalg/dense/transfer.js';
import { allocate, scoped, vectorOf } from '../../../src/wasm/arena.js';
import { build, frobenius, gaussian, plus, relativeError } from '../../support/matrices.js';
import { sum } from './support.js';

const WIDTHS = [1, 2, 7, 20];

test.each(WIDTHS)('dampRows finds the least ridge from any guess: %i columns', (n) => {
  const noise = gaussian(6, n, n);
  const x = build(6, n, (i, j) => noise.get(i, j) * [0, 1e-9, 1e-3, 1, 1e3, 1e9][i]);
  const gains = Array.from({ length: n }, (_, j) => 2 ** -j);
  const poles = gains.map((gain) => gain * gain);
  for (const guess of [0, 1e-3, 1e12]) {
    scoped(() => {
      const ridges = vectorOf(Array(6).fill(guess));
      const out = toMatrix(dampRows(allocate(6, n), fromMatrix(x), vectorOf(gains), vectorOf(poles), ridges));
      const damped = build(6, n, (i, j) => (x.get(i, j) * poles[j]) / (poles[j] + ridges.at(i)));
      expect(relativeError(out, damped)).toBeLessThan(1e-15);
      for (let i = 0; i < 6; i++) {
        const length = Math.hypot(...out.row(i).map((value, j) => value / gains[j]));
        if (ridges.at(i) > 0) expect(length).toBeCloseTo(1, 9);
        else expect(length).toBeLessThanOrEqual(1);
      }
    });
  }
});

test.each(WIDTHS)('projectOnSimplex lowers each row by one level: %i columns', (n) => {
  const noise = gaussian(5, n, n);
  const x = build(5, n, (i, j) => (j === 1 ? Number.NEGATIVE_INFINITY : noise.get(i, j) * [0, 0.01, 1, 100, 1e30][i]));
  const out = scoped(() => toMatrix(projectOnSimplex(fromMatrix(x))));
  for (let i = 0; i < 5; i++) {
    const [top, peak] = [Math.max(...x.row(i)), Math.max(...out.row(i))];
    expect(sum(out.row(i))).toBeCloseTo(1, 12);
    for (let j = 0; j < n; j++) expect(out.get(i, j)).toBeCloseTo(Math.max(0, x.get(i, j) - top + peak), 12);
  }
});

test.each(WIDTHS)('huberTarget takes the errors off the data: %i columns', (n) => {
  const [X, L, before] = [1, 2, 3].map((seed) => gaussian(3, n, seed));
  const previous = plus(L, before, 0.1);
  const soft = (value) => Math.sign(value) * Math.max(Math.abs(value) - 0.5, 0);
  scoped(() => {
    const out = fromMatrix(previous);
    const { change, loss } = huberTarget(out, fromMatrix(X), fromMatrix(L), out, 0.3, 0.5);
    const misses = plus(X, plus(L, before, -0.03), -1);
    expect(
      relativeError(
        toMatrix(out),
        build(3, n, (i, j) => X.get(i, j) - soft(misses.get(i, j))),
      ),
    ).toBeLessThan(1e-14);
    expect(change).toBeCloseTo((0.1 * frobenius(before)) / frobenius(L), 12);
    const terms = plus(X, L, -1).data.map((miss) => (miss - soft(miss)) ** 2 / 2 + 0.5 * Math.abs(soft(miss)));
    expect(loss).toBeCloseTo(sum(terms), 12);
  });
});
