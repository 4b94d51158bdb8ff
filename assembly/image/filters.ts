// Filters on images of doubles.

import { at, get, set } from '../access';

/**
 * In place along each line: x[i] ← (x[i] − p·x[i − 1])/(1 − p), or with `undo` the way back. The first stays.
 * A line's n pixels lie `step` apart, which may be negative, and the lines `lineStep` apart.
 */
export function differenceLines(n: i32, step: i32, lines: i32, lineStep: i32, x: usize, p: f64, undo: bool): void {
  const lean = undo ? -p : p / (1 - p);
  for (let k = 1; k < n; k++) {
    // The difference needs the pixel before as it was, and the way back needs it restored.
    for (let line = 0, here = at(x, (undo ? k : n - k) * step); line < lines; line++, here = at(here, lineStep))
      set(here, 0, get(here, 0) + lean * (get(here, 0) - get(here, -step)));
  }
}

/** out ← the means of the 2×2 blocks of x, which is rows×cols. An odd edge counts twice. Both are packed. */
export function halveImage(rows: i32, cols: i32, x: usize, out: usize): void {
  for (let i = 0, k = 0; i < rows; i += 2) {
    const upper = at(x, i * cols),
      under = at(x, min(i + 1, rows - 1) * cols);
    for (let j = 0; j < cols; j += 2) {
      const right = min(j + 1, cols - 1);
      set(out, k++, (get(upper, j) + get(upper, right) + (get(under, j) + get(under, right))) / 4);
    }
  }
}

/** x ← x + a·half, interpolated linearly to rows×cols from the size that `halveImage` gives. Both are packed. */
export function addDoubled(rows: i32, cols: i32, a: f64, half: usize, x: usize): void {
  const height = (rows + 1) >> 1,
    width = (cols + 1) >> 1;
  for (let i = 0; i < rows; i++, x = at(x, cols)) {
    const near = at(half, (i >> 1) * width),
      far = at(half, fartherOf(i, height) * width);
    for (let j = 0; j < cols; j++) {
      const other = fartherOf(j, width);
      const sum = 9 * get(near, j >> 1) + 3 * (get(near, other) + get(far, j >> 1)) + get(far, other);
      set(x, j, get(x, j) + (a / 16) * sum);
    }
  }
}

/** out ← the curve at each of n values: piecewise linear through `count` ascending places and their heights, and level beyond. */
export function followCurve(n: i32, x: usize, count: i32, places: usize, heights: usize, out: usize): void {
  for (let i = 0, k = 0; i < n; i++) {
    const value = get(x, i);
    while (k > 0 && value <= get(places, k)) k--;
    while (k + 1 < count && value > get(places, k + 1)) k++;
    const isBetween = k + 1 < count && value > get(places, k);
    const share = isBetween ? (value - get(places, k)) / (get(places, k + 1) - get(places, k)) : 0;
    set(out, i, get(heights, k) + share * (get(heights, k + i32(isBetween)) - get(heights, k)));
  }
}

/** Of the two pixels of a halved line that lie around pixel i of the whole one, that which does not cover it. */
function fartherOf(i: i32, length: i32): i32 {
  return min(max((i >> 1) + 2 * (i & 1) - 1, 0), length - 1);
}
