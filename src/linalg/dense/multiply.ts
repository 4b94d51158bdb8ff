import { allocateColumns, allocateVector, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { View } from '../../wasm/view.js';
import { gramOfMultiples } from '../narrow/multiples.js';
import { currentCrew, type Task } from '../tasks.js';
import { copy, mirrorLower, packRows } from './copy.js';
import { fill, scale } from './entrywise.js';
import { expectShape } from './layout.js';
import { cut, type Product } from './strips.js';

/** As in gemm.ts. */
const THIN = 24;
/** Columns of a thin product that pass through a buffer together. */
const BUFFERED = 512;

/** C ← αA·B + βC, for views of any grain. C overlaps neither operand, and is not read when β = 0. Returns C. */
export function multiply(C: View, A: View, B: View, alpha = 1, beta = 0): View {
  expectShape(C, A.rows, B.cols);
  expectShape(B, A.cols, B.cols);
  if (C.size === 0 || A.cols === 0) return keep(C, beta);
  if (C.cols === 1 || (C.rows > 1 && C.hasContiguousRows)) spread(C, A, B, alpha, beta, false);
  else spread(C.T, B.T, A.T, alpha, beta, false);
  return C;
}

/** C ← αA·Aᵀ + βC, exactly symmetric and in half the work. For AᵀA pass `A.T`. Returns C. */
export function gram(C: View, A: View, alpha = 1, beta = 0): View {
  expectShape(C, A.rows, A.rows);
  return beta === 0 && gramOfMultiples(C, A, alpha) ? C : multiplySymmetric(C, A, A.T, alpha, beta);
}

/** `multiply` for a result that is known to be symmetric. Returns C. */
export function multiplySymmetric(C: View, A: View, B: View, alpha = 1, beta = 0): View {
  mirrorLower(multiplyLower(C.hasContiguousRows ? C : C.T, A, B, alpha, beta));
  return C;
}

/** The lower triangle of C ← αA·B + βC, for a square C with contiguous rows. Entries above the diagonal may change. Returns C. */
export function multiplyLower(C: View, A: View, B: View, alpha = 1, beta = 0): View {
  expectShape(C, A.rows, A.rows);
  expectShape(B, A.cols, A.rows);
  if (C.size === 0 || A.cols === 0) return keep(C, beta);
  spread(C, A, B, alpha, beta, true);
  return C;
}

/**
 * C ← A·Bᵀ, all with contiguous rows. Unlike in `multiply`, a row of C has the same bits however many rows come with it,
 * because no route for few rows is taken. Returns C.
 */
export function dotRows(C: View, A: View, B: View): View {
  expectShape(C, A.rows, B.rows);
  expectShape(B, B.rows, A.cols);
  if (C.size === 0 || A.cols === 0) return keep(C, 0);
  gemm(C, A, B.T, 1, 0, false);
  return C;
}

/** One strip of a product. */
export const stripTask: Task<Product[], void> = {
  name: 'product',
  run: (strips, block) => compute(...strips[block]),
};

/** Computes a product, in strips if there are threads to take them. */
function spread(C: View, A: View, B: View, alpha: number, beta: number, lower: boolean): void {
  const crew = currentCrew();
  const strips = crew && cut([C, A, B, alpha, beta, lower], crew.size);
  if (!strips || strips.length < 2) compute(C, A, B, alpha, beta, lower);
  else crew.run(stripTask, strips, strips.length, () => {}, scratchFor(C, A));
}

function scratchFor(C: View, A: View): number {
  return Math.max(kernels().gemmScratch() + THIN * (BUFFERED + 1), A.cols + 2 * C.rows);
}

function compute(C: View, A: View, B: View, alpha: number, beta: number, lower: boolean): void {
  if (C.cols === 1 && !lower) multiplyVector(keep(C, beta), A, B, alpha);
  else if (!lower && C.rows <= THIN && C.cols > THIN && A.cols > THIN && !B.hasContiguousRows)
    gemmTransposed(C, A, B, alpha, beta);
  else gemm(C, A, B, alpha, beta, lower);
}

/** For a few rows of C, `gemm` would pack all of a B with contiguous columns. For Cᵀ it reads B where it lies. */
function gemmTransposed(C: View, A: View, B: View, alpha: number, beta: number): void {
  scoped(() => {
    const buffer = allocateColumns(C.rows, Math.min(C.cols, BUFFERED));
    for (let from = 0; from < C.cols; from += BUFFERED) {
      const to = Math.min(from + BUFFERED, C.cols);
      const [out, part] = [C.colRange(from, to), buffer.colRange(0, to - from)];
      if (beta !== 0) copy(part, out);
      gemm(part.T, B.colRange(from, to).T, A.T, alpha, beta, false);
      copy(out, part);
    }
  });
}

function keep(C: View, beta: number): View {
  if (beta === 0) return fill(C, 0);
  return beta === 1 ? C : scale(C, beta);
}

function gemm(C: View, A: View, B: View, alpha: number, beta: number, lower: boolean): void {
  if (!C.hasContiguousRows) throw new RangeError('Expected a product with contiguous rows');
  scoped(() => {
    const scratch = allocateVector(kernels().gemmScratch());
    // biome-ignore format: one operand a line
    kernels().gemm(
      C.rows, C.cols, A.cols, alpha,
      A.address, A.rowStride, A.colStride,
      B.address, B.rowStride, B.colStride,
      beta, C.address, C.rowStride, lower, scratch.address,
    );
  });
}

/** y ← y + αA·x, for columns x and y. */
function multiplyVector(y: View, A: View, x: View, alpha: number): void {
  scoped(() => {
    if (A.colStride === 1 && A.cols > 1) {
      kernels().gemvRows(A.rows, A.cols, alpha, A.address, A.rowStride, packRows(x).address, y.address, y.step);
      return;
    }
    const sum = packRows(y);
    const columns = A.T.hasContiguousRows ? A : packRows(A);
    kernels().gemvColumns(A.cols, A.rows, alpha, columns.address, columns.colStride, x.address, x.step, sum.address);
    if (sum !== y) y.write(sum.read());
  });
}
