// The paper does not say how codes become labels. Here two samples are linked through the atoms that they share:
// with shares a = y² / Σy², W = A·diag(t)⁻¹·Aᵀ. Its spectral embedding needs only the m × m matrix S = AᵀA.

import { mirrorLower } from '../../linalg/dense/copy.js';
import { hadamard, mapVector } from '../../linalg/dense/entrywise.js';
import { dotRows } from '../../linalg/dense/multiply.js';
import { normalizeRows, rowMeans, scaleRows } from '../../linalg/dense/rows.js';
import { eigh } from '../../linalg/factor/eigh.js';
import { allocate, allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';

/** Keeps an atom that no sample uses, or a missing eigenvalue, from dividing by zero. */
const FLOOR = 1e-12;

/** The lower triangle of S ← S + weight·aᵀa for each code in turn: an order that no blocking changes. */
export function addLinks(S: Float64Array, Y: View, weight: number): void {
  const [y, m] = [Y.read(), Y.cols];
  const [support, squares] = [new Int32Array(m), new Float64Array(m)];
  for (let first = 0; first < y.length; first += m) {
    let [size, total] = [0, 0];
    for (let j = 0; j < m; j++) {
      support[size] = j;
      squares[size] = y[first + j] * y[first + j];
      total += squares[size];
      size += Number(squares[size] > FLOOR * FLOOR);
    }
    for (let p = 0; p < size; p++) {
      const [row, factor] = [support[p] * m, (weight * squares[p]) / (total * total)];
      for (let q = 0; q <= p; q++) S[row + support[q]] += factor * squares[q];
    }
  }
}

/** Pᵀ, k × m, where P = diag(t)^-½·V·diag(e)^-½ from the top eigenpairs of diag(t)^-½·S·diag(t)^-½ and t = S·1. */
export function spectralMap(links: Float64Array, m: number, k: number): View {
  const map = allocate(k, m);
  return scoped(() => {
    const S = allocate(m, m).write(links);
    mirrorLower(S);
    const inverseRoot = (value: number): number => 1 / Math.sqrt(Math.max(value, FLOOR));
    const degrees = mapVector(rowMeans(allocateVector(m), S), (mean) => inverseRoot(m * mean));
    const values = allocateVector(k);
    eigh(scaleRows(scaleRows(S, degrees).T, degrees).T, values, map.T);
    scaleRows(map.T, degrees);
    return scaleRows(map, mapVector(values, inverseRoot));
  });
}

/** out ← the unit rows of A·P. The codes Y are overwritten. Returns `out`. */
export function embed(out: View, Y: View, map: View): View {
  return normalizeRows(dotRows(out, hadamard(Y, Y, Y), map));
}
