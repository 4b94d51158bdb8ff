import { forEachBand, packedSize } from '../../linalg/dense/layout.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { allocateLike, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { View } from '../../wasm/view.js';

/** X, the weights W and `clean` = X − S are packed row after row. The fit L = U·Vᵀ is formed a band at a time. */
export interface WeightedFit {
  X: View;
  W: View;
  clean: View;
  U: View;
  V: View;
}

export interface Reweighting {
  lambda: number;
  power: number;
  /** Whether S is thresholded and the weights follow X − L (W-L0), or S is damped and they follow S (W-L2). */
  hard: boolean;
}

/** R ← bound / max(|R|, bound). Returns R. */
export function residualToWeights(R: View, bound: number): View {
  kernels().awlsStart(packedSize(R), R.address, bound, R.address);
  return R;
}

/** max|W ∘ (X − L)| */
export function largestWeightedResidual(fit: WeightedFit): number {
  return largestOverBands(fit, (n, x, low, weights) => kernels().awlsDecay(n, x, low, weights, 1, 2, low));
}

/** Lowers W where the weighted errors near their `largest`, then updates `clean`. Returns the new max|W ∘ S|. */
export function reweigh(fit: WeightedFit, largest: number, { lambda, power, hard }: Reweighting): number {
  return largestOverBands(fit, (n, x, low, weights, clean, decay) => {
    if (power !== 2) kernels().awlsDecay(n, x, hard ? low : clean, weights, largest || 1, power, decay);
    return kernels().awlsClean(n, x, low, power === 2 ? 0 : decay, largest || 1, lambda, hard, weights, clean);
  });
}

function largestOverBands(
  { X, W, clean, U, V }: WeightedFit,
  pass: (n: number, ...addresses: number[]) => number,
): number {
  let largest = 0;
  forEachBand(X, (from, to) =>
    scoped(() => {
      const cells = X.rowRange(from, to);
      const low = multiply(allocateLike(cells), U.rowRange(from, to), V.T);
      const views = [cells, low, W.rowRange(from, to), clean.rowRange(from, to), allocateLike(cells)];
      largest = Math.max(largest, pass(packedSize(...views), ...views.map((view) => view.address)));
    }),
  );
  return largest;
}
