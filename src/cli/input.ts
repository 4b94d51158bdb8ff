import { type Command, Option } from 'commander';
import { count } from '../core/options.js';
import { readRules } from '../io/options.js';
import type { Source } from '../io/read.js';
import { FORMATS } from '../io/types.js';
import {
  type Input,
  type InputOptions,
  inFile,
  type NamedBytes,
  openInput,
  openNumbers,
} from '../jobs/samples/open.js';
import { nameOf, readBytes } from './files.js';
import { listFlag, numberFlag } from './flags.js';
import { printNote } from './terminal.js';

export type InputFlags = Omit<InputOptions, 'onNote'>;

export const TABLE_HELP = 'a table with one sample per row; "-" is standard input';
export const FILL_HELP = 'estimate the missing cells first, as the complete command does';

const DELIMITER_NAMES: Record<string, string> = { tab: '\t', '\\t': '\t', space: ' ' };

/** How to read text, whole or a line at a time. */
export function addLineFlags(command: Command): Command {
  return command
    .optionsGroup('Reading:')
    .option('--columns <names>', 'use only these columns, as in a,b,c', listFlag)
    .option('--exclude <names>', 'keep these columns out of the analysis', listFlag)
    .option('--missing <words>', 'more spellings of a missing cell, such as -999', listFlag)
    .option('--header', 'the first row names the columns')
    .option('--no-header', 'the first row is data')
    .option('--skip-rows <count>', 'pass over so many lines at the top', numberFlag(readRules.skipRows))
    .option('--skip-hidden', "leave out a sheet's hidden rows and columns")
    .option('--delimiter <character>', 'between fields; also "tab" or "space"', (text) => DELIMITER_NAMES[text] ?? text)
    .addOption(new Option('--decimal <mark>', 'the decimal mark').choices(['.', ',']))
    .option('--encoding <name>', 'such as windows-1251 or shift_jis');
}

export function addInputFlags(command: Command): Command {
  return addLineFlags(command)
    .option('--transpose', 'each column of the file is a sample')
    .option('--sheet <name>', 'which sheet of a workbook (default: the largest)')
    .option('--variable <name>', 'which array of a .npz, .mat or JSON file (default: the largest)')
    .addOption(new Option('--format <name>', 'if the content does not tell').choices(FORMATS))
    .option('--max-bytes <count>', 'the most that the matrix may take (default: 2 GiB)', numberFlag(count));
}

/** The flags as a job's options, so that what it assumes is printed. */
export const noting = <Flags>(flags: Flags): Flags & Pick<InputOptions, 'onNote'> => ({ ...flags, onNote: printNote });

/** Reads a file, or standard input for "-". */
export async function readNamed(path: string, flags: InputFlags): Promise<NamedBytes> {
  return { name: nameOf(path), bytes: await readBytes(path, flags) };
}

/** The numbers of a file, which may be sparse. */
export async function readSource(path: string, flags: InputFlags, wanted?: readonly string[]): Promise<Source> {
  return openBytes(path, await readBytes(path, flags), flags, wanted);
}

export function openBytes(path: string, bytes: Uint8Array, flags: InputFlags, wanted?: readonly string[]): Source {
  return openNumbers({ name: nameOf(path), bytes }, noting(flags), wanted);
}

export async function readInput(path: string, flags: InputFlags, wanted?: readonly string[]): Promise<Input> {
  return openInput(await readNamed(path, flags), noting(flags), wanted);
}

/** Puts the file's name in front of whatever is wrong with it. */
export const naming = <Result>(path: string, read: () => Result): Result => inFile(nameOf(path), read);
