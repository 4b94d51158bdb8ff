import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gram, multiply } from '../../src/linalg/dense/multiply.js';
import { multiplyLarge } from '../../src/linalg/dense/strassen.js';
import { toSingles } from '../../src/linalg/narrow/convert.js';
import { multiplyThinSingles } from '../../src/linalg/narrow/thin.js';
import { withCrew } from '../../src/linalg/tasks.js';
import { confined, stackTop } from '../../src/wasm/arena.js';
import { GRAINS, guarded } from '../support/guarded.js';
import { gaussian } from '../support/matrices.js';

/** Runs `product` whole, then cut for a crew of `size`: last strip first, and each in no more room than it asked for. */
function expectSameBits(size, product) {
  let strips = 0;
  const run = (task, input, blocks, _merge, scratch) => {
    strips = blocks;
    while (blocks-- > 0)
      confined(stackTop(), stackTop() + 8 * scratch + 256, () => withCrew(undefined, () => task.run(input, blocks)));
  };
  const [whole, cut] = [undefined, { size, run }].map((crew) =>
    guarded((place) => Buffer.from(withCrew(crew, () => product(place)).read().buffer)),
  );
  expect(cut.equals(whole)).toBe(true);
  return strips;
}

const grain = fc.constantFrom(...GRAINS);
const threads = fc.constantFrom(2, 3, 7, 64);
const beta = fc.constantFrom(0, 1, -0.3);

test.each([
  [130, 131, 300],
  [70, 65, 600],
  [301, 24, 300],
  [303, 5, 600],
  [6, 303, 600],
  [301, 25, 300],
  [24, 301, 300],
  [25, 301, 300],
  [7, 67, 3000],
  [603, 1, 401],
  [1, 603, 401],
])('a %i × %i product of depth %i has the same bits however it is cut', (m, n, k) => {
  const [a, b, c] = [gaussian(m, k, 1), gaussian(k, n, 2), gaussian(m, n, 3)];
  const property = fc.property(threads, grain, grain, grain, beta, (size, ofA, ofB, ofC, keep) => {
    const product = (place) => multiply(place(c, ofC), place(a, ofA), place(b, ofB), 0.7, keep);
    expect(expectSameBits(size, product)).toBeGreaterThan(1);
  });
  fc.assert(property, { numRuns: 8 });
});

test.each([
  [90, 900],
  [301, 270],
])('so has a Gram matrix of %i rows of %i', (n, k) => {
  const [a, c] = [gaussian(n, k, 1), gaussian(n, n, 2)];
  const property = fc.property(threads, grain, grain, beta, (size, ofA, ofC, keep) => {
    expect(expectSameBits(size, (place) => gram(place(c, ofC), place(a, ofA), 0.7, keep))).toBeGreaterThan(1);
  });
  fc.assert(property, { numRuns: 8 });
});

test('a small product is not cut', () => {
  expect(expectSameBits(8, (place) => gram(place([70, 70]), place(gaussian(70, 10))))).toBe(0);
});

test.each([5, 33])('singles times %i columns have the same bits however they are cut', (width) => {
  const [a, v] = [gaussian(403, 401, 1), gaussian(401, width, 2)];
  const property = fc.property(threads, grain, grain, (size, ofA, ofC) => {
    const product = (place) => multiplyThinSingles(place([403, width], ofC), toSingles(place(a, ofA)), place(v));
    expect(expectSameBits(size, product)).toBeGreaterThan(1);
  });
  fc.assert(property, { numRuns: 8 });
});

test('so has a product by halves', () => {
  const [a, b] = [gaussian(899, 897, 1), gaussian(897, 901, 2)];
  expectSameBits(3, (place) => multiplyLarge(place([899, 901]), place(a), place(b)));
});
