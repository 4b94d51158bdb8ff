// The entrywise steps of adaptive weighted least squares, on runs of n contiguous elements.

import { bytes, laneMax, loadPair, storePair } from '../access';

/** weights ← bound / max(|residual|, bound), for bound > 0. The two may be the same. */
export function awlsStart(n: i32, residual: usize, bound: f64, weights: usize): void {
  const end = bytes(n);
  const bounds = f64x2.splat(bound);
  for (let i: usize = 0; i < end; i += 16) {
    storePair(weights, i, end, f64x2.div(bounds, f64x2.pmax(f64x2.abs(loadPair(residual, i, end)), bounds)));
  }
}

/** decay ← (|W ∘ (X − fit)| / largest)^power. Returns the largest |W ∘ (X − fit)| that it met. */
export function awlsDecay(n: i32, x: usize, fit: usize, weights: usize, largest: f64, power: f64, decay: usize): f64 {
  const end = bytes(n);
  const divisor = f64x2.splat(largest);
  let most = f64x2.splat(0);
  for (let i: usize = 0; i < end; i += 16) {
    const error = f64x2.sub(loadPair(x, i, end), loadPair(fit, i, end));
    const size = f64x2.abs(f64x2.mul(loadPair(weights, i, end), error));
    most = f64x2.pmax(most, size);
    const ratio = f64x2.div(size, divisor);
    storePair(decay, i, end, f64x2.mul(ratio, ratio));
  }
  if (power !== 2) for (let p = decay; p < decay + end; p += 8) store<f64>(p, load<f64>(p) ** (power / 2));
  return laneMax(most);
}

/**
 * W ← W ∘ (1 − decay), and clean ← X − S. With R = X − L, S is R / (1 + λW²) or, if `hard`, R where R² > λW².
 * A `decay` of 0 stands for the usual one, (W ∘ (X − fit) / largest)², where the fit is L if `hard` and otherwise `clean`.
 * Returns the largest |W ∘ (X − clean)|. Weights are flushed to 0 before they turn subnormal, and slow.
 */
export function awlsClean(
  n: i32,
  x: usize,
  low: usize,
  decay: usize,
  largest: f64,
  lambda: f64,
  hard: bool,
  weights: usize,
  clean: usize,
): f64 {
  const end = bytes(n);
  const one = f64x2.splat(1),
    least = f64x2.splat(1e-100),
    lambdas = f64x2.splat(lambda),
    divisor = f64x2.splat(largest);
  const fit = hard ? low : clean;
  let most = f64x2.splat(0);
  for (let i: usize = 0; i < end; i += 16) {
    const cell = loadPair(x, i, end);
    let w = loadPair(weights, i, end);
    const ratio = f64x2.div(f64x2.mul(w, f64x2.sub(cell, loadPair(fit, i, end))), divisor);
    w = f64x2.mul(w, f64x2.sub(one, decay ? loadPair(decay, i, end) : f64x2.mul(ratio, ratio)));
    w = v128.and(w, f64x2.gt(w, least));
    const r = f64x2.sub(cell, loadPair(low, i, end));
    const price = f64x2.mul(lambdas, f64x2.mul(w, w));
    const s = hard ? v128.and(r, f64x2.gt(f64x2.mul(r, r), price)) : f64x2.div(r, f64x2.add(one, price));
    const kept = f64x2.sub(cell, s);
    most = f64x2.pmax(most, f64x2.abs(f64x2.mul(w, f64x2.sub(cell, kept))));
    storePair(weights, i, end, w);
    storePair(clean, i, end, kept);
  }
  return laneMax(most);
}
