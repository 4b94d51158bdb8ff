// The checked build is the source with two modules swapped: the binary for one with assertions, and the allocator for one
// with guards. Nothing that ships knows of it.

import { execFileSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { resolve } from 'node:path';

const BINARY = 'build/checked/hex.js';

export const checkedModules = [
  { find: /^.*\/build\/wasm\/hex\.js$/, replacement: resolve(BINARY) },
  { find: /^\.\/allocator\.js$/, replacement: resolve('test/hardening/checked/allocator.ts') },
];

const changed = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

export default function compileIfStale(): void {
  const kernels = readdirSync('assembly', { recursive: true }).map((name) => `assembly/${name}`);
  const sources = [...kernels, 'asconfig.json', 'scripts/build-wasm.ts', 'scripts/peel-loops.ts'];
  if (sources.every((path) => changed(path) < changed(BINARY))) return;
  execFileSync(process.execPath, ['--import', 'tsx', 'scripts/build-wasm.ts', '--checked'], { stdio: 'inherit' });
}
