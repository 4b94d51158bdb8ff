import { vectorAddress } from '../../linalg/dense/layout.js';
import { allocateIndices, allocateVector, scoped, vectorOf } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { Indices, View } from '../../wasm/view.js';

/** An entry for each point. */
export interface Standing {
  /** Its squared length. */
  readonly squares: View;
  readonly labels: Indices;
  /** Squared, to its nearest centre when it was last looked at. */
  readonly distances: View;
  /** The next centre is further by at least this. */
  readonly leads: View;
}

/** The first three have an entry for each point, and the others one for each cluster. */
interface Tally {
  labels: Indices;
  counted: Indices;
  weights: View;
  masses: View;
  sizes: Indices;
}

/** Points whose moves are listed at a time. */
const LISTED = 4096;

/** Renews the standing of the picked points, from `products` = −2·centres·pointsᵀ. */
export function nearestCentres(points: Standing, picks: Indices, products: View, centreSquares: View): void {
  const { rows: k, cols: n } = products;
  if (!products.isPacked || picks.length !== n) throw new RangeError('Expected packed products and a pick a point');
  // biome-ignore format: inputs, then outputs
  kernels().nearestCentres(
    n, k, picks.address, products.address, vectorAddress(centreSquares, k), points.squares.address,
    points.labels.address, points.distances.address, points.leads.address,
  );
}

/** Takes from each lead what centres that moved so far can have cost it. Returns the part of `picks` that lists those spent. */
export function spendLeads(picks: Indices, { labels, leads }: Standing, moves: View): Indices {
  const lengths = moves.read();
  const [longest = 0, second = 0] = lengths.slice().sort().reverse();
  return scoped(() => {
    const losses = vectorOf(lengths.map((own) => own + (own === longest ? second : longest)));
    return picks.slice(
      0,
      kernels().spendLeads(picks.length, labels.address, losses.address, leads.address, picks.address),
    );
  });
}

/** Brings the tally into line with its labels, and hands `visit` the amounts of points that each cluster gains or loses. */
export function listMoves(tally: Tally, visit: (picks: Indices, targets: Indices, amounts: View) => void): void {
  const { labels, counted, weights, masses, sizes } = tally;
  scoped(() => {
    const room = 2 * Math.min(LISTED, labels.length);
    const [picks, targets, amounts] = [allocateIndices(room), allocateIndices(room), allocateVector(room)];
    for (let from = 0; from < labels.length; from += LISTED) {
      // biome-ignore format: inputs, what is updated, and the lists
      const count = kernels().listMoves(
        from, Math.min(from + LISTED, labels.length), labels.address, weights.address,
        counted.address, masses.address, sizes.address,
        picks.address, targets.address, amounts.address,
      );
      if (count > 0) visit(picks.slice(0, count), targets.slice(0, count), amounts.slice(0, count));
    }
  });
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
