// How to call everything that is public. The tests fail on an export or a method that is missing here.

import * as image from '../../src/image/index.js';
import * as main from '../../src/index.js';
import * as linalg from '../../src/linalg/index.js';
import { build, transpose } from '../support/matrices.js';
import type { Draw } from './draw.js';

const {
  DataTable,
  Matrix,
  SparseMatrix,
  OnlineSubspaceClustering,
  OnlineRobustPca,
  OnlineBackground,
  LowRankError: _,
  ...functions
} = { ...main, ...linalg, ...image };

/** Every export, as a plain function. */
export const LIBRARY = {
  ...functions,
  DataTable: (...args) => new DataTable(...args),
  'DataTable.from': DataTable.from,
  Matrix: (...args) => new Matrix(...args),
  'Matrix.from': Matrix.from,
  SparseMatrix: (...args) => new SparseMatrix(...args),
  'SparseMatrix.fromTriplets': SparseMatrix.fromTriplets,
  OnlineSubspaceClustering: (options) => new OnlineSubspaceClustering(options),
  OnlineRobustPca: (...args) => new OnlineRobustPca(...args),
  OnlineBackground: (...args) => new OnlineBackground(...args),
};

/** What a call is drawn from. Its data has n samples of d features, and `rank` mostly fits them. */
export interface Setting {
  draw: Draw;
  n: number;
  d: number;
  rank: number;
  method?: string;
}

const absolute = (x) => build(x.rows, x.cols, (i, j) => Math.abs(x.get(i, j)));
const weights = ({ draw, n, d }) => draw.vector(Math.min(n, d)).map(Math.abs);
const rightSide = ({ draw, n }) => (draw.chance(0.5) ? draw.vector(n) : draw.matrix(n));
const table = ({ draw, n, d }) => draw.matrix(n, d);
const holed = ({ draw, n, d }) => draw.matrix(n, d, 0.4);
const anyTable = (s) => s.draw.maybeNamed(holed(s));
const thresholded = (s) => [table(s), s.draw.size()];

/** The matrix, dense or sparse, or as callbacks. */
function operand(draw, a) {
  if (draw.chance(0.8)) return draw.maybeSparse(a);
  const [multiply, multiplyTransposed] = [a, transpose(a)].map((factor) => (x) => linalg.matmul(factor, x));
  return { rows: a.rows, cols: a.cols, multiply, multiplyTransposed };
}

function robustOptions(s) {
  const { draw, n, rank, method } = s;
  if (method === 'awls' || method === 'rbf') return { rank };
  if (method === 'res-pca' && draw.chance(0.2)) return { labels: draw.labels(n) };
  return method === 'wnnm' && draw.chance(0.2) ? { weights: weights(s) } : {};
}

function stack(s) {
  const [height, width] = [1 + s.draw.below(6), 1 + s.draw.below(6)];
  const frames = Array.from({ length: s.n }, s.draw.images(height, width, 0.03));
  return [frames, robustOptions({ ...s, d: height * width, rank: s.draw.upTo(Math.min(s.n, height * width)) })];
}

function spliceExamples({ draw, n, d }) {
  const [height, width] = draw.chance(0.8) ? [n + 16, d + 16] : [n, d];
  const photograph = draw.images(height, width);
  const edges = () => (draw.chance(0.6) ? draw.mask(height, width) : undefined);
  return Array.from({ length: draw.upTo(2) }, () => ({
    image: photograph(),
    mask: draw.mask(height, width),
    edges: edges(),
  }));
}

function anyEvents({ draw, n, d }) {
  if (draw.chance(0.3)) return draw.chance(0.5) ? draw.maybeSparse(draw.matrix(n, d, 0.8)) : draw.matrix(n, 3, 0.8);
  const [values, users] = [draw.chance(0.6) ? draw.vector(200) : [], draw.pick([n, 30])];
  return Array.from({ length: draw.pick([n, 200]) }, (_, k) => [draw.below(users), draw.below(d), values[k]]);
}

function measured({ draw, n, d, rank }) {
  const operator = main.randomProjection(n, d, 1 + draw.below(n * d));
  const { rows, cols, forward, adjoint } = operator;
  return [draw.vector(operator.measurements), draw.chance(0.7) ? operator : { rows, cols, forward, adjoint }, { rank }];
}

