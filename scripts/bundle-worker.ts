// A pool's threads start from a string, because no way of naming a worker's file suits every runtime and bundler.

import { mkdirSync, writeFileSync } from 'node:fs';
import { build, type Plugin } from 'esbuild';

/** A thread is sent the binary, so its source need not hold a second copy. */
const withoutBinary: Plugin = {
  name: 'without-binary',
  setup: (bundler) => bundler.onLoad({ filter: /wasm[\\/]hex\.js$/ }, () => ({ contents: "export default '';" })),
};

/** Writes the threads' source, and the names of the functions in it, as a module for `lowrank/parallel`. */
export async function bundleWorker(): Promise<void> {
  const { outputFiles } = await build({
    entryPoints: ['src/parallel/worker/main.ts'],
    bundle: true,
    write: false,
    target: 'es2022',
    minifySyntax: true,
    minifyWhitespace: true,
    plugins: [withoutBinary],
  });
  const library = await import('../src/parallel/worker/library.js');
  const names = Object.keys(library).filter((name) => /^[a-z]/.test(name));
  mkdirSync('build/worker', { recursive: true });
  writeFileSync(
    'build/worker/embedded.js',
    `export const names = ${JSON.stringify(names)};\nexport const source = ${JSON.stringify(outputFiles[0].text)};\n`,
  );
  writeFileSync('build/worker/embedded.d.ts', 'export const names: string[];\nexport const source: string;\n');
}
