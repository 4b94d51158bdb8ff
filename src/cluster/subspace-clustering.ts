import { LowRankError } from '../core/errors.js';
import type { MatrixSource } from '../core/input.js';
import type { Convergence } from '../core/iteration.js';
import type { Matrix } from '../core/matrix.js';
import { noticed } from '../core/notices.js';
import { checkClusters, checkMethod, checkValue } from '../core/options.js';
import { Random } from '../core/random.js';
import { inspectSamples, type SamplesLike } from '../core/samples.js';
import { SparseMatrix } from '../core/sparse-matrix.js';
import { affinityOf, emptyGraph } from '../graph/affinity.js';
import { componentsOf, type Graph, indicesWhere } from '../graph/graph.js';
import { estimateClusters, estimateNotice, partitionGraph, type SpectralPartition } from '../graph/spectral.js';
import { clone, gatherRows } from '../linalg/dense/copy.js';
import { scale } from '../linalg/dense/entrywise.js';
import { toUnitRows } from '../linalg/dense/lengths.js';
import { maxAbs } from '../linalg/dense/reduce.js';
import { load, normalize, toMatrix } from '../linalg/dense/transfer.js';
import { renumber } from '../stats/k-means/lloyd.js';
import { allocate, requireRoom, scoped } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import { type AutoClusterOptions, auto } from './auto/auto.js';
import type { DetailsOf } from './details.js';
import { type S3compOptions, s3comp } from './greedy/s3comp.js';
import { type SscOmpOptions, sscOmp } from './greedy/ssc-omp.js';
import { type ArmOptions, arm } from './low-rank/arm.js';
import { type CoupledLrrOptions, coupledLrr } from './low-rank/coupled-lrr.js';
import { type LrrOptions, lrr } from './low-rank/lrr.js';
import { type LrrscOptions, lrrsc } from './low-rank/lrrsc.js';
import { type LrsscOptions, lrssc } from './low-rank/lrssc.js';
import { type NlrrOptions, nlrr } from './low-rank/nlrr.js';
import { type ClusterMethod, clusterRules, type SelfExpression } from './method.js';
import { chooseExemplars, classify, clusteringModel, type Exemplars, type SubspaceClusteringModel } from './model.js';
import { L2_GRAPH_DEFAULTS, type L2GraphOptions, l2Graph } from './ridge/l2-graph.js';
import { ridgeGraph } from './ridge/ridge-graph.js';
import { type EnscOptions, ensc } from './sparse/ensc.js';
import { type L0SscOptions, l0Ssc } from './sparse/l0-ssc.js';
import { type L1GraphOptions, l1Graph } from './sparse/l1-graph.js';
import { type NrL1GraphOptions, nrL1Graph } from './sparse/nr-l1-graph.js';
import { type RegularizedL1GraphOptions, regularizedL1Graph } from './sparse/regularized-l1-graph.js';
import { type SscOptions, ssc } from './sparse/ssc.js';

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
  /** What only this method gives. */
  details: DetailsOf<Method>;
}

/**
 * Groups samples by the low-dimensional subspace that they lie near: faces by person, tracks by moving object.
 * Each sample is rebuilt from the others, the weights form a graph, and the graph is cut.
 *
 * @param x - One sample per row, with no missing cells.
 * @throws If `clusters` is missing or exceeds the number of samples, or the method cannot fit in memory.
 * @example
 * const x = [[1, 0], [0, 1], [-3, 0], [0, 2], [5, 0], [0, -4]]; // two lines through the origin
 * Array.from(subspaceClustering(x, { clusters: 2 }).labels); // [0, 1, 0, 1, 0, 1]
 */
