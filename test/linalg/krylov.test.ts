import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { lanczos, matmul, SparseMatrix, truncatedSvd } from '../../src/linalg/index.js';
import { lanczos as lanczosOnViews } from '../../src/linalg/spectral/krylov/lanczos.js';
import { normalOperatorOf, operatorOf } from '../../src/linalg/spectral/krylov/operator.js';
import { expectError } from '../support/errors.js';
import { GRAINS, guarded, read } from '../support/guarded.js';
import {
  build,
  diagonal,
  frobenius,
  gaussian,
  orthogonalityRatio,
  plus,
  product,
  RATIO_LIMIT,
  times,
  transpose,
} from '../support/matrices.js';
import { toSparse } from '../support/sparse.js';

const series = (n, term) => Array.from({ length: n }, (_, i) => term(i));

/** H·a for a random reflection H: it hides the structure and keeps the singular values. */
function reflect(a, seed) {
  const v = gaussian(a.rows, 1, seed);
  return plus(a, product(v, product(transpose(v), a)), -2 / frobenius(v) ** 2);
}
const withEigenvalues = (values) => reflect(transpose(reflect(diagonal(values), 1)), 1);
const withSingularValues = (rows, values) =>
  reflect(
    transpose(
      reflect(
        build(values.length, rows, (i, j) => (i === j ? values[i] : 0)),
        1,
      ),
    ),
    2,
  );

function asOperator(a) {
  const flipped = transpose(a);
  return { rows: a.rows, cols: a.cols, multiply: (x) => matmul(a, x), multiplyTransposed: (x) => matmul(flipped, x) };
}
const KINDS = [
  ['dense', (a) => a],
  ['sparse', toSparse],
  ['an operator', asOperator],
];

function expectPositivePeaks(vt) {
  for (const row of vt.toArray()) expect(Math.max(...row)).toBeGreaterThanOrEqual(-Math.min(...row) - 1e-12);
}

function expectEigenpairs(a, spectrum, { values, vectors, converged }, which = 'largest') {
  const sorted = spectrum.toSorted((x, y) => x - y);
  const wanted = which === 'largest' ? sorted.slice(-values.length) : sorted.slice(0, values.length);
  const size = Math.max(...spectrum.map(Math.abs)) || Number.MIN_VALUE;
  expect(converged).toBe(true);
  for (const [i, value] of wanted.entries()) expect(Math.abs(values[i] - value) / size).toBeLessThan(1e-10);
  const residual = plus(product(a, vectors), product(vectors, diagonal(values)), -1);
  expect(frobenius(residual) / size).toBeLessThan(1e-10 * Math.sqrt(values.length));
  expect(orthogonalityRatio(vectors)).toBeLessThan(RATIO_LIMIT);
  expectPositivePeaks(transpose(vectors));
}

function expectTriplets(a, spectrum, { u, s, vt, converged }) {
  const rounding = 1e-14 * spectrum[0] + Number.MIN_VALUE;
  expect(converged).toBe(true);
  const v = transpose(vt);
  const residuals = [
    plus(product(a, v), product(u, diagonal(s)), -1),
    plus(product(transpose(a), u), product(v, diagonal(s)), -1),
  ].map(transpose);
  for (const [i, value] of s.entries()) {
    expect(Math.abs(value - spectrum[i])).toBeLessThan(rounding + 1e-12 * value);
    for (const residual of residuals) expect(Math.hypot(...residual.row(i))).toBeLessThan(5 * rounding + 2e-10 * value);
  }
  expect(Math.max(orthogonalityRatio(u), orthogonalityRatio(v))).toBeLessThan(RATIO_LIMIT);
  expectPositivePeaks(vt);
}

