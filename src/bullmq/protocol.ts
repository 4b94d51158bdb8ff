// What a caller and its workers agree on. A job is a task's name and a shard's path; all else is in the data folder:
//
//   .lowrank/<step>/input     what the jobs of one step share
//   .lowrank/<step>/<index>   the result of the job whose id is <step>-<index>

import { type ErrorCode, LowRankError } from '../core/errors.js';
import type { Rule } from '../core/options.js';

/**
 * The input of a task on the fleet, whose block is the shard's place in its step. `input` and the task's result are
 * plain data, and a job that runs twice gives the same result.
 */
export interface Shard<Input> {
  path: string;
  bytes: Uint8Array;
  /** What the shards of a step share. */
  input: Input;
}

export interface JobData {
  shard: string;
}

export interface StepInput {
  /** Another release may compute something else, so a worker refuses it. */
  release: string;
  input: unknown;
}

export const DEFAULT_QUEUE = 'lowrank';
export const queueName: Rule = {
  expected: 'a name of letters, digits, dots, hyphens and underscores',
  accepts: (x) => typeof x === 'string' && /^[\w.-]+$/.test(x),
};

export const stepFolder = (step: string): string => `.lowrank/${step}`;
export const inputPath = (step: string): string => `${stepFolder(step)}/input`;
export const resultPath = (step: string, index: number): string => `${stepFolder(step)}/${index}`;

export const jobId = (step: string, index: number): string => `${step}-${index}`;

export function parseJobId(id: string): { step: string; index: number } | undefined {
  const parts = /^([\da-f-]{36})-(\d{1,9})$/.exec(id);
  return parts ? { step: parts[1], index: Number(parts[2]) } : undefined;
}

/** Redis keeps only the message of a job's error, so the code goes in front of it. */
export function toReason(error: unknown): string {
  return error instanceof LowRankError ? `${error.code}: ${error.message}` : String(error);
}

export function fromReason(reason: string, shard: string): LowRankError {
  const [, code = 'WORKER_FAILED', message = reason] = /^([A-Z]+(?:_[A-Z]+)*): (.*)/s.exec(reason) ?? [];
  return new LowRankError(code as ErrorCode, `Shard ${JSON.stringify(shard)} failed: ${message}`);
}
