// Synthetic tables.

import type { Sample } from '../job.js';
import { csvFile, Draws, range } from './support.js';

const rounded = (value: number, digits: number): number => Number(value.toFixed(digits));

/** A column's mean, its change with stature and with girth, and its noise. */
const BODY = {
  'Height cm': [171, 9, 0, 1],
  'Arm span cm': [173, 10, 0, 1.6],
  'Inseam cm': [78, 5, -0.5, 1],
  'Foot cm': [25.5, 1.5, 0.2, 0.3],
  'Chest cm': [97, 3, 8, 1.6],
  'Waist cm': [84, 2.5, 10, 1.8],
  'Hips cm': [100, 2, 7, 1.6],
  'Weight kg': [73, 7.5, 10, 1.5],
};

const TYPOS: [row: number, col: number, mistype: (value: number) => number][] = [
  [11, 0, (cm) => cm / 2.54],
  [37, 7, (kg) => kg * 2.205],
  [64, 3, (cm) => cm * 10],
  [90, 5, (cm) => cm + 20],
  [118, 2, (cm) => cm - 10],
  [141, 4, (cm) => cm - 18],
  [163, 1, (cm) => cm + 20],
  [188, 6, (cm) => cm / 10],
];

export const mistyped: Sample = {
  name: 'Body measurements',
  about:
    'Synthetic, with eight typos: wrong units, slipped points, and values that are ordinary but not for that body.',
  async files() {
    const draws = new Draws(20_001);
    const matrix = range(200).map(() => {
      const [stature, girth] = [draws.normal(), draws.normal()];
      return Object.values(BODY).map(([mean, a, b, noise]) =>
        rounded(mean + a * stature + b * girth + noise * draws.normal(), 1),
      );
    });
    for (const [row, col, mistype] of TYPOS) matrix[row][col] = rounded(mistype(matrix[row][col]), 1);
    return [csvFile('measurements.csv', { matrix, columns: Object.keys(BODY) })];
  },
};

export const sensors: Sample = {
  name: 'A week of sensors',
  about: 'Synthetic: hourly readings of 60 thermometers along a valley, with lost readings and outages.',
  async files() {
    const draws = new Draws(20_002);
    const outages = range(60).map(() => 168 * draws.uniform());
    const matrix = range(168).map((hour) =>
      outages.map((start, sensor) => {
        const day = 4 * Math.sin((2 * Math.PI * (hour - 9)) / 24 + sensor / 14);
        const weather = 3 * Math.sin(hour / 19 - sensor / 11);
        const isLost = draws.uniform() < 0.5 || (hour > start && hour < start + 24);
        return isLost ? null : rounded(14 - sensor / 12 + day + weather + 0.15 * draws.normal(), 1);
      }),
    );
    return [csvFile('sensors.csv', { matrix, columns: range(60).map((k) => `Sensor ${k + 1}`) })];
  },
};

export const hiddenGroups: Sample = {
  name: 'Hidden subtypes',
  about: 'Synthetic: three subtypes of patient, hidden by effects of age and batch that the controls have too.',
  settings: { background: 'Group = control' },
  async files() {
    const draws = new Draws(20_003);
    const groups = range(600).map((i) => (i < 300 ? 'control' : `subtype ${'ABC'[i % 3]}`));
    const matrix = groups.map((group, i) => {
      const [age, batch] = [draws.normal(), draws.normal()];
      return range(30).map((j) => {
        const shared = 2.4 * (age * Math.cos(j) + batch * Math.sin(j));
        const own = group !== 'control' && j < 18 && j % 3 === i % 3 ? 3.2 : 0;
        return rounded(10 + shared + own + 0.8 * draws.normal(), 2);
      });
    });
    const columns = range(30).map((j) => `Marker ${j + 1}`);
    return [csvFile('markers.csv', { matrix, columns, textColumns: [{ name: 'Group', values: groups, position: 0 }] })];
  },
};

export const crossingLines: Sample = {
  name: 'Crossing lines',
  about: 'Synthetic: points near four lines through one origin, which k-means would cut across.',
  settings: { clusters: '4', truth: 'Line' },
  async files() {
    const draws = new Draws(20_004);
    const lines = range(400).map((i) => i % 4);
    const matrix = lines.map((line) => {
      const along = (draws.uniform() < 0.5 ? -1 : 1) * (0.1 + draws.uniform());
      return range(12).map((j) => rounded(along * Math.cos(j + (line * Math.PI) / 4) + 0.04 * draws.normal(), 3));
    });
    const textColumns = [{ name: 'Line', values: lines.map((line) => 'ABCD'[line]), position: 0 }];
    return [csvFile('lines.csv', { matrix, columns: range(12).map((j) => `x${j + 1}`), textColumns })];
  },
};
