import type { Paper } from '../paper.js';
import { firstClasses } from '../sparse-graphs.js';

const method = 'l1-graph';
const QUOTED = 'The figure is the one that Yang and others quote.';

export default {
  citation: 'Cheng, Yang, Yan, Fu and Huang, "Learning with ℓ1-graph for image analysis", IEEE TIP 19(4), 2010',
  method: "subspaceClustering(x, { clusters, method: 'l1-graph' })",
  experiments: [
    firstClasses('coil20-32x32', 8, { method }, '0.7986 / 0.8950', QUOTED),
    firstClasses('coil20-32x32', 20, { method }, '0.7854 / 0.9148', QUOTED),
    firstClasses('orl-32x32', 40, { method }, '0.6964 / 0.8410', QUOTED),
    firstClasses('uci-heart', 2, { method }, '0.6370 / 0.0534', QUOTED),
    firstClasses('uci-breast', 2, { method }, '0.9016 / 0.5172', QUOTED),
  ],
} satisfies Paper;
