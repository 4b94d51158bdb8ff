import type { instantiate } from '../../build/wasm/lowrank.js';
import { LowRankError } from '../core/errors.js';
import { loadModule } from './embedded-loader.js';

export type Kernels = Awaited<ReturnType<typeof instantiate>>;

const PAGE = 65_536;
const INITIAL_PAGES = 16;
/** One page short of 4 GiB, so that the address just past any block still fits in 32 bits. */
export const MEMORY_LIMIT = 65_535 * PAGE;

/** An instance of the kernels with its memory. */
export class Engine {
  readonly kernels: Kernels;
  /** The whole memory. Growth replaces these arrays, so fetch them anew after anything that may allocate. */
  f64: Float64Array;
  f32: Float32Array;
  i32: Int32Array;
  i16: Int16Array;
  readonly memory: WebAssembly.Memory;

  constructor(module: WebAssembly.Module, memory = new WebAssembly.Memory({ initial: INITIAL_PAGES })) {
    this.memory = memory;
    this.kernels = new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Kernels;
    this.f64 = new Float64Array(memory.buffer);
    this.f32 = new Float32Array(memory.buffer);
    this.i32 = new Int32Array(memory.buffer);
    this.i16 = new Int16Array(memory.buffer);
  }

  get size(): number {
    return this.f64.length * 8;
  }

  /** Grows to at least `bytes`, with an eighth to spare so that a run of small blocks does not grow it each time. */
  grow(bytes: number): void {
    if (bytes > MEMORY_LIMIT) throw tooLarge(bytes);
    try {
      this.memory.grow(Math.ceil((Math.min(bytes * 1.125, MEMORY_LIMIT) - this.size) / PAGE));
    } catch (cause) {
      throw tooLarge(bytes, cause);
    }
    this.renewArrays();
  }

  /** Takes notice of growth by another thread, which a runtime need not do until this one asks to grow. */
  catchUp(): void {
    this.memory.grow(0);
    this.renewArrays();
  }

  private renewArrays(): void {
    this.f64 = new Float64Array(this.memory.buffer);
    this.f32 = new Float32Array(this.memory.buffer);
    this.i32 = new Int32Array(this.memory.buffer);
    this.i16 = new Int16Array(this.memory.buffer);
  }
}

/** A memory that threads can share, for the binary that `withSharedMemory` gives. */
export function sharedMemory(): WebAssembly.Memory {
  return new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum: MEMORY_LIMIT / PAGE, shared: true });
}

let compiled: WebAssembly.Module | undefined;
let current: Engine | undefined;
let adopted = false;

/** The engine, started on first use. */
export function engine(): Engine {
  current ??= start();
  return current;
}

export function kernels(): Kernels {
  return engine().kernels;
}

/** Outside any scope, makes `chosen` the engine. It is never dropped: a pool returns memory by ending the thread. */
export function adoptEngine(chosen: Engine): void {
  current = chosen;
  adopted = true;
}

/** Wasm memory cannot shrink; letting go of the instance is the only way to return it. The compiled code is kept. */
export function dropEngineAbove(bytes: number): void {
  if (current && current.size > bytes && !adopted) current = undefined;
}

export function tooLarge(bytes: number, cause?: unknown): LowRankError {
  const limit = cause === undefined ? 'WebAssembly is limited to 4096 MiB' : 'the runtime refused it';
  const message = `This job needs at least ${Math.ceil(bytes / 1_048_576)} MiB of working memory, and ${limit}. Use fewer rows or columns.`;
  return new LowRankError('TOO_LARGE', message, { cause });
}

export function wasmUnavailable(cause: unknown): LowRankError {
  return new LowRankError(
    'WASM_UNAVAILABLE',
    `WebAssembly could not start (${cause instanceof Error ? cause.message : cause}). ` +
      "It needs a runtime with SIMD and, under a Content-Security-Policy, 'wasm-unsafe-eval' in script-src.",
    { cause },
  );
}

function start(): Engine {
  try {
    compiled ??= loadModule();
    return new Engine(compiled);
  } catch (cause) {
    throw wasmUnavailable(cause);
  }
}
