// What a job gives the workbench. A sample is a file like any other, so both take the same path.

import type { Call } from './worker/caller.js';

export interface Job {
  /** The job's fragment in the page's address. */
  id: string;
  name: string;
  /** The library's function that does it. */
  call: string;
  summary: string;
  /** The files that it takes, in words. */
  takes: string;
  mostFiles: number;
  /** The first is run when the job is first opened. */
  samples: Sample[];
  open(files: File[], desk: Desk): Task;
}

export interface Sample {
  name: string;
  /** What it shows, and whose it is. */
  about: string;
  /** Values for the job's controls, by their names. */
  settings?: Record<string, string>;
  files(): Promise<File[]>;
}

/** What a task may ask of the page. */
export interface Desk {
  readonly sample?: Sample;
  readonly isWorking: boolean;
  solveAgain(): void;
  /** Shows the outcome's command again, after an edit that changes it. */
  refresh(): void;
  /** Starts the job anew on these files. */
  open(files: File[]): void;
}

/** A job on some files. It lasts, with the user's edits, until other files take its place. */
export interface Task {
  /** A change to any of these solves again. A message may speak of those that have the name of an option. */
  controls: HTMLElement[];
  /** Whether it cannot go on without the next file that is chosen. */
  awaitsFile?: boolean;
  solve(run: Run): Promise<Outcome>;
}

/** A piece of work that the user can follow and cancel. */
export interface Run {
  call: Call;
  signal: AbortSignal;
  /** Has the next change wait for this run. Stopping it would end the thread, and lose the fit or picture that is kept there. */
  finishFirst(): void;
}

export interface Outcome {
  headline: string;
  /** Reasons to doubt the result. */
  warnings?: readonly string[];
  /** What was assumed or left out. */
  notes?: readonly string[];
  view: HTMLElement[];
  /** The first is the main one. */
  downloads: Download[];
  /** Lines for a shell that write the same files. */
  command?(): string;
}

export interface Download {
  name: string;
  /** In place of "Download" and the name. */
  label?: string;
  make(run: Run): Blob | Promise<Blob>;
}
