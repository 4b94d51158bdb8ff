import { completeMatrix } from 'lowrank';
import type { Paper } from '../paper.js';
import { corrupt, randomLowRank, relativeError } from '../protocol.js';

export default {
  citation:
    'Gu, Xie, Meng, Zuo, Feng and Zhang, "Weighted nuclear norm minimization and its applications to low level vision", IJCV 2017',
  method: "completeMatrix(x, { method: 'wnnm' })",
  experiments: [
    { penalty: 'reweighted', power: 0, published: '6.15e-7' },
    { penalty: 'nuclear norm', power: 1, published: '0.18' },
  ].map(({ penalty, power, published }) => ({
    protocol: `400 × 400, rank 140, normal factors; 30% missing; ${penalty}`,
    measure: 'relative error',
    published,
    note: 'One draw; the paper averages ten.',
    run() {
      const truth = randomLowRank(400, 400, 140);
      const x = corrupt(truth, 0.3, () => Number.NaN);
      return relativeError(completeMatrix(x, { method: 'wnnm', power }).completed, truth);
    },
  })),
} satisfies Paper;
