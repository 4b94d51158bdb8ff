// What real tables hold, and what must happen to it.

import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Random } from '../../src/core/random.js';
import { fillHoles, findOutliers, fitTable, loadModel } from '../../src/index.js';
import { expectError } from '../support/errors.js';
import { normal } from '../support/matrices.js';

const places = ({ cells }) => cells.map(({ row, column }) => [row, column]);
const codes = ({ notices }) => notices.map(({ code }) => code);
const round = (x, decimals = 0) => Number(x.toFixed(decimals));

function rowsOf(count, row, seed = 1) {
  const random = new Random(seed);
  return Array.from({ length: count }, (_, i) => row(random, i));
}

/** Heavier cars have larger engines, and the largest are American. */
const cars = (count = 400, seed = 1) =>
  rowsOf(
    count,
    (random, i) => {
      const size = random.uniform();
      return {
        Name: `model ${seed}-${i}`,
        Displacement: round(80 + 320 * size + 8 * normal(random)),
        Horsepower: round(55 + 150 * size + 7 * normal(random)),
        Weight: round(1800 + 3000 * size + 110 * normal(random)),
        Mileage: round(38 - 26 * size + 1.5 * normal(random), 1),
        Origin: size > 0.4 ? 'USA' : random.uniform() < 0.5 ? 'Japan' : 'Europe',
        Built: `${1970 + random.integer(12)}-0${1 + random.integer(9)}-1${random.integer(9)}`,
      };
    },
    seed,
  );

const withEdits = (rows, edits) => rows.map((row, i) => ({ ...row, ...edits[i] }));
const withoutCells = (rows, share) => {
  const random = new Random(9);
  const hide = (row) => Object.entries(row).map(([name, cell]) => [name, random.uniform() < share ? null : cell]);
  return rows.map((row) => Object.fromEntries(hide(row)));
};

describe('right values stay', () => {
  test.each([1, 2, 3])('in log-normal amounts (seed %i)', (seed) => {
    const amount = (random) => round(Math.exp(5 + 1.5 * normal(random)), 2);
    const rows = rowsOf(500, (random) => ({ amount: amount(random), age: 20 + random.integer(50) }), seed);
    expect(findOutliers(rows).cells).toEqual([]);
  });

  test('in unevenly spaced codes', () => {
    const valve = (u) => (u < 0.06 ? 0 : u < 0.5 ? 90 : 100);
    const found = findOutliers(
      rowsOf(500, (random) => ({ valve: valve(random.uniform()), t: round(normal(random), 2) })),
    );
    expect([found.cells, found.warnings]).toEqual([[], []]);
  });

  test('in identifiers that are numbers, digit for digit', () => {
    const rows = cars().map((car, i) => ({
      PID: i === 7 ? 99_999 : 500 + i,
      'Customer number': 1000 + ((i * 7919) % 90_001),
      barcode: `4006381333931${String(i * 31).padStart(7, '0')}`,
      serial: 2n ** 70n + BigInt(i),
      ...car,
    }));
    expect(findOutliers(rows).table.toRecords()).toEqual(rows);
    const filled = fillHoles(withEdits(rows, { 3: { PID: null } })).table.toRecords();
    expect(filled[3].PID).toBeNull();
  });

  test('beside one typo in ten rows', () => {
    const heights = [156, 1600, 167, 176, 186, 183, 157, 156, 168, 160];
    const [weights, waists] = [
      [49, 54, 74, 73, 82, 87, 65, 59, 73, 64],
      [72, 77, 75, 90, 88, 91, 81, 77, 85, 68],
    ];
    const rows = heights.map((height, i) => ({ height, weight: weights[i], waist: waists[i] }));
    expect(findOutliers(rows).table.toRecords()).toEqual(withEdits(rows, { 1: { height: 160 } }));
  });

  test.each([
    ['two markers', { Horsepower: -999, Mileage: -999 }],
    ['three zeros', { Displacement: 0, Horsepower: 0, Weight: 0 }],
  ])('in a row with %s', (_, wrong) => {
    const rows = withEdits(cars(), { 20: wrong });
    const found = findOutliers(rows);
    const right = Object.keys(rows[20]).filter((name) => !(name in wrong));
    for (const name of right) expect(found.table.toRecords()[20][name]).toBe(rows[20][name]);
    expect(found.oddRows.includes(20) || found.cells.some(({ row }) => row === 20)).toBe(true);
  });
});

