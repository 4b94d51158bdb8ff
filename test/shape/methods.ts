// Every public function that takes samples, with what the checks in checks.test.ts need to know of it.

import { kMeans, OnlineRobustPca, OnlineSubspaceClustering } from '../../src/index.js';
import { build, gaussian, planted, plus } from '../support/matrices.js';
import { unionOfSubspaces } from '../support/subspaces.js';

export interface Row {
  /** The export. */
  name: string;
  /** The options of each run. */
  variants: object[];
  /** The samples. */
  x;
  /** The call, on the library or on a pool. Default: `on[name](x, options)`. */
  fit?(on, x, options);
  /** What the fit says of its own rows: a matrix, a list or a number. */
  answer(result);
  /** Default: the result itself. */
  model?(result);
  /** The same, from the model. Without it there is no model to store. */
  apply?(model, x);
  /** How far `apply` may be from `answer`, as a relative error, or a share of the labels. Default 1e-10. */
  slack?: number;
  /** The answer follows this power of the data's unit. */
  degree: number;
  /** The units to try. Default: some from 1e-300 to 1e150. */
  units?: number[];
  /** Whether a variant must take missing cells. Any other may refuse them, by name. */
  holes?(options): boolean;
  /** What an entry that a sparse matrix lacks must stand for. Without it the function may refuse one. */
  sparse?: 'zero' | 'missing';
  /** The names that a result holds. Default: its `columns`. False if it holds none. */
  names?: false | ((result) => string[]);
  /** A class is not on the pool. */
  isClass?: boolean;
}

const exact = planted({ rows: 60, cols: 40, rank: 2, share: 0 }).lowRank;
const spiked = planted({ rows: 60, cols: 40, rank: 2, share: 0.04 }).x;
const noisy = plus(planted({ rows: 60, cols: 8, rank: 2, share: 0 }).lowRank, gaussian(60, 8, 5), 0.05);
const mistyped = build(60, 8, (i, j) => noisy.get(i, j) + (i % 12 === 5 && j === i % 8 ? 30 : 10));
const background = gaussian(50, 8, 7);
const { x: subspaces, truth } = unionOfSubspaces({ each: 16, dimension: 3, ambient: 20, noise: 0.01 });
/** Each cluster moved away from the others, within its own subspace. */
const apart = build(48, 20, (i, j) => subspaces.get(i, j) + 3 * subspaces.get(16 * truth[i], j));

const methods = (...names: string[]) => names.map((method) => ({ method }));
const all = (options: object, variants: object[]) => variants.map((variant) => ({ ...options, ...variant }));
const always = () => true;
const scores = { answer: (result) => result.scores, apply: (model, x) => model.transform(x) };
const labels = { answer: (result) => result.labels, apply: (model, x) => model.predict(x), degree: 0 };
const robust = {
  x: spiked,
  answer: (result) => result.lowRank,
  apply: (model, x) => model.transform(x).lowRank,
  degree: 1,
};
const table = { variants: [{ quality: 'fast' }], x: mistyped, holes: always, units: [2 ** -20, 2 ** 20] };
const suspectRows = ({ cells }) => Int32Array.from({ length: 60 }, (_, i) => cells.some(({ row }) => row === i));
const namesIn = ({ columns }) => columns.map(({ name }) => name);
/** Variances are squares, and must fit in a double. */
const SQUARED = [1e-100, 1e3, 1e150];

// biome-ignore format: one method a line
export const CLUSTERINGS: object[] = [
  { method: 'auto' },
  { method: 'l2-graph' },
  { method: 'ssc-omp' },
  { method: 's3comp' },
  { method: 's3comp', maxIterations: 3, borrow: true, average: 'uses', rescale: true },
  { method: 'l1-graph' },
  { method: 'ssc' },
  { method: 'ssc', affine: true },
  { method: 'ssc', outliers: true },
  { method: 'l0-ssc' },
  { method: 'nr-l1-graph' },
  { method: 'regularized-l1-graph' },
  { method: 'ensc' },
  { method: 'lrr' },
  { method: 'lrr', loss: 'l1' },
  { method: 'lrr', loss: 'frobenius' },
  { method: 'lrrsc' },
  { method: 'lrrsc', solver: 'alm' },
  { method: 'arm' },
  { method: 'arm', preset: 'motion' },
  { method: 'arm', preset: 'faces' },
  { method: 'nlrr' },
  { method: 'nlrr', variant: 'elastic', dictionary: 'robust' },
  { method: 'nlrr', variant: 'lasso' },
  { method: 'nlrr', variant: 'max-norm' },
  { method: 'lrssc' },
  { method: 'lrssc', variant: 'gmc' },
  { method: 'lrssc', variant: 'convex' },
  { method: 'coupled-lrr' },
  { method: 'coupled-lrr', local: false },
];