/** The arguments of each function. Where it takes options they come last, and more are drawn into them. */
export const ARGUMENTS: Record<string, (setting: Setting) => unknown[]> = {
  robustPca: (s) => [['res-pca', 'erpca', 'awls'].includes(s.method) ? table(s) : holed(s), robustOptions(s)],
  findOutliers: (s) => [anyTable(s), {}],
  fitTable: (s) => [anyTable(s), {}],
  fillHoles: (s) => [anyTable(s), {}],
  fitRecommender: (s) => [anyEvents(s), {}],
  estimateRank: (s) => [s.draw.maybeSparse(table(s)), {}],
  compressivePcp: measured,
  randomProjection: ({ draw, n, d }) => [n, d, draw.upTo(n * d), {}],
  completeMatrix: (s) => [s.draw.maybeSparse(s.draw.matrix(s.n, s.d, 0.8)), robustOptions(s)],
  pca: (s) => [table(s), {}],
  contrastivePca: (s) => {
    const background = () => s.draw.matrix(undefined, s.d);
    const several = s.method === 'uca' && s.draw.chance(0.4);
    const options = s.method === 'cpca' ? { alpha: s.draw.size() } : {};
    return [table(s), several ? [background(), background()] : background(), options];
  },
  contrastiveViews: (s) => [table(s), s.draw.matrix(undefined, s.d), {}],
  subspaceClustering: (s) => {
    const dictionary = s.method === 'nlrr' && s.draw.chance(0.2) ? s.draw.matrix(undefined, s.d) : undefined;
    const x = ['auto', 'k-means'].includes(s.method) && s.draw.chance(0.5) ? anyTable(s) : table(s);
    return [x, { clusters: s.draw.upTo(s.n), dictionary }];
  },
  spectralClustering: ({ draw, n }) => [draw.maybeSparse(absolute(draw.symmetric(n))), { clusters: draw.upTo(n) }],
  neighborGraph: (s) => [s.draw.maybeSparse(table(s)), {}],
  embed: (s) => [s.draw.pick([anyTable, table, ({ draw, n }) => draw.maybeSparse(absolute(draw.symmetric(n)))])(s), {}],
  cutTree: ({ draw, n }) => [{ pieces: [0, 1, 2, 1], merges: [draw.below(3), 2, 0, draw.below(3)] }, draw.upTo(n)],
  kMeans: (s) => [table(s), { clusters: s.draw.upTo(s.n) }],
  l2GraphProjection: (s) => [table(s), { rank: s.rank }],
  supportPoints: (s) => [table(s), { points: s.draw.upTo(s.n) }],
  OnlineSubspaceClustering: ({ draw, d, method }) => {
    const atoms = 3 + draw.below(5);
    const given = draw.chance(0.3) ? { dictionary: draw.matrix(atoms, d) } : { atoms };
    const period = method === 'oensc-s' ? draw.upTo(4) : undefined;
    return [{ clusters: draw.upTo(3), warmup: atoms + draw.upTo(9), period, ...given }];
  },
  OnlineRobustPca: ({ draw, n, d }) => [draw.matrix(n + 9, d, 0.2), {}],
  clusteringScores: ({ draw, n }) => [draw.labels(n), draw.vector(n)],
  graphScores: ({ draw, n }) => [draw.labels(n), draw.maybeSparse(draw.matrix(n, n))],
  loadModel: ({ draw }) => [main.kMeans([[1]], { clusters: 1 }).toJSON(), draw.pick([undefined, 'k-means', 'pca'])],

  matmul: (s) => [s.draw.maybeSparse(table(s)), s.draw.maybeSparse(s.draw.matrix(s.d))],
  qr: (s) => [table(s), {}],
  svd: (s) => [table(s), {}],
  eigh: ({ draw, n }) => [draw.symmetric(n), {}],
  cholesky: ({ draw, n }) => [draw.symmetric(n)],
  solve: (s) => [s.draw.matrix(s.n, s.n), rightSide(s)],
  lstsq: (s) => [table(s), rightSide(s), {}],
  lanczos: ({ draw, n }) => [operand(draw, draw.symmetric(draw.pick([n, n + 70]))), { rank: draw.upTo(n) }],
  truncatedSvd: ({ draw, n, d, rank }) => {
    const more = draw.pick([0, 70]);
    return [operand(draw, draw.matrix(n + more, d + more)), { rank }];
  },
  omp: (s) => [table(s), s.draw.matrix(undefined, s.d), { sparsity: s.draw.upTo(s.n) }],
  lasso: (s) => [table(s), s.draw.matrix(undefined, s.d), { lambda: s.draw.size() }],
  softThreshold: thresholded,
  hardThreshold: thresholded,
  firmThreshold: (s) => [table(s), ...[s.draw.size(), s.draw.size()].sort((a, b) => a - b)],
  rowThreshold: thresholded,
  singularValueThreshold: thresholded,
  reweightedSingularValueThreshold: thresholded,
  weightedSingularValueThreshold: (s) => [table(s), weights(s)],

  denoise: ({ draw, n, d }) => [draw.images(n, d)(), {}],
  // Pixels are a plain object, and must not be taken for options.
  estimateNoise: ({ draw, n, d }) => [draw.images(n, d)(), undefined],
  inpaint: ({ draw, n, d }) => {
    const [height, width] = [Math.min(n, 13), Math.min(d, 13)];
    return [draw.images(height, width, 0.5)(), { mask: draw.chance(0.6) ? draw.mask(height, width) : undefined }];
  },
  removeShadows: stack,
  separateBackground: stack,
  OnlineBackground: ({ draw, n, d }) => [Array.from({ length: 2 + draw.upTo(4) }, draw.images(n, d, 0.1)), {}],
  trainSpliceDetector: (s) => [spliceExamples(s), {}],

  DataTable: ({ draw, n }) => [[{ name: 'a', role: 'number' }], [draw.vector(n)]],
  'DataTable.from': (s) => [anyTable(s), {}],
  Matrix: (s) => [s.n, s.d, s.draw.pick([undefined, table(s).data])],
  'Matrix.from': (s) => [table(s).toArray()],
  SparseMatrix: ({ draw, d }) => [1, d, [0, 2], [0, draw.below(d + 1)], draw.vector(2)],
  'SparseMatrix.fromTriplets': ({ draw, n, d }) => [n, d, Array.from(draw.vector(5), (x) => [draw.below(n), 0, x])],
};

