import fc from 'fast-check';
import { expect, test } from 'vitest';
import { contrastivePca, contrastiveViews, Matrix, pca } from '../../src/index.js';
import { eigh } from '../../src/linalg/index.js';
import { expectError } from '../support/errors.js';
import {
  build,
  diagonal,
  gaussian,
  largest,
  orthogonalityRatio,
  plus,
  product,
  RATIO_LIMIT,
  relativeError,
  times,
  transpose,
} from '../support/matrices.js';
import { rotated } from '../support/spectra.js';
import { correlated, covariance, discriminantAccuracy, mice, near, withRoot, withVariances } from './sets.js';

const RAW = { scale: 'none' };
const along = (M, v) => product(v, M, transpose(v)).data[0];
const dualValue = ({ values, multipliers }) => multipliers.reduce((sum, value) => sum + value, values[0]);
const [shockFirst, controls] = [mice(['Saline', 'S/C']), mice(['Saline', 'C/S', 'Control'])];

/** Checks a fit against the dense eigenproblem and the conditions for an optimum. */
function expectOptimal(target, backgrounds, options = {}) {
  const fit = contrastivePca(target, backgrounds, options);
  const { components, values, multipliers, details } = fit;
  const [A, ...B] = [target, ...backgrounds].map((x) => covariance(x));
  const C = B.reduce((sum, M, j) => plus(sum, M, -multipliers[j]), A);
  const spectrum = eigh(C).values.reverse();
  expect(fit.converged).toBe(true);
  expect(orthogonalityRatio(transpose(components))).toBeLessThan(RATIO_LIMIT);
  expect([...values]).toEqual(near(spectrum.slice(0, values.length), 6));
  expect(largest(plus(product(components, C), product(diagonal(values), components), -1))).toBeLessThan(1e-5);
  expect(Math.min(...multipliers)).toBeGreaterThanOrEqual(0);

  const v = Matrix.from([components.row(0)]);
  const loads = B.map((M) => along(M, v));
  expect([...details.backgroundVariances]).toEqual(near(loads, 9));
  expect(details.dualityGap).toBeCloseTo(dualValue(fit) - along(A, v), 9);
  if (B.length > 2 && spectrum[0] - spectrum[1] < 1e-5) return fit;
  if (fit.warnings.length > 0) expect([B.length, spectrum[0]]).toEqual([2, expect.closeTo(spectrum[1], 5)]);
  else {
    expect(Math.max(...loads)).toBeLessThan(1 + 1e-5);
    expect(loads.map((load, j) => multipliers[j] * (1 - load))).toEqual(
      near(
        loads.map(() => 0),
        5,
      ),
    );
  }
  return fit;
}

test('the mice, against one background', () => {
  const { multipliers, values, scores, method } = expectOptimal(shockFirst, [controls]);
  expect([method, ...multipliers, ...values]).toEqual(['uca', ...near([3.47202, 7.60021, 6.44738], 5)]);
  expect(discriminantAccuracy(scores, shockFirst.trisomic)).toBeCloseTo(0.944, 3);
  expect(contrastivePca(shockFirst, controls, RAW).multipliers[0]).toBeCloseTo(1.096, 3);
});

test('the mice, against three backgrounds: split, alone and pooled', () => {
  const target = mice(['Saline', 'C/S']);
  const backgrounds = [
    ['Memantine', 'S/C'],
    ['Memantine', 'C/S'],
    ['Saline', 'S/C'],
  ].map((traits) => mice(['Ts65Dn', ...traits]));
  const split = expectOptimal(target, backgrounds);
  expect([...split.multipliers, dualValue(split)]).toEqual(near([0.24425, 1.56585, 0.40043, 7.449214], 5));
  expect(discriminantAccuracy(split.scores, target.trisomic)).toBeCloseTo(0.833, 3);
  const others = [...backgrounds, backgrounds.flatMap((x) => x.toArray())];
  expect(others.map((x) => contrastivePca(target, x).multipliers[0])).toEqual(
    near([1.60986, 2.3239, 1.00142, 1.93834], 5),
  );
});

