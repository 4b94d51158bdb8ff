import type { CallOptions } from '../core/iteration.js';
import { callback, type Rules } from '../core/options.js';

export type Quality = 'fast' | 'balanced' | 'best';

/** What `denoise` and `inpaint` share. Neither makes a random choice. */
export interface RestoreOptions extends Pick<CallOptions, 'onProgress'> {
  /** Trades time for the last tenths of a decibel. Default `balanced`. */
  quality?: Quality;
}

export const restoreRules: Rules<RestoreOptions> = { quality: ['fast', 'balanced', 'best'], onProgress: callback };

/** Hears what share of the work is done. */
export type Report = (share: number) => void;

/** Progress in pixels, from the share of the work that is done. It reports 0 at once, and no count twice. */
export function reportPixels(stage: string, total: number, { onProgress }: RestoreOptions): Report {
  let reported = -1;
  const report = (share: number): void => {
    const completed = Math.round(share * total);
    if (completed > reported) onProgress?.({ stage, completed, total });
    reported = Math.max(reported, completed);
  };
  report(0);
  return report;
}