const ZEROS = [[[0]], [[0]], [[0]]];

/** The least data that gets these functions as far as their options. The others look at their options first. */
export const LEAST_DATA = {
  compressivePcp: [[], main.randomProjection(1, 1, 1)],
  contrastivePca: [
    [[0], [1]],
    [[0], [1]],
  ],
  removeShadows: [ZEROS],
  separateBackground: [ZEROS],
};

const newRows = ({ draw, d }) => [draw.matrix(undefined, d)];
const cell = ({ draw, n, d }) => [draw.below(n + 1), draw.below(d)];
const nothing = () => [];

/** The arguments of the methods of whatever those functions return. */
export const METHOD_ARGUMENTS: Record<string, (setting: Setting, owner) => unknown[]> = {
  check: (s) => [anyTable(s)],
  fill: (s) => [anyTable(s)],
  push: (s, owner) => (owner instanceof OnlineBackground ? [s.draw.images(s.n, s.d, 0.1)()] : newRows(s)),
  predict: (s, { format }) => (['completion', 'recommender'].includes(format) ? cell(s) : newRows(s)),
  estimate: cell,
  recommend: (s) => [s.draw.pick([s.draw.below(s.n), cell(s), [[0, s.draw.size()]]]), { count: s.draw.upTo(20) }],
  similar: (s) => [s.draw.below(s.d + 1), { among: s.draw.pick([undefined, cell(s)]) }],
  transform: newRows,
  denoise: newRows,
  scoreSamples: newRows,
  inverseTransform: ({ draw }, { components }) => [draw.matrix(undefined, components.rows)],
  complete: ({ draw, d }) => [draw.maybeSparse(draw.matrix(undefined, d, 0.8))],
  dimensions: ({ draw }) => [draw.pick([undefined, 0, 0.5, 1])],
  labels: nothing,
  dictionary: nothing,
  forward: (s) => [table(s)],
  adjoint: ({ draw }, { measurements }) => [draw.vector(Math.min(measurements, 2000))],
  evidence: (s) => [spliceExamples(s)[0].image],
  evaluate: (s) => [spliceExamples(s), { threshold: s.draw.pick([undefined, 0, 1]) }],
  get: cell,
  row: ({ draw, n }) => [draw.below(n + 1)],
  toArray: nothing,
  toDense: nothing,
  toMatrix: nothing,
  toRecords: nothing,
  toString: nothing,
  toJSON: nothing,
};
