// A step of a method is one BullMQ flow: a child job for each shard, under a parent that collects their outcomes.
// The parent waits in a queue that no worker reads, because its work, merging in order, is the caller's.

import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FlowProducer, Job } from 'bullmq';
import { LowRankError } from '../core/errors.js';
import type { CallOptions } from '../core/iteration.js';
import type { Task } from '../linalg/tasks.js';
import type { DataFolder } from './folder.js';
import {
  fromReason,
  inputPath,
  type JobData,
  jobId,
  release,
  resultPath,
  type Shard,
  type StepInput,
  stepFolder,
} from './protocol.js';
import { type Connection, unavailable } from './redis.js';

/** A path in the data folder, or data to be stored there for the length of the step. */
export type StepShard = string | { contents: unknown };

/** `runTask` on many machines: runs a task on every shard, and hands each result to `merge` in order. */
export type RunStep = <Input, Result>(
  task: Task<Shard<Input>, Result>,
  shards: readonly StepShard[],
  input: Input,
  merge: (result: Result, index: number) => void,
) => Promise<void>;

export interface Watch extends Pick<CallOptions, 'onProgress'> {
  signal: AbortSignal;
}

/** A failure is recorded on the parent, with its reason, so a child need not outlive its work. */
const CHILD_OPTIONS = { ignoreDependencyOnFailure: true, removeOnComplete: true, removeOnFail: true };
/** The parent is polled at a tenth of the step's age, within these bounds. Unlike an event, a poll cannot be missed. */
const [SOONEST_MS, LATEST_MS] = [10, 500];

export class Flows {
  private readonly producer: FlowProducer;
  private readonly connection: Connection;
  private readonly folder: DataFolder;
  private readonly queue: string;

  constructor(connection: Connection, folder: DataFolder, queue: string) {
    this.producer = new connection.bullmq.FlowProducer({ connection: connection.client });
    this.connection = connection;
    this.folder = folder;
    this.queue = queue;
  }

  /** The way for one call to run its steps. */
  runner(watch: Watch): RunStep {
    return async <Input, Result>(
      task: Task<Shard<Input>, Result>,
      shards: readonly StepShard[],
      input: Input,
      merge: (result: Result, index: number) => void,
    ) => {
      watch.signal.throwIfAborted();
      const step = randomUUID();
      await this.folder.create(stepFolder(step));
      try {
        await this.runFlow(step, task.name, await this.stage(step, shards, input), watch);
        for (const index of shards.keys()) {
          watch.signal.throwIfAborted();
          merge(await this.folder.load<Result>(resultPath(step, index)), index);
        }
      } finally {
        await this.folder.remove(stepFolder(step));
      }
    };
  }

  async close(): Promise<void> {
    await this.producer.close();
    this.connection.client.disconnect();
  }

  /** Stores what the jobs will read, and gives the path of each shard. */
  private async stage(step: string, shards: readonly StepShard[], input: unknown): Promise<string[]> {
    await this.folder.store(inputPath(step), { release: release(), input } satisfies StepInput);
    const paths = shards.map((shard, index) =>
      typeof shard === 'string' ? shard : `${resultPath(step, index)}.shard`,
    );
    for (const [index, shard] of shards.entries()) {
      if (typeof shard !== 'string') await this.folder.store(paths[index], shard.contents);
    }
    return paths;
  }

  private async runFlow(step: string, name: string, paths: string[], watch: Watch): Promise<void> {
    const children = paths.map((shard, index) => ({
      name,
      queueName: this.queue,
      data: { shard } satisfies JobData,
      opts: { ...CHILD_OPTIONS, jobId: jobId(step, index) },
    }));
    const { job } = await this.ask(this.producer.add({ name, queueName: `${this.queue}-steps`, children }));
    try {
      await this.waitForChildren(job, paths, watch);
    } finally {
      // If Redis has gone, that is either the error on its way out already, or no longer matters to this step.
      if (this.connection.client.status === 'ready') await withdraw(job).catch(() => {});
    }
  }

  private async waitForChildren(parent: Job, paths: string[], { signal, onProgress }: Watch): Promise<void> {
    const [start, total] = [performance.now(), paths.length];
    for (let reported = -1; reported < total; ) {
      await sleep(Math.min(Math.max((performance.now() - start) / 10, SOONEST_MS), LATEST_MS));
      signal.throwIfAborted();
      const { processed = 0, unprocessed = 0, ignored = 0 } = await this.ask(parent.getDependenciesCount());
      if (ignored > 0) {
        const [[key, reason]] = Object.entries(await this.ask(parent.getIgnoredChildrenFailures()));
        throw fromReason(reason, paths[Number(key.slice(key.lastIndexOf('-') + 1))]);
      }
      if (processed + unprocessed < total) {
        throw new LowRankError(
          'QUEUE_UNAVAILABLE',
          `Redis at ${this.connection.address} has lost the jobs of this run. It must neither evict keys nor restart empty.`,
        );
      }
      if (processed > reported) onProgress?.({ stage: parent.name, completed: processed, total });
      reported = processed;
    }
  }

  private ask<Answer>(request: Promise<Answer>): Promise<Answer> {
    return request.catch((cause) => Promise.reject(unavailable(this.connection.address, cause)));
  }
}

/** Jobs that have begun are left to end by themselves. */
async function withdraw(parent: Job): Promise<void> {
  await parent.removeUnprocessedChildren();
  await parent.remove({ removeChildren: false });
}
