import { Random } from '../../../src/core/random.js';
import type { DataFolder, Labelled } from '../data-folder.js';
import { keepRows, meanError, type Settings } from '../low-rank-graphs.js';
import type { Experiment, Paper } from '../paper.js';
import { mapCells } from '../protocol.js';

interface Draws {
  title: string;
  load(data: DataFolder): Labelled;
  classes: number;
  each: number;
  draws: number;
}

/** Random classes, and random samples of each. */
function draw(all: Labelled, { classes, each }: Draws, seed: number): Labelled {
  const random = new Random(seed);
  const rows = Array.from(random.sample(new Set(all.labels).size, classes)).flatMap((label) => {
    const members = [...all.labels.keys()].filter((i) => all.labels[i] === label);
    return Array.from(random.sample(members.length, each), (place) => members[place]);
  });
  return keepRows(all, rows);
}

function experiment(set: Draws, settings: Settings, published: string, note?: string): Experiment {
  const options = Object.entries(settings).filter(([key]) => key !== 'method');
  return {
    protocol: `${set.title}, ${set.draws} draws of ${set.classes} classes × ${set.each}; ${options.map((pair) => pair.join(' ')).join(', ')}`,
    measure: 'mean error, %',
    published,
    note,
    run(data) {
      const all = set.load(data);
      return meanError(
        Array.from({ length: set.draws }, (_, seed) => draw(all, set, seed)),
        settings,
      );
    },
  };
}

const faces: Draws = {
  title: 'Extended Yale B at 48 × 42',
  load: (data) => data.labelled('yaleb-48x42'),
  classes: 5,
  each: 64,
  draws: 10,
};
const letters: Draws = { title: 'Isolet 1', load: (data) => data.labelled('isolet1'), classes: 5, each: 60, draws: 10 };
const mnist: Draws = {
  title: 'The MNIST test set',
  load: (data) => data.labelled('mnist-test'),
  classes: 10,
  each: 50,
  draws: 5,
};
const usps: Draws = {
  ...mnist,
  title: 'USPS, pixels from −1 to 1',
  load(data) {
    const { x, labels } = data.labelled('usps');
    return { x: mapCells(x, (value) => value / 127.5 - 1), labels };
  },
};
const gmc = { method: 'lrssc', variant: 'gmc' } as const;
const s0l0 = { method: 'lrssc', variant: 's0l0' } as const;

export default {
  citation:
    'Brbić and Kopriva, "ℓ0-motivated low-rank sparse subspace clustering", IEEE Transactions on Cybernetics, 2018',
  method: "subspaceClustering(x, { method: 'lrssc' })",
  experiments: [
    experiment(
      faces,
      { ...gmc, preset: 'faces' as const },
      '3.97',
      'The paper averages 100 draws, and single draws vary widely.',
    ),
    experiment(faces, { ...s0l0, preset: 'faces' as const }, '3.52'),
    experiment(mnist, gmc, '38.01', 'Not reached on these draws.'),
    experiment(mnist, { ...s0l0, lambda: 0.3, penalty: 20 }, '34.89', 'As above.'),
    experiment(
      usps,
      { ...gmc, penalty: 1, gamma: 0.1 },
      '20.46',
      "Not reached. The authors' file could not be compared.",
    ),
    experiment(usps, { ...s0l0, lambda: 0.3 }, '22.45', 'As above.'),
    experiment(letters, { ...gmc, alpha: 0.01, gamma: 0.1 }, '7.07'),
    experiment(letters, { ...s0l0, lambda: 0.7, penalty: 20 }, '6.87'),
  ],
} satisfies Paper;
