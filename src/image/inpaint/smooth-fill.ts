// The biharmonic fill: the missing pixels that make the squared Laplacian least. Conjugate gradients alone would take
// a number of steps like the square of a hole's width, so they start from the fill of the image at half the size.

import { clone } from '../../linalg/dense/copy.js';
import { addScaled, combine, hadamard, scale } from '../../linalg/dense/entrywise.js';
import { countNonFinite, dot } from '../../linalg/dense/reduce.js';
import { allocate, allocateLike, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { laplacian } from './kernels.js';

/** The fill is only a start, so the squared residual need fall no further than this. */
const REDUCTION = 1e-6;
const MOST_STEPS = 60;

/** A new channel that is 1 where x is missing, and 0 elsewhere. */
export function markMissing(x: View): View {
  const holes = allocateLike(x);
  for (let i = 0; i < x.rows; i++) for (let j = 0; j < x.cols; j++) holes.set(i, j, Number(Number.isNaN(x.get(i, j))));
  return holes;
}

/** Fills the pixels of a packed channel that `markMissing` found, in place. At least one pixel must be known. */
export function fillSmoothly(x: View, holes: View): View {
  if (countNonFinite(x) === 0) return x;
  scoped(() => {
    const half = halve(x);
    fillSmoothly(half, markMissing(half));
    for (let i = 0; i < x.rows; i++)
      for (let j = 0; j < x.cols; j++) if (holes.get(i, j)) x.set(i, j, half.get(i >> 1, j >> 1));
  });
  return scoped(() => relax(x, holes));
}

/** The means of the known pixels in each 2 × 2 block; missing where there are none. */
function halve(x: View): View {
  const half = allocate(Math.ceil(x.rows / 2), Math.ceil(x.cols / 2));
  for (let i = 0; i < half.rows; i++) {
    for (let j = 0; j < half.cols; j++) {
      let [sum, known] = [0, 0];
      for (let k = 0; k < 4; k++) {
        const value = x.get(Math.min(2 * i + (k >> 1), x.rows - 1), Math.min(2 * j + (k & 1), x.cols - 1));
        if (Number.isNaN(value)) continue;
        sum += value;
        known++;
      }
      half.set(i, j, sum / known);
    }
  }
  return half;
}

/** Conjugate gradients on ‖L·x‖², over the pixels where `holes` is 1. */
function relax(x: View, holes: View): View {
  const [once, twice] = [allocateLike(x), allocateLike(x)];
  const bend = (v: View): View => hadamard(twice, holes, laplacian(twice, laplacian(once, v)));
  const residual = scale(allocateLike(x), -1, bend(x));
  const direction = clone(residual);
  let squares = dot(residual, residual);
  for (let steps = 0, goal = REDUCTION * squares; steps < MOST_STEPS && squares > goal; steps++) {
    const length = squares / dot(direction, bend(direction));
    addScaled(x, length, direction);
    addScaled(residual, -length, twice);
    const next = dot(residual, residual);
    combine(direction, 1, residual, next / squares, direction);
    squares = next;
  }
  return x;
}
