import type { Random } from '../../core/random.js';
import { gatherRows } from '../../linalg/dense/copy.js';
import { subtract } from '../../linalg/dense/entrywise.js';
import { spread } from '../../linalg/dense/reduce.js';
import { allocate, allocateIndices, allocateLike, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';

/** The median of this many known cells is within about 2% of that of all, and the level needs no more. */
const SAMPLE = 4096;
/** Below this many cells for each one drawn, reading them all is as fast. */
const LEAST_SAVING = 4;

/**
 * L ↦ the spread of X − L, for a packed X of which the share `known` is known. A large matrix is read at the same
 * few cells each time, so the answer moves only when L does. Allocates in the current scope.
 */
export function noiseGauge(X: View, known: number, random: Random): (L: View) => number {
  const count = Math.ceil(SAMPLE / known);
  if (X.size < LEAST_SAVING * count) return (L) => scoped(() => spread(subtract(allocateLike(X), X, L)));

  const picks = allocateIndices(count);
  for (let k = 0; k < count; k++) {
    // One cell from each of equal runs, so that every row has its share.
    const cell = Math.floor(((k + random.uniform()) / count) * (X.size - 1));
    picks.put(k, Math.floor(cell / X.cols) * X.rowStride + (cell % X.cols) * X.colStride);
  }
  const sampleOf = (x: View): View => gatherRows(allocate(count, 1), (x.isPacked ? x : x.T).reshape(x.size, 1), picks);
  const cells = sampleOf(X);
  return (L) => scoped(() => spread(subtract(allocateLike(cells), cells, sampleOf(L))));
}
