import { cholesky, solveCholesky } from '../../linalg/factor/cholesky.js';
import { allocate, scoped, vectorOf } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';

/** Minimises gradientᵀd + ½dᵀH·d subject to x + d ≥ 0, for a small positive definite H, by an active set. */
export function boundedStep(H: View, gradient: Float64Array, x: Float64Array): Float64Array {
  const all = [...x.keys()];
  const d = new Float64Array(x.length);
  const slope = (j: number): number => d.reduce((sum, value, k) => sum + H.get(j, k) * value, gradient[j]);
  let free = all.filter((j) => x[j] > 0 || gradient[j] < 0);

  // Every pass lowers the model, so the cap only guards against cycling by rounding.
  for (let pass = 0; pass < 4 * x.length; pass++) {
    const move = scoped(() => {
      const L = allocate(free.length, free.length).write(free.flatMap((j) => free.map((k) => H.get(j, k))));
      const descent = vectorOf(free.map((j) => -slope(j))).T;
      return free.length > 0 && cholesky(L) === L.rows ? solveCholesky(descent, L).read() : descent.read().fill(0);
    });
    const room = free.map((j, i) => (move[i] < 0 ? (x[j] + d[j]) / -move[i] : Number.POSITIVE_INFINITY));
    const t = Math.min(1, ...room);
    for (const [i, j] of free.entries()) d[j] = room[i] <= t ? -x[j] : d[j] + t * move[i];

    if (t < 1) {
      free = free.filter((_, i) => room[i] > t);
      continue;
    }
    const released = all.find((j) => !free.includes(j) && slope(j) < 0);
    if (released === undefined) break;
    free.push(released);
  }
  return d;
}
