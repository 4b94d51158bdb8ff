// The thick restart of Wu and Simon (2000), in blocks, for both Lanczos and Golub–Kahan: fill the basis,
// keep its best Ritz vectors, and go on from there.

import { type Convergence, Iteration, type IterationOptions, solvedDirectly } from '../../../core/iteration.js';
import { allocateVector, scoped } from '../../../wasm/arena.js';
import type { View } from '../../../wasm/view.js';
import { multiply } from '../../dense/multiply.js';
import { norm } from '../../dense/reduce.js';

export const KRYLOV_DEFAULTS = { tolerance: 1e-10, maxIterations: 1000 };

/** One GEMM tile. Wider blocks multiply no faster, and reach a lower degree for the same work. */
const TILE = 4;
/** Half a tile: it needs few more steps, if no more values than that are wanted. */
const PAIR = 2;
/** Values this many tolerances apart may pass for copies of each other. */
const CLUSTER = 100;
/** Between restarts, convergence is tested once this many flops per size³ have gone by: a few times its own cost. */
const TEST_INTERVAL = 100;

export interface KrylovOptions extends IterationOptions {
  method?: KrylovOutcome['method'];
  /** The width of the first blocks. Pass the rank if many copies of a value are likely: it saves the reruns. */
  block?: number;
}

export interface KrylovOutcome extends Convergence {
  /** `direct` if the problem was too small to repay an iteration. */
  method: 'lanczos' | 'direct';
}

/** Column counts, all multiples of `width`. The basis has room for one block beyond `capacity`. */
export interface Layout {
  width: number;
  keep: number;
  capacity: number;
}

/** A Ritz value, the norm of its residual, and the size against which that is judged. */
export interface RitzValue {
  value: number;
  residual: number;
  scale: number;
}

export interface KrylovProcess {
  /** Multiplies the block at column `at`, and appends the next. */
  advance(at: number): void;
  /** Solves the problem projected on `size` columns, and gives the wanted values, largest first. */
  project(size: number): RitzValue[];
  /** Shrinks the basis from `size` columns to the best Ritz vectors of the last projection. */
  restart(size: number): void;
  /** Writes out the wanted part of the last projection. */
  finish(size: number): void;
}

export interface KrylovProblem {
  readonly name: string;
  /** The dimension of the space that is searched. */
  readonly dimension: number;
  readonly rank: number;
  /** Roughly what a product costs, for each vector. */
  readonly flops: number;
  /** As in `Operator`. */
  readonly narrow?: boolean;
  /** `rerun` says that an earlier, narrower process may have missed something. */
  begin(layout: Layout, rerun: boolean): KrylovProcess;
  solveDirectly(): void;
}

/**
 * A block of b vectors sees at most b copies of a value, and converges all the same. So whenever b copies
 * turn up, the run is repeated with a wider block, until it is wider than every cluster or as wide as the rank.
 */
export function solveByRestarts(problem: KrylovProblem, options: KrylovOptions): KrylovOutcome {
  const { rank } = problem;
  const loop = new Iteration(problem.name, options, KRYLOV_DEFAULTS);
  const { block = rank <= PAIR ? PAIR : TILE } = options;
  const first = problem.narrow && block <= PAIR ? PAIR : roundUp(block, TILE);
  for (let width = first; ; width = Math.min(4 * width, roundUp(rank, TILE))) {
    const layout = chooseLayout(rank, width);
    if (options.method === 'direct' || problem.dimension <= 2 * (layout.capacity + width)) {
      scoped(() => problem.solveDirectly());
      return { method: 'direct', ...solvedDirectly(loop.count) };
    }
    const rerun = scoped(() => run(problem, problem.begin(layout, width > first), layout, loop));
    if (!rerun) return { method: 'lanczos', ...loop.outcome() };
  }
}

/** The columns of the basis that a search for `rank` values starts with, for `requireRoom`. */
export function basisSize(rank: number): number {
  return chooseLayout(rank, TILE).capacity + TILE;
}

/** ‖R·y‖ over the last rows of a column y: what a Ritz vector leaves outside the basis. */
export function residualNorm(R: View, y: View): number {
  return scoped(() => norm(multiply(allocateVector(R.rows).T, R, y.rowRange(y.rows - R.cols))));
}

/** Runs one process to its end, and returns whether a wider one must follow. */
function run(problem: KrylovProblem, process: KrylovProcess, layout: Layout, loop: Iteration): boolean {
  const { width, keep, capacity } = layout;
  for (let size = 0, work = 0; ; ) {
    process.advance(size);
    size += width;
    work += width * (problem.flops + 4 * problem.dimension * size);
    if (size < capacity && (size < keep || work < TEST_INTERVAL * size * size * size)) continue;
    work = 0;

    const ritz = process.project(size);
    const worst = ritz.reduce((most, { residual, scale }) => Math.max(most, scale === 0 ? 0 : residual / scale), 0);
    const settled = worst <= loop.tolerance;
    if (!settled && size < capacity) continue;
    if (!loop.continues(worst, settled && !mayHideCopies(ritz, width, loop.tolerance))) {
      process.finish(size);
      return false;
    }
    if (settled) return true;
    process.restart(size);
    size = keep;
  }
}

/** Whether `width` values coincide, above the last: a further copy would then belong in the answer. */
function mayHideCopies(ritz: RitzValue[], width: number, tolerance: number): boolean {
  const last = ritz[ritz.length - 1].value;
  return ritz.slice(0, -width).some(({ value, scale }, i) => {
    const blur = Math.max(tolerance, 16 * Number.EPSILON) * scale;
    return value - ritz[i + width - 1].value <= CLUSTER * blur && value - last > blur;
  });
}

/** Ritz vectors kept beyond the rank widen the gap that the last wanted value sees. */
function chooseLayout(rank: number, width: number): Layout {
  const keep = roundUp(rank + Math.max(width, rank / 2), width);
  return { width, keep, capacity: keep + roundUp(Math.max(32, 4 * width, rank), width) };
}

function roundUp(count: number, step: number): number {
  return step * Math.ceil(count / step);
}
