// Whoever has learnt one function has learnt them all: the same checks, for each row of the table in methods.ts.

import { tableFromJSON } from 'apache-arrow';
import { afterAll, describe, expect, test } from 'vitest';
import * as library from '../../src/index.js';
import { readMatrix, writeMatrix } from '../../src/io/index.js';
import { createPool } from '../../src/parallel/index.js';
import { methodsOf } from '../hardening/options.js';
import { expectError } from '../support/errors.js';
import { build, relativeError, times, withHoles } from '../support/matrices.js';
import { knownCells } from '../support/sparse.js';
import { ROWS, type Row, WITHOUT_SAMPLES } from './methods.js';

const { DataTable, LowRankError, Matrix, loadModel } = library;
const pool = createPool({ threads: 2 });
afterAll(() => pool.close());

const callOf = ({ name, fit }: Row) => fit ?? ((on, x, options) => on[name](x, options));
const namesFor = ({ cols }) => Array.from({ length: cols }, (_, j) => `c${j}`);
const recordsOf = (x, names = namesFor(x)) =>
  x.toArray().map((row) => Object.fromEntries(row.map((value, j) => [names[j], Number.isNaN(value) ? null : value])));
const asMatrix = (answer) => (answer instanceof Matrix ? answer : Matrix.from([answer.length ? answer : [answer]]));

/** A relative error, or the share of the labels that differ. */
function distance(found, expected): number {
  if (found instanceof Int32Array) return found.filter((label, i) => label !== expected[i]).length / found.length;
  return relativeError(asMatrix(found), asMatrix(expected));
}

/** The result, or the error if it is one of the library's and `allowed`. */
function unlessRefused(call, allowed: boolean) {
  try {
    return call();
  } catch (error) {
    if (allowed && error instanceof LowRankError) return error;
    throw error;
  }
}

test('every export is in the table, with every method', () => {
  expect([...new Set(ROWS.map(({ name }) => name)), ...WITHOUT_SAMPLES].sort()).toEqual(Object.keys(library).sort());
  for (const row of ROWS.filter(({ isClass }) => !isClass)) {
    const tried = ROWS.filter(({ name }) => name === row.name).flatMap(({ variants }) =>
      variants.map(({ method }) => method),
    );
    const offered = methodsOf((options) => callOf(row)(library, row.x, options)).filter(Boolean);
    expect(tried, row.name).toEqual(expect.arrayContaining(offered));
  }
});

const RUNS = ROWS.flatMap((row) => row.variants.map((options, k) => [row.name, options, row, k === 0] as const));

describe.each(RUNS)('%s %o', (_, options, row, isFirst) => {
  const { x, answer, apply, model = (result) => result, degree, slack = 1e-10, units = [1e-300, 1e3, 1e150] } = row;
  const run = (samples, more = {}) => callOf(row)(library, samples, { ...options, ...more });
  const names = namesFor(x);
  const records = recordsOf(x);
  let made: { plain; named };
  const fits = () => {
    made ??= { plain: run(x), named: run(records) };
    return made;
  };

  test('a table gives the bits of its matrix, which is left alone, and its names travel on', () => {
    const before = x.data.slice();
    const { plain, named } = fits();
    expect(x.data).toEqual(before);
    expect(answer(named)).toEqual(answer(plain));
    if (row.names !== false) expect(row.names?.(named) ?? named.columns).toEqual(names);
  });

  if (isFirst) {
    test('takes every form of table', () => {
      const columns = Object.fromEntries(names.map((name) => [name, records.map((record) => record[name])]));
      const file = readMatrix(writeMatrix({ matrix: x, columns: names }));
      for (const table of [columns, DataTable.from(records), tableFromJSON(records), file])
        expect(answer(run(table))).toEqual(answer(fits().plain));
    });
  }

  test('takes a sparse matrix, or refuses it clearly', () => {
    const holed = withHoles(x, 0.1);
    const dense = row.sparse === 'missing' ? x : build(x.rows, x.cols, (i, j) => holed.get(i, j) || 0);
    const found = unlessRefused(() => run(knownCells(holed)), row.sparse === undefined);
    if (found instanceof LowRankError) expect(found.message).toMatch(/sparse/i);
    else expect(distance(answer(found), answer(run(dense)))).toBeLessThan(1e-5);
  });

  test('takes holes, or names the first by its column', () => {
    const holed = recordsOf(x);
    holed[4].c2 = null;
    const found = unlessRefused(() => run(holed), !row.holes?.(options));
    if (found instanceof LowRankError)
      expect([found.code, found.message]).toEqual(['MISSING_VALUES', expect.stringContaining('row 4, column "c2"')]);
    else expect(distance(answer(found), answer(fits().plain))).toBeLessThanOrEqual(0.05);
  });

  test.each(units)('follows data times %d', (unit) => {
    const found = answer(run(times(x, unit)));
    expect(distance(degree ? times(found, 1 / unit) : found, answer(fits().plain))).toBeLessThan(1e-9);
  });

  test('says how it ended in a form for programs, and takes its method back', () => {
    const { plain } = fits();
    expect(plain.warnings).toEqual(plain.notices?.map(({ message }) => message));
    if (plain.converged !== undefined) {
      expect(['tolerance', 'schedule', 'maxIterations', 'stalled']).toContain(plain.stopReason);
      expect(plain.converged).toBe(plain.stopReason !== 'maxIterations');
    }
    if (plain.method === undefined || plain.method === options.method) return;
    const again = run(x, { method: plain.method });
    expect([again.method, answer(again)]).toEqual([plain.method, answer(plain)]);
  });

  if (!row.isClass) {
    test('gives the same bits on a pool', async () => {
      const found = await callOf(row)(pool, records, options);
      expect(answer(found)).toEqual(answer(fits().named));
      if (apply) expect(apply(model(found), records)).toEqual(apply(model(fits().named), records));
    });
  }

  if (!apply) return;

  test('applied to its own rows, gives what the fit gave', () => {
    expect(distance(apply(model(fits().plain), x), answer(fits().plain))).toBeLessThanOrEqual(slack);
  });

  test('is stored and loaded whole, and matches new rows by name', () => {
    const named = model(fits().named);
    const loaded = loadModel(JSON.stringify(named), named.format);
    expect(loaded.toJSON()).toEqual(named.toJSON());
    const shuffled = records.map((record) => ({
      extra: 1,
      note: 'a',
      ...Object.fromEntries(Object.entries(record).reverse()),
    }));
    expect(apply(loaded, shuffled)).toEqual(apply(named, x));
    const lacking = records.map(({ c1, ...rest }) => ({ C1: c1, ...rest }));
    expectError(() => apply(loaded, lacking), 'INVALID_SHAPE', /"c1".*"C1"/);
  });

  test('has its names under the checksum', () => {
    const swapped = JSON.stringify(model(fits().named)).replace(/"c[01]"/g, (name) =>
      name === '"c0"' ? '"c1"' : '"c0"',
    );
    expectError(() => loadModel(swapped), 'INVALID_MODEL', /checksum/);
  });
});
