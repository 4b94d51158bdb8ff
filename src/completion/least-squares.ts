// A small matrix has too few cells for statistics to tell structure from noise. But if a rank fits its cells exactly,
// or far better than the rank below, with cells to spare, that is no accident. So each rank is tried in turn, by
// alternating least squares.

import { type Convergence, Iteration, type IterationOptions } from '../core/iteration.js';
import { Random } from '../core/random.js';
import { copy } from '../linalg/dense/copy.js';
import { fill } from '../linalg/dense/entrywise.js';
import { pow } from '../linalg/dense/scalar.js';
import { orthonormalize } from '../linalg/factor/qr.js';
import type { Cells } from '../linalg/sparse/compressed.js';
import { fitRows } from '../linalg/sparse/factors.js';
import { allocate, allocateLike, scoped } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import { KnownCells } from './alternating.js';
import { spareCells } from './cells.js';
import type { Fit } from './method.js';
import { decidedFit } from './product-fit.js';

/**
 * The ridge, as a share of the squared misfit, with which it vanishes. A strong one keeps the factors out of local minima,
 * but can hold the misfit up by itself. So when that stalls, a weak one goes on.
 */
const DAMPINGS = [2, 0.1];
/** As a share of the tolerance. A ridge that is lost in rounding lets a line with too few cells land anywhere. */
const LEAST_RIDGE = 1e-3;
/** A fit has stalled when a sweep leaves more than this share of the misfit. */
const STALLED = 0.998;
/** With s cells to spare, noise looks t times smaller than it is about once in tˢ. These odds are allowed for. */
const ODDS = 1000;
/** A rank stands out if it leaves this many times less noise than the rank below. */
const LEAST_DROP = 2;

export interface RankSearch {
  fit: Fit;
  /** The most that the deviation of the noise can credibly be. 0 for an exact fit. */
  noiseBound: number;
}

/** The fit of least rank that leaves a misfit of at most `tolerance`, or else the one that stands out most, if any does. */
export function searchRanks(
  cells: Cells,
  maxRank: number,
  tolerance: number,
  options: IterationOptions,
): RankSearch | undefined {
  return scoped(() => {
    const known = new KnownCells(cells);
    const random = new Random(options.seed);
    let V = allocate(cells.cols, 0);
    let best: RankSearch | undefined;
    let [misfit, lastNoise, steepest] = [1, 1, LEAST_DROP];
    // Rank 1 needs no spare cell: it is the simplest account there is.
    for (let rank = 1; rank <= maxRank && spareCells(cells, rank) >= Number(rank > 1); rank++) {
      const [U, previous] = [allocate(cells.rows, rank), V];
      V = allocate(cells.cols, rank);
      copy(V.colRange(0, rank - 1), previous);
      known.proposeFactors(V.colRange(rank - 1), random);
      const outcome = alternate(U, V, known, misfit, tolerance, options);
      misfit = outcome.residual;
      if (misfit <= tolerance)
        return { fit: { method: 'exact', ...decidedFit(U, V, cells, 0), ...outcome }, noiseBound: 0 };

      const spare = spareCells(cells, rank);
      const noise = misfit * Math.sqrt(known.count / spare);
      const noiseBound = noise * pow(ODDS, 1 / spare);
      if (lastNoise > steepest * noiseBound) {
        steepest = lastNoise / noiseBound;
        best = { fit: { method: 'least-squares', ...decidedFit(U, V, cells, noise * noise), ...outcome }, noiseBound };
      }
      lastNoise = noise;
    }
    return best;
  });
}

/** Refits U and V in turn, starting from V and the misfit of the rank below, until they fit the cells or stall. The residual is the misfit. */
function alternate(
  U: View,
  V: View,
  known: KnownCells,
  firstMisfit: number,
  tolerance: number,
  options: IterationOptions,
): Convergence {
  const loop = new Iteration('least-squares', options, { tolerance, maxIterations: 2000 });
  const [rowPenalties, columnPenalties] = [U, V].map(allocateLike);
  let [misfit, phase] = [firstMisfit, 0];
  do {
    const ridge = DAMPINGS[phase] * known.share * misfit * misfit + LEAST_RIDGE * tolerance + Number.MIN_VALUE;
    fitRows(U, known.byRow, orthonormalize(V), fill(rowPenalties, ridge), 'plain');
    fitRows(V, known.byColumn, orthonormalize(U), fill(columnPenalties, ridge), 'plain');
    const before = misfit;
    ({ misfit } = known.measure(U, V, 'plain'));
    if (loop.count > 0 && !(misfit < STALLED * before)) phase++;
  } while (loop.continues(misfit, misfit <= tolerance || (phase === DAMPINGS.length && 'stalled')));
  return loop.outcome();
}
