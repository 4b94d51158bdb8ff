import { expect, test } from 'vitest';
import { removeShadows, separateBackground } from '../../src/image/index.js';
import { expectError } from '../support/errors.js';
import { build, withHoles } from '../support/matrices.js';
import { mapPixels, pixelsOf, rmsError, scene, tinted, withNoise } from './pictures.js';

const [ROWS, COLS] = [20, 40];
const times = Array.from({ length: 24 }, (_, t) => t);
const backgrounds = times.map((t) => mapPixels(scene(ROWS, COLS), (value) => value * (0.75 + 0.01 * t)));
const boxes = times.map((t) => build(ROWS, COLS, (i, j) => Number((i + 3 * t) % ROWS < 5 && (j + 7 * t) % COLS < 6)));
const covered = (x, t, by) => mapPixels(x, (value, k) => (boxes[t].data[k] ? by(value) : value));
const frames = times.map((t) =>
  withNoise(
    covered(backgrounds[t], t, (value) => (value + 120) % 240),
    1,
    t,
  ),
);

const worstError = (found, truth) => Math.max(...found.map((image, t) => rmsError(image, truth[t])));

function fMeasure(masks) {
  const [found, truth] = [masks, boxes].map((images) => images.flatMap(({ data }) => Array.from(data, Boolean)));
  const count = (marks) => marks.filter(Boolean).length;
  return (2 * count(found.map((mark, k) => mark && truth[k]))) / (count(found) + count(truth));
}

test.each([{}, { rank: 1 }, { method: 'pcp' }, { method: 'awls', rank: 1 }, { method: 'online' }])(
  'a moving box is lifted by %j',
  (options) => {
    const { background, foreground, masks, converged, threshold } = separateBackground(frames, options);
    expect({ converged, threshold }).toEqual({ converged: true, threshold: expect.closeTo(20.4) });
    expect(worstError(background, backgrounds)).toBeLessThan(1.5);
    expect(fMeasure(masks)).toBeGreaterThan(0.9);
    expect(masks[5]).toMatchObject({ width: COLS, height: ROWS });
    expect(foreground[5]).toEqual(mapPixels(frames[5], (value, k) => (masks[5].data[k] === 255 ? value : 0)));
  },
);

test('missing pixels are filled in the background, and follow their neighbours in the masks', () => {
  const { background, foreground, masks } = separateBackground(frames.map((frame, t) => withHoles(frame, 0.2, 50 + t)));
  expect(worstError(background, backgrounds)).toBeLessThan(1.5);
  expect(fMeasure(masks)).toBeGreaterThan(0.85);
  expect(foreground.every(({ data }) => data.every(Number.isFinite))).toBe(true);
});

test.each([1 / 255, 257])('pixels times %d give the same masks', (unit) => {
  const scaled = frames.map((frame) => mapPixels(frame, (value) => value * unit));
  expect(separateBackground(scaled).masks).toEqual(separateBackground(frames).masks);
});

test('the threshold is in the units of the pixels', () => {
  expect(fMeasure(separateBackground(frames, { threshold: 200 }).masks)).toBe(0);
});

test('in colour, a change of one channel is enough, and alpha is kept', () => {
  const alpha = build(ROWS, COLS, (_, j) => j);
  const rgba = (layers) => pixelsOf([...layers, alpha], Uint8ClampedArray);
  const clip = backgrounds.map(tinted).map(([red, green, blue], t) => rgba([red, green, covered(blue, t, () => 0)]));
  const { background, masks } = separateBackground(clip);
  expect(background[0].data).toBeInstanceOf(Uint8ClampedArray);
  expect(worstError(background, backgrounds.map(tinted).map(rgba))).toBeLessThan(1.5);
  expect(fMeasure(masks)).toBeGreaterThan(0.9);
});

test.each([
  [1, 1, 9],
  [4, 5, 0],
  [4, 5, 100],
])('a still clip of %i × %i at %i has no foreground', (rows, cols, value) => {
  const still = Array(5).fill(build(rows, cols, () => value));
  const { background, masks } = separateBackground(still);
  expect(worstError(background, still)).toBeLessThan(0.1);
  expect(masks.flatMap(({ data }) => [...data])).not.toContain(255);
});

test.each([{}, { method: 'pcp' }])('shadows are removed by %j, and each photograph keeps its brightness', (options) => {
  const shaded = backgrounds.map((x, t) => covered(x, t, (value) => 0.3 * value));
  const { images, converged } = removeShadows(shaded, options);
  expect(converged).toBe(true);
  expect(worstError(images, backgrounds)).toBeLessThan(0.5);
});

test('progress and the iteration cap are those of robustPca', () => {
  const heard = [];
  const result = separateBackground(frames, {
    method: 'pcp',
    maxIterations: 1,
    onProgress: (p) => heard.push(p.stage),
  });
  expect(heard).toEqual(['pcp']);
  expect(result).toMatchObject({ converged: false, warnings: [expect.stringMatching(/maxIterations/)] });
});

test('bad input is refused by name', () => {
  expectError(() => separateBackground(frames.slice(0, 2)), 'INVALID_SHAPE', /frames holds 2/);
  expectError(() => separateBackground(frames[0]), 'INVALID_SHAPE', /frames must be an array/);
  expectError(() => separateBackground([[[1]], [[1]], [[Infinity]]]), 'NOT_FINITE', /frames\[2\]\[0\]\[0\]/);
  expectError(() => separateBackground(frames, { threshold: 0 }), 'INVALID_OPTION', /threshold/);
  expectError(() => removeShadows(frames, { threshold: 5 }), 'UNKNOWN_OPTION', /threshold/);
  expectError(() => removeShadows(frames, null), 'INVALID_OPTION', /options of removeShadows/);
});
