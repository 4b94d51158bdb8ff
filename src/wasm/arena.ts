// Matrices, vectors and indices on the stack. The rest of the package reaches the allocator through this file alone,
// so that the checked build can put guards in between.

import { allocateBytes } from './allocator.js';
import { Singles, Wholes } from './narrow-view.js';
import { Indices, View } from './view.js';

export * from './allocator.js';

/** An uninitialised matrix with contiguous rows. */
export function allocate(rows: number, cols: number): View {
  return new View(allocateBytes(8 * rows * cols), rows, cols, cols, 1);
}

/** An uninitialised matrix with contiguous columns, which suits a basis and the factorisations. */
export function allocateColumns(rows: number, cols: number): View {
  return allocate(cols, rows).T;
}

/** An uninitialised matrix of the same shape and grain, as entrywise operations want their operands. */
export function allocateLike(x: View): View {
  return x.hasContiguousRows ? allocate(x.rows, x.cols) : allocateColumns(x.rows, x.cols);
}

/** An uninitialised vector, as a row. */
export function allocateVector(length: number): View {
  return allocate(1, length);
}

/** A new vector that holds `values`. */
export function vectorOf(values: ArrayLike<number>): View {
  return allocateVector(values.length).write(values);
}

export function allocateIndices(length: number): Indices {
  return new Indices(allocateBytes(4 * length), length);
}

/** An uninitialised matrix of singles with contiguous rows. */
export function allocateSingles(rows: number, cols: number): Singles {
  return new Singles(allocateBytes(4 * rows * cols), rows, cols, cols, 1);
}

/** Uninitialised singles of the same shape and grain. */
export function allocateSinglesLike(x: View): Singles {
  return x.hasContiguousRows ? allocateSingles(x.rows, x.cols) : allocateSingles(x.cols, x.rows).T;
}

/** An uninitialised matrix with contiguous rows, for whole numbers of magnitude up to `largest`. */
export function allocateWholes(rows: number, cols: number, largest: number): Wholes {
  return new Wholes(allocateBytes(4 * Math.ceil((rows * cols) / 2)), rows, cols, cols, 1, largest);
}
