import type { Paper } from '../paper.js';
import { firstClasses } from '../sparse-graphs.js';

const method = 'nr-l1-graph';
const PROJECTED = 'One draw of the projection.';

export default {
  citation: 'Yang, Feng, Yu, Yang, Kohli and Huang, "Neighborhood regularized ℓ1-graph", UAI 2017',
  method: "subspaceClustering(x, { clusters, method: 'nr-l1-graph' })",
  experiments: [
    firstClasses('coil20-32x32', 8, { method }),
    firstClasses('coil20-32x32', 20, { method }, '0.9174 / 0.9671'),
    firstClasses('coil20-32x32', 20, { method, rank: 102 }, '0.9257 / 0.9716', PROJECTED),
    firstClasses('yaleb-32x32', 38, { method }, '0.8111 / 0.8095'),
    firstClasses('yaleb-32x32', 38, { method, rank: 102 }, '0.7092 / 0.7216', PROJECTED),
    firstClasses('umist-28x23', 20, { method }, '0.6765 / 0.7982', 'The paper uses 112 × 92.'),
    firstClasses('umist-28x23', 20, { method, rank: 57 }, '0.7078 / 0.8084', PROJECTED),
  ],
} satisfies Paper;
