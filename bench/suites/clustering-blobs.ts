// `auto` on ten normal clouds in 50 dimensions: ten times the rows may take at most 15 times as long, in 2 GiB.

import { clusteringScores, subspaceClustering } from 'lowrank';
import { gaussian } from '../support/data.js';
import { cpuClock, printTable } from '../support/measure.js';

const [CLUSTERS, COLUMNS] = [10, 50];

function run(rows: number): Record<string, number> {
  const [x, centres] = [gaussian(rows, COLUMNS), gaussian(CLUSTERS, COLUMNS, 2).data];
  for (let p = 0; p < x.data.length; p++) x.data[p] += centres[p % centres.length];
  const elapsed = cpuClock();
  const { labels } = subspaceClustering(x, { clusters: CLUSTERS });
  const seconds = elapsed();
  const truth = labels.map((_, i) => i % CLUSTERS);
  return {
    rows,
    accuracy: clusteringScores(truth, labels).accuracy,
    'CPU, s': seconds,
    'peak of the process so far, GiB': process.resourceUsage().maxRSS / 1_048_576,
  };
}

printTable([10_000, 100_000, 1_000_000].map(run));
