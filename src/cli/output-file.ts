import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { type FileHandle, open, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { explained, finalPath, statOf } from './files.js';
import { writeTo } from './standard-streams.js';
import { printableFile, printError } from './terminal.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Writes all of a file or none of it. */
export async function writeBytes(path: string, bytes: Uint8Array): Promise<void> {
  const file = new OutputFile(path);
  try {
    await file.write(bytes);
    await file.commit();
  } finally {
    await file.discard();
  }
}

/**
 * A file that is written in parts under a temporary name, and takes its own only on `commit`. A link is followed, and a
 * file that is replaced keeps its permissions. Signals are caught only from the first part on: until then the work
 * may hold this thread, and Ctrl-C must not wait for it.
 */
export class OutputFile {
  private handle?: FileHandle;
  private names?: { temporary: string; final: string };

  constructor(private readonly path: string) {}

  async write(bytes: Uint8Array): Promise<void> {
    if (bytes.length === 0) return;
    if (this.path !== '-') return explained(`write ${this.path}`, async () => (await this.open()).writeFile(bytes));
    if (!writeTo(process.stdout, process.stdout.isTTY ? printableFile(bytes) : bytes))
      await once(process.stdout, 'drain');
  }

  /** Replaces the first bytes of a regular file. */
  async rewrite(bytes: Uint8Array): Promise<void> {
    await explained(`write ${this.path}`, async () => (await this.open()).write(bytes, 0, bytes.length, 0));
  }

  /** Gives the file its name now, for an output that may never end. What has been written then stays, whatever happens. */
  async reveal(): Promise<void> {
    const { names } = this;
    if (names) await explained(`write ${this.path}`, () => rename(names.temporary, names.final));
    this.names = undefined;
    this.letGo();
  }

  async commit(): Promise<void> {
    if (this.path === '-') return;
    await explained(`write ${this.path}`, async () => {
      const handle = await this.open();
      if (this.names) await handle.sync();
      await handle.close();
      if (this.names) await rename(this.names.temporary, this.names.final);
    });
  }

  /** Removes whatever has not been committed. Call it in any case. */
  async discard(): Promise<void> {
    await this.handle?.close();
    if (this.names) await rm(this.names.temporary, { force: true });
    this.letGo();
  }

  private letGo(): void {
    for (const signal of SIGNALS) process.off(signal, this.abandon);
    process.off('exit', this.cutShort);
  }

  private async open(): Promise<FileHandle> {
    if (this.handle) return this.handle;
    const existing = statOf(this.path);
    // Renaming would put a file in the place of a pipe or a device.
    if (!existing || existing.isFile()) {
      const final = finalPath(this.path);
      this.names = { final, temporary: join(dirname(final), `.lowrank-${randomUUID()}.tmp`) };
      for (const signal of SIGNALS) process.once(signal, this.abandon);
      process.once('exit', this.cutShort);
    }
    this.handle = await (this.names ? open(this.names.temporary, 'wx', existing?.mode) : open(this.path, 'w'));
    if (this.names && existing) await this.handle.chmod(existing.mode);
    return this.handle;
  }

  /** The process ends at once when the reader of standard output leaves. */
  private readonly cutShort = (): void => {
    if (this.names) rmSync(this.names.temporary, { force: true });
    printError(`Stopped before ${this.path} was written.`);
    process.exitCode ||= 1;
  };

  /** The last file to let go of the signal sends it again, and so ends the process. */
  private readonly abandon = (signal: NodeJS.Signals): void => {
    if (this.names) rmSync(this.names.temporary, { force: true });
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  };
}
