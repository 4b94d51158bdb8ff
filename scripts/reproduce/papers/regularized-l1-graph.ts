import type { Paper } from '../paper.js';
import { firstClasses } from '../sparse-graphs.js';

const method = 'regularized-l1-graph';

export default {
  citation: 'Yang, Wang, Yang, Han and Huang, "Regularized ℓ1-graph for data clustering", BMVC 2014',
  method: "subspaceClustering(x, { clusters, method: 'regularized-l1-graph' })",
  experiments: [
    firstClasses('orl-32x32', 40, { method }, '0.7489 / 0.8731', 'The default penalty was chosen on ORL and Yale.'),
    firstClasses('orl-32x32', 40, { method, gamma: 0 }, '0.6964 / 0.8410', 'This is the ℓ1-graph.'),
    firstClasses('yale-32x32', 15, { method }, '0.5673 / 0.5906'),
    firstClasses('yale-32x32', 15, { method, weights: 'gaussian' }, '0.5307 / 0.5731'),
    firstClasses('uci-heart', 2, { method }, '0.6407 / 0.0573'),
    firstClasses('uci-breast', 2, { method }, '0.9051 / –'),
  ],
} satisfies Paper;
