// Plain NLRR without multipliers. With D = W·B the constraint is gone, and each block has an exact minimiser:
//
//   T ← X − E,   V ← βT·Dᵀ·(βD·Dᵀ + I)⁻¹,   W ← the solution of βVᵀV·W·diag(s²) + W = βVᵀ·T·Bᵀ.
//
// That is a proximal gradient step on the Huber loss, so it takes Nesterov's momentum, restarted when the objective
// rises (O'Donoghue and Candès, 2015). It needs a fraction of the paper's iterations, and has no penalty to schedule.

import type { Iteration } from '../../core/iteration.js';
import { clone, copy } from '../../linalg/dense/copy.js';
import { mapVector } from '../../linalg/dense/entrywise.js';
import { gram, multiply } from '../../linalg/dense/multiply.js';
import { dot } from '../../linalg/dense/reduce.js';
import { scaleRows } from '../../linalg/dense/rows.js';
import { eigh } from '../../linalg/factor/eigh.js';
import { precisionFor } from '../../linalg/narrow/rough.js';
import { gramSvd } from '../../linalg/spectral/partial-svd.js';
import { allocate, allocateColumns, allocateLike, allocateVector, scoped, vectorOf } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { huberTarget } from './kernels.js';
import { type Factors, type Problem, solveRidge } from './nlrr-problem.js';
import { rowLengths, scaleColumns } from './scaling.js';

/** Singular values of C below this share of the largest are lost in a Gram matrix, and count as 0. */
const RESOLUTION = 1e-7;

export function factorByAlternation(problem: Problem, loop: Iteration): Factors {
  const { X, P, B, k, beta, lambda } = problem;
  const [U, V, D] = [allocate(P.rows, k), allocate(X.rows, k), clone(B.rowRange(0, k))];

  return scoped(() => {
    const W = allocate(k, P.cols);
    const precision = precisionFor(X, loop.tolerance);
    const atoms = precision.prepare(B);
    let [L, T] = [allocateLike(X), allocateLike(X)];
    multiply(L, fitCodes(multiply(V, X, D.T), D, beta), D);
    huberTarget(T, X, L, L, 0, lambda / beta);
    let [run, last] = [1, Number.POSITIVE_INFINITY];
    let change: number;
    do {
      scoped(() => {
        const target = precision.prepare(T);
        const squares = orthogonalize(fitCodes(precision.multiply(V, target, D.T), D, beta));
        precision.multiply(W, precision.multiply(allocateLike(D), V.T, target), atoms.T);
        fitAtoms(W, squares, problem);
      });
      balance(V, W);
      // The new fit takes the place of the target, and the new target that of the old fit.
      [L, T] = [precision.multiply(T, V, precision.multiply(D, W, atoms)), L];
      const step = huberTarget(T, X, L, T, run / (run + 3), lambda / beta);
      const objective = beta * step.loss + (dot(V, V) + dot(W, W)) / 2;
      run = objective > last ? 0 : run + 1;
      [last, change] = [objective, step.change];
    } while (loop.continues(change));
    return { U: multiply(U, P, W.T), V, D: multiply(D, W, B) };
  });
}

/** Turns V from T·Dᵀ into the codes. Returns V. */
function fitCodes(V: View, D: View, beta: number): View {
  return scoped(() => solveRidge(V.T, gram(allocate(D.rows, D.rows), D), 1 / beta).T);
}

/** Rotates V until its columns are orthogonal, and returns their squared lengths. */
function orthogonalize(V: View): Float64Array {
  const k = V.cols;
  const [squares, R] = [allocateVector(k), allocateColumns(k, k)];
  eigh(gram(allocate(k, k), V.T), squares, R);
  multiply(V, clone(V), R);
  return squares.read();
}

/** Turns W from Vᵀ·T·Bᵀ into the atoms' weights. With orthogonal columns in V, each entry has an equation of its own. */
function fitAtoms(W: View, squares: Float64Array, { s, beta }: Problem): void {
  for (const [i, square] of squares.entries()) {
    mapVector(W.row(i), (value, j) => value / (1 / beta + Math.max(square, 0) * s[j] * s[j]));
  }
}

/**
 * Of all the factors of C = V·W, its singular vectors times √σ have the least ‖V‖² + ‖W‖².
 * Alternation alone would take thousands of iterations to drift there. V has orthogonal columns.
 */
function balance(V: View, W: View): void {
  scoped(() => {
    const k = W.rows;
    const M = scaleRows(clone(W), vectorOf(rowLengths(V.T)));
    const [sigma, R] = [allocateVector(k), allocateColumns(k, k)];
    gramSvd(M.T, sigma, R);
    const inverse = sigma.read().map((value) => (value > RESOLUTION * sigma.at(0) ? 1 / value : 0));
    const balanced = multiply(allocateLike(W), scaleColumns(R, inverse.map(Math.sqrt)).T, M);
    multiply(V, clone(V), scaleColumns(multiply(R, W, balanced.T), inverse));
    copy(W, balanced);
  });
}
