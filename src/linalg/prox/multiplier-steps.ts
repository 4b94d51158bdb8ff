// The steps of the method of multipliers that follow the fit of L to the target A = X − S + Y/μ.
// Each updates Y and A, leaves S implied by them, and returns the gap ‖X − L − S‖.

import { allocateLike, allocateVector, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { View } from '../../wasm/view.js';
import { combine, mapVector, scale, zeroMissing } from '../dense/entrywise.js';
import { forEachBand, packedSize } from '../dense/layout.js';
import { dot } from '../dense/reduce.js';
import { rowNorms, scaleRows } from '../dense/rows.js';

export interface Iterates {
  X: View;
  L: View;
  Y: View;
  A: View;
}

/** Y ← Y + μ(X − L − S), then S ← soft(X − L + Y/μ′, λ/μ′). The gap is from before S moved. */
export function ascendThenShrink({ X, L, Y, A }: Iterates, lambda: number, mu: number, nextMu: number): number {
  const n = packedSize(A, Y, X, L);
  return Math.sqrt(
    kernels().ascendThenShrink(n, X.address, L.address, Y.address, A.address, mu, nextMu, lambda / nextMu),
  );
}

/** S ← soft(X − L + Y/μ, λ/μ), then Y ← Y + μ(X − L − S). */
export function shrinkThenAscend({ X, L, Y, A }: Iterates, lambda: number, mu: number, nextMu: number): number {
  const n = packedSize(A, Y, X, L);
  return Math.sqrt(kernels().shrinkThenAscend(n, X.address, L.address, Y.address, A.address, mu, nextMu, lambda / mu));
}

/** `shrinkThenAscend`, with each row of S shortened as a whole. */
export function shrinkRowsThenAscend(iterates: Iterates, lambda: number, mu: number, nextMu: number): number {
  let squares = 0;
  forEachBand(iterates.X, (from, to) =>
    scoped(() => {
      const [X, L, Y, A] = [iterates.X, iterates.L, iterates.Y, iterates.A].map((view) => view.rowRange(from, to));
      const kept = combine(allocateLike(X), 1, X, -1, L, 1 / mu, Y);
      clipRows(zeroMissing(kept, kept), lambda / mu);
      const gap = combine(A, 1, kept, -1 / mu, Y);
      squares += dot(gap, gap);
      combine(A, 1, gap, 1, L, mu / nextMu, kept);
      scale(Y, mu, kept);
    }),
  );
  return Math.sqrt(squares);
}

/** Shortens the rows of x that are longer than `bound`. Returns x. */
function clipRows(x: View, bound: number): View {
  const factor = (length: number): number => (length > bound ? bound / length : 1);
  return scoped(() => scaleRows(x, mapVector(rowNorms(allocateVector(x.rows), x), factor)));
}
