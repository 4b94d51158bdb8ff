import { expect, test } from 'vitest';
import { Random } from '../../src/core/random.js';
import { fromMatrix, toMatrix } from '../../src/linalg/dense/transfer.js';
import { singularValueThreshold } from '../../src/linalg/index.js';
import { SingularValueShrinker } from '../../src/linalg/prox/shrinkage.js';
import { allocate, allocateColumns, scoped } from '../../src/wasm/arena.js';
import { diagonal, identity, relativeError } from '../support/matrices.js';

const n = 40;
const lower = (values) => values.set(values.map((value) => value - 1));

test.each([
  ['inside', 5, true],
  ['outside', 30, false],
])('a value that rises %s the followed subspace is not missed', (_, place, followed) => {
  const a = diagonal(Array.from({ length: n }, (_, k) => (k < 2 ? 3 : k === place ? 1.5 : 0.9 - k / 100)));
  scoped(() => {
    const [A, L, image] = [fromMatrix(a), allocate(n, n), allocateColumns(n, n)];
    const shrinker = new SingularValueShrinker(A, new Random());
    shrinker.startAt(image, fromMatrix(identity(n)), 2);
    shrinker.follow(L, A, image, 1, lower);
    expect(shrinker.confirms(L, A, 1 + 1e-6)).toBe(followed);
    expect(shrinker.follow(L, A, image, 1, lower)).toBe(!followed);
    expect(shrinker.confirms(L, A, 1 + 1e-6)).toBe(true);
    expect(relativeError(toMatrix(L), singularValueThreshold(a, 1))).toBeLessThan(1e-12);
  });
});
