import type { Dictionary } from '../../linalg/coding/dictionary.js';
import { mapVector } from '../../linalg/dense/entrywise.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { rowSquares } from '../../linalg/dense/rows.js';
import { allocate, allocateIndices, allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { indicesBelow } from '../graph.js';
import { NearestLists, type Neighbors } from './kernels.js';

export interface Search {
  /** By default each point asks for its nearest others. */
  queries?: View;
  /** Whether a point also stands for its negative, so that rows of length 1 are compared as lines. */
  folded?: boolean;
  /** Whether a row of zeros neither has neighbours nor is one. */
  skipZeros?: boolean;
  /** Whether to measure the neighbours again by differences, so that a copy is at 0. Both matrices are then packed. */
  measured?: boolean;
}

/** Queries whose products with all the points are held at a time. */
const BLOCK = 128;

/** Compares every pair, by the Gram matrix if it is at hand. Distances cancel unless the points lie around the origin. */
export function exactNeighbors({ atoms, gram }: Dictionary, count: number, search: Search = {}): Neighbors {
  const { queries = atoms, folded = false, skipZeros } = search;
  const squaresOf = (X: View): View =>
    mapVector(rowSquares(allocateVector(X.rows), X), (square) =>
      skipZeros && square === 0 ? Number.POSITIVE_INFINITY : square,
    );
  return scoped(() => {
    const lists = new NearestLists(queries.rows, count);
    const [squares, own] = [squaresOf(atoms), squaresOf(queries)];
    const known = search.queries ? undefined : gram;
    const buffer = allocate(known ? 0 : Math.min(BLOCK, queries.rows), atoms.rows);
    for (let top = 0; top < queries.rows; top += BLOCK) {
      const end = Math.min(top + BLOCK, queries.rows);
      const block =
        known?.rowRange(top, end) ?? multiply(buffer.rowRange(0, end - top), queries.rowRange(top, end), atoms.T);
      for (let i = top; i < end; i++)
        lists.offer(i, block.row(i - top), squares, own.at(i), folded, search.queries ? -1 : i);
    }
    if (search.measured) lists.measure(queries, allocateIndices(queries.rows).write(indicesBelow(queries.rows)), atoms);
    return lists.read();
  });
}
