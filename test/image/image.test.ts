import { expect, test } from 'vitest';
import { inspectImage, inspectImages } from '../../src/image/image.js';
import { whiteLevel } from '../../src/image/white-level.js';
import { Matrix } from '../../src/index.js';
import { load, toValues } from '../../src/linalg/dense/transfer.js';
import { allocate, scoped } from '../../src/wasm/arena.js';

const channelsOf = (image) => scoped(() => inspectImage(image, 'image').channels.map((c) => [...toValues(load(c))]));
const rebuilt = (image, ...channels) => inspectImage(image, 'image').rebuild(channels.map((c) => Float64Array.from(c)));

test.each([
  [[1, 2], [[1, 2]]],
  [[1, 9, 2, 9], [[1, 2]]],
  [
    [1, 2, 3, 4, 5, 6],
    [
      [1, 4],
      [2, 5],
      [3, 6],
    ],
  ],
  [
    [1, 2, 3, 9, 4, 5, 6, 9],
    [
      [1, 4],
      [2, 5],
      [3, 6],
    ],
  ],
])('two pixels %j have the channels %j', (values, channels) => {
  expect(channelsOf({ data: Uint8Array.from(values), width: 2, height: 1 })).toEqual(channels);
});

test('a matrix comes back as a Matrix', () => {
  expect(rebuilt([[1, 2]], [3.5, -4])).toEqual(Matrix.from([[3.5, -4]]));
});

test.each([
  [Uint8ClampedArray, [0, 3, 255]],
  [Uint8Array, [0, 3, 255]],
  [Buffer, [0, 3, 255]],
  [Uint16Array, [0, 3, 65_535]],
  [Int16Array, [-5, 3, 32_767]],
  [Uint32Array, [0, 3, 70_000]],
  [Float32Array, [-5, 2.75, 70_000]],
  [Array, [-5, 2.75, 70_000]],
])('pixels keep their alpha and their type of array, %#', (type, colour) => {
  const data = type.from([1, 1, 1, 77]);
  expect(rebuilt({ data, width: 1, height: 1 }, [-5], [2.75], [70_000])).toEqual({
    data: type.from([...colour, 77]),
    width: 1,
    height: 1,
  });
  expect([...data]).toEqual([1, 1, 1, 77]);
});

test.each([
  ['photo.png', /is "photo.png", not an image/],
  [{ width: 2, height: 2 }, /has no data/],
  [{ data: [], width: 0, height: 2 }, /0 wide and 2 high/],
  [{ data: [1, 2, 3], width: 2, height: 1 }, /has 3 values, but 2 × 1 pixels need/],
  [{ data: [1, 'a', 3], width: 1, height: 1 }, /image.green\[0\]\[0\]/],
])('%j is refused', (image, message) => {
  expect(() => channelsOf(image)).toThrow(message);
});

test('the images of a list must be alike', () => {
  expect(() => inspectImages([], 'frames')).toThrow(/one or more images/);
  expect(() => inspectImages([[[1]], [[1, 2]]], 'frames')).toThrow(/frames\[1\] is grey, 2 wide and 1 high, but/);
});

test.each([
  [0.8, 1],
  [200, 255],
  [300, 255],
  [40_000, 65_535],
  [4000, 4000],
  [1e308, 1e308],
  [0, 1],
])('an image as bright as %d has its white at %d', (value, white) => {
  expect(scoped(() => whiteLevel([allocate(1, 3).write([value, Number.NaN, value])]))).toBe(white);
});
