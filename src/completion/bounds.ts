// A linear model knows nothing of bounds, and will fill takings with a negative amount or a percentage with 117.

import { aboutColumns, describePlaces, type Notice } from '../core/notices.js';
import type { Cells } from '../linalg/sparse/compressed.js';

interface Bounds {
  min: number;
  max: number;
  /** A fill may pass a bound by this much, which is the solver's rounding. */
  slack: number;
}

/** An end of the range is a bound if this share of the cells stand on it, as the top marks of a rating do. */
const PILE = 0.02;
/** Shares and percentages: a column that comes close to one of these, and never passes it, ends there. */
const FULL_MARKS = [1, 100];
const ROUNDING = 1e-4;

/** A notice if holes are filled beyond the bounds that their columns plainly have. It estimates each hole of such a column. */
export function boundNotices(
  known: Cells,
  estimate: (row: number, col: number) => number,
  names?: readonly string[],
): Notice[] {
  const bounds = boundsOf(known);
  const bounded = [...bounds.keys()].filter((j) => Number.isFinite(bounds[j].min) || Number.isFinite(bounds[j].max));
  const columns = new Set<number>();
  const lastKnownRow = new Int32Array(known.cols).fill(-1);
  let [count, worst] = [0, { excess: 0, col: 0, fill: 0, bound: 0 }];
  for (let row = 0, p = 0; row < known.rows && bounded.length > 0; row++) {
    for (; p < known.indptr[row + 1]; p++) lastKnownRow[known.indices[p]] = row;
    for (const col of bounded) {
      if (lastKnownRow[col] === row) continue;
      const { min, max, slack } = bounds[col];
      const fill = estimate(row, col);
      const excess = Math.max(min - fill, fill - max) / slack;
      if (!(excess > 1)) continue;
      count++;
      columns.add(col);
      if (excess > worst.excess) worst = { excess, col, fill, bound: fill < min ? min : max };
    }
  }
  if (count === 0) return [];
  const { col, fill, bound } = worst;
  const places = aboutColumns(
    [...columns].sort((a, b) => a - b),
    names,
  );
  const example = `${Number(fill.toPrecision(4))} in ${describePlaces(aboutColumns([col], names))}, where no known cell is ${fill < bound ? 'below' : 'above'} ${bound}`;
  const message = `${count === 1 ? 'One fill leaves' : `${count} fills leave`} the bounds of ${describePlaces(places)}: ${count === 1 ? '' : 'the worst is '}${example}. fillHoles keeps a table's fills inside them.`;
  return [{ code: 'FILLS_OUT_OF_BOUNDS', message, ...places, value: count }];
}

function boundsOf({ cols, indices, data }: Cells): Bounds[] {
  const [lows, highs] = [1, -1].map((sign) => new Float64Array(cols).fill(sign * Number.POSITIVE_INFINITY));
  const [counts, atLow, atHigh] = [0, 0, 0].map(() => new Int32Array(cols));
  for (let p = 0; p < data.length; p++) {
    const j = indices[p];
    const value = data[p];
    counts[j]++;
    if (value <= lows[j]) atLow[j] = value < lows[j] ? 1 : atLow[j] + 1;
    if (value >= highs[j]) atHigh[j] = value > highs[j] ? 1 : atHigh[j] + 1;
    if (value < lows[j]) lows[j] = value;
    if (value > highs[j]) highs[j] = value;
  }
  // With fewer cells, one of so many columns could keep to one sign by chance.
  const enough = 6 + (32 - Math.clz32(cols));
  return Array.from(counts, (count, j) => {
    const [low, high] = [lows[j], highs[j]];
    const bounds = { min: Number.NEGATIVE_INFINITY, max: Number.POSITIVE_INFINITY, slack: ROUNDING * (high - low) };
    if (count < enough || low === high) return bounds;
    const pile = Math.max(3, PILE * count);
    const fullMarks = FULL_MARKS.find((top) => low >= 0 && high <= top && high >= 0.9 * top);
    if (low >= 0 || atLow[j] >= pile) bounds.min = atLow[j] >= pile ? low : 0;
    if (high <= 0 || atHigh[j] >= pile) bounds.max = atHigh[j] >= pile ? high : 0;
    return { ...bounds, max: fullMarks ?? bounds.max };
  });
}
