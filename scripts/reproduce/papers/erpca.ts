import { estimateRank, type Matrix, robustPca } from 'lowrank';
import type { Paper } from '../paper.js';
import { corrupt, HIGHWAY, highwayScore, mapCells, randomLowRank, relativeError } from '../protocol.js';

const SYNTHETIC = 'normal factors scaled to unit variance, errors uniform on ±3';
const bothEstimates = (x: Matrix): string =>
  `${estimateRank(x, { clip: false })}; ${estimateRank(x, { method: 'gde', clip: false })}`;

function problem(cols: number, rank: number, share: number): { x: Matrix; truth: Matrix } {
  const truth = mapCells(randomLowRank(10_000, cols, rank), (value) => value / Math.sqrt(rank));
  return { truth, x: corrupt(truth, share, (value, random) => value + 6 * random.uniform() - 3) };
}

export default {
  citation:
    'Fang, Xu, Wu and Xie, "Efficient robust principal component analysis via block Krylov iteration and CUR decomposition", 2023',
  method: "robustPca(x, { method: 'erpca' }), estimateRank(x)",
  experiments: [
    {
      protocol: 'The sparse matrix lp_blend, unclipped',
      measure: 'rank by KGDE; by GDE',
      published: '3; 3',
      run: (data) => bothEstimates(data.matrix('lp-blend')),
    },
    {
      protocol: 'Escalator, 198 frames, unclipped',
      measure: 'rank by KGDE; by GDE',
      published: '1; 1',
      note: 'The paper has two other clips.',
      run: (data) => bothEstimates(data.matrix('video-escalator')),
    },
    {
      protocol: `10,000 × 20 and × 100, rank 1, 3 and 5, ${SYNTHETIC} in 10, 30, 50 and 70% of the cells`,
      measure: 'right estimates, of 24',
      published: '24',
      note: 'The paper does not give the size of its errors.',
      run: () =>
        [20, 100]
          .flatMap((cols) => [1, 3, 5].flatMap((rank) => [0.1, 0.3, 0.5, 0.7].map((share) => ({ cols, rank, share }))))
          .filter(({ cols, rank, share }) => estimateRank(problem(cols, rank, share).x) === rank).length,
    },
    {
      protocol: `10,000 × 100, rank 5, ${SYNTHETIC} in 30% of the cells`,
      measure: 'relative error',
      run() {
        const { x, truth } = problem(100, 5, 0.3);
        return relativeError(robustPca(x, { method: 'erpca' }).lowRank, truth);
      },
    },
    {
      protocol: HIGHWAY,
      measure: 'F-measure',
      run: (data) => highwayScore(data, (frames) => robustPca(frames, { method: 'erpca' }).lowRank),
    },
    { protocol: 'CAVIAR1 background', measure: 'PSNR, dB', published: '34.86' },
  ],
} satisfies Paper;