test('the answer is optimal, for tall and wide sets and any rank', () => {
  const shapes = fc.tuple(
    fc.integer({ min: 6, max: 40 }),
    fc.integer({ min: 2, max: 50 }),
    fc.integer({ min: 1, max: 4 }),
  );
  fc.assert(
    fc.property(shapes, fc.integer({ min: 1, max: 6 }), fc.nat(999), ([n, d, m], rank, seed) => {
      const backgrounds = Array.from({ length: m }, (_, j) => correlated(n + j, d, seed + j + 1));
      expectOptimal(correlated(n, d, seed), backgrounds, { rank: Math.min(rank, d) });
    }),
    { numRuns: 40 },
  );
});

test.each([1, 2])('the iterative solvers find the same optimum: %i backgrounds', (m) => {
  const backgrounds = [correlated(260, 220, 2), correlated(100, 220, 3)].slice(0, m);
  const target = plus(correlated(150, 220, 2), correlated(150, 220, 7));
  expect(expectOptimal(target, backgrounds).multipliers[0]).toBeGreaterThan(0);
});

test.each([2, 4, 6])('a lone top value over a crowd, with a long tail below: rank %i', (rank) => {
  const lit = (rows, seed) =>
    plus(gaussian(rows, 230, seed), product(gaussian(rows, 2, seed + 1), gaussian(2, 230, 9)));
  const target = plus(lit(400, 1), product(gaussian(400, 1, 3), gaussian(1, 230, 4)), 0.5);
  expectOptimal(target, [lit(700, 5)], { rank });
});

test('one background gives cPCA at its multiplier, and alpha 0 gives PCA', () => {
  const unique = contrastivePca(shockFirst, controls);
  const fixed = contrastivePca(shockFirst, controls, { alpha: unique.multipliers[0] });
  expect(fixed.method).toBe('cpca');
  expect(relativeError(unique.scores, fixed.scores)).toBeLessThan(1e-8);
  const plain = pca(shockFirst, { rank: 2, scale: 'feature' });
  expect(relativeError(contrastivePca(shockFirst, controls, { alpha: 0 }).components, plain.components)).toBeLessThan(
    1e-10,
  );
});

test('a background that is listed twice shares its multiplier', () => {
  const [once, twice] = [[controls], [controls, controls]].map((sets) => contrastivePca(shockFirst, sets));
  expect(twice.multipliers[0] + twice.multipliers[1]).toBeCloseTo(once.multipliers[0], 7);
  expect(relativeError(twice.components, once.components)).toBeLessThan(1e-7);
});

test('a set against itself has a multiplier and a value of 1', () => {
  for (const x of [controls, correlated(8, 30, 1)]) {
    const fit = contrastivePca(x, x);
    expect([fit.multipliers[0], dualValue(fit), fit.details.backgroundVariances[0]]).toEqual(near([1, 1, 1], 6));
  }
});

test('in a tie, the first component is the feasible mix and neither axis', () => {
  const { multipliers, components, details } = contrastivePca(withVariances([4, 1]), withVariances([1.5, 0.5]), RAW);
  expect([...multipliers, details.dualityGap]).toEqual(near([3, 0], 7));
  expect([...components.data].map(Math.abs)).toEqual(near(Array(4).fill(Math.SQRT1_2), 7));
});

test.each([0, 1, 2, 3])('a triple tie, on which coordinate descent stalls: rotation %i', (seed) => {
  const axes = seed ? transpose(rotated(diagonal([1, 1, 1]), seed)) : diagonal([1, 1, 1]);
  const [target, ...backgrounds] = [
    [3, 3, 0],
    [2, 0.5, 0.5],
    [0.5, 2, 0.5],
  ].map((variances) => product(withVariances(variances), axes));
  const fit = contrastivePca(target, backgrounds, RAW);
  const { backgroundVariances, dualityGap } = fit.details;
  expect([...fit.multipliers, dualValue(fit), ...backgroundVariances, dualityGap]).toEqual(near([2, 2, 2, 1, 1, 0], 6));
});

