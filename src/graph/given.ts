// A caller's rows read as the links of a graph.

import { LowRankError } from '../core/errors.js';
import { describeCell } from '../core/input.js';
import { findEntry } from '../core/sparse-input.js';
import { SparseMatrix } from '../core/sparse-matrix.js';
import { load } from '../linalg/dense/transfer.js';
import { scoped } from '../wasm/arena.js';
import type { Rows } from './space/rows.js';

/** Mirror entries may differ by this share, as they do from rounding. */
const ASYMMETRY = 1e-6;

/** Whether the rows are square and symmetric, with no missing or negative entry. */
export function isAffinity(rows: Rows): boolean {
  const { rows: n, cols, sparse, columns } = rows;
  if (n !== cols || columns) return false;
  const agree = (a: number, b: number): boolean => a >= 0 && Math.abs(a - b) <= ASYMMETRY * a;
  if (sparse) {
    for (let i = 0; i < n; i++) {
      for (let p = sparse.indptr[i]; p < sparse.indptr[i + 1]; p++)
        if (!agree(sparse.data[p], sparse.data[findEntry(sparse, sparse.indices[p], i)] ?? 0)) return false;
    }
    return true;
  }
  const above: Float64Array[] = [];
  for (let i = 0; i < n; i++) {
    const row = new Float64Array(n);
    rows.copyRow(i, row, 0);
    above.push(row);
    for (let j = 0; j <= i; j++) if (!agree(row[j], above[j][i])) return false;
  }
  return true;
}

/** The `most` heaviest links of each row. */
export function strongestLinks(rows: Rows, most: number): SparseMatrix {
  return scoped(() => {
    const { sparse } = rows;
    const dense = sparse ? undefined : load(rows, 'Use 0 for no link.');
    const indptr = new Int32Array(rows.rows + 1);
    const [indices, data]: number[][] = [[], []];
    for (let i = 0; i < rows.rows; indptr[++i] = data.length) {
      const from = sparse?.indptr[i] ?? 0;
      const weights =
        dense?.row(i).read() ??
        new Float64Array((sparse?.indptr[i + 1] ?? 0) - from).map((_, p) => sparse?.data[from + p] ?? 0);
      const bar = weights.length > most ? weights.toSorted()[weights.length - most] : 0;
      for (const [p, weight] of weights.entries()) {
        const j = sparse ? sparse.indices[from + p] : p;
        if (weight < 0) throw negativeLink(rows.name, i, j, weight);
        if (weight === 0 || weight < bar) continue;
        indices.push(j);
        data.push(weight);
      }
    }
    return new SparseMatrix(rows.rows, rows.cols, indptr, indices, data);
  });
}

export function negativeLink(name: string, row: number, col: number, value: number): LowRankError {
  return new LowRankError(
    'INVALID_ENTRY',
    `${describeCell(name, row, col)} is ${value}, but an affinity cannot be negative. Take magnitudes, or set such entries to 0.`,
  );
}
