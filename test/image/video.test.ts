import { expect, test } from 'vitest';
import { OnlineBackground, separateBackground } from '../../src/image/index.js';
import { medianScene } from '../../src/image/video/kernels.js';
import { expectError } from '../support/errors.js';
import { build, gaussian, withHoles } from '../support/matrices.js';
import { mapPixels, pixelsOf, rmsError, scene, tinted, withNoise } from './pictures.js';

// Odd sides, and more than one band of pixels.
const [ROWS, COLS] = [53, 67];
const still = scene(ROWS, COLS);
const lit = (t) => mapPixels(still, (value) => value * (0.8 + 0.1 * Math.sin(t / 3)));
const box = (t) => build(ROWS, COLS, (i, j) => Number((i + 5 * t) % ROWS < 12 && (j + 11 * t) % COLS < 14));
function covered(background, t) {
  const { data } = box(t);
  return mapPixels(background, (value, k) => (data[k] ? (value + 120) % 240 : value));
}
const clip = (length, background = lit) => Array.from({ length }, (_, t) => withNoise(covered(background(t), t), 1, t));
const wrongShare = (mask, t) => box(t).data.filter((mark, k) => mark !== mask.data[k] / 255).length / mask.data.length;
const frames = clip(30);

test('the first scene is the median of the known samples, for any number of frames', () => {
  for (const count of [1, 2, 3, 5, 8, 17, 33, 50]) {
    const x = withHoles(gaussian(count, 301, count), 0.2);
    const rows = Array.from({ length: count }, (_, t) => x.data.subarray(301 * t, 301 * (t + 1)));
    for (const [k, level] of medianScene(rows, 1).levels.entries()) {
      const known = Float64Array.from(rows, (row) => row[k])
        .filter(Number.isFinite)
        .sort();
      if (known.length === 0) expect(level).toBeNaN();
      else expect(level).toBeCloseTo((known[known.length >> 1] + known[(known.length - 1) >> 1]) / 2, 5);
    }
  }
});

test.each([{}, { method: 'online' }])('%j follows the light, and fills holes', (options) => {
  const { background, masks } = separateBackground(
    frames.map((frame, t) => withHoles(frame, 0.05, t + 1)),
    options,
  );
  expect(Math.max(...background.map((image, t) => rmsError(image, lit(t))))).toBeLessThan(3);
  expect(rmsError(background[29], lit(29))).toBeLessThan(1.5);
  expect(Math.max(...masks.map(wrongShare))).toBeLessThan(0.01);
});

test.each([
  [2, Uint8Array],
  [3, Uint8ClampedArray],
  [4, Uint8ClampedArray],
  [4, Float32Array],
])('pixels of %i samples keep their kind and their alpha', (depth, Kind) => {
  const alpha = depth % 2 ? [] : [build(ROWS, COLS, (_, j) => j + 1)];
  const pixels = (layers) => pixelsOf([...layers, ...alpha], Kind);
  const layers = (t) => (depth < 3 ? [lit(t)] : tinted(lit(t)));
  const video = Array.from({ length: 16 }, (_, t) =>
    pixels(layers(t).map((layer, c, all) => (c === t % all.length ? covered(layer, t) : layer))),
  );
  for (const options of [{}, { method: 'online' }]) {
    const { background, foreground, masks } = separateBackground(video, options);
    for (const t of [13, 14, 15]) {
      expect(background[t].data).toBeInstanceOf(Kind);
      expect(rmsError(background[t], pixels(layers(t)))).toBeLessThan(2);
      expect(wrongShare(masks[t], t)).toBeLessThan(0.01);
      const kept = (k) => masks[t].data[Math.floor(k / depth)] || (alpha.length && k % depth === depth - 1);
      expect(foreground[t].data).toEqual(video[t].data.map((value, k) => (kept(k) ? value : 0)));
    }
  }
});

test('the class gives what the function does, and a refused frame changes nothing', () => {
  const video = new OnlineBackground(frames);
  const masks = frames.map((frame) => {
    expectError(() => video.push([[1]]), 'INVALID_SHAPE', /frame is grey, 1 wide/);
    expectError(() => video.push(mapPixels(frame, (value, k) => (k === 3000 ? Infinity : value))), 'NOT_FINITE');
    return video.push(frame).mask;
  });
  expect(masks).toEqual(separateBackground(frames, { method: 'online' }).masks);
});

test('a lamp that lights half of the scene is learnt within 40 frames, unless the model is frozen', () => {
  const lamp = mapPixels(still, (value, k) => (k % COLS < COLS / 2 ? 0.4 * value + 130 : 0.6 * value));
  const [video, frozen] = [{}, { memory: Infinity }].map((options) => new OnlineBackground(frames, options));
  const [last, unlearnt] = [video, frozen].map((model) =>
    clip(40, () => lamp)
      .map((frame) => model.push(frame))
      .at(-1),
  );
  expect([video.changes, frozen.changes]).toEqual([1, 0]);
  expect(wrongShare(last.mask, 39)).toBeLessThan(0.01);
  expect(wrongShare(unlearnt.mask, 39)).toBeGreaterThan(0.1);
});

test('a clip that starts black, and one that goes black for a while, recover', () => {
  const black = build(ROWS, COLS, () => 0);
  const video = new OnlineBackground([black, black, black]);
  for (const frame of [...frames, ...frames, ...Array(20).fill(black)]) video.push(frame);
  expect(wrongShare(video.push(frames[3]).mask, 3)).toBeLessThan(0.01);
});

test('what comes to stay joins the background', () => {
  const video = new OnlineBackground(frames, { memory: 30 });
  const parked = covered(lit(0), 0);
  const masks = Array.from({ length: 150 }, () => video.push(parked).mask);
  expect(wrongShare(masks[5], 0)).toBeLessThan(0.01);
  expect(masks[149].data).not.toContain(255);
});
