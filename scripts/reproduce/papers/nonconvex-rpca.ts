import { robustPca } from 'lowrank';
import type { DataFolder } from '../data-folder.js';
import { ONES_AND_SEVENS, onesAndSevens } from '../ones-and-sevens.js';
import type { Paper } from '../paper.js';
import { HIGHWAY, highwayScore, mapCells } from '../protocol.js';

const method = 'nonconvex';

export default {
  citation: 'Kang, Peng and Cheng, "Robust PCA via nonconvex rank approximation", ICDM 2015',
  method: "robustPca(x, { method: 'nonconvex' })",
  experiments: [
    {
      protocol: 'Extended Yale B, subject 5, 64 images at 192 × 168, scaled to 0–1; row errors, penalty 0.5',
      measure: 'rank; relative residual',
      published: '1; 3.07e-5',
      run(data) {
        const faces = mapCells(data.matrix('yaleb-subject05-192x168'), (grey) => grey / 255);
        const { rank, residual } = robustPca(faces, { method, errors: 'rows', penalty: 0.5 });
        return `${rank}; ${residual.toExponential(2)}`;
      },
    },
    {
      protocol: 'Escalator, 198 frames; row errors, penalty 0.001',
      measure: 'rank; relative residual',
      published: '1; 5.45e-4',
      note: 'The paper has 3,417 frames and penalty 0.0001, which on this clip gives rank 0.',
      run(data) {
        const { rank, residual } = robustPca(data.matrix('video-escalator'), { method, errors: 'rows', penalty: 1e-3 });
        return `${rank}; ${residual.toExponential(2)}`;
      },
    },
    ...[4, undefined].map((penalty) => ({
      protocol: `${ONES_AND_SEVENS}; row errors, ${penalty ? `penalty ${penalty}` : 'defaults'}`,
      measure: 'digits that score above 4',
      published: penalty ? '10 sevens, 4 ones' : undefined,
      note: penalty ? 'The paper cites another edition of USPS, so its 200 images probably differ.' : undefined,
      run: (data: DataFolder) =>
        onesAndSevens(data, 4, (x) => robustPca(x, { method, errors: 'rows', penalty }).rowScores),
    })),
    {
      protocol: HIGHWAY,
      measure: 'F-measure',
      run: (data) => highwayScore(data, (frames) => robustPca(frames, { method }).lowRank),
    },
    { protocol: 'Lobby video, penalty 0.003', measure: 'rank; relative residual', published: '2; 1.95e-5' },
  ],
} satisfies Paper;
