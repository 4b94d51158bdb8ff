// `standardize` with divisor n, in two passes where that takes five: one to measure the columns, and one to map them.

import type { MatrixSource } from '../core/input.js';
import { copy } from '../linalg/dense/copy.js';
import { zeros } from '../linalg/dense/entrywise.js';
import { loadBands } from '../linalg/dense/transfer.js';
import { allocate, scoped } from '../wasm/arena.js';
import { kernels } from '../wasm/engine.js';
import type { View } from '../wasm/view.js';
import { centreAt, divisorsFor, type Scale, type Standardization, standardize } from './standardize.js';

/** Hands over the rows of a matrix in packed bands, each with the number of its first row. */
type Bands = (visit: (band: View, top: number) => void) => void;

/** Deviations that sum to within this factor of 1 can be squared safely. */
const SAFE_RANGE = 1e100;
/** Moving a sum of squares from the first row to the mean may cancel this share of it: three digits. */
const MOST_CANCELLED = 0.999;

/** Standardises a packed X in place. */
export function standardizeQuickly(X: View, scale: Scale): Standardization {
  if (!X.isPacked) throw new RangeError('Expected a packed view');
  const whole: Bands = (visit) => visit(X, 0);
  return inTwoPasses(X, whole, scale) ?? standardize(X, scale, X.rows);
}

/**
 * Hands `visit` the standardised rows of a caller's matrix, `height` at a time, without ever holding them all.
 * Undefined, with nothing visited, if the data needs `load` and `standardize`.
 */
export function standardizeInBands(
  source: MatrixSource,
  height: number,
  scale: Scale,
  visit: (band: View, top: number) => void,
): Standardization | undefined {
  return inTwoPasses(source, (each) => loadBands(source, height, each), scale, visit);
}

/** It sums about the first row, and gives up if that row is far out, or a cell is not finite or near the ends of the range. */
function inTwoPasses(
  { rows: n, cols: d }: { rows: number; cols: number },
  bands: Bands,
  scale: Scale,
  visit?: (band: View, top: number) => void,
): Standardization | undefined {
  return scoped(() => {
    const [map, totals] = [allocate(3, d), zeros(3, d)];
    const origin = map.row(0);
    bands((band, top) => {
      if (top === 0) copy(origin, band.row(0));
      kernels().sumDeviations(band.rows, d, band.address, origin.address, totals.address);
    });
    const [sums, squares, sizes] = [0, 1, 2].map((i) => totals.row(i).read());
    const [offset, deviations] = [new Float64Array(d), new Float64Array(d)];
    for (let j = 0; j < d; j++) {
      offset[j] = sums[j] / n;
      const cancelled = sums[j] * offset[j];
      const inRange = sizes[j] === 0 || (sizes[j] < SAFE_RANGE && sizes[j] > 1 / SAFE_RANGE);
      if (!inRange || cancelled > MOST_CANCELLED * squares[j]) return undefined;
      deviations[j] = Math.sqrt((squares[j] - cancelled) / n);
    }
    const divisors = divisorsFor(deviations, scale);
    map.row(1).write(offset);
    map.row(2).write(divisors.map((divisor) => 1 / divisor));
    bands((band, top) => {
      kernels().shiftAndScale(band.rows, d, band.address, map.address);
      visit?.(band, top);
    });
    return { ...centreAt(origin.read(), offset), divisors };
  });
}
