// Where the top eigenvalue is repeated, every mix of its vectors is an eigenvector, and few of them meet the bounds.

import { clone, copy } from '../../linalg/dense/copy.js';
import { addScaled, addToDiagonal, combine, setIdentity } from '../../linalg/dense/entrywise.js';
import { gram, multiply } from '../../linalg/dense/multiply.js';
import { dot, norm, sumAbs } from '../../linalg/dense/reduce.js';
import { normalizeRows } from '../../linalg/dense/rows.js';
import { cholesky, solveCholesky } from '../../linalg/factor/cholesky.js';
import { orthonormalize } from '../../linalg/factor/qr.js';
import { allocate, allocateColumns, allocateLike, allocateVector, scoped, vectorOf } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import type { DualPoint, Problem } from './dual.js';

/** Eigenvalues within this share of g count as one. */
const TIED = 1e-6;
/** A bound may be passed by this share. */
const SLACK = 1e-9;
const TRIAL_ANGLES = 180;
const MAX_STEPS = 50;
/** The longest Gauss–Newton step on the unit sphere. */
const TRUST = 0.5;

/** A direction in a plane, as a cosine and a sine. */
type Turn = [number, number];

/** Rotates the tied leading columns of U, so that the first is the feasible mix with the most target variance. */
export function untie(problem: Problem, { multipliers, e, U, value, rounding }: DualPoint): void {
  const tied = U.colRange(0, e.filter((other) => e[0] - other <= TIED * value + 100 * rounding).length);
  if (tied.cols > 2) scoped(() => meetBounds(tied, problem, multipliers));
  for (let k = 1; k < tied.cols; k++) scoped(() => turnInPlane(tied.col(0), tied.col(k), problem));
}

/** A new VᵀM·V. */
export function restrict(M: View, V: View): View {
  return multiply(allocate(V.cols, V.cols), V.T, multiply(allocateLike(V), M, V));
}

/** The best direction of a plane has a bound tight, and those angles are known. A grid serves if none is feasible. */
function turnInPlane(first: View, second: View, { A, B, bound }: Problem): void {
  const plane = allocateColumns(first.rows, 2);
  copy(plane.col(0), first);
  copy(plane.col(1), second);
  const [target, ...backgrounds] = [A, ...B].map((M) => restrict(M, plane).read());
  const along = ([p, q, , r]: Float64Array, [c, s]: Turn): number => p * c * c + 2 * q * c * s + r * s * s;

  const grid = Array.from({ length: TRIAL_ANGLES }, (_, k): Turn => {
    const tangent = (2 * k) / TRIAL_ANGLES - 1;
    return [1 - tangent * tangent, 2 * tangent];
  });
  const tight = backgrounds.flatMap(([p, q, , r]): Turn[] => {
    const root = -q - (q < 0 ? -1 : 1) * Math.sqrt(q * q - (p - bound) * (r - bound));
    return [
      [root, p - bound],
      [r - bound, root],
    ];
  });
  const [[c, s]] = [[1, 0], ...tight, ...grid]
    .map(([x, y]): Turn => [x / Math.sqrt(x * x + y * y), y / Math.sqrt(x * x + y * y)])
    .filter((turn) => turn.every(Number.isFinite))
    .map((turn) => ({
      turn,
      excess: Math.max(SLACK, ...backgrounds.map((form) => along(form, turn) / bound - 1)),
      variance: along(target, turn),
    }))
    .sort((a, b) => a.excess - b.excess || b.variance - a.variance)
    .map(({ turn }) => turn);
  multiply(first, plane, vectorOf([c, s]).T);
  multiply(second, plane, vectorOf([-s, c]).T);
}

/**
 * Among three or more tied vectors no single plane need hold the answer. There vᵀA·v = e + Σ λⱼ·vᵀBⱼv, so a feasible
 * mix is optimal once every bound with λⱼ > 0 is tight: Gauss–Newton on the sphere solves for that.
 */
function meetBounds(tied: View, { B, bound }: Problem, multipliers: Float64Array): void {
  const forms = B.map((M) => addToDiagonal(restrict(M, tied), -bound));
  const rotation = setIdentity(allocateColumns(tied.cols, tied.cols));
  // Unequal weights keep the start off the symmetries of the problem.
  const v = normalizeRows(rotation.col(0).T.write(Array.from({ length: tied.cols }, (_, k) => 1 / Math.sqrt(k + 1))));
  const [J, misses] = [allocate(B.length, tied.cols), allocateVector(B.length)];
  const [L, step] = [allocate(B.length, B.length), allocateLike(v)];

  for (let steps = 0; steps < MAX_STEPS; steps++) {
    forms.forEach((form, j) => {
      const miss = dot(multiply(J.row(j), v, form), v);
      const binds = multipliers[j] > 0 || miss > 0;
      combine(J.row(j), binds ? 2 : 0, J.row(j), binds ? -2 * miss : 0, v);
      misses.put(j, binds ? miss : 0);
    });
    addToDiagonal(gram(L, J), Number.EPSILON * B.length * 100 * sumAbs(L.diagonal()));
    if (norm(misses) <= Number.EPSILON * bound || cholesky(L) < L.rows) break;
    multiply(step, solveCholesky(misses.T, L).T, J);
    normalizeRows(addScaled(v, -Math.min(1, TRUST / norm(step)), step));
  }
  multiply(tied, clone(tied), orthonormalize(rotation));
}
