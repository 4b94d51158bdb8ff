import { randomUUID } from 'node:crypto';
import { mkdir, readFile, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { LowRankError } from '../core/errors.js';
import { invalidFile } from '../io/failure.js';
import { decode, encode } from './encoding.js';

/** The storage that a caller and its workers share. No path leads out of it, by `..` or by a link. */
export class DataFolder {
  readonly root: string;

  static open(path: string): Promise<DataFolder> {
    return attempt('open the data folder', path, async () => {
      const root = await realpath(path);
      if (!(await stat(root)).isDirectory()) throw new Error('it is not a folder');
      return new DataFolder(root);
    });
  }

  private constructor(root: string) {
    this.root = root;
  }

  read(path: string): Promise<Uint8Array> {
    return attempt('read', path, async () => {
      const file = await this.locate(path);
      // Reading a pipe would never end.
      if (!(await stat(file)).isFile()) throw new Error('it is not a file');
      return readFile(file);
    });
  }

  async load<Value>(path: string): Promise<Value> {
    return decode(await this.read(path));
  }

  /** All or nothing, so a worker that is killed leaves no half result, and two that do the same job do no harm. */
  store(path: string, value: unknown): Promise<void> {
    return attempt('write', path, async () => {
      const folder = await this.locate(dirname(path));
      const draft = join(folder, `${randomUUID()}.tmp`);
      await writeFile(draft, encode(value), { flag: 'wx' });
      await rename(draft, join(folder, basename(path)));
    });
  }

  async create(path: string): Promise<void> {
    await attempt('create', path, () => mkdir(join(this.root, path), { recursive: true }));
  }

  /** It retries because the jobs of an abandoned step may still be writing. */
  remove(path: string): Promise<void> {
    return attempt('remove', path, async () => rm(await this.locate(path), { recursive: true, maxRetries: 5 }));
  }

  private async locate(path: string): Promise<string> {
    if (isAbsolute(path)) throw new Error('a path must be relative to the data folder');
    // The first check keeps even the existence of other files private.
    return this.confine(await realpath(this.confine(resolve(this.root, path))));
  }

  private confine(path: string): string {
    const way = relative(this.root, path);
    if (way.split(sep)[0] === '..' || isAbsolute(way)) throw new Error('it is outside the data folder');
    return path;
  }
}

async function attempt<Result>(action: string, path: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    if (cause instanceof LowRankError) throw cause;
    const { code, message } = cause as NodeJS.ErrnoException;
    const reason = code === 'ENOENT' ? 'there is no such file or folder' : message;
    throw invalidFile(`Cannot ${action} ${JSON.stringify(path)}: ${reason}.`, cause);
  }
}
