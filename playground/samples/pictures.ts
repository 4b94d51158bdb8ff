// Public pictures, which are damaged in the page. docs/playground.md says how each file was prepared.

import { type RgbaImage, readImage } from '../../src/io/index.js';
import type { Sample } from '../job.js';
import { h } from '../pieces/dom.js';
import { contextOf, pixelsOf } from '../pieces/pictures.js';
import { Draws, pngFile, range, servedFile } from './support.js';

const PHOTOGRAPHERS = { cat: 'Stefan van der Walt', coffee: 'Rachel Michetti' };

type Damage = (image: RgbaImage, draws: Draws) => void;

function damaged(name: string, photo: keyof typeof PHOTOGRAPHERS, how: string, damage: Damage): Sample {
  return {
    name,
    about: `${how} Photograph by ${PHOTOGRAPHERS[photo]}; CC0.`,
    async files() {
      const image = readImage(await (await servedFile(`${photo}.jpg`)).arrayBuffer());
      damage(image, new Draws(20_005));
      return [pngFile(`${photo}.png`, image)];
    },
  };
}

const noise =
  (sigma: number): Damage =>
  ({ data }, draws) => {
    for (let k = 0; k < data.length; k++) if (k % 4 < 3) data[k] += sigma * draws.normal();
  };

function erase({ data }: RgbaImage, isLost: (pixel: number) => boolean): void {
  for (let k = 0; k < data.length / 4; k++) if (isLost(k)) data.fill(0, 4 * k, 4 * k + 4);
}

const scratches: Damage = (image, draws) => {
  const { width, height } = image;
  const canvas = h('canvas', { width, height });
  const pen = contextOf(canvas);
  const anywhere = (): [number, number] => [width * draws.uniform(), height * draws.uniform()];
  pen.font = '22px sans-serif';
  for (const line of range(5)) pen.fillText('Wish you were here.   '.repeat(4), -53 * line, 40 + 60 * line);
  pen.lineWidth = 2;
  for (const _ of range(6)) {
    pen.moveTo(...anywhere());
    pen.quadraticCurveTo(...anywhere(), ...anywhere());
  }
  pen.stroke();
  const ink = pixelsOf(canvas).data;
  erase(image, (k) => ink[4 * k + 3] > 96);
};

export const noisyCat = damaged('Cat', 'cat', 'With noise of 30 levels in 255 added.', noise(30));

export const noisyCoffee = damaged('Coffee', 'coffee', 'With noise of 50 levels in 255 added.', noise(50));

export const scratchedCoffee = damaged(
  'Scratches',
  'coffee',
  'With lettering and scratches cut out, which “Show the original” reveals.',
  scratches,
);

export const sparseCat = damaged('Lost pixels', 'cat', 'With three pixels in four removed.', (image, draws) =>
  erase(image, () => draws.uniform() < 0.75),
);

export const digits: Sample = {
  name: 'Handwritten digits',
  about: '500 of the UCI Multiple Features digits: van Breukelen, Duin, Tax and den Hartog, 1998; CC BY 4.0.',
  settings: { clusters: '10' },
  files: async () => [await servedFile('digits.npy.gz')],
};
