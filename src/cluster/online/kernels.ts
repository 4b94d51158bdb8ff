import { packedSize } from '../../linalg/dense/layout.js';
import { kernels } from '../../wasm/engine.js';
import type { Indices, View } from '../../wasm/view.js';

/** The iterates of l0 elastic-net coding, a packed row per sample. */
export interface CodeIterates {
  /** The correlations of the samples with the atoms. */
  B: View;
  X: View;
  U: View;
  Y: View;
  /** b − u + σy for the live samples, at the top. */
  targets: View;
}

/**
 * Given the new x of the `live` samples: u ← u + σ(x − y), and for those still short of `tolerance`,
 * y ← hard(x + u/σ, threshold) and their next targets. Returns those samples.
 */
export function advanceCodes(
  { B, X, U, Y, targets }: CodeIterates,
  live: Indices,
  fresh: View,
  sigma: number,
  threshold: number,
  tolerance: number,
): Indices {
  packedSize(B, X, U, Y, targets);
  packedSize(fresh, targets.rowRange(0, live.length));
  // biome-ignore format: pointers, then numbers
  const kept = kernels().advanceCodes(
    live.length, B.cols, live.address, fresh.address, B.address, X.address, U.address, Y.address, targets.address,
    sigma, threshold, tolerance,
  );
  return live.slice(0, kept);
}

/** Turns packed squared distances into inverse distances, with 0 for pairs within `closest`. Returns `squares`. */
export function invertDistances(squares: View, closest: number): View {
  kernels().invertRoots(packedSize(squares), squares.address, closest * closest);
  return squares;
}
