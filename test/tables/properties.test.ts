import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../src/core/random.js';
import { fillHoles, findOutliers } from '../../src/index.js';
import { normal } from '../support/matrices.js';

const KINDS = {
  count: { step: 1, draw: (t) => Math.exp(3 + t) },
  price: { step: 0.01, draw: (t) => Math.exp(2 + 0.5 * t) },
  rain: { step: 0.1, draw: (t) => Math.max(0, 4 * t - 2) },
  rating: { step: 0.5, draw: (t) => Math.min(5, Math.max(1, 3.5 + t)) },
  level: { step: 0.001, draw: (t) => -40 + t },
};

/** Related columns of these kinds and a category, with holes and wrong cells. */
function messyTable({ seed, rows, kinds, holes }) {
  const random = new Random(seed);
  return Array.from({ length: rows }, () => {
    const t = normal(random);
    const cells = kinds.map((kind, j) => {
      const { step, draw } = KINDS[kind];
      const value = draw(t + 0.2 * normal(random)) * (random.uniform() < 0.03 ? 10 : 1);
      return [`${kind} ${j}`, Number((Math.round(value / step) * step).toFixed(3))];
    });
    cells.push(['side', t > 0 ? 'left' : 'right']);
    return Object.fromEntries(cells.map(([name, value]) => [name, random.uniform() < holes ? null : value]));
  });
}

const shapes = fc.record({
  seed: fc.nat(),
  rows: fc.integer({ min: 30, max: 200 }),
  kinds: fc.array(fc.constantFrom(...Object.keys(KINDS)), { minLength: 1, maxLength: 6 }),
  holes: fc.constantFrom(0, 0.1, 0.4),
});

/** Only the listed cells differ, and each holds what its column could. */
function expectSafe(before, table, listed) {
  const after = before.map((row) => ({ ...row }));
  for (const { row, column, value } of listed) {
    after[row][column] = value;
    const known = before.map((each) => each[column]).filter((cell) => cell !== null);
    if (column === 'side') expect(known).toContain(value);
    else {
      const steps = value / KINDS[column.split(' ')[0]].step;
      expect(steps).toBeCloseTo(Math.round(steps), 6);
      expect(Math.min(...known) <= value && value <= Math.max(...known)).toBe(true);
    }
  }
  expect(table.toRecords()).toEqual(after);
}

test('mending changes only reported cells, inside their bounds and on their step', () => {
  const holds = (shape) => {
    const rows = messyTable(shape);
    const { cells, table } = findOutliers(rows);
    const mended = cells.filter((cell) => cell.mended);
    expect(mended.every(({ probability }) => probability > 0.8)).toBe(true);
    expectSafe(
      rows,
      table,
      mended.map((cell) => ({ ...cell, value: cell.expected })),
    );
  };
  fc.assert(fc.property(shapes, holds), { seed: 1, numRuns: 60 });
});

test('filling changes every hole and nothing else, inside the bounds and on the step', () => {
  const holds = (shape) => {
    const rows = messyTable(shape);
    const { cells, table } = fillHoles(rows);
    expect(cells.map(({ row, column }) => rows[row][column])).toEqual(
      rows.flatMap(Object.values).filter((cell) => cell === null),
    );
    expectSafe(rows, table, cells);
  };
  fc.assert(fc.property(shapes, holds), { seed: 2, numRuns: 60 });
});

test('stated bounds and steps overrule what the cells suggest', () => {
  const rows = messyTable({ seed: 3, rows: 200, kinds: ['price', 'count'], holes: 0.2 });
  const { cells } = fillHoles(rows, { columns: { 'price 0': { min: 6, max: 9, step: 0.25 } } });
  const prices = cells.filter(({ col }) => col === 0).map(({ value }) => value);
  expect(prices.length).toBeGreaterThan(20);
  expect(prices.filter((price) => price < 6 || price > 9 || price % 0.25 !== 0)).toEqual([]);
});
