// That the checked build is the one running, and catches what it is there to catch.

import { expect, test } from 'vitest';
import { fill } from '../../../src/linalg/dense/entrywise.js';
import { multiply } from '../../../src/linalg/dense/multiply.js';
import { allocate, allocateIndices, allocateVector, attempt, scoped, vectorOf } from '../../../src/wasm/arena.js';
import { kernels } from '../../../src/wasm/engine.js';
import { View } from '../../../src/wasm/view.js';

/** A vector that claims the elements `from` … `to` − 1 of a block, whether or not it has them. */
const claim = (block, from, to) => new View(block.address + 8 * from, 1, to - from, to - from, 1);

test.each([
  ['past', 0, 6],
  ['before', -1, 5],
])('a kernel that writes one element %s its block is caught when the scope ends', (side, from, to) => {
  expect(() => scoped(() => fill(claim(allocateVector(5), from, to), 1))).toThrow(`${side} a block of 40 bytes`);
  expect(scoped(() => fill(allocateVector(5), 1).at(4))).toBe(1);
});

test('so is a write past a run of indices, and one in an attempt that is given up', () => {
  const overrun = () => allocateIndices(3).put(3, 0);
  expect(() => scoped(overrun)).toThrow('past a block of 12 bytes');
  scoped(() => expect(() => attempt(overrun)).toThrow('past a block of 12 bytes'));
});

test('a block is NaN before it is written and after its scope has ended', () => {
  scoped(() => {
    const stale = scoped(() => vectorOf([1, 2]));
    expect(Array.from(stale.read())).toEqual([Number.NaN, Number.NaN]);
    const one = vectorOf([1]);
    expect(multiply(allocate(1, 1), one, one, 1, 1).at(0)).toBeNaN();
  });
});

test('a kernel that reads an element past its block traps', () => {
  scoped(() => {
    const [A, x, y] = [vectorOf([1, 2]), vectorOf([3]), vectorOf([0, 0])];
    const combine = (columns) => kernels().gemvColumns(columns, 1, 1, A.address, 1, x.address, 1, y.address);
    combine(1);
    expect(() => combine(2)).toThrow(WebAssembly.RuntimeError);
  });
});
