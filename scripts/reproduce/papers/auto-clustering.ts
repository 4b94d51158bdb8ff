import { clusteringScores, Matrix, subspaceClustering } from 'lowrank';
import { gaussian } from '../../../bench/support/data.js';
import { randomSubspaces } from '../../../bench/support/subspaces.js';
import { type Labelled, pickRows } from '../data-folder.js';
import type { Experiment, Paper } from '../paper.js';
import { mean } from '../protocol.js';

const SETS: [name: string, part: { classes?: number; each?: number }][] = [
  ['orl-32x32', {}],
  ['coil20-32x32', {}],
  ['yaleb-32x32', { classes: 10 }],
  ['umist-28x23', {}],
  ['pie10-55x44', {}],
  ['usps', { each: 100 }],
  ['yale-32x32', {}],
  ['isolet1', {}],
  ['mfeat-pix', {}],
  ['mnist-scattering-4000', { each: 200 }],
];

function accuracy({ x, labels }: Labelled): number {
  return clusteringScores(labels, subspaceClustering(x, { clusters: new Set(labels).size }).labels).accuracy;
}

function perturbed({ x, labels }: Labelled): Labelled[] {
  const size = 0.01 * Math.sqrt(x.data.reduce((sum, value) => sum + value * value, 0) / x.data.length);
  return [1, 2, 3].flatMap((seed) => {
    const noise = gaussian(x.rows, x.cols, seed).data;
    const kept = [...labels.keys()].filter((i) => (i + 31 * seed) % 100 !== 0);
    return [
      {
        x: new Matrix(
          x.rows,
          x.cols,
          x.data.map((value, p) => value + size * noise[p]),
        ),
        labels,
      },
      { x: pickRows(x, kept), labels: Int32Array.from(kept, (i) => labels[i]) },
    ];
  });
}

function clean(ambient: number): Experiment {
  const sets = [1, 2].flatMap((dimension) =>
    [2, 3, 5].flatMap((count) => [20, 50, 150].map((each) => ({ dimension, count, each }))),
  );
  return {
    protocol: `2, 3 or 5 random lines or planes in ${ambient} dimensions, with 20, 50 or 150 noise-free samples each`,
    measure: 'mean accuracy',
    run: () =>
      mean(sets.map(({ each, ...shape }, seed) => accuracy(randomSubspaces(each, { ...shape, ambient, seed })))),
  };
}

export default {
  citation: "The package's own choice among several graphs",
  method: 'subspaceClustering(x, { clusters })',
  experiments: [
    {
      protocol:
        'ORL, COIL-20, Extended Yale B (10 subjects), UMIST, PIE (10 subjects), USPS (100 of each digit), Yale, Isolet, UCI digits and MNIST scattering (200 of each)',
      measure: 'mean accuracy (on each)',
      note: 'The candidate graphs were chosen with these sets in view.',
      run(data) {
        const scores = SETS.map(([name, part]) => accuracy(data.labelled(name, part)));
        return `${mean(scores).toFixed(3)} (${scores.map((score) => score.toFixed(3)).join(', ')})`;
      },
    },
    {
      protocol:
        'UMIST, three times with normal noise of 1% of its root mean square, and three times without 1% of its rows',
      measure: 'mean accuracy (least, most)',
      run(data) {
        const scores = perturbed(data.labelled('umist-28x23')).map(accuracy);
        return `${mean(scores).toFixed(3)} (${Math.min(...scores).toFixed(3)}, ${Math.max(...scores).toFixed(3)})`;
      },
    },
    {
      protocol: "MNIST's 10,000 test digits, and all of USPS, as pixels",
      measure: 'accuracy on each',
      run: (data) => ['mnist-test', 'usps'].map((name) => accuracy(data.labelled(name)).toFixed(3)).join(', '),
    },
    clean(3),
    clean(30),
  ],
} satisfies Paper;
