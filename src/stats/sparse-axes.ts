// The principal axes of sparse rows, and when it pays to leave them sparse.

import { LowRankError } from '../core/errors.js';
import type { CallOptions, Convergence } from '../core/iteration.js';
import type { SampleSource } from '../core/samples.js';
import { operandSize } from '../linalg/sparse/operand.js';
import { areSparse } from '../linalg/sparse/samples.js';
import type { Shifted } from '../linalg/sparse/shifted.js';
import { leadingAxes } from '../linalg/spectral/truncated-svd.js';
import type { View } from '../wasm/view.js';

/** Elements of memory that are too few to be worth saving: 4 MiB. */
const TRIFLE = 524_288;

/**
 * Whether some sets are sparse, and a dense route of `room` elements would take more than twice the memory of the sets
 * and of the results: `rank` scores for each row of the first set, and as many components.
 */
export function staysSparse(sources: readonly SampleSource[], rank: number, room: number): boolean {
  const held = sources.reduce((sum, source) => sum + operandSize(source), rank * (sources[0].rows + sources[0].cols));
  return sources.some(areSparse) && room > Math.max(2 * held, TRIFLE);
}

/** `principalAxes` for centred sparse rows. */
export function sparseAxes(V: View, squares: View, Z: Shifted, { seed, onProgress }: CallOptions): 'lanczos' {
  requireConverged(leadingAxes(squares, V, Z, { seed, onProgress }), 'Try another rank');
  return 'lanczos';
}

/** For an iteration behind which no dense solver stands. */
export function requireConverged({ converged, residual }: Convergence, wayOut: string): void {
  if (converged) return;
  throw new LowRankError(
    'NO_CONVERGENCE',
    `The components did not settle: their residual is still ${residual.toPrecision(2)}. ${wayOut}, or pass dense rows.`,
  );
}
