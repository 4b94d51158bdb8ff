import { expect, test } from 'vitest';
import { inpaint } from '../../src/image/index.js';
import { regionsOf } from '../../src/image/inpaint/regions.js';
import { fillSmoothly, markMissing } from '../../src/image/inpaint/smooth-fill.js';
import { fromMatrix, toMatrix } from '../../src/linalg/dense/transfer.js';
import { scoped } from '../../src/wasm/arena.js';
import { expectError } from '../support/errors.js';
import { build, withHoles } from '../support/matrices.js';
import { expectSteadyProgress, mapPixels, pixelsOf, rmsError, scene, tinted } from './pictures.js';

const clean = scene();
const holed = withHoles(clean, 0.5);
const strokes = build(48, 56, (i, j) => Number(i % 16 < 2 || (i + j) % 23 < 2));
const scratched = mapPixels(clean, (value, k) => (strokes.data[k] ? Number.NaN : value));

const smoothFill = (x) =>
  scoped(() => {
    const X = fromMatrix(x);
    return toMatrix(fillSmoothly(X, markMissing(X)));
  });

test('the smooth fill carries a slope across a wide hole', () => {
  const slope = build(90, 90, (i, j) => i + 2 * j);
  const hole = build(90, 90, (i, j) => (Math.hypot(i - 45, j - 45) < 30 ? Number.NaN : i + 2 * j));
  expect(rmsError(smoothFill(hole), slope)).toBeLessThan(0.01 * 270);
});

test.each(['fast', 'balanced', 'best'])('%s keeps the known pixels, and beats the smooth fill', (quality) => {
  for (const damaged of [holed, scratched]) {
    const result = inpaint(damaged, { quality });
    expect(mapPixels(result, (value, k) => (Number.isNaN(damaged.data[k]) ? Number.NaN : value))).toEqual(damaged);
    expect(rmsError(result, clean)).toBeLessThan(0.75 * rmsError(smoothFill(damaged), clean));
  }
});

test('every form of mask means the same, and what lies under it does not matter', () => {
  const [black, white] = [0, 255].map((value) => mapPixels(strokes, () => value));
  const painted = mapPixels(clean, (value, k) => (strokes.data[k] ? 1e9 : value));
  const expected = inpaint(scratched, { quality: 'fast' });
  for (const mask of [
    strokes,
    Uint8Array.from(strokes.data),
    Array.from(strokes.data, Boolean),
    strokes.toArray().map((row) => row.map(Boolean)),
    pixelsOf([black, strokes, black, white], Uint8ClampedArray),
    pixelsOf([black, black, black, strokes], Uint8ClampedArray),
  ])
    expect(inpaint(painted, { mask, quality: 'fast' })).toEqual(expected);
});

test('colour keeps its alpha and its known pixels', () => {
  const image = pixelsOf([...tinted(clean), build(48, 56, (i) => i)], Uint8ClampedArray);
  const result = inpaint(image, { mask: strokes });
  const kept = (_, k) => k % 4 === 3 || !strokes.data[k >> 2];
  expect(result.data.filter(kept)).toEqual(image.data.filter(kept));
  expect(rmsError(result, image)).toBeLessThan(0.5 * rmsError(smoothFill(scratched), clean));
});

test('a channel that is missing on its own is helped by the others', () => {
  const layers = tinted(clean).map((layer, c) => withHoles(layer, 0.5, c + 1));
  const truth = pixelsOf(tinted(clean));
  const apart = pixelsOf(layers.map((layer) => inpaint(layer)));
  expect(rmsError(inpaint(pixelsOf(layers)), truth)).toBeLessThan(0.7 * rmsError(apart, truth));
});

test.each([1 / 255, 257, 1e300, 1e-300])('pixels times %d give the same picture', (unit) => {
  const scaled = inpaint(
    mapPixels(holed, (value) => value * unit),
    { quality: 'fast' },
  );
  expect(
    rmsError(
      mapPixels(scaled, (value) => value / unit),
      inpaint(holed, { quality: 'fast' }),
    ),
  ).toBeLessThan(0.2);
});

test.each([
  [1, 2],
  [2, 2],
  [3, 1],
  [5, 7],
  [40, 33],
])('one known pixel fills an image of %i × %i', (rows, cols) => {
  const result = inpaint(build(rows, cols, (i, j) => (i + j === 0 ? 0.7 : Number.NaN)));
  expect(
    rmsError(
      result,
      build(rows, cols, () => 0.7),
    ),
  ).toBeLessThan(1e-12);
});

test('the work follows a stroke, wherever it lies and however large the picture', () => {
  const [width, height] = [4000, 3000];
  const holes = new Uint8Array(width * height);
  for (let i = 0; i < height; i++) holes.fill(1, i * width + Math.floor(1.3 * i), i * width + Math.floor(1.3 * i) + 16);
  const regions = regionsOf(holes, { width, height });
  expect(regions.reduce((sum, { window }) => sum + window.width * window.height, 0)).toBeLessThan(0.15 * holes.length);
  for (const { core } of regions)
    for (let i = core.top; i < core.top + core.height; i++)
      holes.fill(0, i * width + core.left, i * width + core.left + core.width);
  expect(holes.includes(1)).toBe(false);
});

test('a slope is carried through a long stroke and a wide hole, with no seam between regions', () => {
  const slope = build(200, 700, (i, j) => i / 2 + j / 5);
  const isHole = (i, j) => Math.abs(i - j / 5 - 20) < 4 || Math.hypot(i - 100, j - 520) < 60;
  const result = inpaint(slope, { mask: build(200, 700, (i, j) => Number(isHole(i, j))), quality: 'fast' });
  expect(
    Math.max(...result.data.map((value, k) => Math.abs(value - slope.data[k])).filter((error) => error > 0)),
  ).toBeLessThan(0.02 * 240);
});

test('an image without holes is unchanged', () => {
  expect(inpaint(clean)).toEqual(clean);
});

test('progress counts up to its total', () => {
  const heard = [];
  inpaint(holed, { quality: 'fast', onProgress: (progress) => heard.push(progress) });
  expect(heard).toHaveLength(9);
  expectSteadyProgress(heard, 'inpaint', 48 * 56);
});

test('bad input is refused by name', () => {
  expectError(() => inpaint([[null, null]]), 'MISSING_VALUES', /Every pixel of image/);
  expectError(() => inpaint([[1, 2]], { mask: [[1, 1]] }), 'MISSING_VALUES', /A mask is 0 where/);
  expectError(() => inpaint([[1, 2]], { mask: [[1], [0]] }), 'INVALID_SHAPE', /mask is 1 wide and 2 high/);
  expectError(() => inpaint([[1, 2]], { mask: [1, 0, 0] }), 'INVALID_SHAPE', /mask.* has 3 cells/);
  expectError(() => inpaint([[1, 2]], { mask: 'mask.png' }), 'INVALID_OPTION', /mask must be an image/);
  expectError(() => inpaint([[null, -Infinity]]), 'NOT_FINITE', /image\[0\]\[1\]/);
});
