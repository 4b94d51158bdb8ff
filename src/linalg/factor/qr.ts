// Householder QR. As in LAPACK, the matrix has contiguous columns, and Q is kept as reflectors below the diagonal.

import { allocate, allocateColumns, allocateVector, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { Indices, View } from '../../wasm/view.js';
import { cloneColumns, copy } from '../dense/copy.js';
import { fill, zeroBelowDiagonal } from '../dense/entrywise.js';
import { expectShape, rowPitch, vectorAddress } from '../dense/layout.js';
import { gram, multiply } from '../dense/multiply.js';

/** The width of a panel, whose reflectors reach the rest of the matrix together. */
const BLOCK = 32;
/** With fewer columns or cells than these to update, applying reflectors in place beats packing them for products. */
const PRODUCT_COLUMNS = 96;
const PRODUCT_CELLS = 100_000;

/** Overwrites A with R and the reflectors of Q. `tau` receives min(m, n) coefficients. */
export function factorQr(A: View, tau: View): void {
  const { rows: m, cols: n } = A;
  vectorAddress(tau, Math.min(m, n));
  scoped(() => {
    const work = allocateScratch(BLOCK);
    for (let j = 0; j < tau.size; j += BLOCK) {
      const width = Math.min(BLOCK, tau.size - j);
      const panel = A.block(j, j, m - j, width);
      const coefficients = tau.slice(j, j + width);
      kernels().qrByFours(panel.rows, width, panel.address, rowPitch(A.T), coefficients.address, work.address);
      applyBlock(A.block(j, j + width, m - j, n - j - width), panel, coefficients, true);
    }
  });
}

/** `factorQr` with the longest remaining column first at each step. The n entries of `order` move with the columns. */
export function factorPivotedQr(A: View, tau: View, order: Indices): void {
  const { rows: m, cols: n } = A;
  vectorAddress(tau, Math.min(m, n));
  scoped(() => {
    const squares = fill(allocate(n, 2), -1);
    const [updates, work] = [allocate(n, BLOCK), allocateVector(BLOCK)];
    for (let j = 0, width = 0; j < tau.size; j += width) {
      const rest = A.block(j, j, m - j, n - j);
      // biome-ignore format: one operand a line
      width = kernels().pivotedQrPanel(
        rest.rows, rest.cols, j, rest.address, rowPitch(A.T),
        tau.slice(j).address, order.slice(j).address, squares.row(j).address,
        BLOCK, updates.address, work.address,
      );
      const below = rest.rowRange(width);
      multiply(
        below.colRange(width),
        below.colRange(0, width),
        updates.block(width, 0, rest.cols - width, width).T,
        -1,
        1,
      );
    }
  });
}

/** C ← Q·C, or Qᵀ·C, for the Q that `factorQr` left in `reflectors` and `tau`. Returns C. */
export function applyQ(C: View, reflectors: View, tau: View, transposed = false): View {
  expectShape(C, reflectors.rows, C.cols);
  const blocks = Math.ceil(tau.size / BLOCK);
  for (let b = 0; b < blocks; b++) {
    const j = BLOCK * (transposed ? b : blocks - 1 - b);
    const end = Math.min(j + BLOCK, tau.size);
    applyBlock(C.rowRange(j), reflectors.colRange(j, end).rowRange(j), tau.slice(j, end), transposed);
  }
  return C;
}

/** Overwrites the reflectors in A, one to a column, with the same columns of Q. Returns A. */
export function formQ(A: View, tau: View): View {
  const { rows: m, cols: n } = A;
  vectorAddress(tau, n);
  scoped(() => {
    const work = allocateScratch(BLOCK);
    for (let j = BLOCK * (Math.ceil(n / BLOCK) - 1); j >= 0; j -= BLOCK) {
      const width = Math.min(BLOCK, n - j);
      const panel = A.block(j, j, m - j, width);
      const coefficients = tau.slice(j, j + width);
      applyBlock(A.block(j, j + width, m - j, n - j - width), panel, coefficients, false);
      kernels().formQByFours(panel.rows, width, panel.address, rowPitch(A.T), coefficients.address, work.address);
      fill(A.block(0, j, j, width), 0);
    }
  });
  return A;
}

/**
 * Replaces the columns of a tall A, of any grain, with an orthonormal basis Q, even where they are dependent.
 * If R is given, it receives the square triangle with A = Q·R. Returns A.
 */
export function orthonormalize(A: View, R?: View): View {
  return scoped(() => {
    const Q = A.T.hasContiguousRows ? A : cloneColumns(A);
    const tau = allocateVector(A.cols);
    factorQr(Q, tau);
    if (R) zeroBelowDiagonal(copy(R, Q.rowRange(0, A.cols)));
    formQ(Q, tau);
    return Q === A ? A : copy(A, Q);
  });
}

function allocateScratch(columns: number): View {
  return allocateVector(kernels().reflectorScratch(columns));
}

/** C ← H₁⋯Hₖ·C, or its transpose times C, for the reflectors of one panel. */
function applyBlock(C: View, panel: View, tau: View, transposed: boolean): void {
  if (C.size === 0) return;
  const small = C.cols < PRODUCT_COLUMNS || C.size < PRODUCT_CELLS;
  const inPlace = small && C.T.hasContiguousRows && panel.T.hasContiguousRows;
  scoped(() => (inPlace ? applyInPlace : applyByProducts)(C, panel, tau, transposed));
}

function applyInPlace(C: View, panel: View, tau: View, transposed: boolean): void {
  // biome-ignore format: one operand a line
  kernels().applyReflectors(
    C.rows, C.cols, panel.cols,
    panel.address, panel.colStride, tau.address, transposed,
    C.address, C.colStride, allocateScratch(C.cols).address,
  );
}

/** The compact WY form: H₁⋯Hₖ = I − V·T·Vᵀ. */
function applyByProducts(C: View, panel: View, tau: View, transposed: boolean): void {
  const k = panel.cols;
  const V = cloneColumns(panel);
  zeroBelowDiagonal(V.rowRange(0, k).T);
  for (let i = 0; i < k; i++) V.set(i, i, 1);
  const T = gram(allocate(k, k), V.T);
  kernels().compactWyFactor(k, tau.address, T.address);
  const W = multiply(allocateColumns(k, C.cols), V.T, C);
  multiply(C, V, multiply(allocateColumns(k, C.cols), transposed ? T.T : T, W), -1, 1);
}
