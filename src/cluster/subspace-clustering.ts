import type { Convergence } from '../core/iteration.js';
import type { Matrix } from '../core/matrix.js';
import { noticed } from '../core/notices.js';
import { checkClusters, checkMethod, checkValue } from '../core/options.js';
import type { SparseMatrix } from '../core/sparse-matrix.js';
import type { ClusterTree } from '../graph/cut/tree.js';
import { type Rows, type RowsLike, readNumericRows, readRows } from '../graph/space/rows.js';
import { load } from '../linalg/dense/transfer.js';
import { renumber } from '../stats/k-means/lloyd.js';
import { requireRoom, scoped } from '../wasm/arena.js';
import { type AutoClusterOptions, auto, byMeans, type MeansClusterOptions, type RowsMethod } from './auto/auto.js';
import type { DetailsOf } from './details.js';
import { type S3compOptions, s3comp } from './greedy/s3comp.js';
import { type SscOmpOptions, sscOmp } from './greedy/ssc-omp.js';
import { checkRoom, type Grouping, groupBy } from './grouping.js';
import { type ArmOptions, arm } from './low-rank/arm.js';
import { type CoupledLrrOptions, coupledLrr } from './low-rank/coupled-lrr.js';
import { type LrrOptions, lrr } from './low-rank/lrr.js';
import { type LrrscOptions, lrrsc } from './low-rank/lrrsc.js';
import { type LrsscOptions, lrssc } from './low-rank/lrssc.js';
import { type NlrrOptions, nlrr } from './low-rank/nlrr.js';
import { type ClusterMethod, clusterRules } from './method.js';
import { clusteringModel, type Exemplars, type SubspaceClusteringModel } from './model.js';
import { type L2GraphOptions, l2Graph } from './ridge/l2-graph.js';
import { type EnscOptions, ensc } from './sparse/ensc.js';
import { type L0SscOptions, l0Ssc } from './sparse/l0-ssc.js';
import { type L1GraphOptions, l1Graph } from './sparse/l1-graph.js';
import { type NrL1GraphOptions, nrL1Graph } from './sparse/nr-l1-graph.js';
import { type RegularizedL1GraphOptions, regularizedL1Graph } from './sparse/regularized-l1-graph.js';
import { type SscOptions, ssc } from './sparse/ssc.js';
import { type ClusterTrait, traitsOf } from './traits.js';

// biome-ignore format: one method a line
export type SubspaceClusteringOptions =
  | AutoClusterOptions
  | L2GraphOptions
  | SscOmpOptions
  | S3compOptions
  | L1GraphOptions
  | SscOptions
  | L0SscOptions
  | NrL1GraphOptions
  | RegularizedL1GraphOptions
  | EnscOptions
  | LrrOptions
  | LrrscOptions
  | ArmOptions
  | NlrrOptions
  | CoupledLrrOptions
  | LrsscOptions
  | MeansClusterOptions
  ;

// biome-ignore format: one method a line
export const METHODS = {
  auto,
  'l2-graph': l2Graph,
  'ssc-omp': sscOmp,
  s3comp,
  'l1-graph': l1Graph,
  ssc,
  'l0-ssc': l0Ssc,
  'nr-l1-graph': nrL1Graph,
  'regularized-l1-graph': regularizedL1Graph,
  ensc,
  lrr,
  lrrsc,
  arm,
  nlrr,
  'coupled-lrr': coupledLrr,
  lrssc,
  'k-means': byMeans,
};

type MethodName = NonNullable<SubspaceClusteringOptions['method']>;

export interface SubspaceClusteringResult<Method extends MethodName = MethodName>
  extends SubspaceClusteringModel,
    Convergence {
  /** From 0 to clusters − 1, numbered in order of first appearance. */
  labels: Int32Array;
  /** n × n, symmetric and non-negative: the graph that was cut. Sparse where the method's codes are. */
  affinity: Matrix | SparseMatrix;
  /** n × n: row i holds the weights with which the other samples rebuild sample i. */
  coefficients: Matrix | SparseMatrix;
  /** The leading eigenvalues of the normalised affinity, descending from 1. Empty if the method has no spectral step. */
  eigenvalues: Float64Array;
  /** The number of connected components of the graph, not counting samples without an edge. */
  components: number;
  /** How smaller pieces merge into the clusters, and those into one. `cutTree` gives the labels at another count. */
  tree: ClusterTree;
  /** For each sample, from 0 to 1: the chance that two steps along the graph from it stay in its cluster. */
  firmness: Float64Array;
  /** For each cluster, up to five columns that set it apart, the strongest first. */
  traits: ClusterTrait[][];
  /** What only this method gives. */
  details: DetailsOf<Method>;
}

/**
 * Groups samples: the rows of a table by likeness, faces by person, tracks by moving object. Each sample is linked to
 * its nearest others, or to those that rebuild it, and the graph is cut. By default the kind of graph is told from the
 * data, columns in different units are standardised, categories count, and holes are filled.
 *
 * @param x - One sample per row: dense, sparse or a table. The papers' methods take its numbers alone, and no holes.
 * @throws If `clusters` is missing or exceeds the number of samples, or the method cannot fit in memory.
 * @example
 * const x = [[1, 0], [0, 1], [-3, 0], [0, 2], [5, 0], [0, -4]]; // two lines through the origin
 * Array.from(subspaceClustering(x, { clusters: 2 }).labels); // [0, 1, 0, 1, 0, 1]
 */
export function subspaceClustering<Method extends MethodName = 'auto'>(
  x: RowsLike,
  options: SubspaceClusteringOptions & { method?: Method },
): SubspaceClusteringResult<Method> {
  const name = checkMethod(options, METHODS, 'auto', 'subspaceClustering');
  checkValue(options?.clusters, clusterRules.clusters, 'clusters', 'subspaceClustering');
  const method = METHODS[name] as ClusterMethod<SubspaceClusteringOptions> | RowsMethod<SubspaceClusteringOptions>;
  const rows = 'group' in method ? readRows(x, 'x') : readNumericRows(x, 'x');
  checkClusters(options.clusters, rows);
  const { kept, labels, clusters, notices, details, ...found } = scoped(() =>
    'group' in method ? method.group(rows, options) : runPaper(name, method, rows, options),
  );
  return {
    ...found,
    ...clusteringModel(renameClusters(kept, renumber(labels)), clusters, found.method ?? name, rows.schema.columns),
    labels,
    traits: traitsOf(rows, labels, clusters),
    iterations: found.iterations ?? 0,
    converged: found.converged ?? true,
    stopReason: found.stopReason ?? 'tolerance',
    residual: found.residual ?? 0,
    ...noticed([...rows.notices, ...notices]),
    details: details as DetailsOf<Method>,
  };
}

function runPaper<Options extends SubspaceClusteringOptions>(
  name: string,
  method: ClusterMethod<Options>,
  rows: Rows,
  options: Options,
): Grouping {
  // The graph is embedded in as many dimensions as there are clusters.
  if (options.clusters !== 'estimate') requireRoom(rows.rows * options.clusters);
  checkRoom(rows, name, method.memory(rows.rows, rows.cols, options));
  return groupBy(method, load(rows), options);
}

/** `former` holds the old number of each cluster. */
function renameClusters(exemplars: Exemplars, former: number[]): Exemplars {
  const numbers: number[] = [];
  for (const [number, old] of former.entries()) numbers[old] = number;
  return { ...exemplars, labels: exemplars.labels.map((old) => numbers[old]), fallback: numbers[exemplars.fallback] };
}
