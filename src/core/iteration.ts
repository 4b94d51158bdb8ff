import { LowRankError } from './errors.js';
import { type Noticed, noticed } from './notices.js';
import { callback, count, integer, nonNegative, type Rules } from './options.js';

/** Where a long call stands. */
export interface Progress {
  /** The solver or step at work. A call may go through several. */
  stage: string;
  /** Iterations or pieces of work done in this stage. */
  completed: number;
  /** The most there can be. An iteration that converges stops sooner. */
  total: number;
  /** In an iteration, the relative residual so far. */
  residual?: number;
}

export interface CallOptions {
  /** Seeds the random choices. The same seed gives the same bits on every runtime. Default 0. */
  seed?: number;
  /** Called as the work goes on. It may call the library, or throw to abandon the call. */
  onProgress?: (progress: Progress) => void;
}

export interface IterationOptions extends CallOptions {
  /** Stop at this relative residual. The default depends on the method. */
  tolerance?: number;
  /** Give up after this many iterations, with `converged: false`. The default depends on the method. */
  maxIterations?: number;
}

/** Why a solver stopped. */
export type StopReason =
  /** It met its tolerance, or its answer has a closed form. */
  | 'tolerance'
  /** It ran the number of iterations that defines the method. */
  | 'schedule'
  /** It ran out of iterations. */
  | 'maxIterations'
  /** It stopped improving above its tolerance, as a fit does at the level of the noise. */
  | 'stalled';

/** How an iterative method ended. */
export interface Convergence extends Noticed {
  iterations: number;
  /** Whether it ended as the method means to. `stopReason` says how. */
  converged: boolean;
  stopReason: StopReason;
  /** The relative residual of the last iteration. */
  residual: number;
}

/** The outcome of a method that has no loop. */
export function solvedDirectly(iterations = 0): Convergence {
  return { iterations, converged: true, stopReason: 'tolerance', residual: 0, ...noticed([]) };
}

/** How a solver ended, without the rest of what it found. */
export function outcomeOf({ iterations, converged, stopReason, residual, notices }: Convergence): Convergence {
  return { iterations, converged, stopReason, residual, ...noticed(notices) };
}

export const callRules: Rules<CallOptions> = { seed: integer, onProgress: callback };

export const iterationRules: Rules<IterationOptions> = {
  tolerance: nonNegative,
  maxIterations: count,
  seed: integer,
  onProgress: callback,
};

/**
 * The bookkeeping of a solver's loop: counting, progress, stopping and the warning at the cap.
 *
 *     const loop = new Iteration('pcp', options, { tolerance: 1e-7, maxIterations: 1000 });
 *     do { … } while (loop.continues(gap / normX));
 *     return { …, ...loop.outcome() };
 */
export class Iteration {
  readonly tolerance: number;
  readonly maxIterations: number;
  /** Iterations finished so far. */
  count = 0;
  private residual = 0;
  private reason?: StopReason;
  private readonly stage: string;
  private readonly onProgress: CallOptions['onProgress'];

  constructor(stage: string, options: IterationOptions, defaults: { tolerance: number; maxIterations: number }) {
    this.stage = stage;
    this.tolerance = options.tolerance ?? defaults.tolerance;
    this.maxIterations = options.maxIterations ?? defaults.maxIterations;
    this.onProgress = options.onProgress;
  }

  /** Records a finished iteration. Where the test is more than a small residual, pass whether it is met, or why to stop. */
  continues(residual: number, done: boolean | StopReason = residual <= this.tolerance): boolean {
    if (Number.isNaN(residual)) {
      throw new LowRankError(
        'NO_CONVERGENCE',
        `${this.stage} broke down in iteration ${this.count + 1}. Try its default options, or another method.`,
      );
    }
    this.count++;
    this.residual = residual;
    if (done) this.reason = done === true ? 'tolerance' : done;
    else this.reason = this.count >= this.maxIterations ? 'maxIterations' : undefined;
    this.onProgress?.({ stage: this.stage, completed: this.count, total: this.maxIterations, residual });
    return this.reason === undefined;
  }

  /** A loop that is left early, or never entered, counts as converged, for the reason `early`. */
  outcome(early: StopReason = 'tolerance'): Convergence {
    const { reason: stopReason = early } = this;
    const converged = stopReason !== 'maxIterations';
    const message = `${this.stage} stopped at maxIterations = ${this.count} with a residual of ${this.residual.toPrecision(2)}. Raise maxIterations.`;
    return {
      iterations: this.count,
      converged,
      stopReason,
      residual: this.residual,
      ...noticed(converged ? [] : [{ code: 'NOT_CONVERGED', message }]),
    };
  }
}
