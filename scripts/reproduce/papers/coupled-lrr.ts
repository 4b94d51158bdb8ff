import { accuracy } from '../low-rank-graphs.js';
import type { Experiment, Paper } from '../paper.js';

const TUNED = 'Not reached. The paper picks five weights for each set by their score, and does not state its graph.';

const experiment = (name: string, title: string, published: string, local: boolean, note?: string): Experiment => ({
  protocol: `${title}; ${local ? 'defaults' : 'local false'}`,
  measure: 'accuracy, %',
  published,
  note,
  run: (data) => accuracy(data.labelled(name), { method: 'coupled-lrr', local }),
});

export default {
  citation: 'Abhadiomhen, Wang and Shen, "Coupled low rank representation and subspace clustering", 2021',
  method: "subspaceClustering(x, { method: 'coupled-lrr' })",
  experiments: [
    experiment('mfeat-pix', 'UCI Multiple Features, pixel view', '97.25', true),
    experiment('orl-32x32', 'ORL at 32 × 32', '69.25', true, TUNED),
    experiment('orl-32x32', 'ORL at 32 × 32', '69.25', false, 'As above.'),
    experiment('usps-1854', '1,854 USPS digits', '81.39', true, 'As above.'),
    experiment('coil20-32x32', 'COIL-20 at 32 × 32', '87.22', true, 'As above.'),
  ],
} satisfies Paper;
