// Reading files, and the checks before writing one. "-" is standard input or standard output.

import {
  constants,
  createReadStream,
  fstatSync,
  lstatSync,
  readlinkSync,
  realpathSync,
  type Stats,
  statSync,
} from 'node:fs';
import { access, mkdir, readdir, readFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { LowRankError } from '../core/errors.js';
import { concatenate } from '../io/bytes.js';
import { invalidFile } from '../io/failure.js';
import { describeBytes, type Limit } from '../io/limits.js';
import { linesOf } from '../jobs/lines.js';

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied, or another program has it open',
  EBUSY: 'another program has it open',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the quota is used up',
  EFBIG: 'it has reached the largest size that is allowed',
  ELOOP: 'its links lead in a circle',
  ERR_FS_FILE_TOO_LARGE: 'it is larger than 2 GiB',
};

/** What Node reads of a file at once. */
export const MOST_HELD_BYTES = 2 ** 31;
/** A number of 8 bytes takes up to 25 as text. */
const TEXT_EXPANSION = 4;
/** Room for a heading, however low the limit. */
const HEADING_BYTES = 1 << 16;
const MOST_LINKS = 40;

export const nameOf = (path: string): string => (path === '-' ? 'standard input' : path);

export function requireInput(path: string): void {
  if (path === '-' && process.stdin.isTTY) {
    throw new LowRankError('INVALID_OPTION', 'There is no input. Name a file, or pipe one in.');
  }
}

export async function readBytes(path: string, limit: Limit = {}): Promise<Uint8Array> {
  requireInput(path);
  return explained(`read ${nameOf(path)}`, async () => {
    if (path !== '-' && statOf(path)?.isFile()) return readFile(path);
    const chunks: Uint8Array[] = [];
    for await (const chunk of readPipe(path, limit, MOST_HELD_BYTES)) chunks.push(chunk);
    return concatenate(chunks);
  });
}

/** A pipe does not say how long it is, so it is refused as soon as it has given more than fits the limit, or `most`. */
export async function* readPipe(path: string, { maxBytes }: Limit, most: number): AsyncGenerator<Uint8Array> {
  const allowed = Math.min(TEXT_EXPANSION * (maxBytes ?? most) + HEADING_BYTES, most);
  let size = 0;
  for await (const chunk of path === '-' ? process.stdin : createReadStream(path)) {
    size += chunk.length;
    if (size > allowed) {
      const advice =
        allowed === most
          ? 'which is the most that can be held. Use a smaller file'
          : `too much for a limit of ${describeBytes(maxBytes as number)}. Use a smaller file, or raise the maxBytes option`;
      throw new LowRankError('TOO_LARGE', `${nameOf(path)} is longer than ${describeBytes(allowed)}, ${advice}.`);
    }
    yield chunk;
  }
}

/** Each line as soon as it has ended. */
export async function* readLines(path: string, encoding?: string): AsyncGenerator<string> {
  const chunks = (path === '-' ? process.stdin : createReadStream(path))[Symbol.asyncIterator]();
  const next = (): Promise<IteratorResult<Uint8Array>> => explained(`read ${nameOf(path)}`, () => chunks.next());
  try {
    yield* linesOf({ [Symbol.asyncIterator]: () => ({ next }) }, nameOf(path), encoding);
  } finally {
    await chunks.return?.();
  }
}

export const isFolder = (path: string): boolean => path !== '-' && statOf(path)?.isDirectory() === true;

/** The files in a folder, with "/" between the parts of a name. Hidden ones and the system's thumbnails are left out. */
export async function listFiles(folder: string, recursive: boolean): Promise<string[]> {
  const entries = await explained(`read ${folder}`, () => readdir(folder, { withFileTypes: true }));
  const names: string[][] = [];
  for (const entry of entries.filter(({ name }) => !/^(\.|__MACOSX$|Thumbs\.db$|desktop\.ini$)/.test(name))) {
    const path = join(folder, entry.name);
    if (!isFolder(path)) names.push([entry.name]);
    // A link to a folder may lead in a circle.
    else if (recursive && entry.isDirectory())
      names.push((await listFiles(path, true)).map((name) => `${entry.name}/${name}`));
  }
  return names.flat();
}

export async function makeFolder(path: string): Promise<void> {
  await explained(`write ${path}`, () => mkdir(path, { recursive: true }));
}

/** As `checkDestination`, for a folder that may not exist yet. */
export async function checkFolderDestination(path: string, inputs: readonly string[], force = false): Promise<void> {
  const existing = statOf(path);
  if (existing && !existing.isDirectory()) throw invalidFile(`Cannot write ${path}: it is not a folder.`);
  await checkWritable(path, existing, inputs, force);
}

/** Refuses an output that cannot be written, or would replace an input. Call it before the work starts. */
export async function checkDestination(path: string, inputs: readonly string[], force = false): Promise<void> {
  if (path === '-') return;
  const existing = statOf(path);
  if (existing?.isDirectory()) throw invalidFile(`Cannot write ${path}: ${REASONS.EISDIR}.`);
  await checkWritable(path, existing, inputs, force);
}

async function checkWritable(
  path: string,
  existing: Stats | undefined,
  inputs: readonly string[],
  force: boolean,
): Promise<void> {
  const isReplaced = existing?.isFile() || existing?.isDirectory();
  const isOutput = (input: Stats | undefined): boolean => input?.dev === existing?.dev && input?.ino === existing?.ino;
  if (isReplaced && !force && inputs.some((input) => isOutput(input === '-' ? fstatSync(0) : statOf(input)))) {
    throw new LowRankError(
      'INVALID_OPTION',
      `${path} is the input. Choose another output, or add --force to replace it.`,
    );
  }
  await explained(`write ${path}`, () => access(existing ? path : dirname(finalPath(path)), constants.W_OK));
}

/** Where a path leads through all its links, even if nothing is there yet. */
export function finalPath(path: string): string {
  let final = path;
  for (let links = 0; links < MOST_LINKS; links++) {
    const folder = realpathSync.native(dirname(final));
    final = join(folder, basename(final));
    if (!lstatSync(final, { throwIfNoEntry: false })?.isSymbolicLink()) return final;
    final = resolve(folder, readlinkSync(final));
  }
  throw Object.assign(new Error(), { code: 'ELOOP' });
}

/** Whatever keeps a path from being examined is reported when it is opened. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

export async function explained<Result>(action: string, attempt: () => Promise<Result>): Promise<Result> {
  try {
    return await attempt();
  } catch (cause) {
    throw cause instanceof LowRankError ? cause : failedTo(action, cause);
  }
}

export function failedTo(action: string, cause: unknown): LowRankError {
  const { code = '', message } = cause as NodeJS.ErrnoException;
  return invalidFile(`Cannot ${action}: ${REASONS[code] ?? message}.`, cause);
}
