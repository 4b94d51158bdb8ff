import { fill } from '../../linalg/dense/entrywise.js';
import { vectorAddress } from '../../linalg/dense/layout.js';
import { allocate, allocateIndices, allocateSingles } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { Singles } from '../../wasm/narrow-view.js';
import type { Indices, View } from '../../wasm/view.js';

/** For each query, its `count` nearest points, nearest first. A place that is left empty has a distance of ∞. */
export interface Neighbors {
  count: number;
  indices: Int32Array;
  /** Squared. */
  distances: Float64Array;
}

/** Some rows of a matrix, less a point among them, in singles. */
export interface Patch {
  rows: Singles;
  squares: Singles;
}

/** A new patch of a packed X. */
export function gatherAround(X: View, picks: Indices, origin: View): Patch {
  const [rows, squares] = [allocateSingles(picks.length, X.cols), allocateSingles(1, picks.length)];
  // biome-ignore format: inputs, then outputs
  kernels().gatherAround(
    picks.length, X.cols, picks.address, X.address, vectorAddress(origin, X.cols),
    rows.address, squares.address,
  );
  return { rows, squares };
}

/** Lists of the nearest points seen so far, in the current scope. */
export class NearestLists {
  private readonly picks: Indices;
  private readonly distances: View;

  constructor(queries: number, count: number) {
    this.picks = allocateIndices(queries * count).write(new Int32Array(queries * count));
    this.distances = fill(allocate(queries, count), Number.POSITIVE_INFINITY);
  }

  /** Offers one query all points but `skip`, given its products with them, their `squares` and its `own`. */
  offer(query: number, products: View, squares: View, own: number, folded: boolean, skip: number): void {
    const [n, count] = [squares.size, this.distances.cols];
    // biome-ignore format: the points, then the list
    kernels().keepNearest(
      n, vectorAddress(products, n), squares.address, own, folded, skip,
      count, this.picks.slice(query * count).address, this.distances.row(query).address,
    );
  }

  /** Offers the `lists` of some queries the points with these `numbers`, given −2x·y. List i skips point `skips[i]`. */
  offerPatch(products: Singles, queries: Patch, lists: Indices, points: Patch, numbers: Indices, skips: Indices): void {
    // biome-ignore format: the products, the points, the queries, the lists
    kernels().keepNearestSingles(
      lists.length, numbers.length, products.address,
      points.squares.address, numbers.address,
      queries.squares.address, lists.address, skips.address,
      this.distances.cols, this.picks.address, this.distances.address,
    );
  }

  /** Replaces the distances with exact ones. List i belongs to row `rows[i]` of the queries. Both matrices are packed. */
  measure(queries: View, rows: Indices, points: View): this {
    // biome-ignore format: the rows, then the lists
    kernels().measureNearest(
      rows.length, points.cols, queries.address, rows.address, points.address,
      this.distances.cols, this.picks.address, this.distances.address,
    );
    return this;
  }

  read(): Neighbors {
    return { count: this.distances.cols, indices: this.picks.read(), distances: this.distances.read() };
  }
}
