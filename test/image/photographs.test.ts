// The cat is Stefan van der Walt's and the coffee Rachel Michetti's, both CC0. The rocket is SpaceX's, in the public domain.

import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { denoise, estimateNoise } from '../../src/image/index.js';
import { readImage } from '../../src/io/index.js';
import { build, gaussian } from '../support/matrices.js';
import { photographed } from './camera.js';
import { mapPixels, pixelsOf, rmsError, withNoise } from './pictures.js';

const SIDE = 160;

function layersOf(path, top, left) {
  const { data, width } = readImage(readFileSync(path));
  return [0, 1, 2].map((c) => build(SIDE, SIDE, (i, j) => data[4 * ((top + i) * width + left + j) + c]));
}

const PICTURES = {
  cat: layersOf('playground/samples/cat.jpg', 130, 280),
  coffee: layersOf('playground/samples/coffee.jpg', 30, 150),
  rocket: layersOf('test/fixtures/rocket.jpg', 60, 40),
};

test.each([
  ['cat', { photons: 100, read: 0.008, sharp: true, quality: 95 }],
  ['cat', { photons: 300, read: 0.004, sharp: false, quality: 80 }],
  ['coffee', { photons: 60, read: 0.01, sharp: false, quality: 75 }],
  ['coffee', { photons: 400, read: 0.003, sharp: true, quality: 90 }],
  ['rocket', { photons: 150, read: 0.006, sharp: false, quality: 85 }],
  ['rocket', { photons: 1000, read: 0.002, sharp: true, quality: 75 }],
])('with no options, the %s from a camera of %j is within 0.5 dB of the best sigma', (name, camera) => {
  const [clean, noisy] = [pixelsOf(PICTURES[name]), photographed(PICTURES[name], camera)];
  const errorWith = (options) => rmsError(denoise(noisy, options), clean);
  // The error has one minimum in sigma, so it is walked to from a guess.
  let sigma = 1.2 * rmsError(noisy, clean);
  let least = errorWith({ sigma });
  for (const step of [1.2, 1 / 1.2]) {
    const start = sigma;
    for (let next = errorWith({ sigma: sigma * step }); next < least; next = errorWith({ sigma: sigma * step }))
      [sigma, least] = [sigma * step, next];
    if (sigma !== start) break;
  }
  const error = errorWith({});
  expect(error).toBeLessThan(0.95 * rmsError(noisy, clean));
  expect(20 * Math.log10(error / least)).toBeLessThan(0.5);
});

test.each(Object.keys(PICTURES))('the %s keeps its texture when it has no noise', (name) => {
  const clean = pixelsOf(PICTURES[name]);
  expect(rmsError(denoise(clean, { quality: 'fast' }), clean)).toBeLessThan(2);
});

test('white noise over a photograph is found to be white, and even', () => {
  const { sigma, luminance, chrominance } = estimateNoise(
    pixelsOf(PICTURES.rocket.map((x, c) => withNoise(x, 12, c + 1))),
  );
  for (const deviation of [sigma, ...luminance, ...chrominance.flat()])
    expect(Math.abs(deviation / 12 - 1)).toBeLessThan(0.1);
});

test('noise that is the mean of 2 × 2 draws is found to be weak at the finest scale, and twice its deviation at coarse ones', () => {
  const draws = gaussian(201, 201, 3);
  const sum = (i, j) => draws.get(i, j) + draws.get(i + 1, j) + draws.get(i, j + 1) + draws.get(i + 1, j + 1);
  const { sigma, luminance } = estimateNoise(build(200, 200, (i, j) => 100 + i / 4 + 5 * sum(i, j)));
  expect(Math.abs(sigma / 10 - 1)).toBeLessThan(0.15);
  // The mean of two passes cos(ω/2) on each axis.
  expect(Math.abs(luminance[2] / 18.9 - 1)).toBeLessThan(0.15);
  expect(luminance[0]).toBeLessThan(0.4 * luminance[2]);
});

test('noise that grows with brightness is followed', () => {
  const clean = build(200, 200, (i, j) => 30 + 0.9 * j + 9 * Math.sin(i / 2) * (Math.floor(i / 50) % 2));
  const draws = gaussian(200, 200, 5);
  const noisy = mapPixels(clean, (v, k) => v + Math.sqrt(v) * draws.data[k]);
  const noise = estimateNoise(noisy);
  const { sigma, brightness } = noise;
  expect(brightness.length).toBeGreaterThan(2);
  for (const { level, factor } of brightness)
    expect(Math.abs((sigma * factor) / Math.sqrt(level) - 1)).toBeLessThan(0.2);
  const errorWith = (options) => rmsError(denoise(noisy, { ...options, quality: 'fast' }), clean);
  expect(errorWith({ noise })).toBeLessThan(0.9 * errorWith({ noise: { ...noise, brightness: [] } }));
});
