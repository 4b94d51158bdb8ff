// A = Q·T·Qᵀ with T tridiagonal, then one of two solvers for T. Divide and conquer finds every pair at once, mostly in
// matrix products. Bisection and inverse iteration cost in proportion to what is asked for, and so win for a few
// pairs or for values alone. Inverse iteration checks its own vectors, and hands over if a cluster defeats it.

import { allocate, allocateColumns, allocateIndices, allocateVector, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { Indices, View } from '../../wasm/view.js';
import { expectShape, rowPitch } from '../dense/layout.js';
import { backTransform, bisect, expectConvergence, scaleToUnit, writeLargest } from './spectrum.js';

/** Up to this order, finding every pair costs no more than choosing among them. */
const SMALL = 16;
/** Inverse iteration is tried for up to this share of the vectors. */
const FEW = 0.7;

/** T / unit: its diagonal, and its off-diagonal followed by 0. */
interface Tridiagonal {
  d: View;
  e: View;
  unit: number;
}

/** Eigenvectors of T: the columns of Z that `picks` names, largest value first. */
interface Basis {
  Z: View;
  picks: Indices;
}

/**
 * The leading eigenpairs of a symmetric A, algebraically largest first. A is destroyed.
 * The work after the reduction shrinks with `values.size` and with the number of vectors, so ask for no more than needed.
 *
 * @param values - Receives the `values.size` largest eigenvalues.
 * @param vectors - Receives eigenvectors in its columns: for the first `vectors.cols` values, or as many of them as exceed `above`.
 * @returns The number of eigenvectors written.
 */
export function eigh(A: View, values: View, vectors?: View, above = Number.NEGATIVE_INFINITY): number {
  return solve(A, values, values.size, vectors, above);
}

/** `eigh` for a caller that needs only the values whose vectors are written. The rest of `values` is left undefined. */
export function eighAbove(A: View, values: View, vectors: View, above: number): number {
  return solve(A, values, 0, vectors, above);
}

function solve(A: View, values: View, leastValues: number, vectors: View | undefined, above: number): number {
  const n = A.rows;
  const most = vectors?.cols ?? 0;
  expectShape(A, n, n);
  if (vectors) expectShape(vectors, n, Math.min(most, n));
  if (values.size > n) throw new RangeError(`${values.size} eigenvalues of a matrix of order ${n}`);
  if (n === 0) return 0;
  return scoped(() => {
    const columns = A.hasContiguousRows ? A.T : A;
    const tau = allocateVector(n);
    const T = tridiagonalize(columns, tau);
    const { Z, picks } = solveFew(T, values, leastValues, most, above) ?? solveAll(T, values, most, above);
    if (vectors) backTransform(vectors.colRange(0, picks.length), columns.block(1, 0, n - 1, n - 1), tau, Z, picks);
    return picks.length;
  });
}

function tridiagonalize(A: View, tau: View): Tridiagonal {
  const n = A.rows;
  const bands = allocate(2, n);
  const [d, e] = [bands.row(0), bands.row(1)];
  kernels().tridiagonalize(n, A.address, rowPitch(A.T), d.address, e.address, tau.address, allocate(4, n).address);
  return { d, e, unit: scaleToUnit(bands) };
}

/** Undefined if too many vectors are wanted, or one was not found. */
function solveFew(
  { d, e, unit }: Tridiagonal,
  values: View,
  leastValues: number,
  most: number,
  above: number,
): Basis | undefined {
  const n = d.size;
  if (n <= SMALL || unit === 0) return undefined;
  const work = allocateVector(Math.max(13 * n, kernels().bisectScratch(n, 0)));
  const expected = Math.min(most, kernels().countEigenvaluesAbove(n, d.address, e.address, above / unit, work.address));
  if (expected > FEW * n) return undefined;

  const found = bisect(d, e, Math.max(leastValues, expected));
  const order = writeLargest(values.slice(0, Math.min(values.size, found.size)), found, unit);
  const count = countAbove(found, order, Math.min(most, found.size), unit, above);
  const Z = allocateColumns(n, count);
  if (!kernels().inverseIteration(n, d.address, e.address, count, found.address, Z.address, work.address))
    return undefined;
  const picks = allocateIndices(count);
  for (let j = 0; j < count; j++) picks.put(j, j);
  return { Z, picks };
}

function solveAll({ d, e, unit }: Tridiagonal, values: View, most: number, above: number): Basis {
  const n = d.size;
  const Z = allocateColumns(n, n);
  const scratch = allocateVector(kernels().mergeScratch(n));
  expectConvergence(
    kernels().tridiagonalEigenpairs(n, d.address, e.address, Z.address, scratch.address),
    'symmetric eigensolver',
  );
  const order = writeLargest(values, d, unit);
  return { Z, picks: order.slice(0, countAbove(d, order, most, unit, above)) };
}

/** How many of the `most` largest exceed `above`, judged on the very values that the caller receives. */
function countAbove(found: View, order: Indices, most: number, unit: number, above: number): number {
  let count = 0;
  while (count < most && unit * found.at(order.at(count)) > above) count++;
  return count;
}
