import { fill } from '../../linalg/dense/entrywise.js';
import { vectorAddress } from '../../linalg/dense/layout.js';
import { allocate, allocateIndices } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { Indices, View } from '../../wasm/view.js';

/** For each query, its `count` nearest points, nearest first. A place that is left empty has a distance of ∞. */
export interface Neighbors {
  count: number;
  indices: Int32Array;
  /** Squared. */
  distances: Float64Array;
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

  read(): Neighbors {
    return { count: this.distances.cols, indices: this.picks.read(), distances: this.distances.read() };
  }
}
