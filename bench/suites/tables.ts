// How the table model's time grows, what `quality: 'fast'` saves, and how soon a stored model answers.

import { fillHoles, findOutliers, fitTable, loadModel, type Matrix } from 'lowrank';
import { Random } from '../../src/core/random.js';
import { corrupted } from '../support/data.js';
import { printTable, time } from '../support/measure.js';

const table = (rows: number, cols: number): Matrix => corrupted(rows, cols, 5, 0.01, 0.1);

function withHoles(x: Matrix, share: number): Matrix {
  const random = new Random(2);
  for (let k = 0; k < x.data.length; k++) if (random.uniform() < share) x.data[k] = Number.NaN;
  return x;
}

function ratio(
  what: string,
  wanted: string,
  slow: () => unknown,
  quick: () => unknown,
): Record<string, string | number> {
  const [long, short] = [time(slow), time(quick)];
  return { what, ms: long, 'against, ms': short, ratio: long / short, wanted };
}

const [short, long] = [table(5000, 20), table(50_000, 20)];
const [narrow, wide] = [50, 500].map((cols) => withHoles(table(1000, cols), 0.3));
const stored = loadModel(JSON.stringify(fitTable(short)), 'table');
const row = [short.row(7)];

printTable([
  ratio(
    '50,000 rows against 5,000, of 20 columns',
    'at most 12',
    () => findOutliers(long),
    () => findOutliers(short),
  ),
  ratio(
    '500 columns against 50, 30% missing',
    'at most 30',
    () => fillHoles(wide),
    () => fillHoles(narrow),
  ),
  ratio(
    "'best' against 'fast', 5,000 × 20",
    'at least 3',
    () => findOutliers(short),
    () => findOutliers(short, { quality: 'fast' }),
  ),
  ratio(
    'fitting 5,000 × 20 against checking one row',
    'at least 1,000',
    () => fitTable(short),
    () => stored.check(row),
  ),
]);
