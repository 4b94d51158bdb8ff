// The columns that each column goes with most closely. They decide nothing: a finding's reason names them.

import { gatherRows } from '../../linalg/dense/copy.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { allocate, scoped } from '../../wasm/arena.js';
import { bendValue } from '../columns/numbers.js';
import { type Variables, widthOf } from '../columns/schema.js';

export interface Partners {
  /** Closest first. */
  variables: Int32Array;
  /** The correlation of two numbers, or the correlation ratio of a number and a category. */
  strengths: Float64Array;
}

const ROWS = 1000;
/** A wider table has witnesses enough among so many of its numbers. */
const MOST_CANDIDATES = 256;
const KEPT = 5;
const WEAKEST = 0.3;

export function findPartners(variables: Variables, x: Float64Array, aside: Int32Array): Partners[] {
  const { numbers, categories } = variables;
  const [width, d] = [widthOf(variables), numbers.length];
  const n = Math.min(x.length / width, ROWS);
  const z = new Float64Array(d * n);
  numbers.forEach((number, j) => {
    const line = z.subarray(j * n, (j + 1) * n);
    let [sum, squares] = [0, 0];
    for (let i = 0; i < n; i++) {
      line[i] = aside[i * width + j] ? 0 : bendValue(number, x[i * width + j]);
      sum += line[i];
      squares += line[i] * line[i];
    }
    const length = Math.sqrt(Math.max(squares - (sum * sum) / n, 1e-12));
    for (let i = 0; i < n; i++) line[i] = (line[i] - sum / n) / length;
  });
  const stride = Math.ceil(d / MOST_CANDIDATES);
  const candidates = Int32Array.from({ length: d && Math.ceil(d / stride) }, (_, k) => k * stride);
  const correlations = scoped(() => {
    if (d === 0) return [];
    const Z = allocate(d, n).write(z);
    return multiply(
      allocate(d, candidates.length),
      Z,
      gatherRows(allocate(candidates.length, n), Z, candidates).T,
    ).read();
  });
  const ratios = categories.map(({ firstLevel, counts }, c) =>
    numbers.map((_, j) => {
      const [sums, sizes] = [new Float64Array(counts.length), new Float64Array(counts.length)];
      for (let i = 0, at = d + c; i < n; i++, at += width) {
        if (aside[at]) continue;
        sums[x[at] - firstLevel] += z[j * n + i];
        sizes[x[at] - firstLevel]++;
      }
      // Less what so many levels would explain by chance.
      const explained = sums.reduce((total, sum, l) => total + (sum * sum) / Math.max(sizes[l], 1), 0);
      return Math.sqrt(Math.max(explained - counts.length / n, 0));
    }),
  );
  const strength = (j: number, k: number): number =>
    j < d && k < d
      ? correlations[j * candidates.length + k / stride]
      : j < d
        ? ratios[k - d][j]
        : k < d
          ? ratios[j - d][k]
          : 0;
  const others = [...candidates, ...categories.map((_, c) => d + c)];
  return Array.from({ length: width }, (_, j) => {
    const kept: number[] = [];
    for (let least = WEAKEST, i = 0; i < others.length; i++) {
      if (others[i] === j || Math.abs(strength(j, others[i])) <= least) continue;
      kept.push(others[i]);
      kept.sort((a, b) => Math.abs(strength(j, b)) - Math.abs(strength(j, a))).splice(KEPT);
      if (kept.length === KEPT) least = Math.abs(strength(j, kept[KEPT - 1]));
    }
    return { variables: Int32Array.from(kept), strengths: Float64Array.from(kept, (k) => strength(j, k)) };
  });
}
