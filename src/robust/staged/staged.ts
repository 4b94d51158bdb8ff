// The staged solver, this project's own combination; it has no published proof.
//
// L = U·Bᵀ is fitted to L + E, where E is the residual with its large entries tamed: clipped at first (a Huber fit),
// later rejected. Whenever the fit stalls, the directions of the residual that stand above its noise join the factors.

import { Iteration, type IterationOptions } from '../../core/iteration.js';
import { Random } from '../../core/random.js';
import { clone, copy } from '../../linalg/dense/copy.js';
import { combine, fill } from '../../linalg/dense/entrywise.js';
import { multiply } from '../../linalg/dense/multiply.js';
import {
  countNonFinite,
  MEDIAN_TO_DEVIATION,
  maxAbs,
  norm,
  quantileAbsNonZero,
  spread,
} from '../../linalg/dense/reduce.js';
import { orthonormalize } from '../../linalg/factor/qr.js';
import { hardThreshold } from '../../linalg/prox/threshold.js';
import { allocateColumns, allocateLike } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import type { Split } from '../method.js';
import { previousToResidual, residualToTarget } from './kernels.js';
import { findNewDirections, inspectFit } from './rank.js';
import { MOST_RESCUED_RANK, rescueRows } from './rows.js';

/** A residual of more than this many deviations is an outlier. */
const OUTLYING = 3.5;
/** The level has settled once an iteration leaves this share of it. */
const SETTLED = 0.75;
/** A component that covers less of the matrix is more likely a patch of errors. Gaussian factors cover 0.41. */
const LEAST_COVER = 0.2;
/** A fit that is swallowing errors creeps on for long before it stalls, so the cover is also checked this often. */
const INSPECTION_PERIOD = 8;

/**
 * Fits a rank of at most `maxRank` to a packed X, which may have missing cells.
 * If `guarded`, gives up unless the data show a clear, well-spread rank within that bound.
 */
export function solveStaged(
  data: View,
  maxRank: number,
  guarded: boolean,
  options: IterationOptions,
): Split | undefined {
  const loop = new Iteration('staged', options, { tolerance: 1e-7, maxIterations: 1000 });
  const random = new Random(options.seed);
  const X = data.tall;
  let level = MEDIAN_TO_DEVIATION * quantileAbsNonZero(X, 0.5);
  let [L, R] = [fill(allocateLike(X), 0), clone(X)];
  const [left, right, coefficients] = [X.rows, X.cols, X.cols].map((rows) => allocateColumns(rows, maxRank));
  let [U, V, B] = [left, right, coefficients].map((factor) => factor.colRange(0, 0));
  const known = 1 - countNonFinite(X) / X.size;
  let move = Number.POSITIVE_INFINITY;
  let stalled = true;
  let rejecting = false;
  let residual: number;

  do {
    // Tied to the last move, the level cannot collapse before the rows of large norm have converged.
    const [noise, lastLevel] = [spread(R), level];
    level = rejecting
      ? Math.max(OUTLYING * noise, Math.min(level, 8 * move), 0.7 * level)
      : Math.max(noise, Math.min(level, 2 * move));

    if (stalled && rejecting && noise <= loop.tolerance * maxAbs(L)) break;
    // A fit that stands still under a falling level may yet be holding errors that are about to be tamed.
    if (V.cols > 0 && level < SETTLED * lastLevel) stalled = false;
    const inspected = guarded && V.cols > 0 && (stalled || loop.count % INSPECTION_PERIOD === 0);
    if (inspected && inspectFit(U, B).cover < LEAST_COVER) return undefined;

    if (stalled) {
      const bound: number = rejecting ? noise : level;
      const room = right.colRange(V.cols);
      const found = guarded || room.cols > 0 ? findNewDirections(room, R, bound, U, V, random) : 0;
      if (guarded && found > room.cols) return undefined;
      if (found > 0) {
        const rank = Math.min(V.cols + found, maxRank);
        [U, V, B] = [left, right, coefficients].map((factor) => factor.colRange(0, rank));
        [level, rejecting] = [bound, false];
      } else if (rejecting) break;
      else [level, rejecting] = [2 * OUTLYING * noise, true];
    }

    const step = residualToTarget(R, L, level, rejecting); // R ← L + E
    // Holes shorten every step by the share known. A stride below 2 makes up for some of that, and cannot diverge.
    if (known < 1) combine(R, 2 - known, R, known - 1, L);
    orthonormalize(multiply(U, R, V));
    orthonormalize(copy(V, multiply(B, R.T, U)));
    [L, R] = [multiply(R, U, B.T), L];
    const moved = previousToResidual(R, X, L); // R ← X − L

    move = moved.move / known;
    stalled = moved.change < (rejecting ? 1e-3 : 0.05) * step;
    residual = step && step / norm(B);
  } while (loop.continues(residual));

  // Dense noise belongs to neither L nor S.
  const noise = Math.max(spread(R), 30 * loop.tolerance * maxAbs(L));
  const outcome = loop.outcome();
  if (guarded) {
    const { cover, weakest } = inspectFit(U, B);
    const clear = weakest > 2 * noise * (Math.sqrt(X.rows) + Math.sqrt(X.cols));
    // If a small rank is complete when the iterations run out, only a few ill-determined rows are left to fit.
    const settled =
      outcome.converged ||
      (V.cols <= MOST_RESCUED_RANK && findNewDirections(right.colRange(V.cols), R, noise, U, V, random) === 0);
    if (!settled || !clear || cover < LEAST_COVER) return undefined;
  }
  rescueRows(L, R, X, V, OUTLYING * noise, random);
  const S = hardThreshold(R, R, OUTLYING * noise);
  return { method: 'staged', L: X === data ? L : L.T, S: X === data ? S : S.T, rank: V.cols, ...outcome };
}
