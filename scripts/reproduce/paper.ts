import type { DataFolder } from './data-folder.js';

export interface Experiment {
  /** The data, the settings and how the figure is scored: enough to run it again. Semicolons part its clauses. */
  protocol: string;
  /** What the figure is, with its unit, such as "accuracy, %". */
  measure: string;
  /** The figure as published. Left out where the paper shows only pictures or plots. */
  published?: string;
  /** Where ours falls short or is not like for like: what is known about why. */
  note?: string;
  /** Our figure. Left out where the data set cannot be had, which lists the experiment as not run. */
  run?(data: DataFolder): number | string;
}

/** The default export of each file in papers/. */
export interface Paper {
  /** Authors, title, venue and year. */
  citation: string;
  /** The call that runs it here. */
  method: string;
  experiments: Experiment[];
}
