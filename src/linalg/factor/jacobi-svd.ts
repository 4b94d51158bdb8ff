// One-sided Jacobi, preconditioned as by Drmač and Veselić. A rotation disturbs each row only in proportion to its own
// length, and QR with sorted rows and pivoted columns does the same for both rows and columns. So scaling, however
// uneven, costs the small singular values no digits. The pivoting also leaves Rᵀ close to converged.

import { allocateColumns, allocateIndices, allocateVector, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { Indices, View } from '../../wasm/view.js';
import { clone, cloneColumns, gatherRows } from '../dense/copy.js';
import { fill, mapVector, scale, setIdentity, zeroBelowDiagonal } from '../dense/entrywise.js';
import { rowNorms, scaleRows } from '../dense/rows.js';
import { applyQ, factorPivotedQr, orthonormalize } from './qr.js';
import { expectConvergence, scaleToUnit, writeLargest } from './spectrum.js';
import { expectSvdShapes } from './svd.js';

const MAX_SWEEPS = 60;
/** 2⁴⁸⁰. With the largest entry here, columns 1e-290 times as long still have squares. */
const HEADROOM = 3.1217485503159922e144;

/** `svd`, with high relative accuracy in every value when A is ill-conditioned only through its scaling. */
export function jacobiSvd(A: View, s: View, U?: View, V?: View): void {
  const { rows: m, cols: n } = A;
  if (m < n) {
    jacobiSvd(A.T, s, V, U);
    return;
  }
  expectSvdShapes(A, s, U, V);
  if (n === 0) return;
  scoped(() => {
    const scaled = clone(A);
    const unit = scaleToUnit(scaled);
    const rows = longestRowsFirst(scale(scaled, HEADROOM));
    const reflectors = gatherRows(allocateColumns(m, n), scaled, rows);
    const [tau, columns] = [allocateVector(n), allocateIndices(n)];
    for (let j = 0; j < n; j++) columns.put(j, j);
    factorPivotedQr(reflectors, tau, columns);

    // Rᵀ·J = W has orthogonal columns, so the permuted A is (Q·J)·Wᵀ.
    const W = cloneColumns(reflectors.rowRange(0, n).T);
    zeroBelowDiagonal(W.T);
    const J = setIdentity(allocateColumns(U ? n : 0, n));
    rotateUntilOrthogonal(W, J);
    const lengths = mapVector(rowNorms(allocateVector(n), W.T), (length) => length / HEADROOM);
    const order = writeLargest(s, lengths, unit);

    if (U) {
      const left = fill(scaled, 0);
      gatherRows(left.rowRange(0, n).T, J.T, order);
      gatherRows(U, applyQ(left, reflectors, tau), invert(rows));
    }
    if (V) gatherRows(V, toUnitColumns(gatherRows(allocateColumns(n, n).T, W.T, order).T), invert(columns));
  });
}

function longestRowsFirst(A: View): Indices {
  const lengths = rowNorms(allocateVector(A.rows), A).read();
  return allocateIndices(A.rows).write(Array.from(lengths.keys()).sort((i, j) => lengths[j] - lengths[i]));
}

function rotateUntilOrthogonal(W: View, J: View): void {
  const n = W.cols;
  const squares = allocateVector(n);
  for (let sweep = 0; kernels().jacobiSweep(n, n, W.address, n, J.address, J.rows, squares.address) > 0; sweep++) {
    expectConvergence(sweep < MAX_SWEEPS, 'singular value decomposition');
  }
}

/** Scales orthogonal columns to length 1. Doing it by QR also completes those that are 0. */
function toUnitColumns(W: View): View {
  const R = allocateColumns(W.cols, W.cols);
  orthonormalize(W, R);
  const signs = mapVector(allocateVector(W.cols), (_, i) => (R.get(i, i) < 0 ? -1 : 1));
  return scaleRows(W.T, signs).T;
}

function invert(permutation: Indices): Indices {
  const inverse = allocateIndices(permutation.length);
  for (let i = 0; i < permutation.length; i++) inverse.put(permutation.at(i), i);
  return inverse;
}
