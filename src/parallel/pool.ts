import { names } from '../../build/worker/embedded.js';
import { describe } from '../core/errors.js';
import type { Progress } from '../core/iteration.js';
import { abortSignal, checkOptions, checkValue, threadCount } from '../core/options.js';
import { hasNamedColumns } from '../core/table/forms.js';
import type {
  DenoiseOptions,
  ImageLike,
  InpaintOptions,
  RemoveShadowsResult,
  SameKind,
  SeparateBackgroundOptions,
  SeparateBackgroundResult,
} from '../image/index.js';
import type { RobustPcaOptions } from '../robust/index.js';
import { Parcel } from './parcel.js';
import { Scheduler } from './scheduler.js';
import { availableThreads } from './spawn.js';

export interface PoolOptions {
  /** The number of threads. Default: one for each core. */
  threads?: number;
}

interface Abortable {
  /** Stops the work, and rejects the call with the signal's reason. */
  signal?: AbortSignal;
}

type OrAbortable<Argument> = Argument extends object ? Argument & Abortable : Argument;

type Promised<Args extends unknown[], Result> = (
  ...args: [...{ [K in keyof Args]: OrAbortable<Args[K]> }, options?: Abortable]
) => Promise<Result>;

/** Both of a function's overloads. One that has none matches twice. */
type OnPool<Call> = Call extends { (...args: infer A): infer First; (...args: infer B): infer Second }
  ? Promised<A, First> & Promised<B, Second>
  : never;

// By the entries' own names, so that the declarations refer to theirs instead of copying them.
type Library = typeof import('lowrank') & typeof import('lowrank/linalg') & typeof import('lowrank/image');
type Calls = { [Name in keyof Library as Name extends Uncapitalize<Name> ? Name : never]: OnPool<Library[Name]> };

/** A mapped type loses type parameters, so the calls that have one are written out. */
interface ImageCalls {
  denoise<Image extends ImageLike>(image: Image, options?: DenoiseOptions & Abortable): Promise<SameKind<Image>>;
  inpaint<Image extends ImageLike>(image: Image, options?: InpaintOptions & Abortable): Promise<SameKind<Image>>;
  separateBackground<Image extends ImageLike>(
    frames: readonly Image[],
    options?: SeparateBackgroundOptions & Abortable,
  ): Promise<SeparateBackgroundResult<SameKind<Image>>>;
  removeShadows<Image extends ImageLike>(
    images: readonly Image[],
    options?: RobustPcaOptions & Abortable,
  ): Promise<RemoveShadowsResult<SameKind<Image>>>;
}

/** Every function of `lowrank`, `lowrank/linalg` and `lowrank/image`, as a promise. */
export interface Pool extends Omit<Calls, keyof ImageCalls>, ImageCalls {
  readonly threads: number;
  /** Ends the threads, and rejects unfinished calls with `POOL_CLOSED`. An idle pool lets the process exit without it. */
  close(): void;
}

/**
 * A pool of threads with the library's functions on it. They take the same arguments, and `signal` among the options,
 * and give the same bits. Calls run side by side, and threads that have none help with the others.
 *
 * @example
 * const pool = createPool();
 * const { rank } = await pool.robustPca([[1, 2], [2, 4]], { rank: 1, signal: AbortSignal.timeout(60_000) });
 * rank; // 1
 */
export function createPool(options: PoolOptions = {}): Pool {
  checkOptions(options, { threads: threadCount }, 'createPool');
  const { threads = availableThreads() } = options;
  const scheduler = new Scheduler(threads);
  const calls = names.map((name) => [name, (...args: unknown[]) => call(scheduler, name, args)]);
  return { ...(Object.fromEntries(calls) as Pool), threads, close: () => scheduler.close() };
}

/** Keeps `signal` and `onProgress` on this thread, and sends a copy of the rest. */
async function call(scheduler: Scheduler, name: string, args: unknown[]): Promise<unknown> {
  let signal: AbortSignal | undefined;
  let onProgress: ((progress: Progress) => void) | undefined;
  let reportsAt: number | undefined;
  const sent = args.map((argument, place) => {
    // A table may have a column that is called "signal".
    if (describe(argument) !== 'an object' || hasNamedColumns(argument)) return argument;
    const { signal: given, ...rest } = argument as Abortable & Record<string, unknown>;
    const reports = typeof rest.onProgress === 'function';
    if (given !== undefined) checkValue(given, abortSignal, 'signal', name);
    else if (!reports) return argument;
    signal ??= given;
    if (!reports) return rest;
    [onProgress, reportsAt] = [rest.onProgress as typeof onProgress, place];
    return { ...rest, onProgress: undefined };
  });
  signal?.throwIfAborted();
  const { contents, buffers } = Parcel.ofArguments(sent, name);
  return scheduler.submit({ order: { type: 'call', name, args: contents, reportsAt }, buffers, signal, onProgress });
}
