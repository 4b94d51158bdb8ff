// Parsers for the values of flags.

import { InvalidArgumentError } from 'commander';
import { LowRankError } from '../core/errors.js';
import { accepts, expectedBy, type Rule } from '../core/options.js';

/** A number that is held to the library's own rule for the option, before any file is read. */
export function numberFlag(rule: Rule): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? Number.NaN : Number(text);
    if (accepts(rule, value)) return value;
    throw new InvalidArgumentError(`It must be ${expectedBy(rule)}.`);
  };
}

/** Items between commas, over any number of uses of the flag. `\,` is a comma inside an item. */
export function listFlag(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(/(?<!\\),/).map((item) => item.replaceAll('\\,', ','))];
}

/** The flag for one of the library's options: `skipRows` is `--skip-rows`. */
export function flagFor(option: string): string {
  return `--${option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

/** The work is done, and the data has not passed `--fail-on`. */
export class FailedCheck extends Error {}

/** An error in the command line, as against the data. */
export function badUsage(message: string): LowRankError {
  return new LowRankError('INVALID_OPTION', message);
}
