import { copy } from '../../linalg/dense/copy.js';
import { addScaled, addToDiagonal, fill, scale, zeros } from '../../linalg/dense/entrywise.js';
import { dot } from '../../linalg/dense/reduce.js';
import { cholesky, solveCholesky } from '../../linalg/factor/cholesky.js';
import { allocate, allocateLike, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { sum } from './scaling.js';

/** The iterates that are mixed. */
const DEPTH = 4;
/** Keeps the weights moderate when the gaps are nearly dependent. */
const RIDGE = 1e-10;
/** After this many setbacks the plain iteration, which is sure to converge, is left to itself. */
const MOST_SETBACKS = 20;

/**
 * Anderson acceleration of a fixed-point iteration: the next iterate is the affine combination of the last few
 * whose gaps, combined alike, are shortest. Allocates in the current scope.
 */
export class Anderson {
  private readonly state: View[];
  private readonly history: { state: View[]; gap: View }[];
  /** Between the gaps. */
  private readonly products = zeros(DEPTH, DEPTH);
  private steps = 0;
  private setbacks = 0;
  private last = Number.POSITIVE_INFINITY;

  /** `state` is the iterate, and any linear images of it that must keep up. Its first view is shaped like a gap. */
  constructor(state: View[]) {
    this.state = state;
    this.history = Array.from({ length: DEPTH }, () => ({
      state: state.map(allocateLike),
      gap: allocateLike(state[0]),
    }));
  }

  /** Call it after each plain step, with the gap that the step set out to close. It overwrites the state. */
  mix(gap: View): void {
    if (this.setbacks >= MOST_SETBACKS) return;
    const square = dot(gap, gap);
    if (square > this.last) [this.steps, this.setbacks] = [0, this.setbacks + 1];
    this.last = square;

    const slot = this.steps++ % DEPTH;
    const kept = this.history.slice(0, this.steps);
    copy(kept[slot].gap, gap);
    for (const [k, view] of this.state.entries()) copy(kept[slot].state[k], view);
    for (const [j, other] of kept.entries()) {
      this.products.set(slot, j, dot(gap, other.gap));
      this.products.set(j, slot, this.products.get(slot, j));
    }

    const weights = this.weights(kept.length, square);
    if (!weights) return;
    for (const [k, view] of this.state.entries()) {
      scale(view, weights[slot]);
      for (const [j, other] of kept.entries()) if (j !== slot) addScaled(view, weights[j], other.state[k]);
    }
  }

  private weights(count: number, square: number): Float64Array | undefined {
    return scoped(() => {
      const G = addToDiagonal(copy(allocate(count, count), this.products.block(0, 0, count, count)), RIDGE * square);
      if (count < 2 || cholesky(G) < count) return undefined;
      const solution = solveCholesky(fill(allocate(count, 1), 1), G).read();
      const total = sum(solution);
      return Number.isFinite(total) ? solution.map((value) => value / total) : undefined;
    });
  }
}
