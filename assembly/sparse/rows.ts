// Work on chosen rows of a matrix. Its CSR arrays are as in multiply.ts.

import { addTo, at, get, getIndex, set, setIndex } from '../access';
import { axpy, dot } from '../blas/vector';

/** out[i] ← ‖row i‖², for m rows. */
export function sparseRowSquares(m: i32, indptr: usize, data: usize, out: usize): void {
  for (let i = 0; i < m; i++) {
    const row = at(data, getIndex(indptr, i));
    set(out, i, dot(getIndex(indptr, i + 1) - getIndex(indptr, i), row, row));
  }
}

/** Copies the picked rows into a CSR matrix of their own, as many as fit in `room` entries. Returns how many. */
// biome-ignore format: one operand a line
export function pickSparseRows(
  count: i32, picks: usize,
  indptr: usize, indices: usize, data: usize,
  room: i32, outIndptr: usize, outIndices: usize, outData: usize,
): i32 {
  setIndex(outIndptr, 0, 0);
  for (let p = 0, filled = 0; p < count; setIndex(outIndptr, ++p, filled)) {
    const from = getIndex(indptr, getIndex(picks, p));
    const length = getIndex(indptr, getIndex(picks, p) + 1) - from;
    if (length > room - filled) return p;
    memory.copy(outIndices + 4 * filled, indices + 4 * from, 4 * length);
    memory.copy(at(outData, filled), at(data, from), 8 * length);
    filled += length;
  }
  return count;
}

/**
 * For each p below `count`, row targets[p] of out ← itself + weights[p]·(row picks[p] of x).
 *
 * x, out  n wide, with contiguous rows ldx and ldo apart
 */
// biome-ignore format: one operand a line
export function addDenseRows(
  count: i32, picks: usize, targets: usize, weights: usize,
  n: i32, x: usize, ldx: i32,
  out: usize, ldo: i32,
): void {
  for (let p = 0; p < count; p++)
    axpy(n, get(weights, p), at(x, ldx * getIndex(picks, p)), at(out, ldo * getIndex(targets, p)));
}

/** The same for a sparse x. Entry (i, j) of `out` is at i·down + j·along. */
// biome-ignore format: one operand a line
export function addSparseRows(
  count: i32, picks: usize, targets: usize, weights: usize,
  indptr: usize, indices: usize, data: usize,
  out: usize, down: i32, along: i32,
): void {
  for (let p = 0; p < count; p++) {
    const row = at(out, down * getIndex(targets, p));
    const weight = get(weights, p);
    const end = getIndex(indptr, getIndex(picks, p) + 1);
    for (let k = getIndex(indptr, getIndex(picks, p)); k < end; k++)
      addTo(row, along * getIndex(indices, k), weight * get(data, k));
  }
}
