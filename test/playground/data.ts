// Files of the kinds that users bring, each with a planted answer.

import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { Random } from '../../src/core/random.js';
import { readImage, writeImage } from '../../src/io/index.js';
import { normal } from '../support/matrices.js';
import { file } from './site.js';

export const range = (length) => [...Array(length).keys()];

export const csvFile = (name, rows) => file(name, `${rows.map((row) => row.join()).join('\n')}\n`);

/** As a European spreadsheet saves it: a title, semicolons, decimal commas, percentages and CRLF. Each slip is [row, column, text]. */
export function stock(slips = [], { seed = 1, rows = 120 } = {}) {
  const random = new Random(seed);
  // Noise without tails, so that no right row is unusual.
  const noise = () => 2 * random.uniform() - 1;
  const lines = range(rows).map((i) => {
    const size = 50 + 30 * (i % 2) + 8 * noise();
    const [length, width] = [size + noise(), size / 2 + noise()].map((x) => x.toFixed(1).replace('.', ','));
    const share = `${Math.round(size / 2 + 2 * noise())}%`;
    return [`00${1000 + i}`, ['north', 'south'][i % 2], length, width, share, Math.round(10 * size + 9 * noise())];
  });
  for (const [row, col, text] of slips) lines[row][col] = text(String(lines[row][col]));
  const all = [['Stock, week 12'], [], ['Part No', 'site', 'length', 'width', 'share', 'count'], ...lines];
  return all.map((line) => `${line.join(';')}\r\n`).join('');
}

export const slipped = (text) => text.replace(',', '').concat(',0');

/** Smooth colours with an edge, as RGBA. */
export function scene(width, height) {
  const colourAt = (x, y) => [90 + 60 * Math.sin(x / 40), 120 + 50 * Math.cos(y / 30), x > width / 2 ? 180 : 70, 255];
  const data = new Uint8ClampedArray(range(width * height).flatMap((p) => colourAt(p % width, Math.floor(p / width))));
  return { width, height, data };
}

export function noisy(image, sigma) {
  const random = new Random(5);
  return { ...image, data: image.data.map((value, k) => (k % 4 < 3 ? value + sigma * normal(random) : value)) };
}

export const pngFile = (name, image) => file(name, writeImage(image));

/** The root mean square difference between the colours of a PNG or JPEG file and a picture. */
export function distance(bytes, image) {
  const [x, y] = [readImage(bytes), image].map(({ data }) => data.filter((_, k) => k % 4 < 3));
  return Math.sqrt(x.reduce((sum, value, k) => sum + (value - y[k]) ** 2, 0) / x.length);
}

export const STREET = scene(96, 64);

/** A white square crosses the street, 2 pixels a frame. */
export function crossing(frames) {
  const isSquare = (p, t) => Math.abs((p % 96) - 2 * t - 4) < 5 && Math.abs(p / 96 - 32) < 6;
  return range(frames).map((t) => ({
    ...STREET,
    data: STREET.data.map((value, k) => (isSquare(k >> 2, t) ? 255 : value)),
  }));
}

const ffmpeg = (args, input) =>
  execFileSync('ffmpeg', ['-v', 'error', ...args.split(' ')], { input, maxBuffer: 2 ** 28 });

/** Frames as ffmpeg saves them, at 15 a second. */
export function videoFile(name, frames, folder) {
  // A file that does not state its colours leaves each browser to guess.
  const colours = '-colorspace smpte170m -color_primaries bt709 -color_trc bt709 -color_range tv';
  const pixels = Buffer.concat(frames.map(({ data }) => Buffer.from(data)));
  ffmpeg(
    `-f rawvideo -pix_fmt rgba -s 96x64 -r 15 -i - ${colours} -pix_fmt yuv420p -b:v 1M ${join(folder, name)}`,
    pixels,
  );
  return file(name, readFileSync(join(folder, name)));
}

/** What ffmpeg sees in a clip of the street's size. */
export function play(path) {
  const probe = ['-v', 'error', '-show_entries', 'format=duration', '-of', 'csv=p=0', path];
  const pixels = ffmpeg(`-i ${path} -fps_mode passthrough -f rawvideo -pix_fmt rgba -`);
  const size = STREET.data.length;
  const frames = range(pixels.length / size).map((t) => ({
    ...STREET,
    data: pixels.subarray(t * size, (t + 1) * size),
  }));
  return { frames, seconds: Number(execFileSync('ffprobe', probe)) };
}

/** Checks two downloads of `crossing(40)`, which are in a folder. */
export function expectSplit(folder, [background, moving], seconds) {
  const [scenery, square] = [background, moving].map(({ name }) => play(join(folder, name)));
  for (const clip of [scenery, square]) {
    expect(clip.frames.length).toBe(40);
    expect(Math.abs(clip.seconds - seconds)).toBeLessThan(0.1);
  }
  expect(distance(writeImage(scenery.frames[20]), STREET)).toBeLessThan(5);
  const greenAt = (x) => square.frames[20].data[4 * (32 * 96 + x) + 1];
  expect([greenAt(44) > 220, greenAt(20) < 30, greenAt(70) < 30]).toEqual([true, true, true]);
}
