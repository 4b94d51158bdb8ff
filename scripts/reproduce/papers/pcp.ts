import { robustPca } from 'lowrank';
import type { Paper } from '../paper.js';
import { corrupt, HIGHWAY, highwayScore, randomLowRank, relativeError } from '../protocol.js';

export default {
  citation: 'Candès, Li, Ma and Wright, "Robust principal component analysis?", JACM 58(3), 2011',
  method: "robustPca(x, { method: 'pcp' })",
  experiments: [
    {
      protocol: '300 × 300, rank 5, normal factors; errors uniform on ±20 in 10% of the cells',
      measure: 'relative error',
      run() {
        const truth = randomLowRank(300, 300, 5);
        const x = corrupt(truth, 0.1, (value, random) => value + 40 * random.uniform() - 20);
        return relativeError(robustPca(x, { method: 'pcp' }).lowRank, truth);
      },
    },
    {
      protocol: HIGHWAY,
      measure: 'F-measure',
      run: (data) => highwayScore(data, (frames) => robustPca(frames, { method: 'pcp' }).lowRank),
    },
  ],
} satisfies Paper;
