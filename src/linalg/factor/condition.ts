// The two halves of a condition number, for square matrices with contiguous columns.

import { allocateVector, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { View } from '../../wasm/view.js';
import { expectShape, rowPitch } from '../dense/layout.js';

/** ‖A‖₁ */
export function oneNorm(A: View): number {
  expectShape(A, A.rows, A.rows);
  return kernels().oneNorm(A.rows, A.address, rowPitch(A.T));
}

/** An estimate of ‖A⁻¹‖₁ from below, given the LU factors of A, or A as an upper triangle. Infinite if A is singular. */
export function inverseOneNorm(factors: View, form: 'lu' | 'upper'): number {
  const n = factors.rows;
  expectShape(factors, n, n);
  const estimate = scoped(() =>
    kernels().inverseOneNorm(n, factors.address, rowPitch(factors.T), form === 'lu', allocateVector(n).address),
  );
  return Number.isNaN(estimate) ? Number.POSITIVE_INFINITY : estimate;
}
