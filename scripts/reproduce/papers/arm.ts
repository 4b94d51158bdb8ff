import { FACES, faceSets, MOTIONS, meanError, motions, PART_OF_HOPKINS } from '../low-rank-graphs.js';
import type { Paper } from '../paper.js';

export default {
  citation: 'Kang, Peng and Cheng, "Robust subspace clustering via tighter rank approximation", CIKM 2015',
  method: "subspaceClustering(x, { method: 'arm' })",
  experiments: [
    {
      protocol: `77 of the Hopkins 155 sequences, ${MOTIONS}; preset motion, with the paper's lambda 2 and penalty 10`,
      measure: 'mean error, %',
      published: '1.48',
      note: PART_OF_HOPKINS,
      run: (data) => meanError(motions(data), { method: 'arm', preset: 'motion', lambda: 2, penalty: 10 }),
    },
    {
      protocol: 'The same with the preset alone, which does not depend on the units',
      measure: 'mean error, %',
      run: (data) => meanError(motions(data), { method: 'arm', preset: 'motion' }),
    },
    {
      protocol: `${FACES}, 7 sets of 5 consecutive subjects; preset faces`,
      measure: 'mean error, %',
      published: '3.06',
      note: 'The paper averages 812 sets.',
      run: (data) => meanError(faceSets(data, 5, 7), { method: 'arm', preset: 'faces' }),
    },
    {
      protocol: 'Subjects 1–10, 11–20 and 21–30; preset faces',
      measure: 'mean error, %',
      published: '3.85',
      run: (data) => meanError(faceSets(data, 10, 3), { method: 'arm', preset: 'faces' }),
    },
  ],
} satisfies Paper;
