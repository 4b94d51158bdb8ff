import type { Progress } from '../../src/core/iteration.js';
import { type Filed, toModelFile } from '../../src/core/model-file.js';
import type { WriteFormat } from '../../src/io/write.js';
import type { EngineOf, LibraryCall } from '../../src/jobs/engine.js';
import type { Judging } from '../../src/jobs/judge.js';
import type { NamedBytes } from '../../src/jobs/samples/open.js';
import type { Destination } from '../../src/jobs/table-writer.js';
import { loadModel, type Model } from '../../src/load-model.js';
import { createPool, type Pool } from '../../src/parallel/index.js';
import * as library from '../../src/parallel/worker/library.js';

export type OnProgress = (progress: Progress) => void;

/** From about this many bytes of input, a call repays starting more threads. */
export const SHARED_FROM = 2 ** 20;

/** In Firefox 153, about one pool in ten that is started from a thread never answers, and a timer there does not help. */
const CAN_SHARE = crossOriginIsolated && navigator.hardwareConcurrency > 1 && !navigator.userAgent.includes('Firefox/');

const CHUNK = 2 ** 18;

type Engine = EngineOf<LibraryCall> & Judging['engine'];

let pool: Pool | undefined;

/**
 * The library's functions, each reporting its progress. They give the same bits on a pool.
 *
 * @param isLarge - Whether the work is worth sharing out.
 */
export function engineOf(onProgress: OnProgress, isLarge: boolean): Engine {
  const shares = isLarge && CAN_SHARE;
  if (shares) pool ??= createPool();
  const functions = (shares ? pool : library) as unknown as Record<string, (...args: unknown[]) => unknown>;
  const reporting = Object.keys(functions).map((name) => [
    name,
    async (...args: unknown[]) => functions[name](...args.slice(0, -1), { onProgress, ...(args.at(-1) as object) }),
  ]);
  return Object.fromEntries(reporting);
}

export async function named(file: File): Promise<NamedBytes> {
  try {
    return { name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) };
  } catch (cause) {
    throw new Error(`${file.name} cannot be read. If it has changed or moved, choose it again.`, { cause });
  }
}

/** @param onRead - Hears how many bytes have been read. */
export async function* chunksOf(file: File, onRead?: (bytes: number) => void): AsyncGenerator<Uint8Array> {
  for (let at = 0; at < file.size; at += CHUNK) {
    onRead?.(at);
    yield (await named(new File([file.slice(at, at + CHUNK)], file.name))).bytes;
  }
}

export const blobOf = (...parts: (Uint8Array | string)[]): Blob => new Blob(parts as BlobPart[]);

/** Gathers what a job writes. */
export class Gathered implements Destination {
  private readonly parts: Blob[] = [];

  constructor(readonly format: WriteFormat) {}

  write = (bytes: Uint8Array): void => void this.parts.push(blobOf(bytes));

  get blob(): Blob {
    return new Blob(this.parts);
  }
}

export const modelBlob = (model: Filed): Blob => blobOf(`${JSON.stringify(toModelFile(model))}\n`);

export async function readModel<Format extends Model['format']>(
  file: File | undefined,
  format: Format,
): Promise<Extract<Model, { format: Format }> | undefined> {
  if (!file) return undefined;
  try {
    return loadModel(await file.text(), format);
  } catch (cause) {
    throw new Error(`${file.name} is not a model that this job saved, or it has been changed since.`, { cause });
  }
}

/** Keeps what was last made, for as long as it is asked for with the same key. */
export function lastOnly<Value>(): (key: unknown, make: () => Promise<Value>) => Promise<Value> {
  const identity = (_: string, part: unknown): unknown =>
    part instanceof File ? [part.name, part.size, part.lastModified] : part;
  let kept: { key: string; value: Value } | undefined;
  return async (given, make) => {
    const key = JSON.stringify(given, identity);
    if (kept?.key === key) return kept.value;
    kept = undefined;
    const value = await make();
    kept = { key, value };
    return value;
  };
}
