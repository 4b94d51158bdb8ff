import type { Matrix } from 'lowrank';
import type { PixelImage } from 'lowrank/image';
import { gaussian } from './data.js';

/** A square grey picture with noise. Its edges, ramps and textures have one scale, so every size is equally hard. */
export function photograph(side: number, sigma: number): Matrix {
  const image = gaussian(side, side);
  for (let i = 0, k = 0; i < side; i++) {
    for (let j = 0; j < side; j++, k++) {
      const land = Math.sin(i / 11 + 2 * Math.sin(j / 17)) + Math.cos(j / 9 + 2 * Math.sin(i / 23));
      const clean = land > 0.6 ? 170 + 40 * Math.sin(0.8 * i + 6 * land) : 90 + 25 * land;
      image.data[k] = clean + sigma * image.data[k];
    }
  }
  return image;
}

/** RGBA of any size, tiled with one square, so that a place looks the same in all. */
export function colourPhotograph(width: number, height: number, sigma: number): PixelImage {
  const square = photograph(500, sigma);
  const data = new Uint8ClampedArray(4 * width * height).fill(255);
  for (let i = 0, k = 0; i < height; i++)
    for (let j = 0; j < width; j++, k += 4)
      for (let c = 0; c < 3; c++) data[k + c] = square.get((i + 7 * c) % 500, j % 500);
  return { data, width, height };
}