describe('lanczos', () => {
  const even = series(150, (i) => i - 100);

  test.each(KINDS)('finds either end by signed value, when a is %s', (_, convert) => {
    const a = withEigenvalues(even);
    for (const which of ['largest', 'smallest']) {
      const found = lanczos(convert(a), { rank: 5, which });
      expect(found.method).toBe('lanczos');
      expectEigenpairs(a, even, found, which);
    }
  });

  test.each([
    ['zero', () => 0],
    ['the identity', () => 1],
    ['of rank two', (i) => Number(i < 2)],
    ['three values', (i) => (i < 6 ? 5 : i % 2)],
    ['nine copies above a continuum', (i) => (i < 9 ? 1 : 0.9 - i / 300)],
    ['nine near copies', (i) => (i < 9 ? 1 + 1e-12 * i : 0.9 - i / 300)],
    ['near overflow', (i) => 1e300 / (1 + i)],
    ['near underflow', (i) => 1e-300 / (1 + i)],
  ])('a spectrum that is %s', (_, term) => {
    const spectrum = series(240, term);
    const a = withEigenvalues(spectrum);
    const found = lanczos(a, { rank: 11 });
    expect(found.method).toBe('lanczos');
    expectEigenpairs(a, spectrum, found);
    expectEigenpairs(a, spectrum, lanczos(asOperator(a), { rank: 3 }));
  });

  test('finds one copy for each of 20 perfect clusters, and the same bits for a seed', () => {
    const [clusters, size] = [20, 24];
    const edges = series(clusters * size, (i) => [i, i - (i % size) + ((i + 1) % size)]);
    const rings = SparseMatrix.fromTriplets(
      480,
      480,
      edges.flatMap(([i, j]) => [
        [i, j, 0.5],
        [j, i, 0.5],
      ]),
    );
    const found = lanczos(rings, { rank: clusters + 1, seed: 3 });
    expect(found.method).toBe('lanczos');
    expectEigenpairs(
      rings.toDense(),
      series(480, (i) => Math.cos((2 * Math.PI * i) / size)),
      found,
    );
    expect(lanczos(rings, { rank: clusters + 1, seed: 3 })).toEqual(found);
  });

  test('any spectrum of small integers, at any order and rank', () => {
    const spectra = fc.array(fc.integer({ min: -12, max: 12 }), { minLength: 1, maxLength: 200, size: 'max' });
    fc.assert(
      fc.property(spectra, fc.integer({ min: 1, max: 9 }), (spectrum, rank) => {
        const a = withEigenvalues(spectrum);
        expectEigenpairs(a, spectrum, lanczos(a, { rank: Math.min(rank, spectrum.length) }));
      }),
      { numRuns: 12 },
    );
  });

  test('reports the cap', () => {
    const found = lanczos(withEigenvalues(even), { rank: 3, maxIterations: 1 });
    expect(found).toMatchObject({
      converged: false,
      iterations: 1,
      warnings: [expect.stringMatching(/maxIterations/)],
    });
    expect(found.residual).toBeGreaterThan(1e-10);
  });

  test.each(GRAINS)('on views by %s: deflates, and is not misled by a start of lesser eigenvectors', (grain) => {
    for (const n of [20, 150]) {
      const axes = (first, count) => build(n, count, (i, j) => Number(i === first + j));
      guarded((place) => {
        const A = operatorOf(place(diagonal(series(n, (i) => 1 / (1 + i))), grain));
        const [values, vectors] = [place([1, 2]), place([n, 2], grain)];
        lanczosOnViews(A, values, vectors, { deflate: place(axes(0, 2), grain), start: place(axes(3, 5), grain) });
        expect(Array.from(values.read())).toEqual([expect.closeTo(1 / 3, 12), expect.closeTo(1 / 4, 12)]);
        expect(frobenius(plus(read(vectors), axes(2, 2), -1))).toBeLessThan(1e-8);
      });
    }
  });

  test('names what is wrong', () => {
    const skew = build(3, 3, (i, j) => i + 2 * j);
    for (const [, convert] of KINDS) expectError(() => lanczos(convert(skew), { rank: 1 }), 'NOT_SYMMETRIC');
    expectError(() => lanczos([[1]]), 'INVALID_OPTION', /rank.*missing/);
    expectError(() => lanczos([[1]], { rank: 2 }), 'INVALID_OPTION', /at most 1/);
    expectError(() => lanczos([[1, 2]], { rank: 1 }), 'INVALID_SHAPE', /square/);
    const returning = (result) => () => lanczos({ rows: 2, cols: 2, multiply: () => result }, { rank: 1 });
    expectError(returning([[1]]), 'INVALID_SHAPE', /must be 2 × 1/);
    expectError(returning([[1], [Number.NaN]]), 'MISSING_VALUES', /a\.multiply\(x\)\[1\]\[0\]/);
  });
});

