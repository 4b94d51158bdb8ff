// For suites that need a program which npm does not install.

import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { test } from 'vitest';

export function findOnPath(names: string[]): string | undefined {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .find((path) => existsSync(path));
}

/** Stands in for a suite that cannot run: it is skipped and says why, but fails where `CI` is set. */
export function skipUnlessCi(name: string, reason: string): void {
  test(name, ({ skip }) => {
    if (process.env.CI) throw new Error(reason);
    // The default reporter only counts it.
    console.warn(`Skipped "${name}": ${reason}`);
    skip(reason);
  });
}
