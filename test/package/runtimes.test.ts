import { readFileSync } from 'node:fs';
import { expect, inject, test } from 'vitest';
import { findOnPath, skipUnlessCi } from '../support/programs.js';
import { inProject, installNode, run, tool } from './tools.js';

const [DENO, BUN] = [tool('.bin/deno'), tool('.bin/bun')];
const MICE = 'Data_Cortex_Nuclear.csv';

function expectSameBits(program, ...args) {
  const expected = inject('digests');
  expect(JSON.parse(run(program, [...args, 'script.js']))).toEqual({
    direct: expected,
    pooled: expected,
    aborted: true,
  });
}

test.each([
  ['The running Node', process.execPath, []],
  ['Deno, with no permissions', DENO, ['run', '--no-prompt']],
  ['Bun', BUN, ['run', '--no-install']],
])('%s gives the same bits, directly and on a pool', (_, program, args) => expectSameBits(program, ...args));

// The ends of the ranges in `engines`, and the newest release with long support.
for (const version of ['20.19', '22.12', '24']) {
  const name = `Node ${version} gives the same bits, directly and on a pool, and can require the package`;
  if (!findOnPath(['micromamba'])) skipUnlessCi(name, 'micromamba, which installs it, is not on PATH.');
  else
    test(name, () => {
      const node = installNode(version);
      expect(run(node, ['--version'])).toContain(`v${version}.`);
      expectSameBits(node);
      expect(run(node, ['--input-type=commonjs', '-p', "typeof require('lowrank/io').readMatrix"])).toBe('function');
    });
}

test('the Deno example runs, and its types check', () => {
  const printed = run(DENO, ['run', '--no-prompt', '--check', 'deno.ts'], { input: readFileSync(inProject(MICE)) });
  expect(printed).toMatch(/^\d+ outlying cells in 1080 rows(\nrow \d+, "\w+": \S+, expected \S+, ".+"){5}$/);
});

test('the Bun example runs', () => {
  expect(run(BUN, ['run', '--no-install', 'bun.ts', MICE])).toMatch(/^Three components explain 2\d%, 1\d%, \d+%$/);
});