test.each(GRAINS)('the normal operator of a matrix by %s is AᵀA', (grain) => {
  for (const [m, n, width] of [
    [3, 2, 4],
    [8, 1, 4],
    [14, 7, 4],
    [14, 7, 8],
    [3, 2, 2],
    [8, 1, 2],
    [14, 7, 2],
    [12, 10, 2],
  ]) {
    const [a, x] = [gaussian(m, n), gaussian(n, width, 2)];
    guarded((place) => {
      const out = place([n, width], 'columns');
      normalOperatorOf(place(a, grain)).apply(out, place(x, 'columns'));
      expect(frobenius(plus(read(out), product(transpose(a), a, x), -1))).toBeLessThan(1e-12);
    });
  }
});

describe('truncatedSvd', () => {
  const SPECTRA = [
    ['slowly falling', (i) => 1 / Math.sqrt(1 + i)],
    ['graded down to 1e-12', (i) => 10 ** (-1.5 * i)],
    ['a giant above a continuum', (i) => (i === 0 ? 1e9 : 2 - i / 100)],
    ['of rank three', (i) => Math.max(3 - i, 0)],
    ['six copies', (i) => (i < 6 ? 2 : 1 / i)],
    ['zero', () => 0],
    ['near overflow', (i) => 1e290 / (1 + i)],
    ['near underflow', (i) => 1e-290 / (1 + i)],
  ];

  describe.each(KINDS)('when a is %s', (_, convert) => {
    test.each(SPECTRA)('a spectrum that is %s', (_, term) => {
      const [long, short] = [series(130, term), series(12, term)];
      const [tall, wide] = [withSingularValues(141, long), transpose(withSingularValues(40, short))];
      expectTriplets(tall, long, truncatedSvd(convert(tall), { rank: 9 }));
      expectTriplets(tall, long, truncatedSvd(convert(tall), { rank: 2 }));
      expectTriplets(wide, short, truncatedSvd(convert(wide), { rank: 9 }));
    });
  });

  test.each([100, 600])('iterates on a large dense matrix of either shape, whose values fall by %d', (range) => {
    const spectrum = series(400, (i) => (i === 0 ? range : 1 / i));
    const tall = withSingularValues(410, spectrum);
    for (const a of [tall, transpose(tall)]) {
      const found = truncatedSvd(a, { rank: 5 });
      expect(found.method).toBe('lanczos');
      expectTriplets(a, spectrum, found);
    }
  });

  test('reports the cap', () => {
    const found = truncatedSvd(toSparse(gaussian(120, 150)), { rank: 3, maxIterations: 1 });
    expect(found).toMatchObject({ method: 'lanczos', converged: false, warnings: [expect.any(String)] });
  });

  test('names what is wrong', () => {
    const a = gaussian(4, 3);
    expectError(() => truncatedSvd(a, { rank: 4 }), 'INVALID_OPTION', /at most 3/);
    const withTranspose = (multiplyTransposed) => () =>
      truncatedSvd({ ...asOperator(a), multiplyTransposed }, { rank: 1 });
    expectError(withTranspose(undefined), 'INVALID_OPTION', /multiplyTransposed must be a function/);
    expectError(
      withTranspose((x) => times(product(transpose(a), x), 2)),
      'INVALID_OPTION',
      /not the transpose/,
    );
  });
});
