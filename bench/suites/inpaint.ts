// One stroke on pictures of 1 and 12 megapixels. It fails if the larger takes over twice as long.

import { inpaint } from 'lowrank/image';
import { printTable, timeOnce } from '../support/measure.js';
import { colourPhotograph } from '../support/photograph.js';

const SIZES = [
  [1155, 866],
  [4000, 3000],
];

/** A wave 24 pixels thick, over 0.2% of the larger picture. */
function stroke(width: number, height: number): Uint8Array {
  const mask = new Uint8Array(width * height);
  for (let j = 70; j < 1070; j++)
    for (let i = 0, top = Math.round(420 + 250 * Math.sin(j / 200)); i < 24; i++) mask[(top + i) * width + j] = 1;
  return mask;
}

const calls = SIZES.map(([width, height]) => {
  const [image, mask] = [colourPhotograph(width, height, 3), stroke(width, height)];
  return () => inpaint(image, { mask });
});
const rounds = [0, 1].map(() => calls.map((call) => timeOnce(call).ms));
const times = calls.map((_, k) => Math.min(...rounds.map((round) => round[k])));
printTable(
  SIZES.map(([width, height], k) => ({
    pixels: `${width} × ${height}`,
    ms: times[k],
    'against the first': times[k] / times[0],
  })),
);
if (times[1] > 2 * times[0]) process.exitCode = 1;
