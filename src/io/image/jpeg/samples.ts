// From coefficients to pixels.

import { fromCosines } from './format.js';
import type { Component, Frame } from './scan.js';

/** @param isLuma - Whether the first three components are brightness and two colour differences. */
export function toRgba(frame: Frame, isLuma: boolean): Uint8Array {
  const { width, height, components } = frame;
  const readers = components.map((component) => lineReader(component, frame));
  const rgba = new Uint8ClampedArray(4 * width * height).fill(255);
  for (let y = 0; y < height; y++) {
    const [a, b = a, c = a, black] = readers.map((read) => read(y));
    const line = rgba.subarray(4 * width * y, 4 * width * (y + 1));
    for (let x = 0; x < width; x++) {
      line[4 * x] = isLuma ? a[x] + 1.402 * (c[x] - 128) : a[x];
      line[4 * x + 1] = isLuma ? a[x] - 0.344136 * (b[x] - 128) - 0.714136 * (c[x] - 128) : b[x];
      line[4 * x + 2] = isLuma ? a[x] + 1.772 * (b[x] - 128) : c[x];
    }
    // Adobe stores inks inverted, but those that it has turned into brightness and colour upright.
    for (let k = 0; black && k < line.length; k++)
      if (k % 4 < 3) line[k] = ((isLuma ? 255 - line[k] : line[k]) * black[k >> 2]) / 255;
  }
  return new Uint8Array(rgba.buffer);
}

/** Gives a component's samples on a line of the picture. Where it has fewer, they are interpolated, as browsers do. */
function lineReader(component: Component, frame: Frame): (y: number) => Uint8ClampedArray {
  const [plane, pitch] = [planeOf(component), 8 * component.pitch];
  const across = component.across / Math.max(...frame.components.map((other) => other.across));
  const down = component.down / Math.max(...frame.components.map((other) => other.down));
  if (across === 1 && down === 1) return (y) => plane.subarray(y * pitch, (y + 1) * pitch);

  const placeOf = (k: number, share: number, count: number): number =>
    Math.min(Math.max((k + 0.5) * share - 0.5, 0), count - 1);
  const places = Float32Array.from({ length: frame.width }, (_, x) => placeOf(x, across, component.width));
  const [between, line] = [new Float32Array(component.width + 1), new Uint8ClampedArray(frame.width)];
  return (y) => {
    const place = placeOf(y, down, component.height);
    const [above, below, share] = [Math.floor(place) * pitch, Math.ceil(place) * pitch, place % 1];
    for (let j = 0; j < component.width; j++)
      between[j] = plane[above + j] + share * (plane[below + j] - plane[above + j]);
    for (let x = 0; x < line.length; x++) {
      const left = places[x] | 0;
      line[x] = between[left] + (places[x] - left) * (between[left + 1] - between[left]);
    }
    return line;
  };
}

function planeOf({ coefficients, pitch, steps }: Component): Uint8ClampedArray {
  const [plane, block] = [new Uint8ClampedArray(coefficients.length), new Float64Array(64)];
  for (let index = 0; 64 * index < coefficients.length; index++) {
    for (let k = 0; k < 64; k++) block[k] = coefficients[64 * index + k] * (steps as Uint16Array)[k];
    fromCosines(block);
    const corner = 64 * index - 56 * (index % pitch);
    for (let k = 0; k < 64; k++) plane[corner + 8 * pitch * (k >> 3) + (k & 7)] = block[k] + 128;
  }
  return plane;
}
