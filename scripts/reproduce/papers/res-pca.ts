import { robustPca } from 'lowrank';
import { ONES_AND_SEVENS, onesAndSevens } from '../ones-and-sevens.js';
import type { Paper } from '../paper.js';
import { HIGHWAY, highwayScore, mapCells, subsample } from '../protocol.js';

const method = 'res-pca';

export default {
  citation: 'Peng, Chen, Kang, Li and Cheng, "RES-PCA: a scalable approach to recovering low-rank matrices", 2019',
  method: "robustPca(x, { method: 'res-pca' })",
  experiments: [
    {
      protocol: 'Escalator, 198 frames at 65 × 80; solver alm',
      measure: 'rank; iterations; relative residual',
      published: '1; 23; 5.77e-4',
      note: 'The paper has 3,417 frames at full size.',
      run(data) {
        const fit = robustPca(subsample(data.matrix('video-escalator'), 160, 2), { method, solver: 'alm' });
        return `${fit.rank}; ${fit.iterations}; ${fit.residual.toExponential(2)}`;
      },
    },
    {
      protocol: 'The same, with the frames from 100 on at half brightness; 2 clusters',
      measure: 'rank; iterations; frames in the first group',
      published: '2; 23 to 25',
      note: 'The paper has videos in which a light is switched.',
      run(data) {
        const frames = subsample(data.matrix('video-escalator'), 160, 2);
        const dimmed = mapCells(frames, (grey, k) => (k < 100 * frames.cols ? grey : grey / 2));
        const { rank, iterations, details } = robustPca(dimmed, { method, solver: 'alm', clusters: 2 });
        return `${rank}; ${iterations}; ${details.labels?.filter((group) => group === 0).length}`;
      },
    },
    {
      protocol: `${ONES_AND_SEVENS}; solver alm`,
      measure: 'digits that score above 5',
      published: '10 sevens, some ones',
      run: (data) => onesAndSevens(data, 5, (x) => robustPca(x, { method, solver: 'alm' }).rowScores),
    },
    {
      protocol: HIGHWAY,
      measure: 'F-measure',
      run: (data) => highwayScore(data, (frames) => robustPca(frames, { method }).lowRank),
    },
  ],
} satisfies Paper;
