// Masks of edges: those of a photograph, and the seam of a pasted region. Both come from separable filters.

import { copy } from '../../linalg/dense/copy.js';
import { addScaled, combine, hadamard, scale, zerosLike } from '../../linalg/dense/entrywise.js';
import { quantile } from '../../linalg/dense/reduce.js';
import { exp } from '../../linalg/dense/scalar.js';
import { allocate, allocateLike, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';

/** The taps of a filter from its centre outwards, and the sign with which they are mirrored. */
interface Filter {
  taps: number[];
  mirror: 1 | -1;
}

const EDGE_SHARE = 0.15;
/** Four deviations of the Gaussian, whose deviation is one pixel. */
const GAUSSIAN_RADIUS = 4;
const SEAM_RADIUS = 2;

/** A new mask of the pixels with the steepest smoothed gradient, summed in squares over the channels. */
export function edgeMask(planes: View[]): View {
  const bell = Array.from({ length: GAUSSIAN_RADIUS + 1 }, (_, k) => exp((-k * k) / 2));
  const smooth: Filter = { taps: bell, mirror: 1 };
  const slope: Filter = { taps: bell.map((tap, k) => k * tap), mirror: -1 };
  const energy = zerosLike(planes[0]);
  const addSquares = (gradient: View): View => addScaled(energy, 1, hadamard(gradient, gradient, gradient));
  for (const plane of planes) {
    scoped(() => addSquares(filtered(plane, smooth, slope)));
    scoped(() => addSquares(filtered(plane, slope, smooth)));
  }
  return markAbove(energy, quantile(energy, 1 - EDGE_SHARE));
}

/** For each pixel of a mask of 0 and 1, row after row: whether its 5 × 5 neighbourhood holds both. */
export function seamOf(mask: View): Uint8Array {
  const box: Filter = { taps: Array(SEAM_RADIUS + 1).fill(1), mirror: 1 };
  const full = (2 * SEAM_RADIUS + 1) * (2 * SEAM_RADIUS + 1);
  const sums = scoped(() => copy(allocateLike(mask), filtered(mask, box, box)).read());
  const seam = new Uint8Array(sums.length);
  for (let k = 0; k < sums.length; k++) seam[k] = sums[k] > 0 && sums[k] < full ? 1 : 0;
  return seam;
}

/** x ← 1 where x exceeds `level`, and 0 elsewhere. Returns x. */
function markAbove(x: View, level: number): View {
  const values = x.read();
  for (let k = 0; k < values.length; k++) values[k] = values[k] > level ? 1 : 0;
  return x.write(values);
}

/** A new plane, filtered down its columns and across its rows by filters of one radius. Borders are replicated. */
function filtered(plane: View, down: Filter, across: Filter): View {
  const radius = down.taps.length - 1;
  const padded = pad(plane, radius);
  // As one long row, so that a shift in either direction is a slice and each tap is a single pass.
  const line = padded.reshape(1, padded.size);
  correlate(line, correlate(allocateLike(line), line, down, padded.cols), across, 1);
  return padded.block(0, 0, plane.rows, plane.cols);
}

/** Filters `line` over entries `step` apart, wherever the whole filter fits. Returns the start of `out` that it fills. */
function correlate(out: View, line: View, { taps, mirror }: Filter, step: number): View {
  const reach = (taps.length - 1) * step;
  const shifted = (by: number): View => line.slice(reach + by, line.size - reach + by);
  const sum = scale(out.slice(0, line.size - 2 * reach), taps[0], shifted(0));
  scoped(() => {
    // Pairing the taps first makes the slope of a flat region exactly 0.
    const pair = allocateLike(sum);
    for (let k = 1; k < taps.length; k++)
      addScaled(sum, taps[k], combine(pair, 1, shifted(k * step), mirror, shifted(-k * step)));
  });
  return sum;
}

function pad(plane: View, margin: number): View {
  const padded = allocate(plane.rows + 2 * margin, plane.cols + 2 * margin);
  copy(padded.block(margin, margin, plane.rows, plane.cols), plane);
  for (const lines of [padded.rowRange(margin, margin + plane.rows).T, padded]) {
    for (let k = 0; k < margin; k++) {
      copy(lines.row(k), lines.row(margin));
      copy(lines.row(lines.rows - 1 - k), lines.row(lines.rows - 1 - margin));
    }
  }
  return padded;
}
