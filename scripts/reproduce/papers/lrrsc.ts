import { Matrix } from 'lowrank';
import { truncatedSvd } from 'lowrank/linalg';
import { FACES, faceSets, MOTIONS, meanError, motions, PART_OF_HOPKINS } from '../low-rank-graphs.js';
import type { Experiment, Paper } from '../paper.js';

const TEN_FACES = { method: 'lrrsc', lambda: 0.2, alpha: 4 } as const;

/** PCA without centring, which keeps the subspaces linear. */
function project(x: Matrix, rank: number): Matrix {
  const { u, s } = truncatedSvd(x, { rank });
  return new Matrix(
    u.rows,
    rank,
    u.data.map((value, k) => value * s[k % rank]),
  );
}

export default {
  citation: 'Chen and Yi, "Subspace clustering by exploiting a low-rank representation with a symmetric constraint"',
  method: "subspaceClustering(x, { method: 'lrrsc' })",
  experiments: [
    {
      protocol: `${FACES}, subjects 1–10; lambda 0.2, alpha 4`,
      measure: 'error, %',
      published: '3.91',
      run: (data) => meanError(faceSets(data, 10), TEN_FACES),
    },
    ...[
      { rank: 500, published: '3.91' },
      { rank: 100, published: '4.37' },
    ].map(
      ({ rank, published }): Experiment => ({
        protocol: `The same after uncentred PCA to ${rank} dimensions`,
        measure: 'error, %',
        published,
        run: (data) =>
          meanError(
            faceSets(data, 10).map(({ x, labels }) => ({ x: project(x, rank), labels })),
            TEN_FACES,
          ),
      }),
    ),
    {
      protocol: 'Subjects 1–10, 11–20 and 21–30; lambda 0.1, alpha 3',
      measure: 'mean error, %',
      published: '3.70',
      note: "Not reached: on one set the spectral step misplaces about one subject's images.",
      run: (data) => meanError(faceSets(data, 10, 3), { method: 'lrrsc', lambda: 0.1 }),
    },
    {
      protocol: `The 21 Hopkins sequences at hand with at most 200 points, ${MOTIONS}; lambda 3.3, alpha 2, solver alm, penalty 0.01`,
      measure: 'mean error, %',
      published: '1.50',
      note: PART_OF_HOPKINS,
      run: (data) =>
        meanError(
          motions(data).filter(({ x }) => x.rows <= 200),
          { method: 'lrrsc', lambda: 3.3, alpha: 2, solver: 'alm', penalty: 0.01 },
        ),
    },
    {
      protocol: 'The same after uncentred PCA to 4 dimensions a motion; lambda 3, alpha 3',
      measure: 'mean error, %',
      published: '1.56',
      note: PART_OF_HOPKINS,
      run(data) {
        const small = motions(data).filter(({ x }) => x.rows <= 200);
        const sets = small.map(({ x, labels }) => ({ x: project(x, 4 * new Set(labels).size), labels }));
        return meanError(sets, { method: 'lrrsc', lambda: 3, solver: 'alm', penalty: 0.01 });
      },
    },
  ],
} satisfies Paper;
