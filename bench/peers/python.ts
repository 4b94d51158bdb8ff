// The peers' side: an environment from conda-forge, made once, and a fresh Python for each race.

import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SparseMatrix } from 'lowrank';
import type { Race } from './cases.js';

/** Each side makes this many calls, but no more than two once it has spent this long. */
export const EFFORT = { calls: 7, ms: 4000 };

const PACKAGES = ['python=3.12', 'numpy>=2', 'scipy', 'scikit-learn', 'threadpoolctl'];
const PREFIX = process.env.LOWRANK_PEERS ?? fileURLToPath(new URL('../../build/peers', import.meta.url));
const PYTHON = join(PREFIX, process.platform === 'win32' ? 'python.exe' : 'bin/python');
const SCRIPT = fileURLToPath(new URL('peer.py', import.meta.url));

/** Installs the peers unless they are there, and gives their names and versions. */
export function installPeers(): string {
  if (existsSync(PYTHON)) return runPython();
  console.log(`Installing the peers from conda-forge into ${PREFIX}.`);
  const create = ['create', '--yes', '--quiet', '--prefix', PREFIX, '--override-channels', '--channel', 'conda-forge'];
  try {
    execFileSync('micromamba', [...create, ...PACKAGES], { stdio: ['ignore', 'ignore', 'inherit'] });
  } catch (cause) {
    throw new Error(
      `micromamba could not install the peers. Put it on the PATH, or set LOWRANK_PEERS to an environment with ${PACKAGES.join(', ')}.`,
      { cause },
    );
  }
  return runPython();
}

/** The peer's fastest call, and its answer. */
export function runPeer({ inputs, theirs }: Race): { ms: number; answer: Float64Array } {
  const folder = mkdtempSync(join(tmpdir(), 'lowrank-peer-'));
  try {
    const shapes: Record<string, number[]> = {};
    for (const [k, input] of inputs.entries()) {
      const { rows, cols, data } = input;
      const parts = input instanceof SparseMatrix ? { data, indptr: input.indptr, indices: input.indices } : { data };
      for (const [part, values] of Object.entries(parts)) writeFileSync(join(folder, `${'ab'[k]}.${part}`), values);
      shapes['ab'[k]] = [rows, cols];
    }
    writeFileSync(join(folder, 'race.json'), JSON.stringify({ shapes, expression: theirs, ...EFFORT }));
    const ms = Number(runPython(folder));
    return { ms, answer: new Float64Array(Uint8Array.from(readFileSync(join(folder, 'answer'))).buffer) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** OpenBLAS is left to pick its best kernels, whatever the shell tells it. */
function runPython(...args: string[]): string {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('OPENBLAS_')));
  return execFileSync(PYTHON, ['-B', SCRIPT, ...args], { env, encoding: 'utf8' }).trim();
}
