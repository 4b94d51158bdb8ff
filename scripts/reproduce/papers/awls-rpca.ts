import { robustPca } from 'lowrank';
import { gaussian } from '../../../bench/support/data.js';
import type { Experiment, Paper } from '../paper.js';
import { corrupt, HIGHWAY, highwayScore, mapCells, randomLowRank, relativeError, rms } from '../protocol.js';

function recovery(variant: 'l2' | 'l0', share: number, decibels: number, published: string): Experiment {
  return {
    protocol: `W-${variant.toUpperCase()}: 500 × 500, rank 10, normal errors at ${decibels} dB in ${100 * share}% of the cells`,
    measure: 'RMSE',
    published,
    note: variant === 'l0' ? 'The paper gives no formula for W-L0.' : undefined,
    run() {
      const truth = randomLowRank(500, 500, 10);
      const size = rms(truth) / 10 ** (decibels / 20);
      const errors = corrupt(gaussian(500, 500, 9), 1 - share, () => 0);
      const x = mapCells(truth, (value, k) => value + size * errors.data[k]);
      return rms(truth) * relativeError(robustPca(x, { method: 'awls', rank: 10, variant }).lowRank, truth);
    },
  };
}

export default {
  citation:
    'Li, Wen, Xiao and Zhao, "Robust PCA based on adaptive weighted least squares and low-rank matrix factorization", 2024',
  method: "robustPca(x, { method: 'awls', rank })",
  experiments: [
    recovery('l2', 0.1, 1, '6.9e-11'),
    recovery('l2', 0.1, 15, '8.0e-11'),
    recovery('l2', 0.2, 1, '8.6e-11'),
    recovery('l2', 0.2, 15, '7.5e-11'),
    recovery('l0', 0.1, 9, '1.5e-9'),
    recovery('l0', 0.2, 9, '5.4e-11'),
    {
      protocol: `${HIGHWAY}; rank 1`,
      measure: 'F-measure',
      run: (data) => highwayScore(data, (frames) => robustPca(frames, { method: 'awls', rank: 1 }).lowRank),
    },
  ],
} satisfies Paper;
