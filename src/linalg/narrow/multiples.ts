// Pixels, counts and ratings are whole numbers, and each row stays a set of whole multiples however it is scaled.
// Their products are exact in 16 bits, and four times as fast as in doubles.

import type { MatrixSource } from '../../core/input.js';
import { allocate, allocateVector, allocateWholes, attempt, hasRoom, scoped } from '../../wasm/arena.js';
import { engine, kernels } from '../../wasm/engine.js';
import type { Wholes } from '../../wasm/narrow-view.js';
import type { View } from '../../wasm/view.js';
import { forEachBand, rowPitch } from '../dense/layout.js';
import { LARGEST_WHOLE, loadWholes } from './convert.js';
import { gramNarrow, multiplyWholes } from './multiply.js';

/** With a shorter side, finding the multiples costs what they save. */
const LEAST_SIDE = 64;
/** A step within this factor of 1 can be squared and summed safely. */
const SAFE_RANGE = 1e30;

/** C ← αA·Aᵀ, if A is large and each of its contiguous rows holds small multiples of a step. Returns whether it does. */
export function gramOfMultiples(C: View, A: View, alpha: number): boolean {
  return scoped(() => {
    const rows = toMultiples(A);
    if (!rows) return false;
    const byRows = C.hasContiguousRows ? C : C.T;
    scaleBySteps(gramNarrow(byRows, rows.W, alpha), rows.steps, rows.steps);
    return true;
  });
}

/** C ← A·Bᵀ, likewise, for a C with contiguous rows. */
export function multiplyMultiples(C: View, A: View, B: View): boolean {
  return scoped(() => {
    const left = toMultiples(A);
    const right = left && toMultiples(B);
    if (!left || !right) return false;
    scaleBySteps(multiplyWholes(C, left.W, right.W.T), left.steps, right.steps);
    return true;
  });
}

/** A caller's matrix as step·W, if it holds small multiples of one step. It is never held in doubles. */
export function loadMultiples(source: MatrixSource): { W: Wholes; step: number } | undefined {
  const wholes = loadWholes(source);
  if (wholes) return { W: wholes, step: 1 };
  return attempt(() => {
    const W = allocateWholes(source.rows, source.cols, LARGEST_WHOLE);
    const bands: { band: Wholes; step: number; largest: number }[] = [];
    forEachBand(W, (from, to) => {
      if (bands.at(-1)?.step === 0) return;
      const band = W.rowRange(from, to);
      const step = scoped(() => {
        const { address } = allocate(band.rows, band.cols);
        for (let i = from; i < to; i++) source.copyRow(i, engine().f64, address / 8 + (i - from) * band.cols);
        return kernels().narrowMultiples(band.size, address, LARGEST_WHOLE, band.address);
      });
      bands.push({ band, step, largest: kernels().largestWhole(band.size, band.address) });
    });
    if (bands.at(-1)?.step === 0) return undefined;

    // The bands' own steps are multiples of the common one.
    const steps = allocateVector(bands.length).write(bands.map(({ step, largest }) => (largest > 0 ? step : 0)));
    const counts = allocateWholes(1, bands.length, LARGEST_WHOLE);
    const step = kernels().narrowMultiples(steps.size, steps.address, LARGEST_WHOLE, counts.address);
    const largest = bands.reduce((most, band, k) => Math.max(most, band.largest * counts.get(0, k)), 0);
    if (!(step < SAFE_RANGE && step > 1 / SAFE_RANGE) || largest > LARGEST_WHOLE) return undefined;
    for (const [k, { band }] of bands.entries())
      if (counts.get(0, k) > 1) kernels().scaleWholes(band.size, counts.get(0, k), band.address);
    return { W: W.boundedBy(largest), step };
  });
}

/** Row i of A is steps[i] times row i of W. Both are new. */
function toMultiples(A: View): { W: Wholes; steps: View } | undefined {
  if (Math.min(A.rows, A.cols) < LEAST_SIDE || !A.hasContiguousRows || !hasRoom(A.size / 2)) return undefined;
  const { narrowMultiples, largestWhole } = kernels();
  // Other data fails on its first row, before any room is taken.
  if (narrowMultiples(A.cols, A.address, LARGEST_WHOLE, allocateWholes(1, A.cols, 0).address) === 0) return undefined;
  const [W, steps] = [allocateWholes(A.rows, A.cols, LARGEST_WHOLE), allocateVector(A.rows)];
  for (let i = 0; i < A.rows; i++) {
    steps.put(i, narrowMultiples(A.cols, A.row(i).address, LARGEST_WHOLE, W.row(i).address));
    if (steps.at(i) === 0) return undefined;
  }
  return { W: W.boundedBy(largestWhole(W.size, W.address)), steps };
}

function scaleBySteps(C: View, down: View, across: View): void {
  kernels().scaleByOuter(C.rows, C.cols, C.address, rowPitch(C), down.address, across.address);
}
