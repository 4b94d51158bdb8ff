// Synthetic logs.

import type { Sample } from '../job.js';
import { Draws, range } from './support.js';

const MEALS = [
  ['spaghetti', 'parmesan', 'basil', 'tomatoes', 'olive oil', 'garlic', 'pine nuts', 'red wine'],
  ['rice', 'soy sauce', 'ginger', 'tofu', 'spring onions', 'sesame oil', 'noodles', 'garlic'],
  ['flour', 'sugar', 'butter', 'eggs', 'vanilla', 'baking powder', 'cocoa', 'cream'],
  ['tortillas', 'black beans', 'avocados', 'limes', 'coriander', 'chillies', 'tomatoes', 'rice'],
  ['oats', 'yoghurt', 'honey', 'bananas', 'blueberries', 'almonds', 'coffee', 'eggs'],
  ['charcoal', 'sausages', 'buns', 'mustard', 'beer', 'pickles', 'ketchup', 'corn'],
];

export const baskets: Sample = {
  name: 'Groceries',
  about: 'Synthetic: what 600 customers bought, each of whom cooks one or two kinds of meal.',
  settings: { top: '3' },
  async files() {
    const draws = new Draws(20_007);
    const anyOf = <Item>(items: Item[]): Item => items[Math.floor(items.length * draws.uniform())];
    const lines = range(600).flatMap((customer) => {
      const liked = [...anyOf(MEALS), ...anyOf(MEALS)].filter(() => draws.uniform() < 0.5);
      return [...new Set([...liked, anyOf(MEALS.flat())])].map((product) => `C${1001 + customer},${product}\n`);
    });
    return [new File(['customer,product\n', ...lines], 'groceries.csv')];
  },
};

/** A sensor's level, its change with the load and with the weather, and its noise. */
const SENSORS = {
  'Flow l/s': [42, 9, 0, 0.25],
  'Inlet bar': [3.1, -0.3, 0.05, 0.015],
  'Outlet bar': [6.4, 0.8, 0.05, 0.03],
  'Motor A': [58, 11, 1, 0.4],
  'Motor °C': [61, 6, 4, 0.25],
  'Bearing °C': [48, 3, 4.5, 0.2],
  'Water °C': [14, 0.2, 2, 0.08],
  'Air °C': [17, 0, 5, 0.2],
  'Speed rpm': [1450, 60, 0, 2.5],
  'Power kW': [31, 6.5, 0.4, 0.2],
};

export const plant: Sample = {
  name: 'A pump',
  about: 'Synthetic: ten sensors, of which one sticks for 300 minutes, and a few readings that are wrong.',
  async files() {
    const draws = new Draws(20_008);
    const rows = range(1440).map((minute) => {
      const [load, weather] = [Math.sin(minute / 17) + 0.5 * Math.sin(minute / 7), Math.sin(minute / 29)];
      return Object.values(SENSORS).map(
        ([level, a, b, noise]) => level + a * load + b * weather + noise * draws.normal(),
      );
    });
    for (const row of rows.slice(700, 1000)) row[5] = rows[699][5];
    rows[333][0] -= 8;
    rows[520][5] += 5;
    rows[1210][3] *= 1.2;
    const timeOf = (minute: number): string => new Date(60_000 * minute).toISOString().slice(11, 16);
    const lines = rows.map((row, minute) => `${timeOf(minute)},${row.map((value) => value.toFixed(2))}\n`);
    return [new File([`Time,${Object.keys(SENSORS)}\n`, ...lines], 'pump.csv')];
  },
};
