// An input that can be read several times over without being in memory.

import { randomUUID } from 'node:crypto';
import { closeSync, fstatSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type ByteSource, concatenate } from '../io/bytes.js';
import { invalidFile } from '../io/failure.js';
import type { Limit } from '../io/limits.js';
import { explained, nameOf, readBytes, readPipe, requireInput, statOf } from './files.js';

/** An input up to this size is simply held. */
const HELD_BYTES = 1 << 24;
const WINDOW_BYTES = 1 << 16;

/** A long file is read where it lies. A long pipe can be read only once, so it is first copied to a temporary file. */
export async function withSource<Result>(
  path: string,
  limit: Limit,
  use: (bytes: ByteSource) => Promise<Result>,
): Promise<Result> {
  requireInput(path);
  const stats = path === '-' ? undefined : statOf(path);
  if (stats?.isFile() && stats.size <= HELD_BYTES) return use(await readBytes(path));
  const opened = await explained(`read ${nameOf(path)}`, async () =>
    stats?.isFile() ? openSync(path, 'r') : spool(path, limit),
  );
  if (typeof opened !== 'number') return use(opened);
  try {
    return await use(new FileBytes(opened));
  } finally {
    closeSync(opened);
  }
}

/** The bytes of a stream, or the descriptor of a file that has them and no name. */
async function spool(path: string, limit: Limit): Promise<Uint8Array | number> {
  const held: Uint8Array[] = [];
  let [size, descriptor]: [number, number?] = [0];
  for await (const chunk of readPipe(path, limit, Number.POSITIVE_INFINITY)) {
    held.push(chunk);
    size += chunk.length;
    if (size <= HELD_BYTES) continue;
    if (descriptor === undefined) {
      const temporary = join(tmpdir(), `lowrank-${randomUUID()}.tmp`);
      descriptor = openSync(temporary, 'wx+', 0o600);
      rmSync(temporary);
    }
    for (const piece of held.splice(0)) writeFileSync(descriptor, piece);
  }
  return descriptor ?? concatenate(held);
}

class FileBytes implements ByteSource {
  readonly length: number;
  private window = new Uint8Array();
  private start = 0;

  constructor(private readonly descriptor: number) {
    this.length = fstatSync(descriptor).size;
  }

  subarray(from: number, until: number): Uint8Array {
    const to = Math.min(until, this.length);
    if (from >= to) return new Uint8Array();
    if (from < this.start || to > this.start + this.window.length) this.load(from, Math.max(to, from + WINDOW_BYTES));
    return this.window.subarray(from - this.start, to - this.start);
  }

  /** Into a new array, since views of the last one may still be in use. */
  private load(from: number, to: number): void {
    const window = new Uint8Array(Math.min(to, this.length) - from);
    for (let done = 0; done < window.length; ) {
      const read = readSync(this.descriptor, window, done, Math.min(window.length - done, 1 << 30), from + done);
      if (read === 0) throw invalidFile('The file became shorter while it was being read.');
      done += read;
    }
    [this.window, this.start] = [window, from];
  }
}