describe('a finding says why', () => {
  const rows = cars();
  const heavy = rows.findIndex(({ Weight }) => Weight > 4100 && Weight < 4200);
  const light = rows.findIndex(({ Weight }) => Weight < 2100);
  const { Weight, Horsepower, Mileage, Displacement, Built } = rows[heavy];
  const digits = String(Weight);

  test.each([
    ['decimal point slipped', { Weight: 10 * Weight }],
    ['sign is wrong', { Mileage: -Mileage }],
    ['two digits swapped', { Weight: Number(digits[1] + digits[0] + digits.slice(2)) }],
    ['swapped with', { Horsepower: Weight, Weight: Horsepower }],
    ['not a known Origin; USA?', { Origin: 'UAS' }],
    ['not a known Origin; USA?', { Origin: 'usa ' }],
    ['not a number', { Weight: `${Weight}x` }],
    ['not a number', { Displacement: `${Displacement}`.replace(/^(\d)/, '$1,,') }, false],
    ['long after every other Built', { Built: Built.replace('1', '2') }],
  ])('%s: %o', (reason, wrong, isMended = true) => {
    const found = findOutliers(withEdits(rows, { [heavy]: wrong }));
    expect(places(found).sort()).toEqual(Object.keys(wrong).map((name) => [heavy, name]));
    for (const cell of found.cells) expect(cell.reason).toContain(reason);
    if (isMended) expect(found.table.toRecords()).toEqual(rows);
  });

  test('or names the columns that speak against the cell', () => {
    const [cell] = findOutliers(withEdits(rows, { [light]: { Weight: 3777 } })).cells;
    expect(cell.reason).toMatch(/^too high for its (Displacement|Horsepower|Mileage) and \w+$/);
    expect([cell.lower < rows[light].Weight + 100, cell.upper < 2500]).toEqual([true, true]);
  });

  test('of a wrong category', () => {
    const [cell] = findOutliers(withEdits(rows, { [heavy]: { Origin: 'Japan' } })).cells;
    expect(cell).toMatchObject({
      row: heavy,
      value: 'Japan',
      expected: 'USA',
      reason: expect.stringMatching(/to USA$/),
    });
  });

  test('and a repeated row is named', () => {
    expect(findOutliers([...rows, rows[5]]).notices).toMatchObject([{ code: 'REPEATED_ROWS', rows: [400] }]);
  });
});

test('a doubled value is mended in a log that is mostly idle', () => {
  const log = rowsOf(600, (random) => {
    const load = random.uniform() < 0.7 ? 0 : 1 + random.uniform();
    const reading = (unit) => round(unit * load * (1 + 0.01 * normal(random)), 1);
    return { amps: reading(20), rpm: reading(900), flow: reading(55), heat: reading(30) };
  });
  const row = log.findIndex(({ amps }) => amps > 0);
  const found = findOutliers(withEdits(log, { [row]: { flow: 2 * log[row].flow } }));
  expect(found.cells).toMatchObject([{ row, column: 'flow', mended: true }]);
  expect(found.cells[0].expected / log[row].flow).toBeCloseTo(1, 1);
});

test.each([0.05, 0.2, 0.4])('-999 in %f of a column is named once, and changes nothing', (share) => {
  const rows = rowsOf(400, (random) => {
    const t = 18 + 3 * normal(random);
    return { inside: round(t + normal(random), 1), outside: random.uniform() < share ? -999 : round(t, 1) };
  });
  const found = findOutliers(rows);
  expect(found.notices).toMatchObject([{ code: 'MISSING_MARKER', value: -999, columns: [1] }]);
  expect(found.table.toRecords()).toEqual(rows);
});

