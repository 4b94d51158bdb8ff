// On a large problem the backgrounds stretch the spectrum of A − Σ λⱼBⱼ far below 0, which slows Lanczos to the pace
// of a dense solver. Davidson's method, preconditioned by the backgrounds, finds the multipliers for less than one
// such solve. It proves nothing, so it only prepares the subspace for the rounds that do.

import { addScaled, addToDiagonal, fill } from '../../linalg/dense/entrywise.js';
import { dot, norm } from '../../linalg/dense/reduce.js';
import { normalizeRows } from '../../linalg/dense/rows.js';
import { cholesky } from '../../linalg/factor/cholesky.js';
import { solveTriangular } from '../../linalg/factor/triangular.js';
import { allocate, allocateColumns, scoped } from '../../wasm/arena.js';
import type { Problem } from './dual.js';
import type { Search } from './search.js';

/** Each adds one column to the search. */
export const DAVIDSON_STEPS = 60;
/** The preconditioner is kept until the ratio of its two terms is out by this factor. */
const STALE = 8;
/** The first multipliers swing widely, and a factorisation costs many steps. So it must stay out for this many. */
const PATIENCE = 4;
/** The shift is the top eigenvalue's size, but at least this share of the multipliers' part in g. */
const LEAST_SHIFT = 0.1;
/** Without a preconditioner, steps are many and cheap. */
const PLAIN_STEPS = 2000;

/** Widens the search until its dual's value seems to be within `tolerance` of the true one. */
export function approachMinimum(search: Search, { A, B, bound }: Problem, tolerance: number): void {
  scoped(() => {
    const [L, R] = [allocate(A.rows, A.rows), allocate(A.rows, 1)];
    let [factored, stale] = [0, 0];
    for (let steps = 0; steps < DAVIDSON_STEPS && !search.spansEverything; steps++) {
      const { multipliers, e, value, rounding, slack } = search.point;
      const weight = multipliers.reduce((sum, multiplier) => sum + multiplier, 0);
      if (weight === 0) return;
      const shift = Math.max(e[0], LEAST_SHIFT * bound * weight) / weight;
      stale = shift > STALE * factored || factored > STALE * shift ? stale + 1 : 0;
      if (steps === 0 || stale === PATIENCE) {
        fill(L, 0);
        for (const [j, M] of B.entries()) addScaled(L, multipliers[j] / weight, M);
        if (cholesky(addToDiagonal(L, shift)) < L.rows) return; // L·Lᵀ = (Σ λⱼBⱼ + e₁I) / Σ λⱼ
        [factored, stale] = [shift, 0];
      }
      solveTriangular(search.residuals(R), L, 'lower');
      const excess = dot(R, R) / weight + slack;
      if (excess <= tolerance * Math.abs(value) + rounding * Number.EPSILON) return;
      search.widen(normalizeRows(solveTriangular(R, L.T, 'upper').T).T, excess);
    }
  });
}

/** Likewise by plain residuals, `width` at a time, where there is no matrix to factorise. */
export function approachByResiduals(search: Search, width: number, tolerance: number): void {
  scoped(() => {
    const R = allocateColumns(search.full.A.rows, width);
    for (let steps = 0; steps < PLAIN_STEPS; steps++) {
      const { e, value, rounding, slack } = search.point;
      const residual = norm(search.residuals(R).col(0));
      const excess = (residual && (residual * residual) / Math.max(e[0] - e[width - 1], residual)) + slack;
      if (excess <= tolerance * Math.abs(value) + rounding * Number.EPSILON) return;
      search.widen(normalizeRows(R.T).T, excess);
    }
  });
}
