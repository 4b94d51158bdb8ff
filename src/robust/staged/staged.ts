// The staged solver, this project's own combination; it has no published proof.
//
// L = U·Bᵀ is fitted to L + E, where E is the residual with its large entries tamed: clipped at first (a Huber fit),
// later rejected. Whenever the fit stalls, the directions of the residual that stand above its noise join the factors.

import { Iteration, type IterationOptions } from '../../core/iteration.js';
import { Random } from '../../core/random.js';
import { cloneColumns, copy } from '../../linalg/dense/copy.js';
import { subtract, zerosLike } from '../../linalg/dense/entrywise.js';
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
import { multiplyThin, NearLowRank } from '../../linalg/narrow/near-low-rank.js';
import { clip, hardThreshold } from '../../linalg/prox/threshold.js';
import { allocateColumns, allocateLike, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import type { Split } from '../method.js';
import { RoughResidual } from './kernels.js';
import { noiseGauge } from './noise.js';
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

/** The level stays within so many of the last step's moves, so it cannot collapse before rows of large norm converge. */
const MOVES = { clipping: 2, rejecting: 8 };
/** A rejected cell no longer pulls the fit towards it, so the level then falls by no more than this in a step. */
const SLOWEST_FALL = 0.7;
/** The fit has stalled when the residual changes by less than this share of the step. The last stage must be the finest. */
const STALL = { clipping: 0.05, rejecting: 1e-3 };
/** What is within so many tolerances of the largest entry is left over from the iteration, and is no error. */
const LEFT_OVER = 30;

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
  const fit = new StagedFit(data.tall, maxRank, new Random(options.seed));
  let residual: number;
  do {
    const noise = fit.noiseOf(fit.L);
    if (fit.stalled && fit.rejecting && noise <= loop.tolerance * maxAbs(fit.L)) break;
    fit.lowerLevel(noise);
    const inspected = guarded && fit.rank > 0 && (fit.stalled || loop.count % INSPECTION_PERIOD === 0);
    if (inspected && inspectFit(fit.U, fit.B).cover < LEAST_COVER) return undefined;

    if (fit.stalled) {
      const bound = fit.rejecting ? noise : fit.level;
      const found = guarded || fit.rank < maxRank ? fit.countNewDirections(bound) : 0;
      if (guarded && fit.rank + found > maxRank) return undefined;
      if (found > 0) fit.grow(Math.min(fit.rank + found, maxRank), bound);
      else if (fit.rejecting) break;
      else fit.startRejecting(noise);
    }
    residual = fit.step();
  } while (loop.continues(residual));

  // Dense noise belongs to neither L nor S.
  const [{ X, L, V, random }, R] = [fit, fit.residual()];
  const [scatter, negligible] = [spread(R), loop.tolerance * maxAbs(L)];
  const noise = Math.max(scatter, LEFT_OVER * negligible);
  const outcome = loop.outcome(scatter <= negligible ? 'tolerance' : 'stalled');
  if (guarded && !isTrustworthy(fit, noise, outcome.converged)) return undefined;
  rescueRows(L, R, X, V, OUTLYING * noise, random);
  const S = hardThreshold(R, R, OUTLYING * noise);
  return { method: 'staged', L: X === data ? L : L.T, S: X === data ? S : S.T, rank: fit.rank, ...outcome };
}

function isTrustworthy(fit: StagedFit, noise: number, converged: boolean): boolean {
  const { cover, weakest } = inspectFit(fit.U, fit.B);
  const largestOfNoise = noise * (Math.sqrt(fit.X.rows) + Math.sqrt(fit.X.cols));
  // If a small rank is complete when the iterations run out, only a few ill-determined rows are left to fit.
  const settled = converged || (fit.rank <= MOST_RESCUED_RANK && fit.countNewDirections(noise) === 0);
  return settled && weakest > 2 * largestOfNoise && cover >= LEAST_COVER;
}

/** L = U·Bᵀ, where V is an orthonormal basis of B, and the residual X − L. Entries of it beyond `level` are tamed. */
class StagedFit {
  readonly X: View;
  readonly random: Random;
  readonly noiseOf: (L: View) => number;
  L: View;
  U: View;
  V: View;
  B: View;
  level: number;
  stalled = true;
  rejecting = false;
  /** Room for U, V and B at the largest rank. */
  private readonly room: View[];
  private readonly E: RoughResidual;
  /** Shaped like L: for the next fit, or the residual in doubles. */
  private spare: View;
  /** The columns of U and B that L was formed from. Those that `grow` adds are not among them. */
  private fitted = 0;
  private readonly known: number;
  private move = Number.POSITIVE_INFINITY;

  constructor(X: View, maxRank: number, random: Random) {
    [this.X, this.random] = [X, random];
    this.level = MEDIAN_TO_DEVIATION * quantileAbsNonZero(X, 0.5);
    [this.L, this.spare] = [zerosLike(X), allocateLike(X)];
    this.E = new RoughResidual(X, this.level);
    this.E.measure(this.L, this.L);
    this.room = [X.rows, X.cols, X.cols].map((rows) => allocateColumns(rows, maxRank));
    [this.U, this.V, this.B] = this.room.map((factor) => factor.colRange(0, 0));
    this.known = 1 - countNonFinite(X) / X.size;
    this.noiseOf = noiseGauge(X, this.known, random);
  }

  get rank(): number {
    return this.V.cols;
  }

  /** X − L, which lasts until the next step. */
  residual(): View {
    return subtract(this.spare, this.X, this.L);
  }

  lowerLevel(noise: number): void {
    const last = this.level;
    this.level = this.rejecting
      ? Math.max(OUTLYING * noise, Math.min(last, MOVES.rejecting * this.move), SLOWEST_FALL * last)
      : Math.max(noise, Math.min(last, MOVES.clipping * this.move));
    // A fit that stands still under a falling level may yet be holding errors that are about to be tamed.
    if (this.rank > 0 && this.level < SETTLED * last) this.stalled = false;
  }

  /** Those that fit are left after V's columns, for `grow`. */
  countNewDirections(bound: number): number {
    const C = clip(this.spare, this.residual(), bound);
    return findNewDirections(this.room[1].colRange(this.rank), C, this.U, this.V, this.random);
  }

  grow(rank: number, level: number): void {
    [this.U, this.V, this.B] = this.room.map((factor) => factor.colRange(0, rank));
    [this.level, this.rejecting] = [level, false];
  }

  /** It starts wide, because the clipped fit is still drawn towards the errors. */
  startRejecting(noise: number): void {
    [this.level, this.rejecting] = [2 * OUTLYING * noise, true];
  }

  /** One round of alternating least squares on L + E. Returns the size of E beside L. */
  step(): number {
    const { L, E, U, V, B, known, fitted } = this;
    const step = E.tame(this.level, this.rejecting);
    // Holes shorten every step by the share known. A stride below 2 makes up for some of that, and cannot diverge.
    const stride = 2 - known;
    scoped(() => {
      const [left, right] = [U, B].map((factor) => cloneColumns(factor.colRange(0, fitted)));
      const target = new NearLowRank(E.cells, stride * E.unit, left, right); // L + E
      orthonormalize(multiplyThin(U, target, V));
      orthonormalize(copy(V, multiplyThin(B, target.T, U)));
    });
    [this.L, this.spare, this.fitted] = [multiply(this.spare, U, B.T), L, this.rank];
    const { move, change } = E.measure(this.L, L);
    this.move = move / known;
    this.stalled = change < (this.rejecting ? STALL.rejecting : STALL.clipping) * step;
    return step && step / norm(B);
  }
}
