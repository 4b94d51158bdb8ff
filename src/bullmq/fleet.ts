import { LowRankError } from '../core/errors.js';
import type { CallOptions } from '../core/iteration.js';
import { abortSignal, asObject, callback, checkOptions, checkValue, text } from '../core/options.js';
import type { DenoiseOptions } from '../image/denoise.js';
import type { ImageLike, SameKind } from '../image/image.js';
import type {
  ContrastivePcaOptions,
  ContrastivePcaResult,
  FindOutliersOptions,
  PcaModel,
  PcaOptions,
} from '../index.js';
import { readRules } from '../io/options.js';
import { Flows } from './flows.js';
import { DataFolder } from './folder.js';
import { contrastOfShards, pcaOfShards } from './methods/covariances.js';
import { denoiseInTiles } from './methods/denoise.js';
import { outliersOfShards, type ShardedOutliers } from './methods/outliers.js';
import { graphOfShards, type S3compGraph, type S3compGraphOptions } from './methods/s3comp.js';
import { DEFAULT_QUEUE, queueName } from './protocol.js';
import { connectRedis } from './redis.js';
import { ShardedTable, type ShardOptions, type Shards } from './table.js';

export interface FleetOptions {
  /** `redis://host:port`, or `rediss://` for TLS. There is no default. */
  redis: string;
  /** Where this machine sees the workers' data folder. */
  data: string;
  /** The workers' `--queue`. Default `'lowrank'`. */
  queue?: string;
}

/** The workers that serve one queue. A call waits until there is one, and fails if any of its shards does. */
export interface Fleet {
  /** `pca`, without the scores. */
  pca(shards: Shards, options?: PcaOptions & ShardOptions): Promise<PcaModel>;
  /** `contrastivePca`, without the scores. */
  contrastivePca(
    target: Shards,
    background: Shards | readonly Shards[],
    options?: ContrastivePcaOptions & ShardOptions,
  ): Promise<Omit<ContrastivePcaResult, 'scores'>>;
  /** The cells and rows that `findOutliers` reports in the shards' columns of numbers. */
  findOutliers(shards: Shards, options?: FindOutliersOptions & ShardOptions): Promise<ShardedOutliers>;
  /** The graph that `subspaceClustering` builds with method `s3comp`. */
  s3compGraph(shards: Shards, options?: S3compGraphOptions & ShardOptions): Promise<S3compGraph>;
  /** `denoise`, with the picture's tiles spread over the workers. */
  denoise<Image extends ImageLike>(
    image: Image,
    options?: DenoiseOptions & Pick<ShardOptions, 'signal'>,
  ): Promise<SameKind<Image>>;
  /** Rejects unfinished calls and leaves Redis, so that the process can exit. The workers go on. */
  close(): Promise<void>;
}

type OpenTable = (shards: Shards, name: string) => ShardedTable;

/**
 * Connects to the Redis through which `lowrank worker` processes take their jobs.
 *
 * @throws If `bullmq` or `ioredis` is not installed, Redis cannot be reached, or the data folder is not there.
 */
export async function connectFleet(options: FleetOptions): Promise<Fleet> {
  checkOptions(options, { redis: text, data: text, queue: queueName }, 'connectFleet');
  checkValue(options?.data, text, 'data', 'connectFleet');
  const folder = await DataFolder.open(options.data);
  const flows = new Flows(await connectRedis(options.redis), folder, options.queue ?? DEFAULT_QUEUE);
  const calls = new Map<AbortController, Promise<unknown>>();
  let closing: Promise<void> | undefined;

  /** Starts a call that its own signal or `close` can stop, and gives `work` the other options. */
  async function call<Options extends CallOptions, Result>(
    name: string,
    given: (Options & Pick<ShardOptions, 'signal'>) | undefined,
    work: (options: Options, signal: AbortSignal) => Promise<Result>,
  ): Promise<Result> {
    const { signal, ...rest } = asObject(given, name) as Options & Pick<ShardOptions, 'signal'>;
    checkOptions({ signal, onProgress: rest.onProgress }, { signal: abortSignal, onProgress: callback }, name);
    if (closing) throw closed();
    signal?.throwIfAborted();
    const control = new AbortController();
    const abort = (): void => control.abort(signal?.reason);
    signal?.addEventListener('abort', abort);
    try {
      const running = work(rest as Options, control.signal);
      calls.set(control, running);
      return await running;
    } finally {
      calls.delete(control);
      signal?.removeEventListener('abort', abort);
    }
  }

  function callOnTables<Options extends CallOptions, Result>(
    name: string,
    given: (Options & ShardOptions) | undefined,
    work: (open: OpenTable, options: Options) => Promise<Result>,
  ): Promise<Result> {
    return call<Options & ShardOptions, Result>(name, given, ({ read = {}, ...rest }, signal) => {
      checkOptions(read, readRules, 'read');
      const runStep = flows.runner({ signal, onProgress: rest.onProgress });
      return work((shards, argument) => new ShardedTable(shards, argument, runStep, read), rest as Options);
    });
  }

  async function close(): Promise<void> {
    for (const control of calls.keys()) control.abort(closed());
    await Promise.allSettled(calls.values());
    await flows.close();
  }

  return {
    pca: (shards, given) => callOnTables('pca', given, (open, rest) => pcaOfShards(open(shards, 'shards'), rest)),
    contrastivePca: (target, background, given) =>
      callOnTables('contrastivePca', given, (open, rest) => {
        const backgrounds = Array.isArray(background?.[0])
          ? background.map((shards, j) => open(shards as Shards, `background[${j}]`))
          : [open(background as Shards, 'background')];
        return contrastOfShards(open(target, 'target'), backgrounds, rest);
      }),
    findOutliers: (shards, given) =>
      callOnTables('findOutliers', given, (open, rest) => outliersOfShards(open(shards, 'shards'), rest)),
    s3compGraph: (shards, given) =>
      callOnTables('s3compGraph', given, (open, rest) => graphOfShards(open(shards, 'shards'), rest)),
    denoise: (image, given) =>
      call('denoise', given, (rest, signal) =>
        denoiseInTiles(flows.runner({ signal, onProgress: rest.onProgress }), image, rest),
      ),
    close: () => (closing ??= close()),
  };
}

function closed(): LowRankError {
  return new LowRankError('POOL_CLOSED', 'The fleet has been closed. Call connectFleet for another.');
}
