import { robustPca } from 'lowrank';
import type { Experiment, Paper } from '../paper.js';
import { corrupt, randomLowRank, relativeError } from '../protocol.js';

function recovery(rank: number, share: number, published: string): Experiment {
  return {
    protocol: `400 × 400, rank ${rank}, normal factors; errors uniform on ±5 in ${100 * share}% of the cells; one draw, defaults`,
    measure: 'relative error',
    published,
    run() {
      const truth = randomLowRank(400, 400, rank);
      const x = corrupt(truth, share, (value, random) => value + 10 * random.uniform() - 5);
      return relativeError(robustPca(x, { method: 'wnnm' }).lowRank, truth);
    },
  };
}

export default {
  citation:
    'Gu, Xie, Meng, Zuo, Feng and Zhang, "Weighted nuclear norm minimization and its applications to low level vision", IJCV 2017',
  method: "robustPca(x, { method: 'wnnm' })",
  experiments: [
    recovery(140, 0.1, '2.24e-7'),
    recovery(80, 0.2, '1.72e-7'),
    {
      protocol:
        "Airport, the 20 labelled frames, with the paper's c for video; foreground is an error above 25 grey levels",
      measure: 'intersection over union',
      published: '0.5144',
      note: 'The paper has the whole video, and smooths the foreground with a Markov random field.',
      run(data) {
        const [frames, masks] = [data.matrix('airport-20'), data.matrix('airport-20-masks').data];
        const { sparse } = robustPca(frames, { method: 'wnnm', c: Math.sqrt(2 * frames.cols ** 3), tolerance: 1e-4 });
        const found = sparse.data.map((error) => Number(Math.abs(error) > 25));
        return found.filter((hit, k) => hit && masks[k]).length / found.filter((hit, k) => hit || masks[k]).length;
      },
    },
  ],
} satisfies Paper;
