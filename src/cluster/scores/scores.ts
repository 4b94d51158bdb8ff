import { describe, LowRankError } from '../../core/errors.js';
import { isList } from '../../core/input.js';
import { log } from '../../linalg/dense/scalar.js';
import { heaviestMatching } from './matching.js';

/** A name for each sample's group: numbers or strings. */
export type Labels = ArrayLike<number | string>;

/** Each is 1 for a perfect clustering, whatever the names of the groups. */
export interface ClusteringScores {
  /** The share of samples that are right under the best one-to-one matching of clusters to classes. */
  accuracy: number;
  /** Mutual information over the larger of the two entropies. */
  nmi: number;
  /** The Rand index, shifted so that chance scores 0. */
  adjustedRand: number;
  /** The share of samples that belong to the commonest class of their cluster. */
  purity: number;
  /** Of the pairs that share a cluster, the share that share a class. */
  precision: number;
  /** Of the pairs that share a class, the share that share a cluster. */
  recall: number;
  /** The harmonic mean of `precision` and `recall`. */
  fScore: number;
}

/**
 * Measures a clustering against known classes.
 *
 * @throws If the two lists differ in length, are empty, or hold anything but finite numbers and strings.
 * @example
 * clusteringScores(['cat', 'cat', 'dog', 'dog'], [1, 1, 1, 0]).accuracy; // 0.75
 */
export function clusteringScores(truth: Labels, labels: Labels): ClusteringScores {
  const [classes, clusters] = [groupsOf(truth, 'truth'), groupsOf(labels, 'labels')];
  const n = truth.length;
  if (labels.length !== n) {
    throw new LowRankError('INVALID_SHAPE', `truth has ${n} entries and labels ${labels.length}, but they must match.`);
  }
  // For each cluster, how many of its samples each class has. Most pairs have none.
  const table = clusters.sizes.map(() => new Map<number, number>());
  for (let i = 0; i < n; i++) {
    const row = table[clusters.numbers[i]];
    row.set(classes.numbers[i], (row.get(classes.numbers[i]) ?? 0) + 1);
  }
  const cells = table.flatMap((row) => [...row.values()]);

  const entropy = (sizes: number[]): number => sum(sizes.map((size) => (size / n) * log(n / size)));
  const [classEntropy, clusterEntropy] = [entropy(classes.sizes), entropy(clusters.sizes)];
  const information = Math.max(classEntropy + clusterEntropy - entropy(cells), 0);

  const pairs = (sizes: number[]): number => sum(sizes.map((size) => (size * (size - 1)) / 2));
  const [both, sameClass, sameCluster] = [pairs(cells), pairs(classes.sizes), pairs(clusters.sizes)];
  const byChance = sameClass * ratio(sameCluster, pairs([n]));
  return {
    accuracy: heaviestMatching(table, classes.sizes.length) / n,
    nmi: Math.min(ratio(information, Math.max(classEntropy, clusterEntropy)), 1),
    adjustedRand: ratio(both - byChance, (sameClass + sameCluster) / 2 - byChance),
    purity: sum(table.map((row) => [...row.values()].reduce((a, b) => Math.max(a, b)))) / n,
    precision: ratio(both, sameCluster),
    recall: ratio(both, sameClass),
    fScore: ratio(2 * both, sameClass + sameCluster),
  };
}

/** Numbers the groups in order of first appearance. */
export function groupsOf(labels: Labels, name: string): { numbers: Int32Array; sizes: number[] } {
  if (!isList(labels) || labels.length === 0) {
    throw new LowRankError('INVALID_SHAPE', `${name} must be an array with a label for each sample, and not empty.`);
  }
  const known = new Map<unknown, number>();
  const sizes: number[] = [];
  const numbers = Int32Array.from(labels, (label, i) => {
    if (typeof label !== 'string' && !Number.isFinite(label)) {
      throw new LowRankError('INVALID_ENTRY', `${name}[${i}] is ${describe(label)}. Use finite numbers or strings.`);
    }
    if (!known.has(label)) known.set(label, sizes.push(0) - 1);
    const number = known.get(label) as number;
    sizes[number]++;
    return number;
  });
  return { numbers, sizes };
}

/** Where there was nothing to get wrong, the score is perfect. */
function ratio(part: number, whole: number): number {
  return whole === 0 ? 1 : part / whole;
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
