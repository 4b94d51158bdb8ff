import { clusteringScores, type OnlineClusteringOptions, OnlineSubspaceClustering } from 'lowrank';
import { truncatedSvd } from 'lowrank/linalg';
import { Random } from '../../../src/core/random.js';
import { type Labelled, pickRows } from '../data-folder.js';
import type { Experiment, Paper } from '../paper.js';
import { mapCells, mean } from '../protocol.js';

const MEASURE = 'accuracy, %';
const UNCHECKABLE =
  'The paper tunes by grid search, gives neither its features nor its settings, and prints a purity below its accuracy, which cannot be';

/** The mean accuracy over three shuffles. With `late`, the first 1,000 rows come from the first half of the classes. */
function accuracy({ x, labels }: Labelled, options: Partial<OnlineClusteringOptions>, late = false): number {
  const classes = [...new Set(labels)].sort((a, b) => a - b);
  const scores = [0, 1, 2].map((seed) => {
    const shuffled = Array.from(new Random(seed).permutation(x.rows));
    const early = late ? shuffled.filter((i) => labels[i] < classes[classes.length / 2]).slice(0, 1000) : [];
    const order = [...new Set([...early, ...shuffled])];
    const stream = new OnlineSubspaceClustering({ ...options, clusters: classes.length, seed });
    stream.push(pickRows(x, order));
    const truth = order.map((i) => labels[i]);
    return clusteringScores(truth, stream.labels()).accuracy;
  });
  return 100 * mean(scores);
}

function digits(name: string, title: string, method: 'oensc' | 'oensc-s', published: string, note: string): Experiment {
  const protocol = `${title}, raw pixels, \`${method}\` on defaults; mean of 3 shuffles`;
  return { protocol, measure: MEASURE, published, note, run: (data) => accuracy(data.labelled(name), { method }) };
}

export default {
  citation:
    'Qu, Kong, Kong and Jiang, "Fast online l0 elastic net subspace clustering via a novel dictionary update strategy", preprint',
  method: 'new OnlineSubspaceClustering({ clusters })',
  experiments: [
    digits('usps', 'USPS', 'oensc', '72.98', UNCHECKABLE),
    digits('usps', 'USPS', 'oensc-s', '73.22', 'As above'),
    digits('mnist-test', 'MNIST test digits', 'oensc', '57.39', 'The paper uses all 70,000 digits'),
    digits('mnist-test', 'MNIST test digits', 'oensc-s', '58.81', 'As above'),
    ...(['oensc', 'oensc-s'] as const).map(
      (method): Experiment => ({
        protocol: `USPS with only digits 0 to 4 in the warm-up, \`${method}\`; mean of 3 shuffles`,
        measure: MEASURE,
        run: (data) => accuracy(data.labelled('usps'), { method }, true),
      }),
    ),
    {
      protocol:
        'Yale B on 256 singular directions, `oensc`, 190 atoms, lambda 1e-4, ridge 2⁻⁷, penalty 0.05; mean of 3 shuffles',
      measure: MEASURE,
      published: '75.38',
      note: 'The settings were tuned on this data; the paper does not give its own',
      run(data) {
        const { x, labels } = data.labelled('yaleb-32x32');
        const { u, s } = truncatedSvd(x, { rank: 256 });
        const reduced = mapCells(u, (value, k) => value * s[k % s.length]);
        return accuracy(
          { x: reduced, labels },
          { method: 'oensc', atoms: 190, lambda: 1e-4, ridge: 2 ** -7, penalty: 0.05 },
        );
      },
    },
  ],
} satisfies Paper;
