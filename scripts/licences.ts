import { readdirSync, readFileSync } from 'node:fs';
import type { Metafile } from 'esbuild';

/** A comment with the licence of every package that has code in a bundle. */
export function licencesIn({ outputs }: Metafile): string {
  const [{ inputs }] = Object.values(outputs);
  const folders = Object.keys(inputs)
    .filter((path) => inputs[path].bytesInOutput > 0)
    .flatMap((path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
  return `/*! This script includes:\n\n${[...new Set(folders)].sort().map(noticeOf).join('\n\n')}\n*/\n`;
}

function noticeOf(folder: string): string {
  const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const licence = readdirSync(folder).find((file) => /^licen[sc]e/i.test(file));
  if (!licence) throw new Error(`${name} has no licence file to pass on.`);
  return `${name} ${version}\n\n${readFileSync(`${folder}/${licence}`, 'utf8').trim().replaceAll('*/', '* /')}`;
}
