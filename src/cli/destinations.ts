// The checks on where a subcommand will write. They come before the work, so that none is done in vain.

import { extname, resolve } from 'node:path';
import { WRITE_FORMATS } from '../io/write.js';
import type { CommonFlags } from './define.js';
import { checkDestination, checkFolderDestination, finalPath, statOf } from './files.js';
import { badUsage, flagFor } from './flags.js';

/** What a flag writes. Frames go to one file, or to a folder if the name has no extension. */
export type Kind = 'table' | 'list' | 'picture' | 'frames' | 'page' | 'model';

const EXTENSIONS: Record<Kind, readonly string[]> = {
  table: WRITE_FORMATS,
  list: ['csv', 'tsv', 'xlsx', 'json', 'jsonl', 'parquet', 'arrow'],
  picture: ['png', 'jpg', 'jpeg', 'npy', 'csv', 'tsv'],
  frames: ['npy', 'y4m', 'png'],
  page: ['html', 'htm'],
  model: ['json'],
};

/** Extensions that promise a format. Any other, such as .txt, gets the kind's usual one. */
const PROMISING = new RegExp(
  `^(${[
    '[ct]sv|xls[xmb]?|ods|numbers|jsonl?|parquet|arrow|orc|avro|xml|ya?ml|sqlite3?|db|duckdb',
    'np[yz]|mtx|mat|h5|hdf5?|nc|pkl|pickle|rds|rdata|sav|dta|sas7bdat',
    'png|jpe?g|gif|bmp|tiff?|webp|avif|hei[cf]|jxl|svg|eps|ico|p[bgp]m|y4m|mp4|avi|mov|mkv|webm',
    'html?|pdf|docx?|pptx?|odt|rtf|gz|zip|bz2|xz|zst|7z|tar|tgz',
  ].join('|')})$`,
);

const SYNONYMS = new Map(
  Object.entries({ ndjson: 'jsonl', pq: 'parquet', feather: 'arrow', ipc: 'arrow', arrows: 'arrow' }),
);

export function extensionOf(path: string): string {
  const extension = extname(path).slice(1).toLowerCase();
  return SYNONYMS.get(extension) ?? extension;
}

export const isFolderOfFrames = (path: string): boolean =>
  path !== '-' && !EXTENSIONS.frames.includes(extensionOf(path));

/** @param kinds - What each of the subcommand's own flags writes, `output` among them. */
export async function checkOutputs<Flags extends CommonFlags & { model?: string }>(
  flags: Flags,
  inputs: readonly (string | undefined)[],
  kinds: { [Key in keyof Flags]?: Kind },
): Promise<void> {
  const read = [...inputs, flags.model].filter((path) => path !== undefined);
  if (read.filter((path) => path === '-').length > 1) throw badUsage('Only one input can be standard input.');
  const taken = new Map<string, string>();
  for (const [key, kind] of Object.entries({ ...kinds, report: 'page', saveModel: 'model' }) as [string, Kind][]) {
    const path = (flags as Record<string, unknown>)[key];
    if (typeof path !== 'string') continue;
    const flag = flagFor(key);
    if (path === '') throw badUsage(`${flag} needs the name of a file.`);
    if (path === '-') {
      checkStandardOutput(flag, kind);
      continue;
    }
    const identity = identityOf(path);
    const rival = taken.get(identity);
    if (rival) throw badUsage(`${rival} and ${flag} both name ${path}. Give each its own file.`);
    taken.set(identity, flag);
    const extension = extensionOf(path);
    if (PROMISING.test(extension) && !EXTENSIONS[kind].includes(extension))
      throw badUsage(`${flag} cannot be written as .${extension}. End the name in .${EXTENSIONS[kind].join(', .')}.`);
    const check = kind === 'frames' && isFolderOfFrames(path) ? checkFolderDestination : checkDestination;
    await check(path, read, flags.force);
  }
}

/** The same for all the names and links of one file. */
function identityOf(path: string): string {
  const existing = statOf(path);
  if (existing?.isFile()) return `${existing.dev}:${existing.ino}`;
  try {
    return existing ? resolve(path) : finalPath(path);
  } catch {
    // The check of the destination says what is wrong with it.
    return resolve(path);
  }
}

function checkStandardOutput(flag: string, kind: Kind): void {
  if (flag !== '--output') throw badUsage(`Only --output can be standard output. Give ${flag} a file.`);
  if (kind !== 'table' && process.stdout.isTTY)
    throw badUsage('A terminal cannot show a picture. Name a file, or add a pipe.');
}

/** For a subcommand whose result is of no use in the terminal. */
export function requireOutput(...outputs: (string | boolean | undefined)[]): void {
  if (!outputs.some(Boolean)) throw badUsage('Say where the result goes, with -o FILE or --report FILE.');
}
