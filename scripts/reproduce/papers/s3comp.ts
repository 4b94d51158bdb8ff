import { clusteringScores, graphScores, type SubspaceClusteringOptions, subspaceClustering } from 'lowrank';
import { randomSubspaces } from '../../../bench/support/subspaces.js';
import type { Experiment, Paper } from '../paper.js';
import { mean } from '../protocol.js';

const YALE = 'Extended Yale B at 48 × 42, 2,414 images';
const MNIST = 'MNIST, 400 test images of each digit as 500 scattering features';
const REBUILT = "The features are rebuilt, not the paper's files.";

function realData(protocol: string, name: string, options: SubspaceClusteringOptions, published?: string): Experiment {
  return {
    protocol,
    measure: 'accuracy (subspace-preserving error), %',
    published,
    note: name.startsWith('mnist') ? REBUILT : 'One run; the paper averages ten.',
    run(data) {
      const { x, labels } = data.labelled(name);
      const found = subspaceClustering(x, options);
      const error = graphScores(labels, found.coefficients).subspaceError;
      return `${(100 * clusteringScores(labels, found.labels).accuracy).toFixed(1)} (${(100 * error).toFixed(2)})`;
    },
  };
}

function synthetic(each: number, dropout: number, lambda: number): Experiment {
  const damped = { method: 's3comp', clusters: 5, dropout, lambda } as const;
  const methods: SubspaceClusteringOptions[] = [
    { method: 'ssc-omp', clusters: 5 },
    damped,
    { ...damped, maxIterations: 3 },
  ];
  const accuracy = (options: SubspaceClusteringOptions, seed: number): number => {
    const { x, labels } = randomSubspaces(each, { seed });
    return 100 * clusteringScores(labels, subspaceClustering(x, options).labels).accuracy;
  };
  return {
    protocol: `5 subspaces of dimension 6 in 9, ${each} samples each, mean of 3 data sets; dropout ${dropout}, lambda ${lambda}`,
    measure: 'accuracy of SSC-OMP, S3COMP and S3COMP-C, %',
    run: () => methods.map((options) => mean([1, 2, 3].map((seed) => accuracy(options, seed))).toFixed(1)).join(', '),
  };
}

const faces = { method: 's3comp', clusters: 38, dropout: 0.1 } as const;

export default {
  citation: 'Chen, Li and You, "Stochastic sparse subspace clustering", CVPR 2020',
  method: "subspaceClustering(x, { method: 's3comp' })",
  experiments: [
    realData(`${YALE}; method ssc-omp`, 'yaleb-48x42-2414', { method: 'ssc-omp', clusters: 38 }, '77.59 (20.13)'),
    realData(`${YALE}; dropout 0.1`, 'yaleb-48x42-2414', faces, '81.61 (20.18)'),
    realData(
      `${YALE}; dropout 0.1, maxIterations 3`,
      'yaleb-48x42-2414',
      { ...faces, maxIterations: 3 },
      '87.41 (20.28)',
    ),
    realData(
      `${MNIST}; method ssc-omp, sparsity 10`,
      'mnist-scattering-4000',
      { method: 'ssc-omp', clusters: 10, sparsity: 10 },
      '91.14 (34.26)',
    ),
    realData(
      `${MNIST}; sparsity 10, dropout 0.1, lambda 0.1`,
      'mnist-scattering-4000',
      { method: 's3comp', clusters: 10, sparsity: 10, dropout: 0.1, lambda: 0.1 },
      '94.30 (33.15)',
    ),
    realData(`${MNIST}; defaults`, 'mnist-scattering-4000', { method: 's3comp', clusters: 10 }),
    synthetic(30, 0.3, 0.4),
    synthetic(98, 0.3, 0.7),
    synthetic(320, 0.4, 0.7),
    { protocol: 'COIL-100; GTSRB', measure: 'accuracy of S3COMP-C, %', published: '78.89; 95.54' },
  ],
} satisfies Paper;
