import { expect, test } from 'vitest';
import { Random } from '../../src/core/random.js';
import { fillGaussian } from '../../src/linalg/dense/gaussian.js';
import { guarded } from '../support/guarded.js';

const moment = (values, power) => values.reduce((sum, value) => sum + value ** power, 0) / values.length;

test('a seed decides the stream', () => {
  const firsts = [0, 1, -1, 2 ** 32, 2 ** 32 + 1, 0].map((seed) => new Random(seed).uniform());
  expect(new Set(firsts).size).toBe(5);
});

test('uniform and normal numbers have their moments', () => {
  const random = new Random();
  const uniform = Array.from({ length: 100_000 }, () => random.uniform());
  expect(moment(uniform, 1)).toBeCloseTo(1 / 2, 2);
  expect(moment(uniform, 2)).toBeCloseTo(1 / 3, 2);
  const normal = guarded((place) => fillGaussian(place([400, 501]), random).read());
  for (const [power, value] of [
    [1, 0],
    [2, 1],
    [3, 0],
    [4, 3],
  ])
    expect(moment(normal, power)).toBeCloseTo(value, 1);
});

test('samples and permutations repeat nothing, and favour nothing', () => {
  const random = new Random();
  const [picked, first] = [new Array(10).fill(0), new Array(10).fill(0)];
  for (let trial = 0; trial < 5000; trial++) {
    for (const pick of new Set(random.sample(10, 3))) picked[pick] += 1 / 5000;
    first[random.permutation(10)[0]] += 1 / 5000;
  }
  for (const share of picked) expect(Math.abs(share - 0.3)).toBeLessThan(0.025);
  for (const share of first) expect(Math.abs(share - 0.1)).toBeLessThan(0.02);
  expect([...random.permutation(50).sort()]).toEqual([...Array(50).keys()]);
});
