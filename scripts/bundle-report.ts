// A report's script is bundled here, with Observable Plot inside, so that `--report` needs nothing more installed.

import { mkdirSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { licencesIn } from './licences.js';

/** Writes the script as a module for the command. Every page that holds it holds the licences of its parts. */
export async function bundleReport(): Promise<void> {
  const { outputFiles, metafile } = await build({
    entryPoints: ['src/cli/report/script.ts'],
    bundle: true,
    write: false,
    metafile: true,
    minify: true,
    target: 'es2022',
    legalComments: 'none',
  });
  // A browser hashes the script with its line ends as LF.
  const script = (licencesIn(metafile) + outputFiles[0].text).replace(/\r\n?/g, '\n');
  if (/<\/script|<!--/i.test(script)) throw new Error('The script holds text that would end its element.');
  mkdirSync('build/report', { recursive: true });
  writeFileSync('build/report/embedded.js', `export const script = ${JSON.stringify(script)};\n`);
}