export const ROWS: Row[] = [
  {
    name: 'pca',
    variants: all({ rank: 2 }, methods('auto', 'covariance', 'gram', 'lanczos', 'svd')),
    x: noisy,
    ...scores,
    degree: 1,
    units: SQUARED,
    sparse: 'zero',
  },
  { name: 'pca', variants: [{ whiten: true }, { scale: 'feature' }], x: noisy, ...scores, degree: 0, units: SQUARED },
  {
    name: 'contrastivePca',
    variants: [...methods('uca', 'cpca++'), { method: 'cpca', alpha: 2 }],
    x: noisy,
    fit: (on, x, options) => on.contrastivePca(x, background, options),
    ...scores,
    degree: 0,
    sparse: 'zero',
  },
  {
    name: 'contrastiveViews',
    variants: [{ views: 2 }],
    x: noisy,
    fit: (on, x, options) => on.contrastiveViews(x, background, options),
    answer: (views) => views[1].scores,
    names: (views) => views[1].columns,
    sparse: 'zero',
    degree: 0,
  },
  {
    name: 'robustPca',
    variants: [
      ...methods('auto', 'staged', 'pcp', 'nonconvex', 'erpca'),
      ...all({ rank: 2 }, methods('auto', 'awls', 'rbf')),
      { method: 'wnnm', growth: 1.2 },
      { method: 'wnnm', growth: 1.2, power: 0.5 },
      { method: 'awls', rank: 2, variant: 'l0' },
    ],
    ...robust,
    slack: 1e-4,
    holes: ({ method }) => !['erpca', 'awls'].includes(method),
  },
  // These take whole rows for prototypes or for errors, which a new row is not held to.
  {
    name: 'robustPca',
    variants: [{ method: 'res-pca' }, { method: 'res-pca', solver: 'alm' }, { method: 'nonconvex', errors: 'rows' }],
    ...robust,
    apply: undefined,
  },
  {
    name: 'estimateRank',
    variants: methods('kgde', 'gde'),
    x: spiked,
    answer: (rank) => rank,
    names: false,
    degree: 0,
  },
  {
    name: 'completeMatrix',
    variants: [
      ...methods('auto', 'exact', 'least-squares', 'factors', 'covariance', 'wnnm'),
      { method: 'rbf', rank: 2 },
    ],
    x: exact,
    answer: (result) => result.completed,
    apply: (model, x) => model.complete(x),
    degree: 1,
    units: [1e-300, 1e-8, 1e3, 1e300],
    holes: always,
    sparse: 'missing',
  },
  { name: 'kMeans', variants: [{ clusters: 3, method: 'lloyd' }], x: apart, ...labels, sparse: 'zero' },
  {
    name: 'subspaceClustering',
    variants: all({ clusters: 3 }, [...CLUSTERINGS, { method: 'k-means' }]),
    sparse: 'zero',
    holes: ({ method }) => ['auto', 'k-means'].includes(method),
    x: apart,
    ...labels,
    slack: 0.05,
    units: [1e-300, 1e300],
  },
  {
    name: 'neighborGraph',
    variants: [{}],
    x: apart,
    answer: (W) => W.toDense(),
    names: false,
    degree: 0,
    sparse: 'zero',
  },
  // A layout magnifies rounding, so it is judged by the clusters that it shows.
  {
    name: 'embed',
    variants: [{}],
    x: apart,
    answer: ({ scores }) => kMeans(scores, { clusters: 3 }).labels,
    apply: (model, x) => kMeans(model.transform(x), { clusters: 3 }).labels,
    degree: 0,
    holes: always,
    sparse: 'zero',
  },
  { name: 'l2GraphProjection', variants: [{ rank: 2 }], x: subspaces, ...scores, degree: 0 },
  { name: 'supportPoints', variants: [{ points: 4 }], x: noisy, answer: (result) => result.points, degree: 1 },
  {
    name: 'OnlineSubspaceClustering',
    variants: [{ clusters: 3 }],
    x: subspaces,
    fit(_, x, options) {
      const stream = new OnlineSubspaceClustering(options);
      stream.push(x);
      return stream;
    },
    ...labels,
    answer: (stream) => stream.labels(),
    slack: 0.05,
    isClass: true,
  },
  {
    name: 'OnlineRobustPca',
    variants: [{}],
    ...robust,
    x: noisy,
    fit(_, x, options) {
      const stream = new OnlineRobustPca(x, options);
      return Object.assign(stream, { own: stream.transform(x) });
    },
    answer: (stream) => stream.own.lowRank,
    holes: always,
    isClass: true,
  },
  {
    name: 'fitTable',
    ...table,
    answer: (model) => model.fill([Array(noisy.cols).fill(null)]).table.toMatrix(),
    names: namesIn,
    degree: 1,
  },
  {
    name: 'findOutliers',
    ...table,
    answer: suspectRows,
    model: (result) => result.model,
    apply: (model, x) => suspectRows(model.check(x)),
    names: ({ model }) => namesIn(model),
    degree: 0,
  },
  {
    name: 'fillHoles',
    ...table,
    answer: (result) => result.table.toMatrix(),
    names: ({ model }) => namesIn(model),
    degree: 1,
  },
];

/** The other exports of the main entry, which take graphs, labels, events or measurements. */
export const WITHOUT_SAMPLES = [
  'DataTable',
  'LowRankError',
  'Matrix',
  'SparseMatrix',
  'clusteringScores',
  'compressivePcp',
  'cutTree',
  'fitRecommender',
  'graphScores',
  'loadModel',
  'randomProjection',
  'spectralClustering',
];
