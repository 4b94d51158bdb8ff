// Each race: one input, our call, the peer's, and a check that the two did the same job.

import { clusteringScores, completeMatrix, kMeans, Matrix, pca, type SparseMatrix, spectralClustering } from 'lowrank';
import { eigh, lasso, matmul, omp, qr, svd, truncatedSvd } from 'lowrank/linalg';
import { gaussian } from '../support/data.js';
import { communities, counts, groups, measurements, pixels, symmetric, unitRows, withHoles } from './inputs.js';

type Numbers = ArrayLike<number>;
export type Input = Matrix | SparseMatrix;

export interface Race {
  inputs: Input[];
  /** Both sides are timed for all of their work, and return the part of it that is checked. */
  ours(): Numbers;
  /** A Python expression in the inputs `a` and `b`, with the names that peer.py imports. */
  theirs: string;
  /** Whether our answer is as good. */
  holds(ours: Numbers, theirs: Numbers): boolean;
}

export interface Case {
  call: string;
  input: string;
  peer: string;
  prepare(): Race;
}

const N = 1000;
const SQUARE = '1,000 × 1,000';

function distance(a: Numbers, b: Numbers): number {
  let squares = 0;
  for (let k = 0; k < a.length; k++) squares += (a[k] - b[k]) ** 2;
  return Math.sqrt(squares);
}

const agreeTo =
  (limit: number): Race['holds'] =>
  (ours, theirs) =>
    ours.length === theirs.length && distance(ours, theirs) <= limit * distance(theirs, new Float64Array(ours.length));

/** Our loss is at most a hundredth above the peer's. */
const losesNoMore =
  (loss: (answer: Numbers) => number): Race['holds'] =>
  (ours, theirs) =>
    loss(ours) <= 1.01 * loss(theirs);

function onSquare(
  call: string,
  peer: string,
  ours: (a: Matrix) => Numbers,
  theirs: string,
  make = () => gaussian(N, N),
): Case {
  const prepare = (a = make()): Race => ({ inputs: [a], ours: () => ours(a), theirs, holds: agreeTo(1e-10) });
  return { call, input: SQUARE, peer: `NumPy \`${peer}\``, prepare };
}

/** scikit-learn picks its own solver. Its randomised one gives fewer digits, and is held to no more. */
function ofPca(input: string, rank: number, make: () => Input, limit = 1e-9): Case {
  const prepare = (a = make()): Race => ({
    inputs: [a],
    ours: () => pca(a, { rank }).variances,
    theirs: `(model := PCA(${rank}, random_state=0), model.fit_transform(a))[0].explained_variance_`,
    holds: agreeTo(limit),
  });
  return { call: 'pca', input: `${input}, rank ${rank}`, peer: 'scikit-learn `PCA`', prepare };
}

function ofSvd(input: string, rank: number, make: () => Input): Case {
  const prepare = (a = make()): Race => ({
    inputs: [a],
    ours: () => truncatedSvd(a, { rank }).s,
    theirs: `np.sort(svds(a, ${rank}, random_state=0)[1])[::-1]`,
    holds: agreeTo(1e-9),
  });
  return { call: 'truncatedSvd', input: `${input}, rank ${rank}`, peer: 'SciPy `svds`', prepare };
}

function ofKMeans(input: string, clusters: number, make: () => Input): Case {
  const prepare = (a = make()): Race => ({
    inputs: [a],
    ours: () => [kMeans(a, { clusters, restarts: 3 }).spread],
    theirs: `np.sqrt(KMeans(${clusters}, n_init=3, random_state=0).fit(a).inertia_ / a.shape[0])`,
    holds: losesNoMore((spread) => spread[0]),
  });
  return { call: 'kMeans', input: `${input}, ${clusters} clusters, 3 starts`, peer: 'scikit-learn `KMeans`', prepare };
}

function ofCoding(
  call: string,
  peer: string,
  ours: (atoms: Matrix, signals: Matrix) => SparseMatrix,
  theirs: string,
): Case {
  const prepare = (): Race => {
    const { data } = unitRows(measurements(1500, 256));
    const [a, b] = [new Matrix(500, 256, data.slice(0, 500 * 256)), new Matrix(1000, 256, data.slice(500 * 256))];
    return { inputs: [a, b], ours: () => ours(a, b).toDense().data, theirs, holds: agreeTo(1e-3) };
  };
  return { call, input: '1,000 signals, 500 atoms of 256', peer: `scikit-learn \`${peer}\``, prepare };
}

function spectralRace(): Race {
  const a = communities(10_000, 10);
  const truth = Int32Array.from({ length: a.rows }, (_, i) => i % 10);
  return {
    inputs: [a],
    ours: () => spectralClustering(a, { clusters: 10 }).labels,
    theirs: 'SpectralClustering(10, affinity="precomputed", eigen_solver="lobpcg", random_state=0).fit_predict(a)',
    holds: losesNoMore((labels) => 1 / clusteringScores(truth, Int32Array.from(labels)).accuracy),
  };
}

function completionRace(): Race {
  const whole = measurements(2000, 50);
  const a = withHoles(whole, 0.2);
  return {
    inputs: [a],
    ours: () => completeMatrix(a).completed.data,
    theirs: 'IterativeImputer(random_state=0).fit_transform(a)',
    holds: losesNoMore((filled) => distance(filled, whole.data)),
  };
}

const magnitudesOnDiagonal = (r: Matrix): number[] => Array.from({ length: r.rows }, (_, i) => Math.abs(r.get(i, i)));
const cells = (): SparseMatrix => counts(12_000, 3000, 200);

export const CASES: Case[] = [
  onSquare('matmul', 'matmul', (a) => matmul(a, a).data, 'a @ a'),
  onSquare('qr', 'qr', (a) => magnitudesOnDiagonal(qr(a).r), 'abs(np.linalg.qr(a).R.diagonal())'),
  onSquare(
    'eigh',
    'eigh',
    (a) => eigh(a).values,
    'np.linalg.eigh(a).eigenvalues',
    () => symmetric(N),
  ),
  onSquare('svd', 'svd', (a) => svd(a).s, 'np.linalg.svd(a).S'),
  ofSvd('2,400 × 1,024 pixels', 20, () => pixels(2400, 1024)),
  ofSvd('Sparse 600 × 10,000', 50, () => counts(600, 10_000, 180)),
  ofPca('10,000 × 784 pixels', 50, () => pixels(10_000, 784)),
  ofPca('4,000 × 500', 20, () => measurements(4000, 500), 1e-3),
  ofPca('2,400 × 2,000 pixels', 20, () => pixels(2400, 2000), 1e-3),
  ofPca('Sparse 12,000 × 3,000', 30, cells),
  ofKMeans('10,000 × 784', 10, () => groups(10_000, 784, 10)),
  ofKMeans('Sparse 12,000 × 3,000', 12, cells),
  {
    call: 'spectralClustering',
    input: '10,000 nodes, 10 clusters',
    peer: 'scikit-learn `SpectralClustering`',
    prepare: spectralRace,
  },
  ofCoding('lasso', 'sparse_encode', (a, b) => lasso(a, b, { lambda: 0.05 }), 'sparse_encode(b, a, alpha=0.05)'),
  ofCoding(
    'omp',
    'sparse_encode',
    (a, b) => omp(a, b, { sparsity: 10 }),
    'sparse_encode(b, a, algorithm="omp", n_nonzero_coefs=10)',
  ),
  {
    call: 'completeMatrix',
    input: '2,000 × 50, a fifth missing',
    peer: 'scikit-learn `IterativeImputer`',
    prepare: completionRace,
  },
];
