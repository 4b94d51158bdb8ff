// A = Q·B·Pᵀ with B bidiagonal, then divide and conquer on B. Values alone come from bisection, which needs no vectors.
// Tall input is first cut down to a square triangle by QR, which takes half the arithmetic and runs on GEMM.

import { allocate, allocateColumns, allocateVector, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { View } from '../../wasm/view.js';
import { cloneColumns, copy } from '../dense/copy.js';
import { mapVector, zeroBelowDiagonal, zeros } from '../dense/entrywise.js';
import { expectShape } from '../dense/layout.js';
import { gram, multiply } from '../dense/multiply.js';
import { scaleRows } from '../dense/rows.js';
import { factorQr } from './qr.js';
import { backTransform, bisect, expectConvergence, scaleToUnit, writeLargest } from './spectrum.js';

/** QR comes first from this many rows per column, unless the matrix has so few entries that its set-up would show. */
const TALL = 2.5;
const FEW_ENTRIES = 4096;
/** U = A·V / s takes two thirds of the work of applying Q, and is orthonormal to ε·s₁/sₙ. This ratio costs under a digit. */
const WELL_CONDITIONED = 8;
/** Up to this order the vectors cost so little that values alone are found with them, and come out exact more often. */
const SMALL = 16;

/** B / unit: its diagonal, and its superdiagonal followed by 0. Q and P are kept as reflectors. */
interface Bidiagonal {
  d: View;
  e: View;
  unit: number;
  Q: View;
  qTau: View;
  P: View;
  pTau: View;
}

/**
 * The thin SVD A = U·diag(s)·Vᵀ, largest first. A is unchanged.
 * With k = min(m, n), `s` has k entries, and U and V have k orthonormal columns. Either or both may be left out.
 */
export function svd(A: View, s: View, U?: View, V?: View): void {
  const { rows: m, cols: n } = A;
  if (m < n) {
    svd(A.T, s, V, U);
    return;
  }
  expectSvdShapes(A, s, U, V);
  if (n === 0) return;
  scoped(() => (m >= TALL * n && A.size > FEW_ENTRIES ? solveByQr(A, s, U, V) : solveDirectly(A, s, U, V)));
}

/** For a tall or square A. */
export function expectSvdShapes(A: View, s: View, U?: View, V?: View): void {
  if (s.size !== A.cols) throw new RangeError(`Expected ${A.cols} singular values, not ${s.size}`);
  if (U) expectShape(U, A.rows, A.cols);
  if (V) expectShape(V, A.cols, A.cols);
}

function solveByQr(A: View, s: View, U?: View, V?: View): void {
  const n = A.cols;
  const [reflectors, tau] = [cloneColumns(A), allocateVector(n)];
  factorQr(reflectors, tau);
  const X = U && allocateColumns(n, n);
  const right = V ?? (U && allocateColumns(n, n));
  solveDirectly(zeroBelowDiagonal(cloneColumns(reflectors.rowRange(0, n))), s, X, right);
  if (!U || !X || !right) return;
  if (s.at(0) < WELL_CONDITIONED * s.at(n - 1) && Number.isFinite(1 / s.at(n - 1))) {
    const reciprocals = mapVector(allocateVector(n), (_, k) => 1 / s.at(k));
    multiply(U, A, scaleRows(copy(X, right).T, reciprocals).T);
  } else multiplyByThinQ(U, reflectors, tau, X);
}

/**
 * out ← Q·[X; 0], destroying R. With Q = I − Y·T·Yᵀ as a single block, only the top of Y meets X:
 * that is 3mn² operations in two large products, where `applyQ` would spend 4mn² in many.
 */
function multiplyByThinQ(out: View, Y: View, tau: View, X: View): void {
  const n = Y.cols;
  const top = zeroBelowDiagonal(Y.rowRange(0, n).T).T;
  for (let i = 0; i < n; i++) top.set(i, i, 1);
  const T = gram(allocate(n, n), Y.T);
  kernels().compactWyFactor(n, tau.address, T.address);
  const weights = multiply(allocate(n, n), T, multiply(allocate(n, n), top.T, X));
  multiply(out.rowRange(n), Y.rowRange(n), weights, -1);
  multiply(copy(out.rowRange(0, n), X), top, weights, -1, 1);
}

function solveDirectly(A: View, s: View, U?: View, V?: View): void {
  const n = A.cols;
  const B = bidiagonalize(A);
  if (!U && !V && n > SMALL) {
    bisectValues(s, B);
    return;
  }
  const [X, Y] = [allocateColumns(n, n), allocateColumns(n, n)];
  const scratch = allocateVector(kernels().mergeScratch(n));
  const converged = kernels().bidiagonalTriplets(n, B.d.address, B.e.address, X.address, Y.address, scratch.address);
  expectConvergence(converged, 'singular value decomposition');
  const order = writeLargest(s, B.d, B.unit);
  if (U) backTransform(U, B.Q, B.qTau, X, order);
  if (V) backTransform(V, B.P, B.pTau, Y, order);
}

function bidiagonalize(A: View): Bidiagonal {
  const { rows: m, cols: n } = A;
  const height = m + (m % 2);
  // Columns a multiple of 512 bytes apart would compete for the same few cache sets.
  const pitch = height % 64 === 0 ? height + 8 : height;
  const padded = zeros(n + 3, pitch).T;
  const Q = copy(padded.block(0, 0, m, n), A);
  const unit = scaleToUnit(padded);
  const P = allocateColumns(n - 1, n - 1);
  const [d, e, qTau, pTau, work] = [n, n, n, n - 1, 3 * height + n + 3].map(allocateVector);
  // biome-ignore format: one kind of operand a line
  kernels().bidiagonalize(
    height, n, Q.address, pitch, P.address,
    d.address, e.address, qTau.address, pTau.address, work.address,
  );
  return { d, e, unit, Q, qTau, P, pTau };
}

/** ±σ are the eigenvalues of the tridiagonal matrix with a zero diagonal and d₁, e₁, d₂, e₂, … beside it. */
function bisectValues(s: View, { d, e, unit }: Bidiagonal): void {
  const n = d.size;
  const interleaved = allocate(n, 2);
  copy(interleaved.col(0), d.T);
  copy(interleaved.col(1), e.T);
  const scaled = unit * scaleToUnit(interleaved);
  writeLargest(s, mapVector(bisect(zeros(1, 2 * n), interleaved.reshape(1, 2 * n), n), Math.abs), scaled);
}
