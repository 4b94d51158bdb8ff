import type { Paper } from '../paper.js';
import { firstClasses } from '../sparse-graphs.js';

const method = 'ensc';
const TUNED = 'The figure is the one that Chen, Li and You quote, with tuned parameters.';

export default {
  citation:
    'You, Li, Robinson and Vidal, "Oracle based active set algorithm for scalable elastic net subspace clustering", CVPR 2016',
  method: "subspaceClustering(x, { clusters, method: 'ensc' })",
  experiments: [
    firstClasses('mnist-scattering-4000', 10, { method }, '0.8585 / –', TUNED),
    firstClasses('mnist-scattering-4000', 10, { method, alpha: 200, neighbors: 3 }),
    firstClasses('coil20-32x32', 20, { method }),
  ],
} satisfies Paper;
