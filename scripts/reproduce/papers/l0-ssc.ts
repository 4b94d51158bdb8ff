import type { Paper } from '../paper.js';
import { firstClasses } from '../sparse-graphs.js';

const method = 'l0-ssc';

export default {
  citation: 'Yang, Feng, Jojic, Yang and Huang, "ℓ0-sparse subspace clustering", ECCV 2016',
  method: "subspaceClustering(x, { clusters, method: 'l0-ssc' })",
  experiments: [
    firstClasses('coil20-32x32', 4, { method }, '1 / 1'),
    firstClasses('coil20-32x32', 8, { method }, '0.9705 / 0.9638'),
    firstClasses(
      'coil20-32x32',
      20,
      { method },
      '0.8472 / 0.9428',
      'A poorer optimum of k-means on the same embedding scores higher.',
    ),
    firstClasses('yaleb-32x32', 10, { method }, '0.8406 / 0.7695'),
    firstClasses('yaleb-32x32', 38, { method }, '0.8480 / 0.8612'),
    firstClasses('umist-28x23', 20, { method }, '0.6730 / 0.7924', 'The paper gives no image size.'),
  ],
} satisfies Paper;
