import { expect, test } from 'vitest';
import { Y4mReader } from '../../src/io/formats/y4m.js';
import { readMatrix } from '../../src/io/index.js';
import { expectError } from '../support/errors.js';
import { cellsOf, readCells, y4m } from './fixture.js';

const FRAMES = [0, 100].map((first) => Array.from({ length: 15 }, (_, k) => first + 10 * k));

test.each([
  ['Cmono', 0],
  ['', 12],
  ['C420jpeg XYSCSS=420JPEG', 12],
  ['C411', 12],
  ['C422', 18],
  ['C444', 30],
  ['C444alpha', 45],
])('5 × 3 frames in %j have %i bytes of colour', (space, colour) => {
  const frames = FRAMES.map((frame) => [...frame, ...Array(colour).fill(128)]);
  const table = readMatrix(y4m(`W5 H3 F25:1 XCOLORRANGE=FULL ${space}`, frames));
  expect(table).toMatchObject({ format: 'y4m', shape: [2, 3, 5] });
  expect(cellsOf(table)).toEqual(FRAMES);
});

test('black is 0 and white is 255, at any depth and range', () => {
  expect(readCells(y4m('W2 H1 Cmono XCOLORRANGE=LIMITED', [[16, 235]]))).toEqual([[0, 255]]);
  expect(readCells(y4m('W2 H1 Cmono16', [[0, 0, 255, 255]]))).toEqual([[0, 255]]);
  expect(readCells(y4m('W2 H1 C420p10 XCOLORRANGE=LIMITED', [[64, 0, 172, 3, 0, 2, 0, 2]]))).toEqual([[0, 255]]);
});

test('colour without a tag has the limited range, and nothing leaves 0 to 255', () => {
  expect(readCells(y4m('W2 H2 C420mpeg2', [[16, 235, 0, 255, 128, 128]]))).toEqual([[0, 255, 0, 255]]);
  expect(readCells(y4m('W2 H1 Cmono', [[16, 235]]))).toEqual([[16, 235]]);
});

test.each([1, 7, 40])('chunks of %i bytes give the same frames', (size) => {
  const [bytes, reader, frames] = [y4m('W5 H3 F30000:1001 Cmono', FRAMES), new Y4mReader(), []];
  for (let at = 0; at < bytes.length; at += size)
    for (const planes of reader.push(bytes.subarray(at, at + size))) frames.push([...planes]);
  expect([frames, reader.end(), reader.video.timing]).toEqual([FRAMES, undefined, ['F30000:1001']]);
});

test('a pipe that was closed early gives its whole frames, and says so', () => {
  const table = readMatrix(y4m('W5 H3 Cmono', FRAMES).subarray(0, -1));
  expect([cellsOf(table), table.notes]).toEqual([[FRAMES[0]], [expect.stringMatching(/frame 2.*cut short/)]]);
});

test('a header that does not fit the frames is refused', () => {
  expectError(() => readMatrix(y4m('W4 H3 Cmono', FRAMES)), 'INVALID_FILE', /frame 2 is not where/);
  expectError(() => readMatrix(y4m('W5 H3 Crgb', FRAMES)), 'INVALID_FILE', /"rgb"/);
});
