import { expect, test } from 'vitest';
import { inspectMatrix } from '../../src/core/input.js';
import { loadSymmetric } from '../../src/linalg/dense/symmetric.js';
import { toMatrix } from '../../src/linalg/dense/transfer.js';
import { scoped } from '../../src/wasm/arena.js';
import { expectError } from '../support/errors.js';
import { build, relativeError, times, transpose } from '../support/matrices.js';

const loaded = (a) => scoped(() => toMatrix(loadSymmetric(inspectMatrix(a, 'a'))));

test.each([1, 1e300, 1e-290])('asymmetry from rounding is averaged away at scale %s', (unit) => {
  const a = times(
    build(19, 19, (i, j) => 1 + Number(i === j) + (i > j ? 1e-15 : 0)),
    unit,
  );
  expect(loaded(a)).toEqual(transpose(loaded(a)));
  expect(relativeError(loaded(a), a)).toBeLessThan(1e-15);
});

test.each([1, 1e300, 1e-300])('real asymmetry is refused at scale %s', (unit) => {
  const a = build(19, 19, (i, j) => unit * (i === 3 && j === 17 ? 1.0001 : 1));
  expectError(() => loaded(a), 'NOT_SYMMETRIC', /a\[3\]\[17\].*a\[17\]\[3\]/);
});

test('a large entry does not excuse asymmetry among the small ones', () => {
  const a = build(3, 3, (i, j) => (i + j === 0 ? 1e12 : Number(i === 1 && j === 2)));
  expectError(() => loaded(a), 'NOT_SYMMETRIC', /a\[1\]\[2\]/);
});

test('the matrix must be square', () => {
  expectError(() => loaded([[1, 2]]), 'INVALID_SHAPE', /1 × 2.*square/);
});
