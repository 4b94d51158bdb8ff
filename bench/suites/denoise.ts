// The denoiser's memory on a large photograph, its time against the size, and what each quality costs.

import { denoise, type Progress } from 'lowrank/image';
import { peakMemory, printTable, timeOnce } from '../support/measure.js';
import { colourPhotograph, photograph } from '../support/photograph.js';

const SIDES = [256, 512, 1024];
const sigma = 25;

// Memory holds the result and one tile, so a twentieth of the work reaches the peak.
const large = colourPhotograph(8000, 6000, sigma);
const peak = peakMemory('48 megapixels', () => {
  const enough = new Error('Enough');
  const onProgress = ({ completed, total }: Progress): void => {
    if (completed > total / 20) throw enough;
  };
  try {
    denoise(large, { quality: 'fast', onProgress });
  } catch (error) {
    if (error !== enough) throw error;
  }
});
printTable([{ picture: '48 megapixels, RGBA', 'MiB beside it, the result included': peak / 1_048_576 }]);

const small = photograph(SIDES[0], sigma);
denoise(small, { sigma, quality: 'fast' });

const pace = SIDES.map((side) => {
  const image = photograph(side, sigma);
  return timeOnce(() => denoise(image, { sigma })).ms / (side * side);
});
printTable(
  SIDES.map((side, k) => ({
    pixels: `${side}²`,
    'µs per pixel': 1000 * pace[k],
    [`against ${SIDES[0]}²`]: pace[k] / pace[0],
  })),
);

const qualities = ['best', 'balanced', 'fast'] as const;
const times = qualities.map((quality) => timeOnce(() => denoise(small, { sigma, quality })).ms);
printTable(qualities.map((quality, k) => ({ quality, ms: times[k], 'against best': times[k] / times[0] })));
