// A step of a method is one BullMQ flow: a child job for each shard, under a parent that collects their outcomes.
// The parent waits in a queue that no worker reads, because its work, merging in order, is the caller's.

import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FlowJob, FlowProducer, Job } from 'bullmq';
import { LowRankError } from '../core/errors.js';
import type { CallOptions } from '../core/iteration.js';
import { VERSION } from '../core/version.js';
import type { Task } from '../linalg/tasks.js';
import type { DataFolder } from './folder.js';
import {
  fromReason,
  inputPath,
  type JobData,
  jobId,
  resultPath,
  type Shard,
  type StepInput,
  stepFolder,
} from './protocol.js';
import { answer, type Connection, reconnect } from './redis.js';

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
/** Tidying up must not hold back a call that has been stopped. */
const TIDYING = { patience: 1000 };

export class Flows {
  private readonly producer: FlowProducer;
  private readonly connection: Connection;
  private readonly folder: DataFolder;
  private readonly queue: string;

  constructor(connection: Connection, folder: DataFolder, queue: string) {
    this.producer = new connection.bullmq.FlowProducer({ connection: connection.client });
    // The client's faults are repeated here, and reach a call through its requests.
    this.producer.on('error', () => {});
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
    await answer(this.producer.close(), this.connection.address, TIDYING).catch(() => {});
    this.connection.client.disconnect();
  }

  /** Stores what the jobs will read, and gives the path of each shard. */
  private async stage(step: string, shards: readonly StepShard[], input: unknown): Promise<string[]> {
    await this.folder.store(inputPath(step), { release: VERSION, input } satisfies StepInput);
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
    const adding = this.add({ name, queueName: `${this.queue}-steps`, children });
    try {
      await this.waitForChildren(await this.ask(adding, watch.signal), paths, watch);
    } finally {
      // If Redis is silent, that is either the error on its way out already, or no longer matters to this step.
      await answer(adding.then(withdraw), this.connection.address, TIDYING).catch(() => {});
    }
  }

  /** When Redis has lost its scripts, a newer BullMQ throws, and an older one adds nothing in silence. */
  private async add(flow: FlowJob): Promise<Job> {
    const added = await this.producer.add(flow).catch((error: Error) => {
      if (!error.message.includes('NOSCRIPT')) throw error;
    });
    if (added && (await this.connection.client.exists(`${added.job.queueQualifiedName}:${added.job.id}`)))
      return added.job;
    await reconnect(this.connection);
    return (await this.producer.add(flow)).job;
  }

  private async waitForChildren(parent: Job, paths: string[], { signal, onProgress }: Watch): Promise<void> {
    const [start, total] = [performance.now(), paths.length];
    for (let reported = -1; reported < total; ) {
      await sleep(Math.min(Math.max((performance.now() - start) / 10, SOONEST_MS), LATEST_MS));
      const { processed = 0, unprocessed = 0, ignored = 0 } = await this.ask(parent.getDependenciesCount(), signal);
      if (ignored > 0) {
        const [[key, reason]] = Object.entries(await this.ask(parent.getIgnoredChildrenFailures(), signal));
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

  private ask<Answer>(request: Promise<Answer>, signal: AbortSignal): Promise<Answer> {
    return answer(request, this.connection.address, { signal });
  }
}

/** Jobs that have begun are left to end by themselves. */
async function withdraw(parent: Job): Promise<void> {
  await parent.removeUnprocessedChildren();
  await parent.remove({ removeChildren: false });
}
