// Runs jobs, on a thread of its own: the worker's main thread must stay free to tell Redis that it is alive.

import { workerData } from 'node:worker_threads';
import type { SandboxedJob } from 'bullmq';
import { describe, LowRankError } from '../../core/errors.js';
import { VERSION } from '../../core/version.js';
import type { Task } from '../../linalg/tasks.js';
import { DataFolder } from '../folder.js';
import { shardMomentsTask, tailsTask } from '../methods/covariances.js';
import { tileTask } from '../methods/denoise.js';
import { shardJudgeTask } from '../methods/outliers.js';
import { codingTask } from '../methods/s3comp.js';
import { inputPath, parseJobId, resultPath, type Shard, type StepInput, toReason } from '../protocol.js';
import { gatherTask, surveyTask } from '../table.js';

const TASKS: readonly Task<Shard<never>, unknown>[] = [
  surveyTask,
  gatherTask,
  shardMomentsTask,
  tailsTask,
  shardJudgeTask,
  codingTask,
  tileTask,
];

export default async function processJob(job: SandboxedJob<unknown>): Promise<void> {
  try {
    await runJob(job, await DataFolder.open(workerData));
  } catch (error) {
    throw new Error(toReason(error));
  }
}

async function runJob({ id, name, data }: SandboxedJob<unknown>, folder: DataFolder): Promise<void> {
  const task = TASKS.find((known) => known.name === name);
  if (!task) throw refused(`There is no task ${describe(name)}.`);
  const { shard: path, ...rest } = Object(data);
  if (typeof path !== 'string' || Object.keys(rest).length > 0) throw refused('A job names a shard and nothing else.');
  const place = parseJobId(id ?? '');
  if (!place) throw refused(`The job ${describe(id)} is not part of a run.`);

  const { step, index } = place;
  const shared = await folder.load<StepInput>(inputPath(step)).catch(({ message }: Error) => {
    throw refused(`${message} The run has ended, or this worker's data folder is not the caller's.`);
  });
  if (shared.release !== VERSION) {
    throw refused(
      `The caller has lowrank ${shared.release}, but this worker has ${VERSION}. Install the same on both.`,
    );
  }
  const result = task.run({ path, bytes: await folder.read(path), input: shared.input as never }, index);
  await folder.store(resultPath(step, index), result);
}

function refused(message: string): LowRankError {
  return new LowRankError('WORKER_FAILED', message);
}