export function subspaceClustering<Method extends MethodName = 'auto'>(
  x: SamplesLike,
  options: SubspaceClusteringOptions & { method?: Method },
): SubspaceClusteringResult<Method> {
  const name = checkMethod(options, METHODS, 'auto', 'subspaceClustering');
  checkValue(options?.clusters, clusterRules.clusters, 'clusters', 'subspaceClustering');
  const method = METHODS[name] as ClusterMethod<SubspaceClusteringOptions>;
  const source = inspectSamples(x, 'x');
  checkClusters(options.clusters, source);
  // The graph is embedded in as many dimensions as there are clusters. Auto's may hold few of the samples.
  if (name !== 'auto' && options.clusters !== 'estimate') requireRoom(source.rows * options.clusters);
  checkRoom(source, name, method.memory(source.rows, source.cols, options));

  return scoped(() => {
    const X = load(source);
    const unitRows = method.unitRows(options);
    const unit = unitRows ? 1 : normalize(X);
    if (unitRows) toUnitRows(X);
    const { seed, onProgress, extraVectors } = options;
    let known = options.clusters === 'estimate' ? undefined : options.clusters;
    const plainGraph = (): Graph => ridgeGraph({ atoms: toUnitRows(clone(X)) }, L2_GRAPH_DEFAULTS).affinity;
    const clustersOf = (graph = plainGraph): number => {
      known ??= scoped(() => estimateClusters(graph(), { seed, onProgress }));
      return known;
    };
    const found: SelfExpression =
      X.rows > 1 && maxAbs(X) > 0
        ? method.solve(X, options, { unit, clusters: clustersOf })
        : { coefficients: emptyGraph(X.rows) };

    const { coefficients, affinity = affinityOf(coefficients), embedding } = found;
    const clusters = clustersOf(() => affinity);
    const { labels, eigenvalues, components, notices } = found.labels
      ? cutAlready(found.labels, affinity, found.eigenvalues)
      : scoped(() => partitionGraph(affinity, clusters, { seed, onProgress, extraVectors, embedding }));
    if (options.clusters === 'estimate') notices.push(estimateNotice(clusters));

    const affine = found.affine && !unitRows;
    const exemplars = chooseExemplars(X, labels, { clusters, affine, unit, random: new Random(seed) });
    labelTheRest(labels, X, unit, exemplars);
    return {
      ...clusteringModel(renameClusters(exemplars, renumber(labels)), clusters, found.method ?? name, source.columns),
      labels,
      affinity: copyOut(affinity),
      coefficients: copyOut(coefficients),
      eigenvalues,
      components,
      iterations: found.iterations ?? 0,
      converged: found.converged ?? true,
      stopReason: found.stopReason ?? 'tolerance',
      residual: found.residual ?? 0,
      ...noticed([...source.notices, ...(found.notices ?? []), ...notices]),
      details: (found.details ?? {}) as DetailsOf<Method>,
    };
  });
}

function cutAlready(
  labels: Int32Array,
  W: Graph,
  eigenvalues: Float64Array = new Float64Array(),
): Omit<SpectralPartition, 'embedding'> {
  const components = componentsOf(W).filter((members) => members.length > 1).length;
  return { labels, eigenvalues, components, notices: [] };
}

/** Samples that the graph could not place are labelled as new rows would be. */
function labelTheRest(labels: Int32Array, X: View, unit: number, exemplars: Exemplars): void {
  const rest = indicesWhere(labels.length, (i) => labels[i] < 0);
  if (rest.length === 0) return;
  const found = scoped(() => classify(scale(gatherRows(allocate(rest.length, X.cols), X, rest), unit), exemplars));
  for (const [p, i] of rest.entries()) labels[i] = found[p];
}

/** `former` holds the old number of each cluster. */
function renameClusters(exemplars: Exemplars, former: number[]): Exemplars {
  const numbers: number[] = [];
  for (const [number, old] of former.entries()) numbers[old] = number;
  return { ...exemplars, labels: exemplars.labels.map((old) => numbers[old]), fallback: numbers[exemplars.fallback] };
}

function checkRoom({ rows, cols }: MatrixSource, method: string, working: number): void {
  requireRoom(rows * cols);
  try {
    requireRoom(rows * cols + working);
  } catch (cause) {
    if (method === 's3comp' || method === 'auto') throw cause;
    const gibibytes = ((8 * (rows * cols + working)) / 1_073_741_824).toFixed(1);
    throw new LowRankError(
      'TOO_LARGE',
      `Method "${method}" needs ${gibibytes} GiB for ${rows} samples, and WebAssembly has 4. Use method "s3comp", whose memory grows only in proportion to the samples.`,
      { cause },
    );
  }
}

function copyOut(graph: Graph): Matrix | SparseMatrix {
  return graph instanceof SparseMatrix ? graph : toMatrix(graph);
}
