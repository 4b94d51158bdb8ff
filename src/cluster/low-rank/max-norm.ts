import { copy } from '../../linalg/dense/copy.js';
import { addScaled, scale, zeros } from '../../linalg/dense/entrywise.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { norm, sumAbs } from '../../linalg/dense/reduce.js';
import { eigh } from '../../linalg/factor/eigh.js';
import { allocate, allocateColumns, allocateLike, allocateVector, scoped, vectorOf } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { dampRows } from './kernels.js';
import { rowLengths, scaleColumns } from './scaling.js';

/** The paper's row sweep (3.3) towards Uᵀ·P·diag(s) = target, with each row kept to length 1. The target is destroyed. */
export function sweepUnitBall(U: View, target: View, P: View, s: Float64Array): void {
  scoped(() => {
    const atoms = scaleColumns(allocateLike(P), s, P);
    const rest = multiply(target, U.T, atoms, -1, 1);
    const step = allocateVector(U.cols);
    for (const [i, length] of rowLengths(atoms).entries()) {
      if (length <= 1e-10 * s[0]) continue;
      const [u, atom] = [U.row(i), atoms.row(i)];
      copy(step, u);
      multiply(u, atom, rest.T, 1 / (length * length), 1);
      scale(u, 1 / Math.max(norm(u), 1));
      multiply(rest, addScaled(step, -1, u).T, atom, 1, 1);
    }
  });
}

/**
 * V ← argmin Σ (½vGvᵀ − v·bᵀ) + ½·max‖v‖². Each row is v = b·(G + ηI)⁻¹, with the least ridge η that keeps it within a
 * common radius, and the ridges sum to 1. Their sum is convex in 1/radius, so secants from above descend to the root.
 */
export function fitMaxNorm(V: View, G: View, correlations: View): void {
  scoped(() => {
    const { rows: n, cols: k } = V;
    const [values, R] = [allocateVector(k), allocateColumns(k, k)];
    eigh(G, values, R);
    const w = values.read().map((value) => Math.max(value, 1e-12 * values.at(0), Number.EPSILON));
    const free = scaleColumns(
      multiply(allocate(n, k), correlations, R),
      w.map((value) => 1 / value),
    );
    const [damped, poles, gains, ridges] = [allocateLike(free), vectorOf(w), allocateVector(k), zeros(1, n)];
    const radiusAt = (eta: number): number => {
      const lengths = rowLengths(
        scaleColumns(
          damped,
          w.map((value) => value / (value + eta)),
          free,
        ),
      );
      return lengths.reduce((most, length) => Math.max(most, length), Number.EPSILON * Number.EPSILON);
    };
    const excess = (inverse: number): number => {
      dampRows(damped, free, scale(gains, inverse, poles), poles, ridges);
      return sumAbs(ridges) - 1;
    };

    let [far, near] = [1 / radiusAt(2), 1 / radiusAt(1)];
    let [farExcess, nearExcess] = [excess(far), excess(near)];
    while (nearExcess > 1e-10 && farExcess > nearExcess) {
      [far, near] = [near, near - (nearExcess * (far - near)) / (farExcess - nearExcess)];
      [farExcess, nearExcess] = [nearExcess, excess(near)];
    }
    multiply(V, damped, R.T);
  });
}
