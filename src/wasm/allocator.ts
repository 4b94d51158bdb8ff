// Wasm memory is a stack. A scope takes blocks from the top and gives them all back when it ends.

import { explainMemory } from '../core/errors.js';
import { dropEngineAbove, engine, MEMORY_LIMIT, tooLarge } from './engine.js';

/** A cache line. */
const ALIGNMENT = 64;
/** Fresh pages are slow to touch, so memory up to this size is kept for the next call. */
export const KEPT_BYTES = 64 * 1_048_576;

let top = 0;
let depth = 0;
let highWater = 0;
/** Where the stack must stop, when it lies in a part of another thread's memory. */
let ceiling = MEMORY_LIMIT;

/** Runs `work`, then releases what it allocated, even if it throws. Views must not outlive their scope. */
export function scoped<Result>(work: () => Result): Result {
  if (depth === 0) top = engine().kernels.heapBase();
  const mark = top;
  depth++;
  try {
    return work();
  } catch (error) {
    throw explainMemory(error);
  } finally {
    top = mark;
    if (--depth === 0) dropEngineAbove(KEPT_BYTES);
  }
}

/** Inside a scope, runs `work` and keeps what it allocated only if it returns a result. */
export function attempt<Result>(work: () => Result | undefined): Result | undefined {
  const mark = top;
  const result = work();
  if (result === undefined) top = mark;
  return result;
}

/** A scope whose stack is the bytes from `start` to `end`: the part of a shared memory that is this thread's to use. */
export function confined<Result>(start: number, end: number, work: () => Result): Result {
  return scoped(() => {
    [top, ceiling] = [start, end];
    try {
      return work();
    } finally {
      ceiling = MEMORY_LIMIT;
    }
  });
}

/** The address above all that is allocated. */
export function stackTop(): number {
  return top;
}

/** The highest that the stack has grown since this was last asked. */
export function takeHighWater(): number {
  const reached = highWater;
  highWater = 0;
  return reached;
}

/** Inside a scope, gives back all that lies above an earlier `stackTop`. */
export function releaseTo(mark: number): void {
  top = mark;
}

/** Whether `doubles` more elements can fit. */
export function hasRoom(doubles: number): boolean {
  return heightWith(doubles) <= MEMORY_LIMIT;
}

/** Refuses a job that will need `doubles` more elements than can fit, before any work is done. */
export function requireRoom(doubles: number): void {
  if (heightWith(doubles) > MEMORY_LIMIT) throw tooLarge(heightWith(doubles));
}

function heightWith(doubles: number): number {
  return (depth > 0 ? top : 0) + 8 * doubles;
}

/** The address of a new block. Its contents are whatever was there before. */
export function allocateBytes(bytes: number): number {
  if (depth === 0 || !(bytes >= 0)) throw new RangeError(`Cannot allocate ${bytes} bytes at scope depth ${depth}`);
  const address = Math.ceil(top / ALIGNMENT) * ALIGNMENT;
  if (address + bytes > ceiling) throw tooLarge(address + bytes);
  if (address + bytes > engine().size) engine().grow(address + bytes);
  top = address + bytes;
  if (top > highWater) highWater = top;
  return address;
}
