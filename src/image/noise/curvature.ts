// For a picture that is too small for blocks: Donoho's estimate, the median magnitude of the finest diagonal detail.
// Second differences let less of the picture through than Haar's first ones, and on whole numbers move in finer steps.

import { combine } from '../../linalg/dense/entrywise.js';
import { MEDIAN_TO_DEVIATION, quantileAbs, quantileAbsNonZero } from '../../linalg/dense/reduce.js';
import { allocateLike, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';

/** The deviation of the white noise in a channel; 0 if it has too few pixels to tell. */
export function noiseByCurvature(channel: View): number {
  if (channel.tall.rows < 3) return 0;
  return scoped(() => {
    const detail = curvature(curvature(channel.T).T);
    // A margin or a blown-out sky tells nothing and is left out. But a picture that is mostly flat is a drawing,
    // whose corners are not noise.
    return quantileAbs(detail, 0.5) === 0 ? 0 : MEDIAN_TO_DEVIATION * quantileAbsNonZero(detail, 0.5);
  });
}

/** Second differences down the columns, scaled to leave the deviation of white noise as it is; x itself if too short. */
function curvature(x: View): View {
  if (x.rows < 3) return x;
  const [above, middle, below] = [0, 1, 2].map((top) => x.rowRange(top, top + x.rows - 2));
  const k = 1 / Math.sqrt(6);
  return combine(allocateLike(middle), k, above, -2 * k, middle, k, below);
}
