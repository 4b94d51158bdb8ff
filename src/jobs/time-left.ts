import type { Progress } from '../core/iteration.js';

export interface TimedProgress extends Progress {
  /** At the pace so far. Absent until there is one. */
  secondsLeft?: number;
}

/** The first moments run in code that is not yet optimised, and say little. */
const SETTLING_MS = 300;

/** Adds the time left to the progress of work whose pieces are alike. The clock starts after the first of them. */
export function withTimeLeft(report: ((progress: TimedProgress) => void) | undefined): (progress: Progress) => void {
  let first: { at: number; completed: number } | undefined;
  return (progress) => {
    const { completed, total } = progress;
    if (!first || first.completed === 0) first = { at: performance.now(), completed };
    const [elapsed, done] = [performance.now() - first.at, completed - first.completed];
    const isKnown = elapsed >= SETTLING_MS && done > 0;
    report?.(isKnown ? { ...progress, secondsLeft: ((elapsed / 1000) * (total - completed)) / done } : progress);
  };
}

/** "40 s", "3 min". */
export function describeSeconds(seconds: number): string {
  return seconds < 100 ? `${Math.ceil(seconds)} s` : `${Math.round(seconds / 60)} min`;
}
