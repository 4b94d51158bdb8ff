// Whatever is done to a file, reading it gives a well-formed result or a LowRankError.

import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { LowRankError, Matrix } from '../../src/index.js';
import { readImage, readMatrix } from '../../src/io/index.js';
import { FIXTURES, fixture, y4m } from './fixture.js';
import { VARIANTS } from './variants.js';

const RUNS = Number(process.env.LOWRANK_FUZZ_RUNS ?? 400);
const LIMIT = { maxBytes: 1 << 22 };

const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 0x7f, 0xff, ...Buffer.from('09-e.,;"\n[]{}<> ')));
const damage = fc.array(
  fc.tuple(fc.constantFrom('set', 'set', 'set', 'insert', 'delete', 'cut'), fc.noBias(fc.nat()), byte),
  {
    minLength: 1,
    maxLength: 4,
  },
);

function damaged(file, steps) {
  const bytes = [...Buffer.from(file)];
  for (const [kind, place, value] of steps) {
    const removed = { set: 1, insert: 0, delete: 1, cut: bytes.length }[kind];
    bytes.splice(place % (bytes.length || 1), removed, ...(kind === 'set' || kind === 'insert' ? [value] : []));
  }
  return Uint8Array.from(bytes);
}

/** Inside the archive, where its checksums would otherwise stop nearly everything. */
function damagedInside(file, steps) {
  const parts = unzipSync(file);
  const paths = Object.keys(parts).filter((path) => !/theme|docProps/.test(path));
  const path = paths[steps[0][1] % paths.length];
  return zipSync({ ...parts, [path]: damaged(parts[path], steps) }, { level: 0 });
}

function checkTable(bytes) {
  const { matrix, columns, textColumns } = readMatrix(bytes, LIMIT);
  expect(matrix.rows * matrix.cols).toBeGreaterThan(0);
  if (matrix instanceof Matrix) expect(matrix.data.length).toBe(matrix.rows * matrix.cols);
  else expect(matrix.indices.every((col) => col >= 0 && col < matrix.cols)).toBe(true);
  if (columns) expect(columns.length).toBe(matrix.cols);
  for (const { values } of textColumns) expect(values.length).toBe(matrix.rows);
}

function checkImage(bytes) {
  const { width, height, data } = readImage(bytes, LIMIT);
  expect(data.length).toBe(4 * width * height);
}

const named = (pattern) =>
  readdirSync(FIXTURES)
    .filter((name) => pattern.test(name))
    .sort()
    .map(fixture);
const variants = (pattern) => Object.entries(VARIANTS).flatMap(([name, file]) => (pattern.test(name) ? [file] : []));

test.each([
  ['npy', named(/\.npy$/), damaged, checkTable],
  ['mat', named(/\.mat$/), damaged, checkTable],
  ['mtx', named(/\.mtx$/), damaged, checkTable],
  ['y4m', [y4m('W2 H2 C420p10', Array(3).fill(Array(12).fill(1)))], damaged, checkTable],
  ['CSV', [...variants(/^(?!JSON|xlsx)/), 'user,item,rating\na,x,1\nb,x,2\n'], damaged, checkTable],
  ['JSON', named(/\.jsonl?$/), damaged, checkTable],
  ['zip', named(/^(csr|several)\.npz$/), damaged, checkTable],
  ['npz', named(/^(cs.|coo|several)\.npz$/), damagedInside, checkTable],
  ['Parquet', named(/\.parquet$/), damaged, checkTable],
  ['Arrow', named(/\.(arrows?|feather)$/), damaged, checkTable],
  ['xlsx', named(/\.xlsx$/), damagedInside, checkTable],
  ['images', named(/\.(png|jpg)$/), damaged, checkImage],
])('%s', (_, files, spoil, check) => {
  const survives = (index, steps) => {
    try {
      check(spoil(files[index], steps));
    } catch (error) {
      if (!(error instanceof LowRankError)) throw error;
    }
  };
  fc.assert(fc.property(fc.nat(files.length - 1), damage, survives), { numRuns: RUNS });
});
