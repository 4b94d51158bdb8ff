import { FACES, faceSets, MOTIONS, meanError, motions, PART_OF_HOPKINS } from '../low-rank-graphs.js';
import type { Paper } from '../paper.js';

export default {
  citation:
    'Liu, Lin, Yan, Sun, Yu and Ma, "Robust recovery of subspace structures by low-rank representation", IEEE TPAMI 35(1), 2013',
  method: "subspaceClustering(x, { method: 'lrr' })",
  experiments: [
    {
      protocol: `${FACES}, subjects 1–10; lambda 0.18`,
      measure: 'error, %',
      published: '20.94',
      note: 'As Chen and Yi report it. Why it is so much higher is not known.',
      run: (data) => meanError(faceSets(data, 10), { method: 'lrr', lambda: 0.18 }),
    },
    {
      protocol: `77 of the Hopkins 155 sequences, ${MOTIONS}; lambda 4, solver alm, penalty 0.01`,
      measure: 'mean error, %',
      published: '1.71',
      note: `As Chen and Yi report it. ${PART_OF_HOPKINS}`,
      run: (data) => meanError(motions(data), { method: 'lrr', lambda: 4, solver: 'alm', penalty: 0.01 }),
    },
    {
      protocol: 'The same with lambda 4 and the fast solver',
      measure: 'mean error, %',
      run: (data) => meanError(motions(data), { method: 'lrr', lambda: 4 }),
    },
  ],
} satisfies Paper;
