import { expect } from 'vitest';
import { Matrix } from '../../src/index.js';
import { build, gaussian, plus } from '../support/matrices.js';

export const mapPixels = (x, f) => new Matrix(x.rows, x.cols, x.data.map(f));

/** A disc on a ramp, beside slanted stripes: an edge, a smooth part and a texture, within 0 to 255. */
export function scene(rows = 48, cols = 56) {
  return build(rows, cols, (i, j) => {
    if (j > 0.6 * cols) return 128 + 70 * Math.sin(0.9 * i + 0.5 * j);
    return Math.hypot(i - rows / 2, j - cols / 4) < rows / 4 ? 210 : 40 + (60 * i) / rows;
  });
}

export const withNoise = (x, sigma, seed = 1) => plus(x, gaussian(x.rows, x.cols, seed), sigma);

/** Pixels like ImageData, from a matrix for each value of a pixel. */
export function pixelsOf(layers, type = Float64Array) {
  const [{ rows, cols }] = layers;
  const value = (_, k) => layers[k % layers.length].data[Math.floor(k / layers.length)];
  return { data: type.from({ length: layers.length * rows * cols }, value), width: cols, height: rows };
}

/** The scene in colour, as three layers. */
export const tinted = (x) => [x, mapPixels(x, (v) => 0.8 * v + 20), mapPixels(x, (v) => 0.6 * v + 70)];

export function rmsError(a, b) {
  return Math.sqrt(Array.from(a.data).reduce((sum, value, k) => sum + (value - b.data[k]) ** 2, 0) / a.data.length);
}

/** From 0 to the total, and always forwards. */
export function expectSteadyProgress(heard, stage, total) {
  expect([heard[0], heard.at(-1)]).toEqual([0, total].map((completed) => ({ stage, completed, total })));
  expect(heard.filter(({ completed }, k) => completed <= heard[k - 1]?.completed)).toEqual([]);
}
