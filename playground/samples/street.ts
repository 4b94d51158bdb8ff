// A synthetic clip. No frame shows the street empty.

import type { Sample } from '../job.js';
import { h } from '../pieces/dom.js';
import { contextOf, pixelsOf } from '../pieces/pictures.js';
import { Draws, pngFile, range } from './support.js';

type Pen = CanvasRenderingContext2D;

const [WIDTH, HEIGHT, FRAMES] = [192, 128, 36];
const WALLS = ['#d9825b', '#e8c07d', '#7fa6a3', '#c76b6b', '#ece0c8', '#8d9cc4'];

/** Everything that moves goes round once in the clip, so that it loops. */
const CARS = [
  { colour: '#f2c230', y: 92, start: 0.2, direction: -1 },
  { colour: '#f4f4f4', y: 92, start: 0.7, direction: -1 },
  { colour: '#f0483c', y: 110, start: 0.35, direction: 1 },
  { colour: '#35b6f0', y: 110, start: 0.8, direction: 1 },
];

export const street: Sample = {
  name: 'A street',
  about: 'Synthetic: traffic, birds and changing light. No frame shows the street empty.',
  settings: { rate: '12' },
  async files() {
    const canvas = h('canvas', { width: WIDTH, height: HEIGHT });
    const pen = contextOf(canvas, { willReadFrequently: true });
    return range(FRAMES).map((frame) => {
      const time = frame / FRAMES;
      drawScene(pen);
      drawTraffic(pen, time);
      box(pen, `rgb(0 0 0 / ${0.08 - 0.08 * Math.cos(2 * Math.PI * time)})`, 0, 0, WIDTH, HEIGHT);
      return pngFile(`street-${String(frame).padStart(2, '0')}.png`, pixelsOf(canvas));
    });
  },
};

function drawScene(pen: Pen): void {
  const draws = new Draws(20_006);
  box(pen, '#b5dcf2', 0, 0, WIDTH, HEIGHT);
  for (const house of range(8)) {
    const [left, floors] = [24 * house, 3 + Math.floor(3 * draws.uniform())];
    const top = 78 - 10 * floors;
    box(pen, WALLS[house % WALLS.length], left, top, 24, 82 - top);
    box(pen, '#5b4a4a', left, top - 2, 24, 2);
    for (const floor of range(floors))
      for (const bay of range(3))
        box(pen, draws.uniform() < 0.25 ? '#fff3c4' : '#3e4c63', left + 3 + 7 * bay, top + 4 + 10 * floor, 4, 6);
  }
  box(pen, '#c9c5bc', 0, 82, WIDTH, 6);
  box(pen, '#565b66', 0, 88, WIDTH, 40);
  for (const dash of range(10)) box(pen, '#e9e6dc', 4 + 20 * dash, 106, 10, 1);
}

function drawTraffic(pen: Pen, time: number): void {
  const place = (start: number, direction: number): number =>
    Math.round(((start + direction * time + 1) % 1) * (WIDTH + 26)) - 26;
  for (const { colour, y, start, direction } of CARS) {
    const x = place(start, direction);
    box(pen, colour, x + 5, y, 15, 5);
    box(pen, colour, x, y + 5, 26, 6);
    box(pen, '#cfeaf7', x + 7, y + 1, 11, 4);
    for (const wheel of [3, 18]) box(pen, '#14161a', x + wheel, y + 9, 5, 4);
  }
  for (const bird of range(3)) {
    const [x, y] = [place(0.4 + 0.07 * bird, 1), 9 + Math.round(4 * Math.sin(2 * Math.PI * (2 * time + bird / 3)))];
    box(pen, '#fff', x, y, 9, 3);
    box(pen, '#fff', x + 3, y - 3, 3, 3);
  }
}

function box(pen: Pen, colour: string, x: number, y: number, width: number, height: number): void {
  pen.fillStyle = colour;
  pen.fillRect(x, y, width, height);
}
