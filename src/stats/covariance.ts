// Covariances as sums that merge: over the row blocks of one matrix, or over parts held in different places.

import type { CallOptions } from '../core/iteration.js';
import { clone } from '../linalg/dense/copy.js';
import { gram } from '../linalg/dense/multiply.js';
import { runTask, type Task } from '../linalg/tasks.js';
import { allocate } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import { type Centre, centre, centreAt } from './standardize.js';

/** All that PCA needs to know of a set of rows. Plain data, so it can cross threads. */
export interface Moments extends Centre {
  count: number;
  /** Σ (x − mean)(x − mean)ᵀ, d × d, row after row. */
  scatter: Float64Array;
}

/** Enough rows that merging costs little beside the product, and enough cells that a task's overhead does too. */
const BLOCK_ROWS = 2048;
const BLOCK_CELLS = 65_536;

const blockRows = (X: View): number => Math.max(BLOCK_ROWS, Math.ceil(BLOCK_CELLS / X.cols));

/** The moments of one block of rows. */
export const momentsTask: Task<{ X: View }, Moments> = {
  name: 'covariance',
  run({ X }, block) {
    const top = block * blockRows(X);
    const rows = clone(X.rowRange(top, Math.min(top + blockRows(X), X.rows)));
    return { count: rows.rows, ...centre(rows), scatter: gram(allocate(X.cols, X.cols), rows.T).read() };
  },
};

/** The moments of the rows of X, which is unchanged. Its squares must not overflow or underflow. */
export function sumMoments(X: View, onProgress?: CallOptions['onProgress']): Moments {
  let total: Moments | undefined;
  const merge = (part: Moments): void => {
    total = total ? mergeMoments(total, part) : part;
  };
  runTask(momentsTask, { X }, Math.ceil(X.rows / blockRows(X)), merge, onProgress);
  return total as Moments;
}

/** The moments of two sets of rows together, by the pairwise update of Chan, Golub and LeVeque. */
export function mergeMoments(a: Moments, b: Moments): Moments {
  const d = a.mean.length;
  if (b.mean.length !== d) throw new RangeError(`Cannot merge moments of ${d} and ${b.mean.length} columns`);
  const count = a.count + b.count;
  const gap = b.mean.map((mean, j) => mean - a.mean[j] + (b.meanRemainder[j] - a.meanRemainder[j]));
  const weight = (a.count * b.count) / count;
  const scatter = new Float64Array(d * d);
  for (let i = 0, k = 0; i < d; i++) {
    for (let j = 0; j < d; j++, k++) scatter[k] = a.scatter[k] + b.scatter[k] + weight * (gap[i] * gap[j]);
  }
  const offset = gap.map((step, j) => a.meanRemainder[j] + step * (b.count / count));
  return { count, ...centreAt(a.mean, offset), scatter };
}
