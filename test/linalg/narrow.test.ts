import { describe, expect, test } from 'vitest';
import { inspectMatrix } from '../../src/core/input.js';
import { Matrix } from '../../src/core/matrix.js';
import { loadWholes, singleFactor, toSingles, toWholes, widen } from '../../src/linalg/narrow/convert.js';
import { gramOfMultiples } from '../../src/linalg/narrow/multiples.js';
import { gramNarrow, multiplySingles, multiplyWholes } from '../../src/linalg/narrow/multiply.js';
import { gramOfColumns, multiplyThin, NearLowRank } from '../../src/linalg/narrow/near-low-rank.js';
import { GRAINS, guarded, read } from '../support/guarded.js';
import { gaussian, largest, plus, product, times, transpose } from '../support/matrices.js';

const SIDES = [1, 3, 4, 9];
const small = SIDES.flatMap((m) => SIDES.flatMap((n) => [1, 2, 7, 8, 13].map((k) => [m, n, k])));
/** Each crosses a blocking boundary. */
const SHAPES = [...small, [13, 21, 523], [70, 263, 9]];

const mapped = (x, f) => new Matrix(x.rows, x.cols, x.data.map(f));
const wholes = (rows, cols, seed, bound = 255) =>
  mapped(gaussian(rows, cols, seed), (value) => Math.round(bound * Math.max(-1, Math.min(1, value))) + 0);
const gap = (found, truth) => largest(plus(found, truth, -1));

describe.each(GRAINS.flatMap((a) => GRAINS.flatMap((b) => GRAINS.map((c) => [a, b, c]))))(
  'A by %s, B by %s, C by %s',
  (ga, gb, gc) => {
    test('singles give six digits, into doubles or singles', () => {
      for (const [m, n, k] of SHAPES) {
        const [a, b, c] = [gaussian(m, k, 1), gaussian(k, n, 2), gaussian(m, n, 3)];
        const truth = plus(times(c, 0.5), product(a, b), -0.75);
        guarded((place) => {
          const [A, B] = [toSingles(place(a, ga)), place(b, gb)];
          const rough = multiplySingles(toSingles(place(c, gc)), A, B, -0.75, 0.5);
          expect(gap(read(widen(place([m, n], gc), rough)), truth)).toBeLessThan(1e-6 * k);
          expect(gap(read(multiplySingles(place(c, gc), A, B, -0.75, 0.5)), truth)).toBeLessThan(1e-6 * k);
          expect(gap(read(multiplySingles(place([m, n], gc), A, B)), product(a, b))).toBeLessThan(1e-6 * k);
        });
      }
    });

    test('whole numbers are exact', () => {
      for (const [m, n, k] of SHAPES) {
        const [a, b] = [wholes(m, k, 1), wholes(k, n, 2, 8191)];
        const found = guarded((place) =>
          read(multiplyWholes(place([m, n], gc), toWholes(place(a, ga)), toWholes(place(b, gb)))),
        );
        expect(gap(found, product(a, b)), `${m} × ${n} × ${k}`).toBe(0);
      }
    });
  },
);

test.each(GRAINS)('a Gram matrix is exact where its sums pass 32 bits: by %s', (grain) => {
  for (const a of [wholes(270, 37, 1), wholes(9, 1100, 2, 8191), mapped(gaussian(5, 1100), () => -2048)]) {
    const found = guarded((place) => read(gramNarrow(place([a.rows, a.rows]), toWholes(place(a, grain)))));
    expect(gap(found, product(a, transpose(a)))).toBe(0);
  }
});

test.each([1e-150, 1, 1e150])('singles hold data of size %d to seven digits', (size) => {
  const x = times(gaussian(7, 9), size);
  const factor = singleFactor(largest(x));
  const back = guarded((place) => read(widen(place([7, 9]), toSingles(place(x), factor), 1 / factor)));
  expect(gap(back, x) / largest(x)).toBeLessThan(1e-7);
});

test.each([0.5, 1e-300, 8192, -40_000, 2 ** 32, 1e300, Number.NaN, Number.POSITIVE_INFINITY])(
  '%d is no small whole number, wherever it stands',
  (value) => {
    for (let k = 0; k < 7; k++) {
      const x = mapped(gaussian(1, 7), (_, j) => (j === k ? value : 1));
      expect(guarded((place) => toWholes(place(x)))).toBeUndefined();
    }
  },
);

test.each([Uint8Array, Int8Array, Int16Array, Uint16Array, Float32Array, Array])('loadWholes reads %o', (Type) => {
  const x = mapped(wholes(301, 71, 1, 100), Math.abs);
  guarded((place) => {
    const loaded = loadWholes(inspectMatrix({ ...x, data: Type.from(x.data) }, 'x'));
    expect(loaded.largest).toBe(100);
    expect(gap(read(widen(place([301, 71]), loaded)), x)).toBe(0);
  });
});

describe.each(GRAINS.flatMap((a) => GRAINS.map((b) => [a, b])))('a large matrix by %s, a thin one by %s', (ga, gb) => {
  test('a correction in singles costs a low-rank matrix none of its digits', () => {
    for (const [m, w, k] of [...small, [70, 6, 1001], [1001, 5, 70], [9, 35, 13]]) {
      const [left, right, rest, v] = [gaussian(m, 2, 1), gaussian(k, 2, 2), gaussian(m, k, 3), gaussian(k, w, 4)];
      const a = plus(product(left, transpose(right)), rest, 1e-9);
      guarded((place) => {
        const A = new NearLowRank(toSingles(place(rest, ga)), 1e-9, place(left), place(right));
        const found = multiplyThin(place([m, w], gb), A, place(times(v, 1e40), gb));
        expect(gap(times(read(found), 1e-40), product(a, v)), `${m} × ${w} × ${k}`).toBeLessThan(1e-14 * k);
        if (k > 100) return;
        const squared = product(transpose(a), a);
        expect(gap(read(gramOfColumns(place([k, k]), A)), squared)).toBeLessThan(1e-14 * largest(squared));
      });
    }
  });
});

describe('rows of whole multiples', () => {
  const counts = wholes(64, 71, 1, 4000);
  const steps = gaussian(64, 1, 2).data.map((step, i) => (i === 5 ? 0 : step * 10 ** ((i % 9) - 4)));
  const x = mapped(counts, (count, k) => (count / 255) * steps[Math.floor(k / 71)]);

  test('have a Gram matrix that is good to the last few bits, and symmetric', () => {
    const exact = product(counts, transpose(counts));
    guarded((place) => {
      const G = place([64, 64]);
      expect(gramOfMultiples(G, place(x), 255 * 255)).toBe(true);
      const found = read(G);
      expect(found).toEqual(transpose(found));
      for (const [k, value] of found.data.entries()) {
        const truth = exact.data[k] * steps[k >> 6] * steps[k & 63];
        expect(Math.abs(value - truth)).toBeLessThanOrEqual(8 * Number.EPSILON * Math.abs(truth));
      }
    });
  });

  test.each([(value) => value * (1 + 1e-14), () => Number.NaN, () => Number.POSITIVE_INFINITY, () => 1e-30])(
    'are not taken for such if one cell is not',
    (change) => {
      for (const spoiled of [1, 70, 64 * 71 - 1]) {
        const y = mapped(x, (value, k) => (k === spoiled ? change(value) : value));
        expect(guarded((place) => gramOfMultiples(place([64, 64]), place(y), 1))).toBe(false);
      }
    },
  );
});
