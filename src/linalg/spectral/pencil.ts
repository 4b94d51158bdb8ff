// The largest e in A·v = e·R·v, for matrices known by their products: Davidson's method, in blocks, which needs no
// factor of R.

import { type Convergence, Iteration, type IterationOptions } from '../../core/iteration.js';
import { Random } from '../../core/random.js';
import { allocateColumns, allocateVector, scoped, vectorOf } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { clone, mirrorLower } from '../dense/copy.js';
import { fillGaussian } from '../dense/gaussian.js';
import { multiply } from '../dense/multiply.js';
import { maxAbs, norm } from '../dense/reduce.js';
import { normalizeRows, scaleRows } from '../dense/rows.js';
import { cholesky } from '../factor/cholesky.js';
import { eigh } from '../factor/eigh.js';
import { solveTriangular } from '../factor/triangular.js';
import type { Operator } from './krylov/operator.js';
import { REMEMBERED, Subspace } from './subspace.js';

const DEFAULTS = { tolerance: 1e-10, maxIterations: 5000 };
/** The residuals that a step adds. */
const BLOCK = 4;
/** Steps between restarts, at the least. */
const CYCLE = 2;
/** As a share of the largest entry of R. */
const LEAST_PIVOT = 1e-13;

/**
 * Fills `values` and V, with VᵀR·V = I, each pair to ‖Av − eRv‖ ≤ tolerance·‖A·v₁‖·‖v‖/‖v₁‖.
 * The order is several times their number, and `diagonal` is that of R. Returns undefined if R turns out not to be positive definite.
 */
export function leadingPencilPairs(
  values: View,
  V: View,
  [A, R]: Operator[],
  diagonal: Float64Array,
  options: IterationOptions,
): Convergence | undefined {
  return scoped(() => {
    const rank = V.cols;
    const keep = BLOCK * Math.ceil((1.125 * rank + BLOCK - 1) / BLOCK);
    const random = new Random(options.seed);
    const capacity = keep + REMEMBERED + BLOCK * Math.max(CYCLE, Math.ceil(rank / 16));
    const space = new Subspace([A, R], capacity, random);
    // As wide as the rank, so that it sees every copy of a value.
    scoped(() => space.append(fillGaussian(allocateColumns(V.rows, keep), random)));
    const preconditioner = vectorOf(diagonal.map((entry) => 1 / entry));
    const loop = new Iteration('davidson', options, DEFAULTS);
    const [e, ritz, W] = [allocateVector(keep), allocateVector(capacity * keep), allocateColumns(V.rows, BLOCK)];

    for (let first = 0; ; ) {
      const Y = ritz.reshape(keep, space.size).T;
      if (!scoped(() => smallPairs(e, Y, space.restricted))) return undefined;
      // Pairs that meet the tolerance are passed over. It is done once all do so in one step.
      let [passed, worst] = [0, 0];
      for (; passed < rank; passed++, first = (first + 1) % rank) {
        worst = Math.max(worst, residuals(W, space, e, Y, first));
        if (worst > loop.tolerance) break;
      }
      if (!loop.continues(worst)) {
        values.write(e.slice(0, rank).read());
        multiply(V, space.basis, Y.colRange(0, rank));
        return loop.outcome();
      }
      space.makeRoom(BLOCK, Y, first);
      space.append(normalizeRows(scaleRows(W, preconditioner).T).T);
    }
  });
}

/** The leading pairs of the restricted pencil. Returns false if a pivot of its R is all rounding. */
function smallPairs(e: View, Y: View, [A, R]: View[]): boolean {
  const L = clone(R);
  const least = Math.sqrt(LEAST_PIVOT * maxAbs(R.diagonal()));
  if (cholesky(L) < L.rows || Math.min(...L.diagonal().read()) <= least) return false;
  const whitened = solveTriangular(solveTriangular(clone(A), L, 'lower').T, L, 'lower');
  mirrorLower(whitened);
  eigh(whitened, e, Y);
  solveTriangular(Y, L.T, 'upper');
  return true;
}

/** W ← Av − eRv for a block of Ritz vectors v from number `first` on. Returns the relative size of the first. */
function residuals(W: View, space: Subspace, e: View, Y: View, first: number): number {
  return scoped(() => {
    const [AV, RV] = space.images;
    const block = Y.colRange(first, first + BLOCK);
    multiply(W, RV, scaleRows(clone(block).T, e.slice(first, first + BLOCK)).T);
    multiply(W, AV, block, 1, -1);
    // The basis is orthonormal, so this is a lower bound on ‖A‖₂.
    const size = norm(multiply(allocateColumns(AV.rows, 1), AV, Y.col(0))) / norm(Y.col(0));
    return size && norm(W.col(0)) / (size * norm(Y.col(first)));
  });
}
