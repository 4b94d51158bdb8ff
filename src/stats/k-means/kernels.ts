import { vectorAddress } from '../../linalg/dense/layout.js';
import { kernels } from '../../wasm/engine.js';
import type { Indices, View } from '../../wasm/view.js';

/** From `products` = −2·centres·pointsᵀ, each point's nearest centre and squared distance. Returns how many labels changed. */
export function nearestCentres(
  labels: Indices,
  distances: View,
  products: View,
  centreSquares: View,
  pointSquares: View,
): number {
  const { rows: k, cols: n } = products;
  if (!products.isPacked || labels.length !== n) throw new RangeError('Expected packed products and a label a point');
  // biome-ignore format: inputs, then outputs
  return kernels().nearestCentres(
    n, k, products.address, vectorAddress(centreSquares, k), vectorAddress(pointSquares, n),
    labels.address, vectorAddress(distances, n),
  );
}

/** Turns `products` = −2·centre·pointsᵀ into the `distances` that one more centre would leave. Returns their weighted sum. */
export function distancesWithCentre(
  products: View,
  centreSquare: number,
  pointSquares: View,
  distances: View,
  weights: View,
): number {
  const n = products.size;
  // biome-ignore format: the centre, then the points
  return kernels().distancesWithCentre(
    n, centreSquare, vectorAddress(products, n),
    vectorAddress(pointSquares, n), vectorAddress(distances, n), vectorAddress(weights, n),
  );
}

/** out ← the running sum of distances ∘ weights. Returns `out`. */
export function cumulativeMass(out: View, distances: View, weights: View): View {
  const n = out.size;
  kernels().cumulativeMass(n, vectorAddress(distances, n), vectorAddress(weights, n), vectorAddress(out, n));
  return out;
}
