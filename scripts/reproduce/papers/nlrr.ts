import { Matrix, subspaceClustering } from 'lowrank';
import { matmul, svd } from 'lowrank/linalg';
import { gaussian } from '../../../bench/support/data.js';
import { accuracy } from '../low-rank-graphs.js';
import type { Experiment, Paper } from '../paper.js';
import { corrupt, mean } from '../protocol.js';

/** Equation 5.1, for orthonormalised bases. */
function expressedVariance(share: number, seed: number): number {
  const bases = [0, 1, 2, 3].map((c) => gaussian(5, 100, 100 * seed + c));
  const clean = Matrix.from(
    bases.flatMap((basis, c) => matmul(gaussian(100, 5, 100 * seed + 10 + c), basis).toArray()),
  );
  const x = corrupt(clean, share, (value, random) => value + 20 * random.uniform() - 10, seed);
  const { details } = subspaceClustering(x, { method: 'nlrr', clusters: 4, rank: 20, scale: 'none' });
  const [found, truth] = [details.basis as Matrix, bases.flatMap((basis) => basis.toArray())].map(
    (rows) => svd(rows).vt,
  );
  const overlap = matmul(found, { data: truth.data, shape: [100, 20], stride: [1, 100] });
  return overlap.data.reduce((sum, value) => sum + value * value, 0) / 20;
}

const recovery = (share: number, published?: string): Experiment => ({
  protocol: `4 subspaces of dimension 5 in 100, 100 samples each; errors uniform on ±10 in ${100 * share}% of the cells; rank 20, scale none; mean of 3 draws`,
  measure: 'expressed variance',
  published,
  run: () => mean([1, 2, 3].map((seed) => expressedVariance(share, seed))),
});

const digits = (variant: 'plain' | 'elastic' | 'lasso', published: string, note?: string): Experiment => ({
  protocol: `The first 200 of each digit in the MNIST test set; variant ${variant}, rank 50, scale sample, affinity absolute`,
  measure: 'accuracy, %',
  published,
  note,
  run: (data) =>
    accuracy(data.labelled('mnist-test', { each: 200 }), {
      method: 'nlrr',
      variant,
      rank: 50,
      scale: 'sample',
      affinity: 'absolute',
    }),
});

export default {
  citation: 'Shen and Li, "Learning structured low-rank representation via matrix factorization", AISTATS 2016',
  method: "subspaceClustering(x, { method: 'nlrr' })",
  experiments: [
    recovery(0.2, '0.99'),
    recovery(0.3),
    digits('plain', '55.40', 'The paper draws its 2,000 digits from all 70,000.'),
    digits('elastic', '59.15', 'The gain over the plain variant is not reproduced.'),
    digits('lasso', '52.95'),
  ],
} satisfies Paper;
