import type { Random } from '../../core/random.js';
import { kernels } from '../../wasm/engine.js';
import type { View } from '../../wasm/view.js';
import { forEachRun } from './layout.js';

/** Fills `out` with standard normal numbers, and returns it. */
export function fillGaussian(out: View, random: Random): View {
  forEachRun([out], (n, to) => kernels().fillGaussian(n, random.seed(), to));
  return out;
}
