// Work that splits is written once: as independent blocks whose results are merged in order.
// The blocks depend on the problem alone, never on the number of threads, so the answer is the same bits however they run.

import type { CallOptions } from '../core/iteration.js';
import { scoped } from '../wasm/arena.js';

export interface Task<Input, Result> {
  /** It is how another thread or machine finds the task, among those that it knows. It is also the stage that progress reports. */
  readonly name: string;
  /**
   * `input` is read-only and the same for every block. It holds views, numbers, strings and typed arrays,
   * in arrays and plain objects. The result holds no views: the block's scope ends with it.
   */
  run(input: Input, block: number): Result;
}

/** Threads that share this one's memory, and take blocks off its hands. */
export interface Crew {
  /** How many threads are at hand, this one included. More may join a task that has begun. */
  readonly size: number;
  /**
   * As `runTask`. A block that runs out of room on another thread is run again on this one.
   * So a task that updates views in place must give `scratch`: the most elements that a block allocates.
   */
  run<Input, Result>(
    task: Task<Input, Result>,
    input: Input,
    blocks: number,
    merge: (result: Result, block: number) => void,
    scratch?: number,
  ): void;
}

let crew: Crew | undefined;

/** There is a crew only on a pool's thread, and not inside a task that it is running. */
export function currentCrew(): Crew | undefined {
  return crew;
}

export function withCrew<Result>(chosen: Crew | undefined, work: () => Result): Result {
  const previous = crew;
  crew = chosen;
  try {
    return work();
  } finally {
    crew = previous;
  }
}

/** Runs blocks 0 … blocks − 1 of a task, and hands each result to `merge` in that order. */
export function runTask<Input, Result>(
  task: Task<Input, Result>,
  input: Input,
  blocks: number,
  merge: (result: Result, block: number) => void,
  onProgress?: CallOptions['onProgress'],
): void {
  const report = (result: Result, block: number): void => {
    merge(result, block);
    onProgress?.({ stage: task.name, completed: block + 1, total: blocks });
  };
  if (crew && blocks > 1) crew.run(task, input, blocks, report);
  else runInline(task, input, blocks, report);
}

/** `runTask` on this thread alone. */
export function runInline<Input, Result>(
  task: Task<Input, Result>,
  input: Input,
  blocks: number,
  merge: (result: Result, block: number) => void,
): void {
  for (let block = 0; block < blocks; block++) {
    merge(
      scoped(() => task.run(input, block)),
      block,
    );
  }
}
