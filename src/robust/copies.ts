// A column that copies another repeats its noise, and that looks like a component which covers next to nothing.
// So copies are set aside while the rank is found.

import { copy, gatherRows } from '../linalg/dense/copy.js';
import { subtract, zeroMissing } from '../linalg/dense/entrywise.js';
import { maxAbs } from '../linalg/dense/reduce.js';
import { hardThreshold } from '../linalg/prox/threshold.js';
import { allocate, allocateLike } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import type { Split } from './method.js';

/** Columns are compared in this many rows, and are copies if they agree in this share: either may have errors. */
const [COMPARED, AGREEING] = [48, 0.7];
/** Only columns that agree in one of the first few are compared at all. */
const PROBES = 6;

/** For each column of a tall X, the first that it copies, or itself. Undefined if copies are none, or most of X. */
function findCopies(X: View): number[] | undefined {
  if (X.rows < COMPARED) return undefined;
  const rows = Array.from({ length: COMPARED }, (_, k) => X.row(Math.floor(((k + 0.5) * X.rows) / COMPARED)).read());
  const agree = (a: number, b: number): boolean =>
    // Columns of a few levels agree by chance.
    new Set(rows.filter((row) => row[a] === row[b]).map((row) => row[a])).size >= AGREEING * COMPARED;
  const firstWith = Array.from({ length: PROBES }, () => new Map<number, number>());
  const originals = Array.from({ length: X.cols }, (_, j) => {
    const original = firstWith
      .map((first, k) => first.get(rows[k][j]))
      .find((other) => other !== undefined && agree(other, j));
    if (original !== undefined) return original;
    for (const [k, first] of firstWith.entries()) first.set(rows[k][j], j);
    return j;
  });
  const distinct = new Set(originals).size;
  return distinct < X.cols && 2 * distinct >= X.cols ? originals : undefined;
}

/** Splits the distinct lines of X's short side, and gives each copy the fit of its original. Undefined without copies. */
export function splitWithoutCopies(X: View, solve: (distinct: View) => Split | undefined): Split | undefined {
  const originals = findCopies(X.tall);
  if (!originals) return undefined;
  const kept = [...new Set(originals)];
  const distinct = gatherRows(allocate(kept.length, X.tall.rows), X.tall.T, kept).T;
  const split = solve(distinct);
  if (!split) return undefined;
  const largestNoise = maxAbs(
    zeroMissing(distinct, subtract(distinct, subtract(distinct, distinct, split.L), split.S)),
  );
  const [L, S] = [allocateLike(X), allocateLike(X)];
  const places = new Map(kept.map((j, place) => [j, place]));
  for (const [j, original] of originals.entries()) copy(L.tall.col(j), split.L.col(places.get(original) as number));
  return { ...split, L, S: hardThreshold(S, subtract(S, X, L), largestNoise) };
}
