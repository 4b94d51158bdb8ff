// What the command writes, as pyarrow, Polars, DuckDB and openpyxl read it.

import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { openSource } from '../../src/io/read.js';
import { findOnPath, skipUnlessCi } from '../support/programs.js';
import { inProject, installPython, run } from './tools.js';

const COLUMNAR = [
  ...['pandas', 'polars', 'duckdb', 'lz4'].map((writer) => `${writer}.parquet`),
  ...['pandas.feather', 'polars.arrow', 'zstd.arrows'],
];

const lowrank = (...args) => run(process.execPath, ['node_modules/lowrank/build/lib/cli.js', ...args]);

if (!findOnPath(['micromamba'])) skipUnlessCi('other programs read what we write', 'micromamba is not on PATH.');
else
  describe('other programs read what we write', () => {
    let python = '';
    beforeAll(() => {
      python = installPython();
    });

    /** For each file, what each reader finds changed. */
    function readBack(line, ...names) {
      const pairs = names.map((name) => [resolve('test/fixtures/files', name), inProject(`written-${name}`)]);
      for (const [from, to] of pairs) lowrank(...line.split(' '), from, '-o', to);
      return JSON.parse(run(python, ['read-back.py', ...pairs.flat()])).flat();
    }

    test('clean keeps the schema, and every cell but the wrong one', () => {
      const views = readBack('clean', ...COLUMNAR, 'gzip-spark.parquet');
      expect(views).toEqual(new Array(19).fill({ sameSchema: true, added: [], changed: [[7, 'weight', 22.25]] }));
    });

    test('complete fills each hole in the type of its column, and adds the bounds', () => {
      for (const { sameSchema, added, changed } of readBack('complete --intervals', ...COLUMNAR)) {
        expect([sameSchema, added.slice(0, 2)]).toEqual([true, ['length lower', 'length upper']]);
        expect(changed).toEqual([
          [40, 'length', expect.closeTo(8.7, 0)],
          [41, 'count', expect.closeTo(354, -1)],
          [42, 'price', expect.stringMatching(/^-5\d\.\d\d$/)],
          [43, 'kind', 'small'],
          [44, 'maker', 'a maker with a long name'],
          [45, 'day', expect.stringMatching(/^2024-09-\d\d$/)],
          [46, 'seen', expect.any(Number)],
        ]);
      }
    });

    test('a new file is read as it was meant', () => {
      for (const name of ['new.parquet', 'new.feather']) lowrank('clean', 'penguins.csv', '--mend', 'none', '-o', name);
      const script = `import polars as p; a = p.read_parquet('new.parquet'); print(a.equals(p.read_ipc('new.feather')), a.height == p.read_csv('penguins.csv', infer_schema=False).height)`;
      expect(run(python, ['-c', script])).toBe('True True');
    });

    test('cells that a workbook does not store are filled, in the styles of their columns', () => {
      const [absent, ...titled] = readBack('complete', 'absent-cells.xlsx', 'titled.xlsx', 'titled-libreoffice.xlsx');
      expect(absent.changed.map(([, value]) => typeof value)).toEqual(['number', 'number', 'number']);
      for (const view of titled)
        expect(view).toEqual({ sameMerges: true, changed: [['C10', expect.any(Number), '0.00']] });
    });

    test('a merged range is split if one of its cells changes, and the others keep their value', () => {
      const [from, to] = [resolve('test/fixtures/files/titled.xlsx'), inProject('split.xlsx')];
      const cells = [{ row: 23, col: 2, value: 10 }];
      writeFileSync(to, openSource(readFileSync(from), {}).rewrite({ format: 'xlsx', cells }));
      const changed = [
        ['D25', 60],
        ['D26', 60],
        ['D27', 10],
      ].map((cell) => [...cell, 'General']);
      expect(JSON.parse(run(python, ['read-back.py', from, to]))).toEqual([[{ sameMerges: false, changed }]]);
    });
  });
