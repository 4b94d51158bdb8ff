// A sample with a copy needs no other sample to rebuild it, so the two drop out of any sparse graph together.

import type { Notice } from '../core/notices.js';
import type { Random } from '../core/random.js';
import { indicesBelow, indicesWhere } from '../graph/graph.js';
import { fillGaussian } from '../linalg/dense/gaussian.js';
import { multiply } from '../linalg/dense/multiply.js';
import { dot } from '../linalg/dense/reduce.js';
import { allocateVector, scoped } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';

/** Directions this close are the same, even in single precision. */
const SAME = 1e-6;

/**
 * The rows of X, of length 1 or 0, that are not a multiple of an earlier one.
 * Where `many` or more share a direction they are all listed, since that may be a line of its own.
 */
export function distinctRows(X: View, many: number, random: Random): Int32Array {
  const keys = scoped(() => {
    const direction = fillGaussian(allocateVector(X.cols), random);
    return multiply(allocateVector(X.rows), direction, X.T).read().map(Math.abs);
  });
  // Sorted by the size of one random projection, copies lie side by side, or with a few strangers between.
  const order = indicesBelow(X.rows).sort((i, j) => keys[i] - keys[j]);
  const [grouped, dropped] = [new Uint8Array(X.rows), new Uint8Array(X.rows)];
  for (const [p, i] of order.entries()) {
    if (grouped[i] || keys[i] === 0) continue;
    const group = [i];
    for (let q = p + 1; q < order.length && keys[order[q]] - keys[i] <= SAME; q++) {
      const j = order[q];
      if (grouped[j] || Math.abs(dot(X.row(i), X.row(j))) < 1 - SAME * SAME) continue;
      grouped[j] = 1;
      group.push(j);
    }
    if (group.length < many) for (const j of group.sort((a, b) => a - b).slice(1)) dropped[j] = 1;
  }
  return indicesWhere(X.rows, (i) => !dropped[i]);
}

/** If there are fewer distinct rows than `clusters`: how many, and which of them each row is. */
export function fewDistinctRows(
  rows: number,
  readRow: (i: number) => Float64Array,
  clusters: number,
): { count: number; labels: Int32Array } | undefined {
  const seen = new Map<string, number>();
  const labels = new Int32Array(rows);
  for (let i = 0; i < rows; i++) {
    const key = keyOf(readRow(i));
    labels[i] = seen.get(key) ?? seen.size;
    if (seen.set(key, labels[i]).size >= clusters) return undefined;
  }
  return { count: seen.size, labels };
}

/** The bytes of a row, as text. Adding 0 turns −0 into 0. */
function keyOf(row: Float64Array): string {
  const units = new Uint16Array(row.map((value) => value + 0).buffer);
  let key = '';
  for (let at = 0; at < units.length; at += 8192)
    key += Reflect.apply(String.fromCharCode, null, units.subarray(at, at + 8192));
  return key;
}

export function fewDistinctNotice(value: number, asked: number): Notice {
  const message = `There ${value > 1 ? `are only ${value} distinct rows` : 'is only one distinct row'}, so there are as many clusters, and not ${asked}.`;
  return { code: 'FEW_DISTINCT_ROWS', message, value };
}
