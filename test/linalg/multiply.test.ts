import { describe, expect, test } from 'vitest';
import { dotRows, gram, multiply } from '../../src/linalg/dense/multiply.js';
import { matmul } from '../../src/linalg/index.js';
import { expectError } from '../support/errors.js';
import { GRAINS, guarded, read } from '../support/guarded.js';
import { gaussian, largest, plus, product, times, transpose } from '../support/matrices.js';

const REMAINDERS = [0, 1, 2, 3, 4, 5, 6, 7];
const small = REMAINDERS.flatMap((m) => REMAINDERS.flatMap((n) => [0, 1, 2, 5].map((k) => [m, n, k])));
/** Each crosses a blocking boundary, or takes a path for thin shapes. */
const large = [
  [37, 41, 259],
  [70, 263, 9],
  [130, 11, 53],
  [11, 130, 53],
  [24, 25, 25],
  [25, 24, 300],
  [3, 4103, 26],
  [515, 6, 30],
  [43, 5, 300],
  [38, 2, 30],
  [5, 4103, 26],
  [2, 39, 53],
  [1, 67, 45],
  [67, 1, 45],
  [45, 67, 1],
];

const errorRatio = (found, truth, k) => largest(plus(found, truth, -1)) / ((k + 1) * Number.EPSILON);

describe.each(GRAINS.flatMap((a) => GRAINS.flatMap((b) => GRAINS.map((c) => [a, b, c]))))(
  'A by %s, B by %s, C by %s',
  (ga, gb, gc) => {
    test('β = 0 never reads C', () => {
      for (const [m, n, k] of [...small, ...large]) {
        const [a, b] = [gaussian(m, k, 1), gaussian(k, n, 2)];
        const found = guarded((place) => read(multiply(place([m, n], gc), place(a, ga), place(b, gb))));
        expect(errorRatio(found, product(a, b), k), `${m} × ${n} × ${k}`).toBeLessThan(10);
      }
    });

    test('α and β weigh the product and C', () => {
      for (const [m, n, k] of [...small, ...large]) {
        const [a, b, c] = [gaussian(m, k, 1), gaussian(k, n, 2), gaussian(m, n, 3)];
        const found = guarded((place) => read(multiply(place(c, gc), place(a, ga), place(b, gb), -0.75, 0.5)));
        expect(errorRatio(found, plus(times(c, 0.5), product(a, b), -0.75), k), `${m} × ${n} × ${k}`).toBeLessThan(10);
      }
    });
  },
);

test.each(GRAINS.flatMap((a) => GRAINS.map((c) => [a, c])))(
  'gram is A·Aᵀ and exactly symmetric: A by %s, C by %s',
  (ga, gc) => {
    for (const n of [...REMAINDERS, 23, 34, 270]) {
      for (const k of [0, 1, 7, 261]) {
        const a = gaussian(n, k);
        const found = guarded((place) => read(gram(place([n, n], gc), place(a, ga))));
        expect(errorRatio(found, product(a, transpose(a)), k), `${n} × ${k}`).toBeLessThan(20);
        expect(largest(plus(found, transpose(found), -1))).toBe(0);
      }
    }
  },
);

test.each([1, 2, 3, 5, 10, 30])('a row of dotRows has the same bits alone as among others: %i columns', (n) => {
  const [a, b] = [gaussian(39, 301, 1), gaussian(n, 301, 2)];
  guarded((place) => {
    const [A, B] = [place(a), place(b)];
    const all = dotRows(place([39, n]), A, B);
    expect(errorRatio(read(all), product(a, transpose(b)), 301)).toBeLessThan(10);
    for (const rows of [1, 2, 3, 6]) {
      expect(dotRows(place([rows, n]), A.rowRange(1, 1 + rows), B).read()).toEqual(all.rowRange(1, 1 + rows).read());
    }
  });
});

describe('matmul', () => {
  test('multiplies', () => {
    expect(
      matmul(
        [
          [1, 2],
          [3, 4],
        ],
        [[5], [6]],
      ).toArray(),
    ).toEqual([[17], [39]]);
  });

  test('names what is wrong', () => {
    expectError(() => matmul([[1, 2]], [[1, 2]]), 'INVALID_SHAPE', /1 × 2 and b is 1 × 2/);
    expectError(() => matmul([[1, 2]], [[1], [Number.POSITIVE_INFINITY]]), 'NOT_FINITE', /b\[1\]\[0\]/);
    expectError(() => matmul([[1, null]], [[1], [2]]), 'MISSING_VALUES', /a\[0\]\[1\].*completeMatrix/);
    expectError(() => matmul([[1e200]], [[1e200]]), 'NOT_FINITE', /too large/);
  });
});

describe('a large product', () => {
  const classical = (a, b) => guarded((place) => read(multiply(place([a.rows, b.cols]), place(a), place(b))));
  const mapped = (x, f) => ({ ...x, data: x.data.map(f) });
  const [a, b] = [gaussian(899, 897, 1), gaussian(897, 901, 2)];

  test('by halves is within the classical bound', () => {
    const ratio = errorRatio(matmul(a, b), classical(a, b), a.cols);
    expect(ratio).toBeGreaterThan(0);
    expect(ratio).toBeLessThan(20);
  });

  test.each([
    ['a triangle', mapped(a, (value, k) => (k % 897 > k / 897 ? 0 : value)), b],
    ['a row in other units', mapped(a, (value, k) => (k < 897 ? 1e-9 * value : value)), b],
    ['a column in other units', a, mapped(b, (value, k) => (k % 901 === 7 ? 1e-9 * value : value))],
    ['whole numbers', mapped(a, (value) => Math.round(50 * value)), mapped(b, (value) => Math.round(50 * value))],
  ])('with %s keeps every digit of its small entries', (_, left, right) => {
    expect(largest(plus(matmul(left, right), classical(left, right), -1))).toBe(0);
  });
});
