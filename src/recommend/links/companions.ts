import { type Cells, transposeCells } from '../../linalg/sparse/compressed.js';
import type { DirectLinks } from './factor-links.js';

const COMPANIONS = 32;
/** A user costs the square of their items, and one who has this many says little about any pair. */
const BUSIEST = 500;

/** The largest entries of each row of YᵀY, off its diagonal: the items that are most often chosen with each. */
export function findCompanions(Y: Cells): DirectLinks {
  const { cols } = Y;
  const T = transposeCells(Y);
  const indptr = new Int32Array(cols + 1);
  const [indices, data] = [new Int32Array(cols * COMPANIONS), new Float32Array(cols * COMPANIONS)];
  const [sums, met] = [new Float32Array(cols), new Int32Array(cols + 1)];
  for (let i = 0, stored = 0; i < cols; indptr[++i] = stored) {
    const found = met.subarray(0, addRow(sums, met, Y, T, i));
    sums[i] = 0;
    for (const j of largest(sums, found)) {
      indices[stored] = j;
      data[stored++] = sums[j];
    }
    for (let k = 0; k < found.length; k++) sums[found[k]] = 0;
  }
  return { rows: cols, cols, indptr, indices: indices.slice(0, indptr[cols]), data: data.slice(0, indptr[cols]) };
}

/** sums ← row i of YᵀY. Lists its entries in `met`, and returns their number. */
function addRow(sums: Float32Array, met: Int32Array, { indptr, indices, data }: Cells, T: Cells, i: number): number {
  let count = 0;
  for (let q = T.indptr[i]; q < T.indptr[i + 1]; q++) {
    const from = indptr[T.indices[q]];
    const to = indptr[T.indices[q] + 1];
    if (to - from > BUSIEST) continue;
    const weight = T.data[q];
    for (let p = from; p < to; p++) {
      const j = indices[p];
      const sum = sums[j];
      // No branch: whether an item is new is a coin toss.
      met[count] = j;
      count += Number(sum === 0);
      sums[j] = sum + weight * data[p];
    }
  }
  return count;
}

/** Ascending. They are kept in order of size on the way, since few displace another. */
function largest(sums: Float32Array, found: Int32Array): Int32Array {
  const best = new Int32Array(COMPANIONS);
  let count = 0;
  let least = 0;
  for (let k = 0; k < found.length; k++) {
    const sum = sums[found[k]];
    if (sum <= least) continue;
    let place = count < COMPANIONS ? count++ : count - 1;
    for (; place > 0 && sums[best[place - 1]] < sum; place--) best[place] = best[place - 1];
    best[place] = found[k];
    if (count === COMPANIONS) least = sums[best[count - 1]];
  }
  return best.subarray(0, count).sort();
}
