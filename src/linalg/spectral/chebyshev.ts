// Subspace iteration with a Chebyshev filter (Zhou, Saad, Tiago and Chelikowsky, 2006), for a spectrum in [−1, 1].
// Many cheap products between orthogonalisations beat Lanczos, which orthogonalises after each. It can also start
// from a whole block of old eigenvectors, and is indifferent to the repeated values that a graph has as it falls apart.

import { Iteration, type IterationOptions } from '../../core/iteration.js';
import { Random } from '../../core/random.js';
import { allocate, allocateColumns, allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { copy } from '../dense/copy.js';
import { combine, subtract } from '../dense/entrywise.js';
import { multiply, multiplySymmetric } from '../dense/multiply.js';
import { maxAbs } from '../dense/reduce.js';
import { rowNorms, scaleRows } from '../dense/rows.js';
import { log } from '../dense/scalar.js';
import { eigh } from '../factor/eigh.js';
import { extendBasis } from './krylov/basis.js';

/** out ← αA·X + β·out, for blocks with contiguous rows. */
export type Product = (out: View, X: View, alpha: number, beta: number) => void;

const DEFAULTS = { tolerance: 1e-4, maxIterations: 40 };
/** A filter may grow one direction this much more than another, which leaves the block fit for Cholesky QR. */
const MOST_GROWTH = 1e4;
/** The degree may double from round to round, for graphs so long and thin that their eigenvalues crowd at 1. */
const [FIRST_DEGREE, LAST_DEGREE] = [16, 2048];
/** The last filter aims this far below the tolerance, since a round more costs more than a few products. */
const MARGIN = 4;
/** Eigenvalues closer than this to 1 are not told apart. */
const FINEST = 1e-8;

/** Vectors beyond those wanted widen the gap that the filter works on. */
export function blockWidth(wanted: number): number {
  return 4 * Math.ceil((wanted + Math.max(4, wanted / 4)) / 4);
}

/**
 * Overwrites `values` with the largest eigenvalues, and the leading columns of `block` with their vectors, which are
 * orthogonal to the eigenvectors in `deflate`. Returns whether it converged: residuals are judged against the distance
 * from 1 that the block spans, since that is the scale of the gaps.
 *
 * @param block - The start, packed and `blockWidth` wide.
 */
export function filteredIteration(
  A: Product,
  values: View,
  block: View,
  deflate: View,
  options: IterationOptions,
): boolean {
  return scoped(() => {
    const [n, width, wanted] = [block.rows, block.cols, values.size];
    const random = new Random(options.seed);
    const loop = new Iteration('eigenvectors', options, DEFAULTS);
    const [theta, Y] = [allocateVector(width), allocateColumns(width, width)];
    let [V, AV, spare] = [block, allocate(n, width), allocate(n, width)];

    for (let limit = FIRST_DEGREE; ; limit = Math.min(2 * limit, LAST_DEGREE)) {
      const Q = copy(spare.reshape(width, n).T, V);
      scoped(() => extendBasis(deflate, Q, 0, random));
      A(AV, copy(V, Q), 1, 0);
      scoped(() => eigh(multiplySymmetric(allocate(width, width), V.T, AV), theta, Y));
      [V, spare] = [multiply(spare, V, Y), V];
      [AV, spare] = [multiply(spare, AV, Y), AV];

      const residuals = subtract(spare, scaleRows(copy(spare, V).T, theta).T, AV).colRange(0, wanted);
      const worst = scoped(() => maxAbs(rowNorms(allocateVector(wanted), residuals.T)));
      const residual = worst / Math.max(1 - theta.at(width - 1), FINEST);
      // Where most eigenvalues are alike a random block has small residuals too, so two filters always run.
      if (!loop.continues(residual, loop.count >= 2 && residual <= loop.tolerance)) break;

      // The cut keeps a little below the last wanted value, which would otherwise stall among its copies.
      const cut = Math.max(Math.min(theta.at(width - 1), theta.at(wanted - 1) - 2 / (limit * limit)), -0.99);
      const rate = (value: number): number => inverseCosh((2 * value - cut + 1) / (cut + 1));
      const needed = log(MARGIN * Math.max(residual / loop.tolerance, 1)) / rate(Math.max(theta.at(wanted - 1), cut));
      [V, AV] = filter(A, V, AV, cut, Math.min(limit, needed, inverseCosh(MOST_GROWTH) / rate(1)));
    }
    values.write(theta.slice(0, wanted).read());
    if (V !== block) copy(block, V);
    return loop.outcome().converged;
  });
}

/** Damps the eigenvalues in [−1, cut]. Returns the filtered block and the other of the two that it overwrites. */
function filter(A: Product, V: View, AV: View, cut: number, degree: number): [View, View] {
  const [centre, radius] = [(cut - 1) / 2, (cut + 1) / 2];
  let [before, now] = [V, combine(AV, 1 / radius, AV, -centre / radius, V)];
  for (let j = 1; j < degree; j++) {
    A(combine(before, -1, before, (-2 * centre) / radius, now), now, 2 / radius, 1); // T₊ = 2(A − centre)/radius·T − T₋
    [before, now] = [now, before];
  }
  return [now, before];
}

function inverseCosh(x: number): number {
  return log(x + Math.sqrt(Math.max(x * x - 1, 0)));
}
