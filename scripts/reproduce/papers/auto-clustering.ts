import { clusteringScores, subspaceClustering } from 'lowrank';
import { randomSubspaces } from '../../../bench/support/subspaces.js';
import type { Labelled } from '../data-folder.js';
import type { Experiment, Paper } from '../paper.js';
import { mean } from '../protocol.js';

const SETS: [name: string, part: { classes?: number; each?: number }][] = [
  ['orl-32x32', {}],
  ['coil20-32x32', {}],
  ['yaleb-32x32', { classes: 10 }],
  ['umist-28x23', {}],
  ['pie10-55x44', {}],
  ['usps', { each: 100 }],
];

function accuracy({ x, labels }: Labelled): number {
  return clusteringScores(labels, subspaceClustering(x, { clusters: new Set(labels).size }).labels).accuracy;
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
      protocol: 'ORL, COIL-20, Extended Yale B (10 subjects), UMIST, PIE (10 subjects) and USPS (100 of each digit)',
      measure: 'mean accuracy (on each)',
      note: 'The candidate graphs were chosen with these sets in view.',
      run(data) {
        const scores = SETS.map(([name, part]) => accuracy(data.labelled(name, part)));
        return `${mean(scores).toFixed(3)} (${scores.map((score) => score.toFixed(3)).join(', ')})`;
      },
    },
    clean(3),
    clean(30),
  ],
} satisfies Paper;
