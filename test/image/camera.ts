// Noise as a camera makes it: photons and read noise on a Bayer mosaic, demosaicing, gamma, and JPEG with halved colour.

import { readImage, writeImage } from '../../src/io/index.js';
import { build, gaussian } from '../support/matrices.js';
import { mapPixels, pixelsOf } from './pictures.js';

const toLight = (v) => (v <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4);
const toValue = (v) => 255 * (v <= 0.0031308 ? 12.92 * Math.max(v, 0) : 1.055 * Math.min(v, 1) ** (1 / 2.4) - 0.055);
const mirrored = (k, n) => (k < 0 ? -k : k >= n ? 2 * n - 2 - k : k);
const at = (x, i, j) => x.get(mirrored(i, x.rows), mirrored(j, x.cols));
const colourAt = (i, j) => (i & 1) + (j & 1);

/** Each missing value of a colour is the mean of its neighbours that have it. */
function interpolated(x, colour) {
  return build(x.rows, x.cols, (i, j) => {
    if (colourAt(i, j) === colour) return x.get(i, j);
    const near = [-1, 0, 1]
      .flatMap((a) => [-1, 0, 1].map((b) => [i + a, j + b]))
      .filter((p) => colourAt(...p) === colour);
    return near.reduce((sum, p) => sum + at(x, ...p), 0) / near.length;
  });
}

/** With `sharp`, red and blue follow the detail of green. */
function demosaic(mosaic, sharp) {
  const green = interpolated(mosaic, 1);
  if (!sharp) return [interpolated(mosaic, 0), green, interpolated(mosaic, 2)];
  const rest = mapPixels(mosaic, (v, k) => v - green.data[k]);
  const [red, blue] = [0, 2].map((colour) => mapPixels(interpolated(rest, colour), (v, k) => v + green.data[k]));
  return [red, green, blue];
}

function compressed([r, g, b], quality) {
  const jpeg = (x) => readImage(writeImage(x, { format: 'jpeg', quality }), { gray: true });
  const luma = mapPixels(r, (v, k) => 0.299 * v + 0.587 * g.data[k] + 0.114 * b.data[k]);
  const y = jpeg(luma);
  const through = (x, span) => {
    const difference = (i, j) => (x.get(i, j) - luma.get(i, j)) / span;
    const mean = (i, j) =>
      (difference(i, j) + difference(i + 1, j) + difference(i, j + 1) + difference(i + 1, j + 1)) / 4;
    const half = jpeg(build(x.rows / 2, x.cols / 2, (i, j) => 128 + mean(2 * i, 2 * j)));
    return build(x.rows, x.cols, (i, j) => {
      const [a, c] = [(i >> 1) + 2 * (i & 1) - 1, (j >> 1) + 2 * (j & 1) - 1];
      const sum = 9 * half.get(i >> 1, j >> 1) + 3 * at(half, a, j >> 1) + 3 * at(half, i >> 1, c) + at(half, a, c);
      return y.get(i, j) + span * (sum / 16 - 128);
    });
  };
  const [red, blue] = [through(r, 1.402), through(b, 1.772)];
  return [red, mapPixels(y, (v, k) => (v - 0.299 * red.data[k] - 0.114 * blue.data[k]) / 0.587), blue];
}

/** @param layers - Red, green and blue, with even sides. @param photons - At white. */
export function photographed(layers, { photons, read, sharp, quality }) {
  const [{ rows, cols }] = layers;
  const draw = gaussian(rows, cols, quality);
  const mosaic = build(rows, cols, (i, j) => {
    const light = toLight(layers[colourAt(i, j)].get(i, j) / 255);
    return light + Math.sqrt(light / photons + read * read) * draw.get(i, j);
  });
  const developed = demosaic(mosaic, sharp).map((x) => mapPixels(x, toValue));
  return pixelsOf(compressed(developed, quality), Uint8ClampedArray);
}
