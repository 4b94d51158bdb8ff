import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { readImage, readMatrix, writeMatrix } from '../../src/io/index.js';
import { expectError } from '../support/errors.js';
import { fixture, y4m } from './fixture.js';
import { delimited } from './sample.js';

const ZEROS = writeMatrix([Array(100_000).fill(0)], { format: 'npy' });
const patched = (name, patch) => {
  const bytes = Buffer.from(fixture(name));
  patch(bytes);
  return bytes;
};

test.each([
  ['gzip', gzipSync(ZEROS), /Unpacking/],
  ['zip', zipSync({ 'x.npy': ZEROS }), /Unpacking/],
  ['xlsx', fixture('report.xlsx'), /Unpacking/],
  ['mat', fixture('v7.mat'), /Unpacking/],
  ['npy', ZEROS, /1 × 100000 matrix/],
  ['y4m', y4m('W20 H20 Cmono', [Array(400).fill(0)]), /1 × 400 matrix/],
  ['CSV', delimited(), /columns/],
  ['JSON', JSON.stringify([Array(100).fill(0)]), /Parsing/],
])('%s is held to maxBytes', (_, contents, what) => {
  expect(readMatrix(contents).matrix.rows).toBeGreaterThan(0);
  expectError(() => readMatrix(contents, { maxBytes: 500 }), 'TOO_LARGE', what);
});

test('a few bytes that declare a huge array are refused', () => {
  const npy = Buffer.from(fixture('plain.npy')).toString('latin1').replace('(2, 3), }       ', '(99999, 99999),}');
  expectError(() => readMatrix(Buffer.from(npy, 'latin1')), 'INVALID_FILE', /6 values for the shape/);
  const banner = '%%MatrixMarket matrix';
  expectError(() => readMatrix(`${banner} array real general\n99999 99999\n1`), 'INVALID_FILE', /too short/);
  expectError(
    () => readMatrix(`${banner} coordinate real general\n2000000000 9 1\n1 1 1`),
    'TOO_LARGE',
    /limit is 2 GiB/,
  );
  expectError(() => readMatrix(y4m('W99999 H99999', [[0]])), 'INVALID_FILE', /a size of 99999 × 99999 pixels/);
  expectError(() => readMatrix(y4m('W9999 H9999', [[0]])), 'INVALID_FILE', /no whole frame/);
});

test('a few bytes that declare a huge image are refused', () => {
  const png = patched('rgb.png', (bytes) => bytes.fill(1, 16, 24));
  const jpeg = patched('grey.jpg', (bytes) => {
    const frame = bytes.indexOf('ffc0', 0, 'hex');
    bytes.fill(0xee, frame + 5, frame + 9);
  });
  for (const image of [png, jpeg]) expectError(() => readImage(image), 'TOO_LARGE', /image would take/);
});

test('compressed data that is longer than it declares is refused', () => {
  const gzip = gzipSync(ZEROS);
  gzip.writeUInt32LE(200, gzip.length - 4);
  expectError(() => readMatrix(gzip), 'INVALID_FILE', /damaged/);
  const png = patched('rgb.png', (bytes) => bytes.writeUInt32BE(1, 20));
  expectError(() => readImage(png), 'INVALID_FILE', /more pixels than it declares/);
});

test('a changed number in an archive is caught by its checksum', () => {
  const npz = patched('several.npz', (bytes) => bytes[bytes.indexOf('NUMPY') + 130]++);
  expectError(() => readMatrix(npz), 'INVALID_FILE', /checksum/);
});