test('a small error beside a large offset is found', () => {
  const track = rowsOf(300, (random) => {
    const t = random.uniform();
    const wobble = () => 2e-5 * normal(random);
    return {
      lat: round(47.6 + 0.004 * t + wobble(), 6),
      lon: round(-122.3 + 0.005 * t + wobble(), 6),
      metres: round(600 * t),
    };
  });
  const { cells } = findOutliers(withEdits(track, { 9: { lon: round(track[9].lon + 0.0009, 6) } }));
  expect(cells).toMatchObject([{ row: 9, column: 'lon' }]);
  expect(Math.abs(cells[0].expected - track[9].lon)).toBeLessThan(1e-4);
});

describe('an exact sum with a long tail', () => {
  const bills = rowsOf(500, (random) => {
    const [a, b] = [0, 1].map(() => round(Math.exp(4 + 2 * normal(random))));
    return { a, b, total: a + b };
  });
  const broken = (table) => table.toRecords().filter(({ a, b, total }) => a + b !== total);

  test('holds after filling', () => expect(broken(fillHoles(withoutCells(bills, 0.15)).table)).toEqual([]));

  test('holds after mending', () => {
    const row = bills.findIndex(({ a, b }) => a > 50 && b > 50);
    expect(findOutliers(withEdits(bills, { [row]: { b: 10 * bills[row].b } })).table.toRecords()).toEqual(bills);
  });
});

describe('fills', () => {
  test('keep to the bounds and steps of takings, rain and ratings', () => {
    const rows = rowsOf(500, (random) => {
      const quality = normal(random);
      return {
        takings: round(Math.exp(10 + 2 * quality + normal(random))),
        rain: round(Math.max(0, 5 * normal(random) - 3), 1),
        rating: Math.min(100, Math.max(0, round(75 + 25 * quality))),
      };
    });
    const { cells } = fillHoles(withoutCells(rows, 0.2));
    expect(cells.length).toBeGreaterThan(250);
    for (const { column, value, lower, upper } of cells) {
      expect(0 <= lower && lower <= value && value <= upper).toBe(true);
      expect(value).toBe(round(value, column === 'rain' ? 1 : 0));
      if (column === 'rating') expect(upper).toBeLessThanOrEqual(100);
    }
  });

  test.each([0.5, 0.9])('have intervals that hold %f of the true values', (coverage) => {
    const rows = cars(1500);
    const { cells } = fillHoles(withoutCells(rows, 0.15), { coverage });
    const numbers = cells.filter(({ value }) => typeof value === 'number');
    const held = numbers.filter(
      ({ row, column, lower, upper }) => lower <= rows[row][column] && rows[row][column] <= upper,
    );
    // The ends lie on the column's step and count as inside, which adds a little.
    expect(Math.abs(held.length / numbers.length - coverage - 0.025)).toBeLessThan(0.05);
  });

  test('include categories and dates, and beat the median', () => {
    const rows = cars();
    const heavy = rows.findIndex(({ Weight }) => Weight > 4000);
    const { table, cells, errors } = fillHoles(withEdits(rows, { [heavy]: { Origin: null, Built: null, Name: null } }));
    expect(table.toRecords()[heavy]).toMatchObject({
      Origin: 'USA',
      Built: expect.stringMatching(/^19\d\d-\d\d-\d\d$/),
      Name: null,
    });
    expect(cells[0].probability).toBeGreaterThan(0.95);
    const weight = errors.find(({ column }) => column === 'Weight');
    expect(weight.error).toBeLessThan(weight.baseline / 4);
  });
});

