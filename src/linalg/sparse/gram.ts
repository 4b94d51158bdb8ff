// SᵀS for a sparse S that is not a transpose, in as many products as there are pairs of entries in a row.

import { allocateIndices, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { SparseView } from '../../wasm/sparse-view.js';
import type { View } from '../../wasm/view.js';
import { mirrorLower } from '../dense/copy.js';
import { fill, zeros } from '../dense/entrywise.js';
import { expectShape, vectorAddress } from '../dense/layout.js';
import { dot } from '../dense/reduce.js';
import { byRows } from './rows.js';

/** Sweeping this many adjacent entries takes as long as finding one by its index. */
const SWEPT = 3;

/** G ← SᵀS, for a G with contiguous rows. Returns G. */
export function sparseGram(G: View, S: SparseView): View {
  expectShape(fill(G, 0), S.cols, S.cols);
  forEachGramRow(S, (j, add) => add(G.row(j)));
  mirrorLower(G.T);
  return G;
}

/** The sum of the squares of the entries of SᵀS, which is never held. */
export function sparseGramSquares(S: SparseView): number {
  return scoped(() => {
    const row = zeros(1, S.cols);
    let total = 0;
    forEachGramRow(S, (j, add, drain) => {
      const [products, rest] = [add(row), row.slice(j)];
      total -= row.at(j) * row.at(j);
      if (SWEPT * products < rest.size) total += 2 * drain(row);
      else {
        total += 2 * dot(rest, rest);
        fill(rest, 0);
      }
    });
    return total;
  });
}

/** `add` and `drain` are the kernels of those names, for row j. */
function forEachGramRow(
  S: SparseView,
  visit: (j: number, add: (out: View) => number, drain: (out: View) => number) => void,
): void {
  scoped(() => {
    const { rows, cols, data } = byRows(S);
    const pattern = [S.indptr.address, S.indices.address] as const;
    const lists = allocateIndices(cols).write(new Int32Array(cols).fill(-1));
    const state = [lists.address, allocateIndices(rows).address, allocateIndices(rows).address] as const;
    kernels().startGramRows(rows, ...pattern, ...state);
    for (let j = 0; j < cols; j++) {
      if (lists.at(j) < 0) continue;
      visit(
        j,
        (out) => kernels().addGramRow(j, ...pattern, data.address, ...state, vectorAddress(out, cols)),
        (out) => kernels().drainGramRow(j, ...pattern, ...state, vectorAddress(out, cols)),
      );
      kernels().passGramRow(j, ...pattern, ...state);
    }
  });
}
