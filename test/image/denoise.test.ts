import { expect, test } from 'vitest';
import { denoise, estimateNoise } from '../../src/image/index.js';
import { expectError } from '../support/errors.js';
import { build } from '../support/matrices.js';
import { expectSteadyProgress, mapPixels, pixelsOf, rmsError, scene, tinted, withNoise } from './pictures.js';

const clean = scene();
const noisy = withNoise(clean, 25);

test.each([10, 25, 50, 100])('every quality removes most of a noise of %i', (sigma) => {
  for (const quality of ['fast', 'balanced', 'best'])
    expect(rmsError(denoise(withNoise(clean, sigma), { sigma, quality }), clean), quality).toBeLessThan(0.33 * sigma);
});

test('tiles leave no seam', () => {
  const ramp = build(100, 800, (i, j) => i + j / 6);
  const result = denoise(withNoise(ramp, 15), { sigma: 15, quality: 'fast' });
  const columnError = (j) => rmsError(...[result, ramp].map((x) => build(100, 1, (i) => x.get(i, j))));
  expect(Math.max(...Array.from({ length: 800 }, (_, j) => columnError(j)))).toBeLessThan(4.5);
});

test('strength multiplies the noise, and an estimate can be passed back', () => {
  expect(denoise(noisy, { sigma: 10, strength: 2 })).toEqual(denoise(noisy, { sigma: 20 }));
  expect(denoise(noisy, { strength: 0 })).toEqual(noisy);
  expect(denoise(noisy, { noise: JSON.parse(JSON.stringify(estimateNoise(noisy))) })).toEqual(denoise(noisy));
});

test('the noise level is estimated when not given, whatever the margin', () => {
  const framed = mapPixels(withNoise(scene(90, 90), 25), (value, k) => (k < 90 * 35 ? 0 : value));
  expect(Math.abs(estimateNoise(framed).sigma / 25 - 1)).toBeLessThan(0.1);
  expect(rmsError(denoise(noisy), clean)).toBeLessThan(1.1 * rmsError(denoise(noisy, { sigma: 25 }), clean));
});

test.each([1 / 255, 257, 1e150, 1e-150, 1e300, 1e-300])('pixels times %d give the same picture', (unit) => {
  // Outside the usual ranges, white is the brightest part; so the scene has a part that is 255.
  const lit = withNoise(
    mapPixels(clean, (value) => (value === 210 ? 255 : value)),
    25,
  );
  const scaled = denoise(
    mapPixels(lit, (value) => value * unit),
    { sigma: 25 * unit },
  );
  expect(
    rmsError(
      mapPixels(scaled, (value) => value / unit),
      denoise(lit, { sigma: 25 }),
    ),
  ).toBeLessThan(0.1);
});

test.each([0, 0.3, 200, -1e9])('an image that is %d throughout is unchanged', (value) => {
  const flat = build(20, 23, () => value);
  expect(denoise(flat)).toEqual(flat);
  expect(denoise(flat, { sigma: 20 })).toEqual(flat);
});

test('a drawing without noise, and any image at a sigma of 0, is unchanged', () => {
  const drawing = build(40, 40, (i, j) => (Math.hypot(i - 20, j - 20) < 9 ? 255 : 0));
  expect(denoise(drawing)).toEqual(drawing);
  expect(denoise(noisy, { sigma: 0 })).toEqual(noisy);
});

test.each([1e-300, 1e-4, 0.05])('a sigma of %d changes the image by less than that', (sigma) => {
  expect(rmsError(denoise(noisy, { sigma }), noisy)).toBeLessThan(sigma + 1e-13);
});

test.each([1e6, 1e300])('a sigma of %d smooths the image', (sigma) => {
  expect(rmsError(denoise(noisy, { sigma }), clean)).toBeLessThan(60);
  expect(rmsError(denoise(noisy, { sigma }), noisy)).toBeGreaterThan(20);
});

test.each([
  [1, 1],
  [1, 2],
  [2, 2],
  [3, 5],
  [6, 6],
  [1, 200],
  [90, 2],
])('an image of %i × %i is no worse', (rows, cols) => {
  const flat = build(rows, cols, () => 100);
  const small = withNoise(flat, 25);
  const share = rows * cols > 10 ? 0.6 : 1;
  expect(rmsError(denoise(small, { sigma: 25 }), flat)).toBeLessThanOrEqual(share * rmsError(small, flat));
  expect(rmsError(denoise(small), flat)).toBeLessThanOrEqual(rmsError(small, flat));
});

test('colour does better than its channels one by one', () => {
  const layers = tinted(clean).map((layer, c) => withNoise(layer, 25, c + 1));
  const apart = pixelsOf(layers.map((layer) => denoise(layer, { sigma: 25 })));
  const truth = pixelsOf(tinted(clean));
  for (const options of [{ sigma: 25 }, {}])
    expect(rmsError(denoise(pixelsOf(layers), options), truth)).toBeLessThan(0.9 * rmsError(apart, truth));
});

test('a grey picture in RGBA comes back as the grey one does, with its alpha, and the input is untouched', () => {
  const alpha = build(48, 56, (i, j) => i + j);
  const grey = mapPixels(noisy, (value) => Math.min(Math.max(Math.round(value), 0), 255));
  const rgba = (x) => pixelsOf([x, x, x, alpha], Uint8ClampedArray);
  const input = rgba(grey);
  expect(denoise(input, { sigma: 25 })).toEqual(rgba(denoise(grey, { sigma: 25 })));
  expect(input).toEqual(rgba(grey));
});

test('progress counts up to its total, and may call the library', () => {
  const heard = [];
  const wide = withNoise(scene(20, 169), 25);
  const onProgress = (progress) => heard.push(progress) && denoise(scene(4, 4), { sigma: 1 });
  expect(denoise(wide, { sigma: 25, onProgress })).toEqual(denoise(wide, { sigma: 25 }));
  expect(heard.length).toBeGreaterThan(6);
  expectSteadyProgress(heard, 'denoise', 20 * 169);
});

test('bad input is refused by name', () => {
  expectError(() => denoise([[1, null]]), 'MISSING_VALUES', /image\[0\]\[1\].*inpaint/);
  expectError(() => denoise([[1, Infinity]]), 'NOT_FINITE', /image\[0\]\[1\]/);
  expectError(() => denoise(noisy, { sigma: -1 }), 'INVALID_OPTION', /sigma/);
  expectError(() => denoise(noisy, { noise: { sigma: 3 } }), 'INVALID_OPTION', /what estimateNoise returns/);
  expectError(() => denoise(noisy, { noise: estimateNoise(noisy), sigma: 3 }), 'INVALID_OPTION', /both/);
  expectError(() => denoise(noisy, { quality: 'fastest' }), 'INVALID_OPTION', /one of "fast", "balanced", "best"/);
  expectError(() => denoise({ data: [0], shape: [20_000, 20_000], stride: [0, 0] }), 'TOO_LARGE');
});
