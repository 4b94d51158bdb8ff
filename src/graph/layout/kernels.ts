import { kernels } from '../../wasm/engine.js';
import type { SparseView } from '../../wasm/sparse-view.js';
import type { View } from '../../wasm/view.js';

/** Moves the packed `places`, of an even width, by one epoch. An edge's weight is the share of epochs in which it pulls. */
export function layoutEpoch(places: View, edges: SparseView, epoch: number, rate: number, seed: number): void {
  if (!places.isPacked || places.cols % 2 || places.rows !== edges.rows)
    throw new RangeError('Expected a packed place of even width for each node');
  // biome-ignore format: the places, the graph, the schedule
  kernels().layoutEpoch(
    places.rows, places.cols, places.address,
    edges.indptr.address, edges.indices.address, edges.data.address,
    epoch, rate, seed,
  );
}
