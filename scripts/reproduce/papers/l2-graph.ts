import {
  clusteringScores,
  type L2GraphProjectionOptions,
  l2GraphProjection,
  Matrix,
  pca,
  subspaceClustering,
} from 'lowrank';
import { Random } from '../../../src/core/random.js';
import { type DataFolder, type Labelled, pickRows } from '../data-folder.js';
import type { Experiment, Paper } from '../paper.js';
import { mapCells, mean } from '../protocol.js';
import { firstClasses } from '../sparse-graphs.js';

const FACES = 'Extended Yale B at 48 × 42, the first 58 images of 38 subjects';
const EACH = 58;

/** In a random half of the images, a share of the pixels becomes uniform up to the image's brightest. */
function faces(data: DataFolder, share: number): Labelled {
  const { x, labels } = data.labelled('yaleb-48x42', { each: EACH });
  const random = new Random(0);
  for (const i of random.sample(x.rows, x.rows / 2)) {
    const image = x.row(i);
    const brightest = Math.max(...image);
    for (let j = 0; j < x.cols; j++) if (random.uniform() < share) image[j] = brightest * random.uniform();
  }
  return { x, labels };
}

function clustering(share: number, lambda: number, neighbors: number, published: string): Experiment {
  return {
    protocol: `${FACES}; ${100 * share}% of the pixels corrupted in half of them; pca 116, lambda ${lambda}, neighbors ${neighbors}`,
    measure: 'accuracy / NMI',
    published,
    run(data) {
      const { x, labels } = faces(data, share);
      const found = subspaceClustering(x, { method: 'l2-graph', clusters: 38, pca: 116, lambda, neighbors });
      const { accuracy, nmi } = clusteringScores(labels, found.labels);
      return `${accuracy.toFixed(4)} / ${nmi.toFixed(4)}`;
    },
  };
}

function recognition(data: DataFolder, options: L2GraphProjectionOptions): string {
  const { x: raw, labels } = faces(data, 0.1);
  const lengths = raw.toArray().map((row) => Math.hypot(...row) || 1);
  const x = mapCells(raw, (value, k) => value / lengths[Math.floor(k / raw.cols)]);
  const random = new Random(1);
  const order = Array.from({ length: 38 }, () => [...random.permutation(EACH)]).flat();
  // The set has one black image. It maps to the origin, where it would be the nearest neighbour of many others.
  const isKnown = (i: number): boolean => order[i] < EACH / 2 && x.row(i).some((value) => value !== 0);
  const [train, test] = [true, false].map((known) => [...labels.keys()].filter((i) => isKnown(i) === known));

  const models = [l2GraphProjection(pickRows(x, train), options), pca(pickRows(x, train), { rank: options.rank })];
  const [ours, plain] = models.map(({ scores, transform }) => {
    const unknown = transform(pickRows(x, test));
    return mean(test.map((i, p) => Number(labels[train[nearest(scores, unknown.row(p))]] === labels[i])));
  });
  return `${ours.toFixed(3)} (${plain.toFixed(3)})`;
}

function nearest({ rows, cols, data }: Matrix, point: Float64Array): number {
  const distances = new Float64Array(rows);
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) distances[i] += (data[i * cols + j] - point[j]) ** 2;
  return distances.indexOf(Math.min(...distances));
}

function hopkins(motions: number, sequences: string, published: string): Experiment {
  return {
    protocol: `Hopkins 155, ${sequences} sequences with ${motions} motions, a 1 appended to each track; normalize false, lambda 0.1, neighbors 14`,
    measure: 'mean error, %',
    published,
    note: 'The paper does not show the appended 1.',
    run(data) {
      const tracks = data.list('hopkins').map((name) => data.labelled(name));
      const options = { method: 'l2-graph', clusters: motions, normalize: false, lambda: 0.1, neighbors: 14 } as const;
      const errors = tracks
        .filter(({ labels }) => new Set(labels).size === motions)
        .map(({ x, labels }) => {
          const lifted = Matrix.from(x.toArray().map((row) => [...row, 1]));
          return 1 - clusteringScores(labels, subspaceClustering(lifted, options).labels).accuracy;
        });
      return 100 * mean(errors);
    },
  };
}

export default {
  citation:
    'Peng, Yu, Tang and Yi, "Constructing the L2-graph for robust subspace learning and subspace clustering", IEEE Transactions on Cybernetics',
  method: "subspaceClustering(x, { method: 'l2-graph' }) and l2GraphProjection(x)",
  experiments: [
    clustering(0, 1, 5, '0.8678 / 0.9284'),
    clustering(0.3, 0.7, 7, '0.6897 / 0.7589'),
    {
      protocol: `${FACES}; 10% of the pixels corrupted in half of them; trained on a random 29 of each subject, less the one black image; rank 340, neighbors 15`,
      measure: 'nearest-neighbour accuracy (after PCA instead)',
      published: '0.870 (0.698)',
      note: 'The paper picks the best rank on the test images.',
      run: (data) => recognition(data, { rank: 340, neighbors: 15 }),
    },
    hopkins(2, '57 of the 120', '2.53'),
    hopkins(3, '20 of the 35', '6.16'),
    firstClasses('yaleb-32x32', 10, { method: 'l2-graph' }),
    firstClasses('coil20-32x32', 20, { method: 'l2-graph' }),
    firstClasses('orl-32x32', 40, { method: 'l2-graph' }),
    { protocol: 'AR, sunglasses and scarves', measure: 'nearest-neighbour accuracy', published: '0.853, 0.833' },
  ],
} satisfies Paper;
