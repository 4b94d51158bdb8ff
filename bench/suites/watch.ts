// Robust PCA a row and a frame at a time: whether memory stays flat, and what a row and a pixel cost in CPU time.

import { Matrix, OnlineRobustPca } from 'lowrank';
import { OnlineBackground } from 'lowrank/image';
import { matmul } from 'lowrank/linalg';
import { gaussian } from '../support/data.js';
import { cpuClock, printTable } from '../support/measure.js';
import { video } from '../support/video.js';

const STRETCHES = 5;
const megabytes = (): number => process.memoryUsage.rss() / 1e6;

/** A short clip, played over and over. Larger frames repeat it as tiles. */
const [FRAMES, HEIGHT, WIDTH] = [50, 120, 160];
const tile = video(FRAMES, HEIGHT, WIDTH);

function clipOf(height: number, width: number): { data: Uint8Array; width: number; height: number }[] {
  return Array.from({ length: FRAMES }, (_, t) => {
    const [small, data] = [Uint8Array.from(tile.row(t)), new Uint8Array(height * width)];
    for (let k = 0; k < data.length; k += WIDTH) {
      const from = (Math.floor(k / width) % HEIGHT) * WIDTH;
      data.set(small.subarray(from, from + WIDTH), k);
    }
    return { data, width, height };
  });
}

for (const [height, width] of [
  [HEIGHT, WIDTH],
  [720, 1280],
]) {
  const [clip, stretch] = [clipOf(height, width), 2000];
  const model = new OnlineBackground(clip);
  printTable(
    Array.from({ length: STRETCHES }, (_, k) => {
      const clock = cpuClock();
      for (let t = 0; t < stretch; t++) model.push(clip[t % FRAMES]);
      return {
        size: `${width} × ${height}`,
        frames: (k + 1) * stretch,
        'ns a pixel': (1e9 * clock()) / (stretch * width * height),
        'resident memory, MB': megabytes(),
        'peak, MB': process.resourceUsage().maxRSS / 1e3,
      };
    }),
  );
}

const [ROWS, COLS, RANK] = [10_000, 20, 3];
const signal = matmul(gaussian(ROWS, RANK, 1), gaussian(RANK, COLS, 2));
const noise = gaussian(ROWS, COLS, 3);
const rows = new Matrix(
  ROWS,
  COLS,
  signal.data.map((value, k) => value + noise.data[k] / 20 + (k % 101 === 0 ? 3 : 0)),
).toArray();
const stream = new OnlineRobustPca(rows.slice(0, 200));
const chunks = Array.from({ length: 10 }, (_, k) => Matrix.from(rows.slice(1000 * k, 1000 * (k + 1))));
printTable(
  Array.from({ length: STRETCHES }, (_, k) => {
    const [clock, stretch, alone] = [cpuClock(), 2e6, k === STRETCHES - 1];
    if (alone) for (let i = 0; i < stretch; i++) stream.push([rows[i % ROWS]]);
    else for (let i = 0; i < stretch / 1000; i++) stream.push(chunks[i % chunks.length]);
    return {
      'million rows': stream.samples / 1e6,
      'rows a push': alone ? 1 : 1000,
      'µs a row': (1e6 * clock()) / stretch,
      'resident memory, MB': megabytes(),
    };
  }),
);