test('bounds that no single direction meets are reported', () => {
  // Three lines a third of a turn apart: the average direction is feasible, and every actual one is not.
  const line = (turn) => withRoot(Matrix.from([[1.35 * Math.cos(turn), 1.35 * Math.sin(turn)]]));
  const { warnings, details } = contrastivePca(
    withVariances([2, 1]),
    [0, 1, 2].map((k) => line((k * Math.PI) / 3)),
    RAW,
  );
  expect(Math.max(...details.backgroundVariances)).toBeCloseTo(0.75 * 1.35 ** 2, 3);
  expect(warnings).toEqual([expect.stringMatching(/No direction was found within every bound/)]);
});

test('unscaled sets: a loose bound gives PCA, and an impossible one an error', () => {
  for (const factor of [1e-3, 1e-150])
    expect([...contrastivePca(times(shockFirst, factor), times(controls, factor), RAW).multipliers]).toEqual([0]);
  for (const factor of [1e3, 1e150])
    expectError(
      () => contrastivePca(times(shockFirst, factor), times(controls, factor), RAW),
      'INFEASIBLE',
      /infeasible.*scale/,
    );
  expectError(() => contrastivePca(gaussian(30, 200), times(gaussian(900, 200, 2), 9), RAW), 'INFEASIBLE');
});

test('the iteration cap gives a warning, not an error', () => {
  const { converged, iterations, residual, warnings } = contrastivePca(shockFirst, controls, { maxIterations: 1 });
  expect([converged, iterations, residual > 1e-3, warnings.length]).toEqual([false, 1, true, 1]);
});

test('cPCA takes the largest eigenvalue, not the largest in size', () => {
  const [target, background] = [
    [
      [3, 0],
      [-3, 0],
      [0, 2],
      [0, -2],
    ],
    [
      [3, 0],
      [-3, 0],
      [0, 1],
      [0, -1],
    ],
  ];
  const first = (alpha) => [...contrastivePca(target, background, { alpha, rank: 1, ...RAW }).components.data];
  expect([0, 2, 10].map(first)).toEqual([near([1, 0], 12), near([0, 1], 12), near([0, 1], 12)]);
});

test('among wide sets, directions without variance outrank the negative eigenvalues', () => {
  const x = gaussian(6, 40);
  expect([...contrastivePca(x, x, { alpha: 2, rank: 6 }).values]).toEqual(near(Array(6).fill(0), 12));
  const repeated = build(6, 40, (i, j) => x.get(i % 2, j));
  const background = gaussian(5, 40, 2);
  const dense = eigh(plus(covariance(repeated), covariance(background), -2)).values.reverse();
  expect([...contrastivePca(repeated, background, { alpha: 2, rank: 6 }).values]).toEqual(near(dense.slice(0, 6), 11));
});

test('the views start with PCA, ascend, and separate the mice', () => {
  const views = contrastiveViews(shockFirst, controls);
  const alphas = views.map(({ multipliers }) => multipliers[0]);
  expect(alphas).toEqual(near([0, 1.34, 46.42, 492.39], 2));
  const accuracies = views.map(({ scores }) => discriminantAccuracy(scores, shockFirst.trisomic));
  expect([accuracies[0], Math.max(...accuracies)]).toEqual(near([0.57, 0.944], 2));
  expect(views[2].scores).toEqual(contrastivePca(shockFirst, controls, { alpha: alphas[2] }).scores);
  expect([1, 7].map((count) => contrastiveViews(shockFirst, controls, { views: count }).length)).toEqual([1, 7]);
});
