import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { Matrix } from '../../src/index.js';
import { build, gaussian, product, times, transpose } from '../support/matrices.js';

const table = readFileSync('examples/Data_Cortex_Nuclear.csv', 'utf8')
  .trim()
  .split(/\r?\n/)
  .slice(1)
  .map((line) => line.split(','));

/** The mice with all these traits, as the papers use them: empty cells are 0, and the copied protein 70 is dropped. */
export function mice(traits, { keepCopy = false } = {}) {
  const rows = table.filter((row) => traits.every((trait) => row.includes(trait)));
  const x = Matrix.from(
    rows.map((row) =>
      row
        .slice(1, 78)
        .filter((_, j) => keepCopy || j !== 70)
        .map(Number),
    ),
  );
  return Object.assign(x, { trisomic: rows.map((row) => row.includes('Ts65Dn')) });
}

/** The training accuracy of Fisher's discriminant on two scores, for two classes. */
export function discriminantAccuracy(scores, labels) {
  const rows = scores.toArray();
  const groups = [false, true].map((label) => rows.filter((_, i) => labels[i] === label));
  const means = groups.map((group) => [0, 1].map((j) => group.reduce((sum, row) => sum + row[j], 0) / group.length));
  const within = Matrix.from(rows.map((row, i) => row.map((value, j) => value - means[Number(labels[i])][j])));
  const [p, q, , r] = times(product(transpose(within), within), 1 / (rows.length - 2)).data;
  const [dx, dy] = [0, 1].map((j) => (means[1][j] - means[0][j]) / (p * r - q * q));
  const along = ([x, y]) => x * (r * dx - q * dy) + y * (p * dy - q * dx);
  const cut = (along(means[0]) + along(means[1])) / 2 - Math.log(groups[1].length / groups[0].length);
  return rows.filter((row, i) => along(row) > cut === labels[i]).length / rows.length;
}

/** Rows of mean 0 whose covariance, with divisor n, is exactly rootᵀ·root. */
export const withRoot = (root) =>
  build(2 * root.rows, root.cols, (i, j) => (i % 2 ? -1 : 1) * Math.sqrt(root.rows) * root.get(i >> 1, j));

export const withVariances = (variances) =>
  withRoot(build(variances.length, variances.length, (i, j) => (i === j ? Math.sqrt(variances[i]) : 0)));

/** Correlated columns of unequal spread and mean. */
export function correlated(rows, cols, seed) {
  const [shared, own] = [
    product(gaussian(rows, 3, seed), gaussian(3, cols, seed + 100)),
    gaussian(rows, cols, seed + 200),
  ];
  return build(rows, cols, (i, j) => j + (1 + (j % 3)) * (shared.get(i, j) + own.get(i, j)));
}

/** The covariance with divisor n, or with `standardized` the correlation matrix. */
export function covariance(x, standardized = true) {
  const centred = Matrix.from(
    transpose(x)
      .toArray()
      .map((column) => {
        const mean = column.reduce((sum, value) => sum + value, 0) / x.rows;
        const variance = column.reduce((sum, value) => sum + (value - mean) ** 2, 0) / x.rows;
        return column.map((value) => (value - mean) / (standardized ? Math.sqrt(variance) : 1));
      }),
  );
  return times(product(centred, transpose(centred)), 1 / x.rows);
}

export const near = (values, digits) => Array.from(values, (value) => expect.closeTo(value, digits));
