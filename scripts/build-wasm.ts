// Compiles the kernels, and writes them once more as a module for the loader that embeds them.
// With --checked: a second binary, for the tests, that keeps its assertions and the names of its functions.

import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { peelLoops } from './peel-loops.js';

const checked = process.argv.includes('--checked');
const flags = checked ? ['--target', 'checked'] : process.argv.slice(2);
const OUT = checked ? 'build/checked' : 'build/wasm';
const PEELED = `${OUT}/assembly`;

rmSync(OUT, { recursive: true, force: true });
cpSync('assembly', PEELED, { recursive: true });
for (const name of readdirSync(PEELED, { recursive: true, encoding: 'utf8' })) {
  if (name.endsWith('.ts')) writeFileSync(`${PEELED}/${name}`, peelLoops(readFileSync(`${PEELED}/${name}`, 'utf8')));
}

const compiler = createRequire(import.meta.url).resolve('assemblyscript/bin/asc.js');
const command = ['--enable-source-maps', compiler, `${PEELED}/index.ts`, ...flags];
if (spawnSync(process.execPath, command, { stdio: 'inherit' }).status !== 0) process.exit(1);

// Longer than base 64, but each byte keeps its own characters, so it gzips to a seventh less.
const hex = readFileSync(`${OUT}/lowrank.wasm`).toString('hex');
writeFileSync(`${OUT}/hex.js`, `export default '${hex}';\n`);
writeFileSync(`${OUT}/hex.d.ts`, 'declare const hex: string;\nexport default hex;\n');
