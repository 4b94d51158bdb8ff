import { expect, test } from 'vitest';
import { SingularValueTracker } from '../../../src/cluster/low-rank/tracker.js';
import { Random } from '../../../src/core/random.js';
import { fromMatrix, toMatrix } from '../../../src/linalg/dense/transfer.js';
import { singularValueThreshold } from '../../../src/linalg/index.js';
import { allocate, scoped } from '../../../src/wasm/arena.js';
import { diagonal, identity, relativeError } from '../../support/matrices.js';

const n = 40;

test.each([
  ['inside', 5, true],
  ['outside', 30, false],
])('a value that rises %s the followed subspace is not missed', (_, place, followed) => {
  const a = diagonal(Array.from({ length: n }, (_, k) => (k < 2 ? 3 : k === place ? 1.5 : 0.9 - k / 100)));
  scoped(() => {
    const [A, J] = [fromMatrix(a), allocate(n, n)];
    const start = { left: fromMatrix(identity(n)), rank: 2 };
    const tracker = new SingularValueTracker(A, 1, (value) => value - 1, start, new Random());
    tracker.apply(J, A);
    expect(tracker.confirms(J, A, 1e-6)).toBe(followed);
    tracker.apply(J, A);
    expect(tracker.confirms(J, A, 1e-6)).toBe(true);
    expect(relativeError(toMatrix(J), singularValueThreshold(a, 1))).toBeLessThan(1e-12);
  });
});
