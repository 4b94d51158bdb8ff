// An iterate of a robust solver is its last low-rank fit plus a correction that shrinks as it converges.
// The fit's factors keep every digit at little cost, and the correction needs only its own first seven.
// So thin products run at the speed of singles to the last iteration, and their error falls with the correction.

import { allocate, allocateColumns, scoped } from '../../wasm/arena.js';
import type { Singles } from '../../wasm/narrow-view.js';
import { View } from '../../wasm/view.js';
import { gram, multiply, multiplyLower, multiplySymmetric } from '../dense/multiply.js';
import { maxAbs } from '../dense/reduce.js';
import { singleFactor, toSingles } from './convert.js';
import { gramNarrow } from './multiply.js';
import { multiplyThinSingles } from './thin.js';

/** left·rightᵀ + unit·rest, never formed. */
export class NearLowRank {
  readonly rest: Singles;
  readonly unit: number;
  readonly left: View;
  readonly right: View;

  constructor(rest: Singles, unit: number, left = allocate(rest.rows, 0), right = allocate(rest.cols, 0)) {
    [this.rest, this.unit, this.left, this.right] = [rest, unit, left, right];
  }

  /** x to seven digits, in new singles, for a search that needs no more. */
  static rounded(x: View): NearLowRank {
    const factor = singleFactor(maxAbs(x));
    return new NearLowRank(toSingles(x, factor), 1 / factor);
  }

  get rows(): number {
    return this.rest.rows;
  }

  get cols(): number {
    return this.rest.cols;
  }

  get T(): NearLowRank {
    return new NearLowRank(this.rest.T, this.unit, this.right, this.left);
  }
}

/** What a subspace iteration can multiply by. */
export type Multiplier = View | NearLowRank;

/** out ← A·V, for a V of few columns. It is fastest if `out` and V have contiguous columns. Returns `out`. */
export function multiplyThin(out: View, A: Multiplier, V: View): View {
  if (A instanceof View) return multiply(out, A, V);
  const { rest, unit, left, right } = A;
  multiplyThinSingles(out, rest, V, unit);
  return scoped(() => multiply(out, left, multiply(allocateColumns(right.cols, V.cols), right.T, V), 1, 1));
}

/** G ← AᵀA, exactly symmetric, for a G with contiguous rows. Returns G. */
export function gramOfColumns(G: View, A: Multiplier): View {
  if (A instanceof View) return gram(G, A.T);
  const { rest, unit, left, right } = A;
  gramNarrow(G, rest.T, unit * unit);
  if (left.cols === 0) return G;
  return scoped(() => {
    // AᵀA − restᵀrest = H·rightᵀ + right·Hᵀ, where H = restᵀ·left + ½·right·leftᵀleft.
    const H = multiplyThin(allocateColumns(A.cols, left.cols), new NearLowRank(rest.T, unit), left);
    multiply(H, right, gram(allocate(left.cols, left.cols), left.T), 0.5, 1);
    return multiplySymmetric(multiplyLower(G, H, right.T, 1, 1), right, H.T, 1, 1);
  });
}
