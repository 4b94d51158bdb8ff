// One job on one set of files: its controls, its thread, its last result, and how the work is going.

import type { TimedProgress } from '../src/jobs/time-left.js';
import type { Desk, Job, Outcome, Run, Sample, Task } from './job.js';
import { controlsIn, labelOf } from './pieces/controls.js';
import { reword } from './pieces/reword.js';
import { save } from './pieces/transfer.js';
import { count, duration } from './pieces/words.js';
import { Caller } from './worker/caller.js';

export interface Status {
  state: 'working' | 'done' | 'cancelled' | 'failed';
  message: string;
  time?: string;
  progress?: TimedProgress;
}

/** A call of up to this many milliseconds passes for instant. It is not cancelled either, since that costs a thread. */
const GRACE = 400;

export class Session implements Desk {
  readonly sample?: Sample;
  files: File[] = [];
  task?: Task;
  /** The last result. Neither a failure nor Cancel takes it away. */
  outcome?: Outcome;
  status: Status = { state: 'working', message: 'Reading…' };
  private readonly caller = new Caller();
  private controller = new AbortController();
  private running: Promise<void> = Promise.resolve();
  private isToFinish = false;
  /** How the last solve ended, while a download has the status. */
  private beforeDownload?: Status;
  private readonly unfinished = new Set<Promise<unknown>>();
  private changes = 0;

  /** @param refresh - Hears of every change to what the page should show. */
  constructor(
    private readonly job: Job,
    private readonly source: File[] | Sample,
    readonly refresh: () => void,
    readonly open: (files: File[]) => void,
  ) {
    this.sample = Array.isArray(source) ? undefined : source;
    this.runAgain();
  }

  /** Also in the first moments, which the status does not show. */
  get isWorking(): boolean {
    return this.unfinished.size > 0;
  }

  solveAgain(): void {
    const change = ++this.changes;
    const later = async (): Promise<void> => {
      await Promise.race([this.running, new Promise((resolve) => setTimeout(resolve, GRACE))]);
      if (this.isToFinish) await this.running;
      if (change === this.changes) this.runAgain();
    };
    this.track(later());
  }

  /** One of the outcome's downloads. The click that asks for it may have just finished a change, which must be in it. */
  async download(index: number): Promise<void> {
    const wasWorking = this.isWorking;
    while (this.isWorking) await Promise.all(this.unfinished);
    const before = this.beforeDownload ?? this.status;
    const download = this.outcome?.downloads[index];
    if (!download || (wasWorking && before.state !== 'done')) return;
    this.beforeDownload = before;
    this.run(`Writing ${download.name}…`, async (run) => {
      const blob = await download.make(run);
      run.signal.throwIfAborted();
      save(new File([blob], download.name));
      return before;
    });
  }

  cancel(): void {
    this.changes++;
    this.controller.abort();
    this.report(this.beforeDownload ?? { state: 'cancelled', message: 'Cancelled.' });
  }

  runAgain(): void {
    this.beforeDownload = undefined;
    this.run('Working…', (run) => this.solve(run));
  }

  /** Gives back the thread and its memory, once the work is done. The next call starts another. */
  rest(): void {
    this.caller.rest();
  }

  /** A message in terms of this task's controls. For a failure, those that it names are brought into view. */
  reword(message: string, isFailure = false): string {
    return reword(message, (option) => {
      const control = controlsIn(this.task?.controls).find(({ name }) => name === option);
      if (isFailure) control?.closest('details')?.toggleAttribute('open', true);
      return labelOf(control);
    });
  }

  private async openTask(): Promise<Task> {
    const { job, sample } = this;
    this.files = await (sample?.files() ?? (this.source as File[]));
    if (this.files.length > job.mostFiles)
      throw new Error(`This job takes ${count(job.mostFiles, 'file')} at most, and was given ${this.files.length}.`);
    this.task ??= job.open(this.files, this);
    for (const control of controlsIn(this.task.controls))
      control.value = sample?.settings?.[control.name] ?? control.value;
    this.refresh();
    return this.task;
  }

  private async solve(run: Run): Promise<Status> {
    const task = this.task ?? (await this.openTask());
    const invalid = controlsIn(task.controls).find(({ validity }) => !validity.valid);
    if (invalid) throw new Error(`${labelOf(invalid)}: ${invalid.validationMessage}`);
    // Starting the thread is no part of the time that is shown.
    await run.call('start', undefined);
    const start = performance.now();
    const outcome = await task.solve(run);
    run.signal.throwIfAborted();
    this.outcome = outcome;
    return { state: 'done', message: outcome.headline, time: duration(performance.now() - start) };
  }

  /** Runs a step in place of the one at work, which may write nothing to the page from then on. */
  private run(message: string, step: (run: Run) => Promise<Status>): void {
    this.controller.abort();
    this.controller = new AbortController();
    const { signal } = this.controller;
    const report = (status: Status): unknown => signal.aborted || this.report(status);
    // A result that is about to be replaced stays as it is, so that nothing flickers or moves under a slider.
    let isSlow = this.status.state !== 'done';
    const onProgress = (progress?: TimedProgress): unknown => isSlow && report({ state: 'working', message, progress });
    const patience = setTimeout(
      () => {
        isSlow = true;
        onProgress();
      },
      isSlow ? 0 : GRACE,
    );
    this.isToFinish = false;
    const finishFirst = (): void => {
      this.isToFinish = true;
    };
    this.running = step({ call: this.caller.under(signal, onProgress), signal, finishFirst })
      .catch((error: unknown): Status => ({ state: 'failed', message: this.reword(messageOf(error), true) }))
      .then((status) => {
        clearTimeout(patience);
        report(status);
      });
    this.track(this.running);
  }

  private track(work: Promise<void>): void {
    const tracked: Promise<unknown> = work.then(() => {
      this.unfinished.delete(tracked);
      this.refresh();
    });
    this.unfinished.add(tracked);
    queueMicrotask(this.refresh);
  }

  private report(status: Status): void {
    this.status = status;
    this.refresh();
  }
}

const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
