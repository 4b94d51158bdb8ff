import { allocateIndices, allocateVector, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { Indices, View } from '../../wasm/view.js';
import { cloneColumns, copy, packRows } from '../dense/copy.js';
import { expectShape, rowPitch } from '../dense/layout.js';
import { multiply } from '../dense/multiply.js';
import { scaleRows } from '../dense/rows.js';
import { inverseOneNorm, oneNorm } from './condition.js';
import { applyQ, factorQr } from './qr.js';
import { solveTriangular } from './triangular.js';

/** Up to this width the unblocked kernel is as fast as splitting further. */
const LEAF = 16;
/** Entries of U grow like √n for all but rare matrices, where they can double at every step. The limit is this times n. */
const GROWTH = 4;

/**
 * B ← A⁻¹B for a square A, which is destroyed. Returns the condition number of A once its rows and columns are
 * balanced, estimated in the 1-norm. From 1/ε upwards, B holds nothing of use.
 */
export function solveSquare(B: View, A: View): number {
  const n = A.rows;
  expectShape(A, B.rows, B.rows);
  return scoped(() => {
    const rows = packRows(A);
    scaleRows(B, balanceRows(rows));
    const factors = cloneColumns(rows);
    const columnFactors = balanceRows(factors.T);
    const norm = oneNorm(factors);

    const pivots = allocateIndices(n);
    factorLu(factors, pivots);
    const stable = kernels().maxAbs(factors.size, factors.address) <= GROWTH * n;
    if (stable) {
      solveTriangular(applyPivots(B, pivots), factors, 'lower', true);
    } else {
      const tau = allocateVector(n);
      factorQr(scaleRows(copy(factors, rows).T, columnFactors).T, tau);
      applyQ(B, factors, tau, true);
    }
    scaleRows(solveTriangular(B, factors, 'upper'), columnFactors);
    return norm * inverseOneNorm(factors, stable ? 'lu' : 'upper');
  });
}

/** P·A = L·U in place, for a tall or square A with contiguous columns, by Toledo's recursion. */
function factorLu(A: View, pivots: Indices): void {
  const { rows: m, cols: n } = A;
  if (n <= LEAF) {
    kernels().luPanel(m, n, A.address, rowPitch(A.T), pivots.address);
    return;
  }
  const half = 4 * Math.ceil(n / 8);
  const [left, right] = [A.colRange(0, half), A.colRange(half)];
  factorLu(left, pivots.slice(0, half));
  applyPivots(right, pivots.slice(0, half));
  const U12 = solveTriangular(right.rowRange(0, half), left.rowRange(0, half), 'lower', true); // U₁₂ ← L₁₁⁻¹A₁₂
  const A22 = multiply(right.rowRange(half), left.rowRange(half), U12, -1, 1); // A₂₂ ← A₂₂ − L₂₁·U₁₂
  factorLu(A22, pivots.slice(half));
  applyPivots(left.rowRange(half), pivots.slice(half));
}

function applyPivots(B: View, pivots: Indices): View {
  kernels().applyPivots(pivots.length, pivots.address, B.cols, B.address, B.rowStride, B.colStride);
  return B;
}

/** Scales each row of a packed square matrix to about 1, exactly. Returns the factors. */
function balanceRows(A: View): View {
  const factors = allocateVector(A.rows);
  kernels().balanceRows(A.rows, A.address, factors.address);
  return factors;
}