describe('a stored model', () => {
  const fitted = fitTable(cars());
  const model = loadModel(JSON.stringify(fitted));
  const later = withEdits(cars(60, 2), { 4: { Horsepower: 1500 } });

  test('checks new rows as the fit does, with columns in any order', () => {
    const reversed = later.map((row) => Object.fromEntries(Object.entries(row).reverse()));
    expect(model.check(later).cells).toEqual(fitted.check(later).cells);
    expect(places(model.check(reversed))).toEqual([[4, 'Horsepower']]);
  });

  test('of version 1 still opens', () => {
    const old = loadModel(readFileSync('test/fixtures/models/table-1.json', 'utf8'), 'table');
    const bill = { net: 80, tip: 5, total: 85, size: 'large' };
    expect(old.fill([{ ...bill, total: null, size: null }]).table.toRecords()).toEqual([bill]);
    expect(old.check([{ ...bill, net: 800 }]).table.toRecords()).toEqual([bill]);
  });

  test('holds no rows', () => {
    expect(JSON.stringify(model)).not.toContain('model 1-');
    expect(JSON.stringify(fitTable(cars(8000))).length).toBeLessThan(
      1.05 * JSON.stringify(fitTable(cars(1000))).length + 50_000,
    );
  });

  test('says so when a trend leads beyond the values that it may fill in', () => {
    const trend = rowsOf(60, (random, i) => ({ x: ((i * 7) % 12) + random.uniform() })).map(({ x }) => ({
      x,
      y: round(2 * x, 1),
    }));
    expect(fitTable(trend).fill([{ x: 14.5, y: null }]).notices).toMatchObject([{ code: 'FILLS_AT_BOUND', rows: [0] }]);
    const { table } = fitTable(trend, { columns: { y: { max: 100 } } }).fill([{ x: 14.5, y: null }]);
    expect(Math.abs(table.toRecords()[0].y - 29)).toBeLessThan(1);
  });

  test('names the columns that differ', () => {
    const renamed = later.map(({ Weight, ...rest }) => ({ ...rest, Mass: Weight }));
    expectError(() => model.check(renamed), 'INVALID_SHAPE', /lacks .Weight.*Mass/);
  });

  test('makes one finding of a column in another unit', () => {
    const inKg = cars(60, 2).map((car) => ({ ...car, Weight: round(car.Weight / 2.20462) }));
    const found = model.check(inKg);
    expect([found.cells, codes(found)]).toEqual([[], ['SHIFTED_COLUMN']]);
    expect(found.warnings[0]).toMatch(/Weight .* kg for lb/);
  });

  test('reports rows that deviate together as odd, and mends nothing in them', () => {
    const part = (drift) => (random) => {
      const [u, v] = [normal(random), normal(random)];
      const gauge = (j) =>
        round(u * Math.sin(j) + v * Math.cos(2 * j) + 0.2 * (normal(random) + drift * (-1) ** (j >> 1)), 3);
      return Array.from({ length: 9 }, (_, j) => gauge(j));
    };
    const line = fitTable(rowsOf(400, part(0)));
    const found = line.check(rowsOf(75, part(2), 2));
    expect(found.oddRows.length).toBeGreaterThanOrEqual(68);
    expect(found.cells.filter(({ row, mended }) => mended && found.oddRows.includes(row))).toEqual([]);
    expect(line.check(rowsOf(75, part(0), 3)).oddRows.length).toBeLessThanOrEqual(1);
  });
});

test('the same surprise in neighbouring rows is reported, and only a lone one is mended', () => {
  const table = cars(1000);
  const [run, lone] = [Array.from({ length: 8 }, (_, k) => 100 + k), [300, 500, 700]];
  for (const row of [...run, ...lone]) table[row].Weight += 1777;
  const cells = findOutliers(table).cells.filter(({ column }) => column === 'Weight');
  const rowsWith = (mended) => cells.filter((cell) => cell.mended === mended).map(({ row }) => row);
  expect(rowsWith(false)).toEqual(expect.arrayContaining(run));
  expect(rowsWith(true).sort()).toEqual(lone);
});
