import { clusteringScores, subspaceClustering } from 'lowrank';
import type { Experiment, Paper } from '../paper.js';
import { mean } from '../protocol.js';
import { firstClasses } from '../sparse-graphs.js';

function hopkins(motions: number, sequences: string, published: string): Experiment {
  return {
    protocol: `Hopkins 155, ${sequences} sequences with ${motions} motions, not projected; affine true`,
    measure: 'mean error, %',
    published,
    note: 'The figure that Kang, Peng and Cheng quote, on all the sequences.',
    run(data) {
      const tracks = data.list('hopkins').map((name) => data.labelled(name));
      const errors = tracks
        .filter(({ labels }) => new Set(labels).size === motions)
        .map(({ x, labels }) => {
          const found = subspaceClustering(x, { clusters: motions, method: 'ssc', affine: true });
          return 100 * (1 - clusteringScores(labels, found.labels).accuracy);
        });
      return mean(errors);
    },
  };
}

export default {
  citation:
    'Elhamifar and Vidal, "Sparse subspace clustering: algorithm, theory, and applications", IEEE TPAMI 35(11), 2013',
  method: "subspaceClustering(x, { clusters, method: 'ssc' })",
  experiments: [
    hopkins(2, '57 of the 120', '1.52'),
    hopkins(3, '20 of the 35', '4.40'),
    firstClasses(
      'yaleb-48x42',
      10,
      { method: 'ssc', outliers: true },
      '0.8906 / –',
      'The figure that Kang, Peng and Cheng quote: a mean over sets of ten subjects.',
    ),
  ],
} satisfies Paper;
