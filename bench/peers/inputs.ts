// Generated stand-ins for what people analyse. Their spectra decay slowly, as those of real data do.

import { Matrix, SparseMatrix } from 'lowrank';
import { matmul } from 'lowrank/linalg';
import { Random } from '../../src/core/random.js';
import { gaussian, normal } from '../support/data.js';

const mapped = ({ rows, cols, data }: Matrix, map: (value: number, k: number) => number): Matrix =>
  new Matrix(rows, cols, data.map(map));

export function symmetric(n: number): Matrix {
  const a = gaussian(n, n);
  return mapped(a, (value, k) => value + a.get(k % n, Math.floor(k / n)));
}

/** 200 factors, of which number k has a variance of 1/k, and noise. Entries have a deviation of about 1. */
export function measurements(rows: number, cols: number): Matrix {
  const weights = mapped(gaussian(200, cols, 2), (value, k) => (0.4 * value) / Math.sqrt(1 + Math.floor(k / cols)));
  const random = new Random(3);
  return mapped(matmul(gaussian(rows, 200, 1), weights), (value) => value + 0.2 * normal(random));
}

/** The same as whole numbers from 0 to 255. */
export function pixels(rows: number, cols: number): Matrix {
  return mapped(measurements(rows, cols), (value) => Math.min(Math.max(Math.round(128 + 50 * value), 0), 255));
}

/** The same around centres that are close enough for the groups to overlap. */
export function groups(rows: number, cols: number, count: number): Matrix {
  const centres = gaussian(count, cols, 4);
  return mapped(measurements(rows, cols), (value, k) => value + 0.4 * centres.data[k % centres.data.length]);
}

export function unitRows(x: Matrix): Matrix {
  const lengths = Array.from({ length: x.rows }, (_, i) => Math.hypot(...x.row(i)));
  return mapped(x, (value, k) => value / lengths[Math.floor(k / x.cols)]);
}

export function withHoles(x: Matrix, share: number): Matrix {
  const random = new Random(5);
  return mapped(x, (value) => (random.uniform() < share ? Number.NaN : value));
}

/**
 * Logarithms of counts, as of words in documents or of genes in cells. A row makes about `draws` draws from columns
 * whose popularity is log-normal, and differs between `kinds` kinds of row.
 */
export function counts(rows: number, cols: number, draws: number, kinds = 12, seed = 6): SparseMatrix {
  const common = gaussian(1, cols, 7).data;
  const totals = Array.from({ length: kinds }, (_, kind) => {
    let total = 0;
    return gaussian(1, cols, 8 + kind).data.map((own, j) => {
      total += Math.exp(1.2 * common[j] + 0.9 * own);
      return total;
    });
  });
  const random = new Random(seed);
  const lengths = Array.from({ length: rows }, () => Math.ceil(draws * Math.exp(0.3 * normal(random))));
  const room = lengths.reduce((sum, length) => sum + length);
  const [indptr, indices, data] = [new Int32Array(rows + 1), new Int32Array(room), new Float64Array(room)];
  let stored = 0;
  for (let i = 0; i < rows; indptr[++i] = stored) {
    const drawn = Int32Array.from({ length: lengths[i] }, () => draw(totals[i % kinds], random)).sort();
    for (const j of drawn) {
      if (stored === indptr[i] || indices[stored - 1] !== j) indices[stored++] = j;
      data[stored - 1]++;
    }
  }
  for (let p = 0; p < stored; p++) data[p] = Math.log1p(data[p]);
  return new SparseMatrix(rows, cols, indptr, indices.subarray(0, stored), data.subarray(0, stored));
}

function draw(totals: Float64Array, random: Random): number {
  const target = random.uniform() * totals[totals.length - 1];
  let low = 0;
  for (let high = totals.length - 1; low < high; ) {
    const middle = (low + high) >>> 1;
    if (totals[middle] > target) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Node i belongs to group i mod `count`, and so do seven in ten of the ten nodes that it links to. */
export function communities(nodes: number, count: number): SparseMatrix {
  const random = new Random(9);
  const edges = Array.from({ length: 10 * nodes }, (_, e) => {
    const [i, other] = [e % nodes, Math.floor(random.uniform() * nodes)];
    const j = random.uniform() < 0.7 ? other - (other % count) + (i % count) : other;
    return i === j
      ? []
      : [
          [i, j, 1],
          [j, i, 1],
        ];
  });
  return SparseMatrix.fromTriplets(nodes, nodes, edges.flat());
}
