// Lengths and scales of rows and columns. The solvers hold a diagonal matrix as a plain array.

import { copy } from '../../linalg/dense/copy.js';
import { mapVector } from '../../linalg/dense/entrywise.js';
import { rowNorms, scaleRows } from '../../linalg/dense/rows.js';
import { allocateVector, scoped, vectorOf } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';

/** A row of coefficients that is shorter than this is rounding error, left by a sample of zeros. */
const SHORTEST_ROW = 1e-10;

/** out ← x·diag(factors), or out·diag(factors). Returns `out`. */
export function scaleColumns(out: View, factors: ArrayLike<number>, x: View = out): View {
  if (x !== out) copy(out, x);
  scoped(() => scaleRows(out.T, vectorOf(factors)));
  return out;
}

/** Scales each row to length 1, or to 0 if it is rounding error beside 1. Returns C. */
export function toUnitCodes(C: View): View {
  const factor = (length: number): number => (length > SHORTEST_ROW ? 1 / length : 0);
  return scoped(() => scaleRows(C, mapVector(rowNorms(allocateVector(C.rows), C), factor)));
}

export function rowLengths(x: View): Float64Array {
  return scoped(() => rowNorms(allocateVector(x.rows), x).read());
}

export function sum(values: Float64Array): number {
  return values.reduce((total, value) => total + value, 0);
}
