// Solvers work on cells of about unit size: (cell − centre) / scale, with a centre and a scale for each column.

import { isRounding } from '../core/rounding.js';
import { type Cells, mapCells } from '../linalg/sparse/compressed.js';
import { knownShare } from './cells.js';

export interface Units {
  centres: Float64Array;
  /** 0 for a column that does not vary. */
  scales: Float64Array;
}

/** Ratings take at most this many values, and fill at most this share of their matrix. */
const RATINGS = { levels: 32, share: 0.25 };

/** Each column's own mean, or 0, and its root mean square about that. */
export function columnUnits({ cols, indices, data }: Cells, centred: boolean): Units {
  return groupUnits(data, indices, cols, centred);
}

/** One centre and one scale for all the columns. */
export function commonUnits({ cols, data }: Cells, centred: boolean): Units {
  const { centres, scales } = groupUnits(data, new Int32Array(data.length), 1, centred);
  return { centres: new Float64Array(cols).fill(centres[0]), scales: new Float64Array(cols).fill(scales[0]) };
}

/** The cells in standard units. A column that does not vary says nothing about the others, and is left out. */
export function inUnits(cells: Cells, { centres, scales }: Units): Cells {
  return mapCells(cells, (value, _, j) => {
    if (!(scales[j] > 0)) return Number.NaN;
    const offset = value - centres[j];
    // Halving keeps the difference from overflowing, but would round the least values to 0.
    return Number.isFinite(offset) ? offset / scales[j] : 2 * ((value / 2 - centres[j] / 2) / scales[j]);
  });
}

export function looksLikeRatings(cells: Cells): boolean {
  if (knownShare(cells) > RATINGS.share) return false;
  const levels = new Set<number>();
  return cells.data.every((value) => levels.add(value).size <= RATINGS.levels);
}

/** Sums are taken relative to each group's largest value: they cannot overflow, and a constant's mean is exact. */
function groupUnits(values: Float64Array, groupOf: Int32Array, groups: number, centred: boolean): Units {
  const [peaks, counts, means, squares] = Array.from({ length: 4 }, () => new Float64Array(groups));
  for (let p = 0; p < values.length; p++) {
    peaks[groupOf[p]] = Math.max(peaks[groupOf[p]], Math.abs(values[p]), Number.MIN_VALUE);
    counts[groupOf[p]]++;
  }
  // The second pass takes out the rounding of the first.
  for (let pass = 0; centred && pass < 2; pass++) {
    const rests = new Float64Array(groups);
    for (let p = 0; p < values.length; p++) rests[groupOf[p]] += values[p] / peaks[groupOf[p]] - means[groupOf[p]];
    for (let g = 0; g < groups; g++) means[g] += rests[g] / (counts[g] || 1);
  }
  for (let p = 0; p < values.length; p++) {
    const deviation = values[p] / peaks[groupOf[p]] - means[groupOf[p]];
    squares[groupOf[p]] += deviation * deviation;
  }
  const deviations = squares.map((sum, g) => Math.sqrt(sum / (counts[g] || 1)));
  return {
    centres: means.map((mean, g) => mean * peaks[g]),
    scales: deviations.map((deviation, g) => (isRounding(deviation, means[g]) ? 0 : deviation * peaks[g])),
  };
}
