// White noise, removed by weighted nuclear norm minimisation (Gu, Xie, Meng, Zuo, Feng and Zhang, 2017; Algorithm 3).

import { clone } from '../../linalg/dense/copy.js';
import { combine, hadamard, subtract } from '../../linalg/dense/entrywise.js';
import { allocateLike, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { shrinkPatchGroups } from '../groups/patch-groups.js';
import type { Quality, Report } from '../quality.js';

/** The paper's settings, for noise up to a level out of 255. */
const BANDS = [
  { noise: 20, side: 6, step: 2, gamma: 0.54 },
  { noise: 40, side: 7, step: 2, gamma: 0.56 },
  { noise: 60, side: 8, step: 3, gamma: 0.58 },
  { noise: Number.POSITIVE_INFINITY, side: 9, step: 3, gamma: 0.58 },
];

const WIDEST = 9;

/**
 * `best` is the paper's. In each band, `schedules` gives the passes, and the patches in a group in the first and the
 * last: groups shrink as the matches get surer. Fewer passes must each do more, so `opening` multiplies the noise
 * variance of the first, and `boost` is added to γ. `feedback` is the share of the removed part that each pass puts back.
 */
// biome-ignore format: a table
const EFFORTS = {
  fast: {
    schedules: [[4, 32, 20], [4, 32, 24], [5, 44, 28], [6, 56, 40]],
    dense: false, radius: 15, opening: 1.55, boost: 0.14, feedback: 0.15,
  },
  balanced: {
    schedules: [[5, 51, 26], [8, 68, 26], [9, 94, 43], [9, 111, 60]],
    dense: false, radius: 30, opening: 1.4, boost: 0.07, feedback: 0.15,
  },
  best: {
    schedules: [[8, 60, 30], [12, 80, 30], [14, 110, 50], [14, 130, 70]],
    dense: true, radius: 30, opening: 1, boost: 0, feedback: 0.1,
  },
} satisfies Record<Quality, unknown>;

interface Setting {
  /** The deviation of the noise, where white is 255. */
  level: number;
  /** Whether neighbours still share some of it. A patch then holds fewer draws of it, and is made a pixel wider. */
  isSmooth: boolean;
  quality: Quality;
}

/**
 * In place. Patches are matched on the first channel.
 *
 * @param V - For each channel, the variance of the noise at each pixel.
 */
export function removeWhiteNoise(X: View[], V: View[], { level, isSmooth, quality }: Setting, report: Report): void {
  // The slack keeps a level on the edge of a band in that band, whatever its units.
  const band = BANDS.find(({ noise }) => level <= noise + 1e-9) ?? BANDS[0];
  const effort = EFFORTS[quality];
  const [passes, firstCount, lastCount] = effort.schedules[BANDS.indexOf(band)];
  const side = Math.min(band.side + Number(isSmooth), WIDEST);
  const step = effort.dense ? band.step : side;
  const fewer = (band.side * band.side) / (side * side); // A group keeps its number of pixels.
  const gamma = band.gamma + effort.boost;

  scoped(() => {
    const [Y, variances] = [X.map(clone), X.map(allocateLike)];
    for (let index = 0; index < passes; index++) {
      const count = Math.round(fewer * (firstCount + ((lastCount - firstCount) * index) / (passes - 1)));
      // The cut-off is 2√c, for c = 2√(2n)·v, where v is the variance of the noise that is left in the key patch.
      const strength = (n: number): number => 8 * Math.sqrt(2 * n) * (index === 0 ? effort.opening : gamma * gamma);
      X.forEach((x, c) => {
        combine(x, 1 - effort.feedback, x, effort.feedback, Y[c]); // x ← x + δ(y − x)
        const removed = subtract(variances[c], Y[c], x);
        subtract(variances[c], V[c], hadamard(removed, removed, removed)); // σ² − (y − x)²
      });
      const pass = { channels: X, strength, variances, side, count, step, radius: effort.radius, index };
      shrinkPatchGroups(pass, (share) => report((index + share) / passes));
    }
  });
}
