// The runtimes and bundlers in tools/, and the project in which the tarball is installed.

import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { expect, inject } from 'vitest';

const MODULES = resolve('test/package/tools/node_modules');

export const tool = (path) => join(MODULES, path);
export const requireTool = createRequire(tool('.'));
export const inProject = (...path) => join(inject('project'), ...path);

const QUIET = { DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1', NO_COLOR: '1' };

/** Runs a program in the project, and returns what it printed. */
export function run(program, args, options = {}) {
  const env = { ...process.env, ...QUIET, DENO_DIR: inProject('.deno') };
  const settings = { cwd: inProject(), env, encoding: 'utf8', timeout: 100_000, ...options };
  const { status, stdout, stderr, error } = spawnSync(program, args, settings);
  expect(status, `${error ?? ''}${stdout}${stderr}`).toBe(0);
  return stdout.trim();
}

/** Installs packages of conda-forge, once, and returns the path of one of their programs. */
function fromConda(name, program, packages) {
  const prefix = tool(`.${name}`);
  const path = join(prefix, process.platform === 'win32' ? `${program}.exe` : `bin/${program}`);
  if (!existsSync(path)) {
    const line = ['create', '-qy', '-p', prefix, '--override-channels', '-c', 'conda-forge', ...packages];
    run('micromamba', line, { timeout: 280_000 });
  }
  return path;
}

/** Node's makers publish none on npm. */
export const installNode = (version) => fromConda(`node-${version}`, 'node', [`nodejs=${version}`]);

/** With the libraries that read back what we write. */
export const installPython = () =>
  fromConda(
    'python',
    'python',
    'python=3.12 pyarrow-core libparquet libarrow-dataset polars python-duckdb openpyxl'.split(' '),
  );
